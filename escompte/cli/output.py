"""What the commands show. The result goes to standard output; progress and warnings go to standard error."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from escompte.errors import StudyError, UsageError, printable

if TYPE_CHECKING:
    from escompte.result import Result


class LanguageName(StrEnum):
    EN = "en"
    FR = "fr"


Language = Annotated[LanguageName, typer.Option(envvar="ESCOMPTE_LANGUAGE", help="Of the report and the workbook.")]


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def exit_status(error: Exception) -> int:
    return 2 if isinstance(error, StudyError | UsageError) else 1


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {printable(warning)}")


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Yields a function to call with the share done. Where there is no terminal, nothing is drawn."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = (TextColumn(label), BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    # It starts no thread of its own, since a process with several cannot safely fork.
    with Progress(*columns, console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task(label, total=1)
        yield lambda share: bar.update(task, completed=share, refresh=True)


def check_writable(out: Path | None) -> None:
    """Before the work starts, so that none is lost."""
    if out is not None:
        existing = next(folder for folder in (out, *out.absolute().parents) if folder.exists())
        if not existing.is_dir() or not os.access(existing, os.W_OK):
            raise UsageError(f"Cannot write in {out}: {existing} is not a writable folder. Choose another.")


def say_written(paths: Sequence[Path]) -> None:
    *others, last = (printable(str(path)) for path in paths)
    say(f"Wrote {', '.join(others)}{' and ' * bool(others)}{last}")


def show(result: "Result", out: Path | None, as_json: bool, language: str = "en") -> None:
    warn(result.warnings)
    print(result.to_json() if as_json else f"\n{result}" if result.warnings else result, flush=True)
    if out is not None:
        say_written(result.save(out, language))
