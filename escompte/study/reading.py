"""What reading a study turns up: faults, warnings, and the defaults that were applied."""

from dataclasses import dataclass, field

from escompte.errors import Fault, StudyError
from escompte.study.document import Document, KeyPath, dotted
from escompte.study.source import Source
from escompte.study.values import Number


@dataclass
class Reading:
    """One reading of a study. Readers note faults here and go on, so that the user hears of all of them at once."""

    source: Source
    document: Document
    faults: list[Fault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    defaults: list[str] = field(default_factory=list)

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
