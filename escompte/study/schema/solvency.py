"""The keys of an entity that only Solvency II reads."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, StrictBool, model_validator

from escompte.study import ratings
from escompte.study.schema.base import Amount, Section, Share, Words
from escompte.study.schema.non_life import Catastrophe, Duration, HealthCatastrophe, Line
from escompte.study.values import Number

Tier = Literal["tier1_restricted", "tier2", "tier3"]
Profits = Annotated[list[Amount], Field(max_length=5)]


class Rated(Section):
    rating: Annotated[int, BeforeValidator(ratings.step)] = ratings.UNRATED
    solvency_ratio: Annotated[float, BeforeValidator(Number(0, 20, rate=True))] | None = None


class Counterparty(Rated):
    name: Words = ""
    type: Literal["deposit", "derivative", "margined_derivative", "receivable", "overdue_receivable", "mortgage"]
    amount: Amount
    collateral: Amount = 0
    mitigation: Amount = 0


class Cession(Rated):
    """A quota share of a fund or of a non-life line, or else stated amounts."""

    reinsurer: Words
    fund: Words | None = None
    line: Words | None = None
    share: Share | None = None
    ceded: Amount | None = None
    business: Literal["life", "non_life"] = "life"
    duration: Duration = 5
    mitigation: Amount = 0
    collateral: Amount = 0

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        forms = sum(form is not None for form in (self.fund, self.line, self.ceded))
        if forms != 1 or (self.share is None) == (self.ceded is None):
            raise ValueError("give a `share` of a `fund` or of a `line`, or else the amount `ceded`.")
        return self


class Treaty(Cession):
    pool: StrictBool = False


class Subordinated(Section):
    amount: Amount
    tier: Tier = "tier2"


class Ancillary(Section):
    amount: Amount
    tier: Literal["tier2", "tier3"] = "tier2"


class DeferredTax(Section):
    """Taxable profits of the next years, beyond those that the balance sheet already holds."""

    future_profits: Profits = Field(default_factory=list)
    future_profits_after_shock: Profits = Field(default_factory=list)


class RiskMargin(Section):
    method: Literal["by_risk", "proportional", "duration", "percentage"] = "by_risk"
    rate: Share | None = None

    @model_validator(mode="after")
    def _rate_with_percentage(self) -> Self:
        if (self.method == "percentage") != (self.rate is not None):
            raise ValueError("`rate` goes with the percentage method, and with no other. Give both, or neither.")
        return self


class SolvencyKeys(Section):
    share_capital: Amount = 0
    subordinated: list[Subordinated] = Field(default_factory=list)
    ancillary: list[Ancillary] = Field(default_factory=list)
    dividends: Amount = 0
    own_shares: Amount = 0
    intangibles: Amount = 0
    as_a_whole: Amount = 0
    counterparties: list[Counterparty] = Field(default_factory=list)
    reinsurance: list[Treaty] = Field(default_factory=list)
    non_life: dict[str, Line] = Field(default_factory=dict)
    catastrophe: Catastrophe | None = None
    health_catastrophe: HealthCatastrophe | None = None
    deferred_tax: DeferredTax = DeferredTax()
    risk_margin: RiskMargin = RiskMargin()
