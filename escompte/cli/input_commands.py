"""The commands that write a study and check it."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import escompte
from escompte.cli import output
from escompte.cli import parameters as p
from escompte.errors import printable


class Example(StrEnum):
    SOLO = "solo"
    GROUP = "group"


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    example: Annotated[Example, typer.Option(help="One insurer, or a parent and two subsidiaries.")] = Example.SOLO,
    policies: p.Policies = None,
) -> None:
    """Write a commented example study to start from."""
    from escompte.examples.writing import write_example

    output.check_writable(folder)
    write_example(folder, example.value, policies)
    print(f"Wrote {folder / 'study.yaml'} and its tables. Next: escompte run {folder}")


def check(study: p.StudyPath) -> None:
    """Read a study, list its faults and assumed defaults, and state the size of the job."""
    from escompte.plan.options import Options
    from escompte.plan.programme import Programme

    loaded = escompte.load(study)
    programme = Programme(loaded, Options())
    plan, size = programme.base, programme.size()
    output.warn(loaded.warnings)
    print(f"{printable(loaded.name)} at {loaded.valuation_date}: no fault found.")
    if loaded.defaults:
        print("Defaults applied:", *map(printable, loaded.defaults), sep="\n  ")
    print(f"Entities: {len(loaded.entities)}. Funds: {len(plan.funds)}.")
    print(f"Rows of policies: {size.rows:,}, projected as {size.points:,} points.")
    if plan.funds:
        print(
            f"Job: {plan.scenario_count:,} scenarios, {loaded.horizon} years, "
            f"up to {size.runs} runs and {size.cell_years:,} cell-years."
        )
