"""A margin's steps, written on the entity's sheet and listed in the order of the supervisor's form."""

from pydantic import BaseModel

from escompte.figures.margins import Line
from escompte.sheet import Sheet
from escompte.terms import Operand, Term, named


class Form:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.lines: list[Line] = []
        self.warnings: list[str] = []
        self._prefix = self._title = self._article = ""

    def start(self, key: str, title: str, article: str) -> None:
        """The lines that follow belong to this part."""
        self._prefix, self._title, self._article = f"margin.{key}.", title, article

    def line(self, key: str, label: str, computed: Operand, *, is_rate: bool = False) -> Term:
        key = self._prefix + key
        return self._listed(key, label, self.sheet.note(key, computed, self._article), is_rate)

    def figure(self, key: str, label: str, computed: Operand, *, is_rate: bool = False) -> Term:
        """A line that is also a figure of the result, by its key within the entity."""
        return self._listed(key, label, self.sheet.write(key, computed, self._article), is_rate)

    def _listed(self, key: str, label: str, standing: Term, is_rate: bool) -> Term:
        self.lines.append(Line(part=self._title, label=label, key=key, value=self.sheet[key], is_rate=is_rate))
        return standing


def stated(section: BaseModel, key: str, otherwise: Term | None = None) -> Term:
    """An amount that the study types in. `otherwise` stands for it where it is absent."""
    amount = getattr(section, key)
    return otherwise if amount is None and otherwise is not None else named(key, amount)
