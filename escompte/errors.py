"""The errors that Escompte raises on purpose."""

from collections.abc import Iterable
from dataclasses import dataclass


class EscompteError(Exception):
    """Something that the user can read and act on."""


class UsageError(EscompteError):
    """An option cannot be honoured, such as a back end that this machine lacks."""


class ServiceError(EscompteError):
    """A service could not be reached or started, or a job failed on it."""


@dataclass(frozen=True)
class Fault:
    """One thing wrong in a study. `row` is the line of the file; in the study file, `column` is the dotted key."""

    file: str
    row: int | None
    column: str | None
    message: str

    def __str__(self) -> str:
        is_table = not self.file.lower().endswith((".yaml", ".yml", ".json", ".msgpack"))
        row = self.row and f"{'row' if is_table else 'line'} {self.row}"
        column = self.column and (f"column {self.column}" if is_table else self.column)
        return printable(f"{', '.join(part for part in (self.file, row, column) if part)}: {self.message}")


class StudyError(EscompteError):
    """A study is refused. `faults` lists everything found wrong with it."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(sorted(dict.fromkeys(faults), key=lambda fault: (fault.file, fault.row or 0)))
        super().__init__(self.faults)

    def __str__(self) -> str:
        count = "1 fault" if len(self.faults) == 1 else f"{len(self.faults)} faults"
        return "\n".join([f"The study has {count}:", *(f"  {fault}" for fault in self.faults)])


def printable(text: str) -> str:
    """Users' text with its control characters spelt out, so that it cannot steer a terminal or forge a log line."""
    return "".join(c if c.isprintable() or c in "\u00a0\u202f" else repr(c)[1:-1] for c in text)
