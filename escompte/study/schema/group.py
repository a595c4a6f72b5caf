"""The keys under `group`."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, StrictBool, model_validator

from escompte.study.schema.base import Amount, Fee, Given, Section, Share, Signed, Words
from escompte.study.schema.solvency import Cession, Rated, Tier
from escompte.study.values import Number


class Holding(Section):
    holder: Words
    entity: Words
    share: Annotated[float, BeforeValidator(Number(0, 1, rate=True, above_low=True))] = 1
    market_value: Signed | None = None
    book_value: Signed | None = None
    controlled: StrictBool | None = None


class Loan(Rated):
    holder: Words
    entity: Words
    market_value: Amount
    book_value: Amount | None = None
    tier: Tier | Literal["senior"] = "tier2"
    maturity: Annotated[float, BeforeValidator(Number(0, 100, above_low=True))] | None = None
    coupon: Fee = 0

    @property
    def booked(self) -> float:
        return self.market_value if self.book_value is None else self.book_value


class GroupTreaty(Cession):
    cedant: Words
    accepted: Amount | None = None

    @property
    def accepted_amount(self) -> float:
        return (self.ceded or 0.0) if self.accepted is None else self.accepted

    @model_validator(mode="after")
    def _accepted_with_ceded(self) -> Self:
        if self.accepted is not None and self.ceded is None:
            raise ValueError("`accepted` goes with `ceded`: a quota share is valued here. Remove it.")
        return self


class Group(Section):
    parent: Words
    holdings: list[Holding] = Field(default_factory=list)
    loans: list[Loan] = Field(default_factory=list)
    reinsurance: list[GroupTreaty] = Field(default_factory=list)
    tax_group: StrictBool = False
    participation_tax_rate: Share = 0
    given: Given = Field(default_factory=dict)
