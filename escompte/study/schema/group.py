"""The keys under `group`."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from escompte.study.schema.base import Given, Section, Signed, Words
from escompte.study.values import Number


class Holding(Section):
    holder: Words
    entity: Words
    share: Annotated[float, BeforeValidator(Number(0, 1, rate=True, above_low=True))] = 1
    market_value: Signed | None = None
    book_value: Signed | None = None


class Group(Section):
    parent: Words
    holdings: list[Holding] = Field(default_factory=list)
    given: Given = Field(default_factory=dict)
