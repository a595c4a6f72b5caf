"""How each figure was reached, as its calculation recorded it."""

from escompte.figures.base import Figure, Figures


class Operand(Figures):
    name: str  # as the formula writes it
    value: Figure
    key: str = ""  # its own working, if it has one
    source: str = ""  # otherwise: the study, a run, or a rule's article


class Working(Figures):
    value: Figure
    formula: str
    article: str
    inputs: list[Operand]
