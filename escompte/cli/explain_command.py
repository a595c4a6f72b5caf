"""`escompte explain`."""

from pathlib import Path
from typing import Annotated

import typer

import escompte


def explain(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="A result.json, or its folder.")],
    key: Annotated[str, typer.Argument(metavar="KEY", help="Such as entities.vie.scr.total, or group.ratio.")],
    depth: Annotated[
        int | None,
        typer.Option(min=0, metavar="N", help="Levels to show; 0 is all. By default, a few pages."),
    ] = None,
) -> None:
    """Show a figure as a tree: its formula, its article, its inputs and their values, down to the runs."""
    from escompte.reports import explain

    print(explain.explain(escompte.Result.read(result), key, depth))
