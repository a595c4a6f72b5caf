"""What reading a study turns up: faults, warnings, and the defaults that were applied."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import Any, TypeVar

from escompte.errors import Fault, StudyError
from escompte.study.document import Document, KeyPath, dotted
from escompte.study.source import Source
from escompte.study.values import Number, iso_date

T = TypeVar("T")


@dataclass(frozen=True)
class TableRead:
    """How a table's file was understood, for `escompte check` to show."""

    label: str
    form: str  # such as "Windows-1252, semicolons, header on row 3"
    rows: int
    columns: tuple[tuple[str, str, str], ...]  # the header as written, the column that it is, and how it was read
    ignored: tuple[str, ...]


@dataclass
class Reading:
    """One reading of a study. Readers note faults here and go on, so that the user hears of all of them at once."""

    source: Source
    document: Document
    faults: list[Fault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    defaults: list[str] = field(default_factory=list)
    table_rows: dict[str, int] = field(default_factory=dict)  # by each table's label
    tables: list[TableRead] = field(default_factory=list)
    kept: dict[str, tuple[Any, list[str], list[str]]] = field(default_factory=dict)  # shared with the variants

    def once(self, read: Callable[[], T], *written: object) -> T:
        """Read a large thing, unless it has been read before. `written` is all that it depends on."""
        key = repr(written)
        if key in self.kept:
            found: T = self.kept[key][0]
            self.warnings += self.kept[key][1]
            self.defaults += self.kept[key][2]
            return found
        faults, warnings, defaults = len(self.faults), len(self.warnings), len(self.defaults)
        found = read()
        if len(self.faults) == faults:
            self.kept[key] = found, self.warnings[warnings:], self.defaults[defaults:]
        return found

    @property
    def valuation_date(self) -> date | None:
        """None if the study file does not give a sound one."""
        try:
            return iso_date(self.document.data.get("valuation_date"))
        except ValueError:
            return None

    def refuse(self, path: KeyPath, message: str) -> None:
        self.faults.append(self.document.fault(path, message))

    def warn(self, path: KeyPath, message: str) -> None:
        self.warnings.append(f"{dotted(path)}: {message}")

    def assume(self, path: KeyPath, default: str) -> None:
        self.defaults.append(f"{dotted(path)}: {default}")

    def number(self, path: KeyPath, kind: Number) -> float | None:
        try:
            return kind(self.document.at(path))
        except ValueError as error:
            self.refuse(path, str(error))
            return None

    def stop_if_faulty(self) -> None:
        if self.faults:
            raise StudyError(self.faults)
