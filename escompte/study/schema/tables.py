"""The keys that say where a table is, and how to read what its file leaves in doubt."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from escompte.study.schema.base import Section, Words


def _mark_by_name(written: object) -> object:
    marks = {",": "comma", ".": "point", ";": "semicolon", "\t": "tab", "|": "bar", " ": "space"}
    return marks.get(written, written) if isinstance(written, str) else written


def _lower(written: object) -> object:
    return written.lower() if isinstance(written, str) else written


Encoding = Literal["utf-8", "utf-16", "windows-1252", "iso-8859-1", "iso-8859-15", "mac-roman", "cp850"]


class TableFile(Section):
    file: Words | None = None  # may be left out beside `sheet`, in a study that is a workbook
    sheet: Words | None = None
    columns: dict[str, Words] = Field(default_factory=dict)
    ignore: list[Words] = Field(default_factory=list)
    fill: dict[str, Any] = Field(default_factory=dict)
    words: dict[str, dict[Words, Any]] = Field(default_factory=dict)
    percent: list[Words] | None = None
    decimal: Annotated[Literal["comma", "point"], BeforeValidator(_mark_by_name)] | None = None
    dates: Literal["day_first", "month_first"] | None = None
    separator: (
        Annotated[Literal["comma", "semicolon", "tab", "bar", "space"], BeforeValidator(_mark_by_name)] | None
    ) = None
    encoding: Annotated[Encoding, BeforeValidator(_lower)] | None = None


class CurveFile(TableFile):
    currency: Words | None = None  # for EIOPA's workbook
