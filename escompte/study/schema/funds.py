"""The keys of a fund."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field, StrictBool, model_validator

from escompte.study import values
from escompte.study.schema.base import (
    LONGEST_HORIZON,
    Amount,
    Fee,
    Gap,
    Interest,
    Section,
    Share,
    TableOrValue,
    Years,
    adding_up,
)
from escompte.study.values import Number


class DynamicLapses(Section):
    """Lapses added to the structural ones, by what a policy earns less the market rate."""

    alpha: Gap
    beta: Gap
    gamma: Gap
    delta: Gap
    min: Annotated[float, BeforeValidator(Number(-1, 0, rate=True))]
    max: Share

    @model_validator(mode="after")
    def _in_order(self) -> "DynamicLapses":
        if not self.alpha < self.beta <= self.gamma < self.delta:
            raise ValueError("the thresholds are out of order. Make alpha < beta <= gamma < delta.")
        return self


# ACPR, Orientations nationales complémentaires (2013): the floor, the mean of the parameters, and the ceiling.
ACPR_LAPSES = {
    "acpr_min": DynamicLapses(alpha=-0.06, beta=-0.02, gamma=0.01, delta=0.02, min=-0.06, max=0.2),
    "acpr_mid": DynamicLapses(alpha=-0.05, beta=-0.01, gamma=0.01, delta=0.03, min=-0.05, max=0.3),
    "acpr_max": DynamicLapses(alpha=-0.04, beta=0.0, gamma=0.01, delta=0.04, min=-0.04, max=0.4),
}


def _named_lapses(written: object) -> object:
    if not isinstance(written, str):
        return written
    laws = {"none": None, **ACPR_LAPSES}
    return list(laws.values())[values.Choice({name: index for index, name in enumerate(laws)})(written)]


class Expenses(Section):
    per_policy: Amount = 0
    on_savings: Fee = 0
    on_assets: Fee = 0


class RateRule(Section):
    """A rate built from weights on others, plus a spread. A bare rate is a spread alone."""

    one_year: Annotated[float, BeforeValidator(Number(0, 2, rate=True))] = 0
    ten_year: Annotated[float, BeforeValidator(Number(0, 2, rate=True))] = 0
    last_rate: Share = 0
    spread: Interest = 0


def _rate_or_rule(written: object) -> object:
    return written if isinstance(written, dict | RateRule | None) else {"spread": values.INTEREST(written)}


Rule = Annotated[RateRule, BeforeValidator(_rate_or_rule)]
POLICIES = ("contractual", "reserve", "reserve_and_margin")


class Crediting(Section):
    policy: Literal["contractual", "reserve", "reserve_and_margin"] = "contractual"
    legal_minimum: StrictBool = True
    target: Rule | None = None
    last_rate: Interest | None = None
    gains_limit: Share = 0
    margin_limit: Share = 1
    ppb_years: Literal[8, 15] = 8
    guarantee: Literal["net", "gross"] = "net"
    ppb_income_share: Share = 0
    under_shock: Literal["usual", "minimum"] = "usual"


class Switches(Section):
    to_units: Share = 0
    to_euro: Share = 0
    sensitivity: Annotated[float, BeforeValidator(Number(0, 10, rate=True))] = 0
    limit: Share = 0.1


class TopUps(Section):
    within_boundary: StrictBool = False
    free_rate: Annotated[float, BeforeValidator(Number(0, 0.3, rate=True))] = 0
    free_load: Fee = 0
    free_years: Years = LONGEST_HORIZON


class RevaluationFund(Section):
    amount: Amount
    rate: Annotated[float, BeforeValidator(Number(0, 0.2, rate=True))] | None = None
    income_share: Share = 0
    irrevocable: StrictBool = False


class Mix(Section):
    bond: Share = 0
    equity: Share = 0
    property: Share = 0
    cash: Share = 0

    @model_validator(mode="after")
    def _adds_up(self) -> "Mix":
        adding_up(dict(enumerate((self.bond, self.equity, self.property, self.cash))))
        return self


class MixFromYear(Mix):
    year: Years = 1


def _one_or_several(written: object) -> object:
    return [written] if isinstance(written, dict) else written


class FundRules(Section):
    """The settings of a fund that the projection reads as they are."""

    dynamic_lapses: Annotated[DynamicLapses | None, BeforeValidator(_named_lapses)] = None
    unit_lapses: DynamicLapses | None = None
    market_rate: Rule = RateRule(ten_year=1)
    switches: Switches | None = None
    top_ups: TopUps = TopUps()
    social_charges: Share = 0
    exits: Literal["year_end", "mid_year"] = "year_end"
    expenses: Expenses = Expenses()
    crediting: Crediting = Crediting()
    ppb: dict[Annotated[int, BeforeValidator(Number(1, 15, whole=True))], Amount] = Field(default_factory=dict)
    capitalisation_reserve: Amount = 0
    liquidity_reserve: Amount | None = None
    revaluation_fund: RevaluationFund | None = None
    target_mix: Annotated[list[MixFromYear], BeforeValidator(_one_or_several)] = Field(default_factory=list)
    reinvestment: Annotated[
        dict[Annotated[int, BeforeValidator(Number(1, 30, whole=True))], Share], AfterValidator(adding_up)
    ] = Field(default_factory=lambda: {10: 1.0})
    unit_mix: Mix = Mix(equity=1)
    guaranteed_split: Literal["by_scenario", "deterministic"] = "by_scenario"
    ring_fenced: StrictBool = False
    health: StrictBool = False
    group_pension: StrictBool = False
    revisable_annuities: StrictBool = False


class Continuation(Section):
    disability: TableOrValue = None
    incapacity: TableOrValue = None


class Care(Section):
    incidence: TableOrValue
    mortality: TableOrValue


class Fund(FundRules):
    policies: TableOrValue
    assets: TableOrValue = None
    mortality: TableOrValue = None
    annuity_mortality: TableOrValue = None
    lapses: TableOrValue = None
    transfers: TableOrValue = None
    continuation: Continuation = Continuation()
    care: Care | None = None
