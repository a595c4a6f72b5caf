"""What a valuation was made from, so that a result can be audited and compared without its study."""

from escompte.figures.base import Figures


class InputFile(Figures):
    sha256: str
    bytes: int
    rows: int | None  # in the tables that were read from it


class Inputs(Figures):
    settings: dict[str, str]  # by dotted key, as the study wrote them
    defaults: list[str]
    files: dict[str, InputFile]
