"""The keys of an entity's non-life and short-term health business."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, StrictBool, model_validator

from escompte.study.lines_of_business import MARKETS, Market
from escompte.study.schema.base import Amount, Section, Share, Signed
from escompte.study.text import quoted, suggestion
from escompte.study.values import POSITIVE, Number

Duration = Annotated[float, BeforeValidator(Number(0, 60))]
Flows = Annotated[list[Signed], Field(max_length=100)]
ByAccidentYear = Annotated[list[Amount], Field(max_length=100)]


def _known_line(written: object) -> str:
    name = str(written).strip().lower()
    if name not in MARKETS:
        raise ValueError(f"{quoted(written)} is not a known line or class. {suggestion(name, MARKETS)}")
    return name


class Claims(Section):
    """The claims still to be paid: as flows, or by one of three proxies."""

    flows: Flows | None = None
    paid: ByAccidentYear | None = None
    earned: ByAccidentYear | None = None
    reserves: Amount | None = None
    pattern: (
        Annotated[list[Annotated[float, BeforeValidator(POSITIVE)]], Field(min_length=2, max_length=100)] | None
    ) = None
    loss_ratio: Annotated[float, BeforeValidator(Number(0, 3, rate=True))] | None = None
    duration: Duration | None = None

    @model_validator(mode="after")
    def _one_method(self) -> Self:
        if sum(way is not None for way in (self.flows, self.paid, self.earned, self.reserves)) != 1:
            raise ValueError("give one of `flows`, `paid`, `earned` and `reserves`, which each choose a method.")
        if any(later < earlier for earlier, later in pairwise(self.pattern or [])):
            raise ValueError("the pattern falls. Write what has been paid to date, year by year.")
        return self


class Line(Section):
    line: Annotated[str, BeforeValidator(_known_line)]
    premiums: Amount = 0
    last_premiums: Amount = 0
    future_premiums: Amount = 0
    future_long_premiums: Amount = 0
    written_premiums: Amount | None = None
    claims: Claims | None = None
    unreported: Amount = 0
    premium_flows: Flows = Field(default_factory=list)
    book_value: Amount | None = None
    future_profit: Amount = 0
    excess_of_loss: StrictBool = False
    diversification: Share = 1

    @property
    def market(self) -> Market:
        return MARKETS[self.line]

    @model_validator(mode="after")
    def _has_what_its_proxy_needs(self) -> Self:
        claims = self.claims or Claims(flows=[])
        needs = {
            "pattern": claims.paid is not None or claims.earned is not None,
            "loss_ratio": claims.earned is not None,
            "duration": claims.reserves is not None or self.unreported > 0,
        }
        for key in (key for key, needed in needs.items() if needed):
            if getattr(claims, key) is None and getattr(self.market, key) is None:
                raise ValueError(
                    f"there is no market {key} for {self.line}. Give claims.{key}, or name a French class."
                )
        return self


class Catastrophe(Section):
    market_shares: dict[Literal["flood", "storm", "earthquake"], Share] = Field(default_factory=dict)
    natural: dict[str, Amount] = Field(default_factory=dict)
    man_made: dict[str, Amount] = Field(default_factory=dict)


class SumsInsured(Section):
    death: Amount = 0
    permanent_disability: Amount = 0
    year_of_disability: Amount = 0
    medical_treatment: Amount = 0


class Pandemic(Section):
    income_protection: Amount = 0
    insured_persons: Amount = 0
    hospital_cost: Amount = 0
    consultation_cost: Amount = 0
    no_care_cost: Amount = 0


class HealthCatastrophe(Section):
    mass_accident: SumsInsured = SumsInsured()
    concentration: SumsInsured = SumsInsured()
    pandemic: Pandemic = Pandemic()
