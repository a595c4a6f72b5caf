"""What reading a study turns up: faults, warnings, and the defaults that were applied."""

from dataclasses import dataclass, field

from escompte.errors import Fault, StudyError
from escompte.study.document import Document, KeyPath, dotted
from escompte.study.source import Source
from escompte.study.values import Number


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
