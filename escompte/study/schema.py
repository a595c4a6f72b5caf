"""The keys of the study file. Tables are only located here; `tables` reads them."""

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, StrictBool, model_validator

from escompte.study import values
from escompte.study.values import Number

MOST_SCENARIOS = 1_000_000
LONGEST_HORIZON = 120

Amount = Annotated[float, BeforeValidator(values.AMOUNT)]
Signed = Annotated[float, BeforeValidator(values.SIGNED)]
Share = Annotated[float, BeforeValidator(values.SHARE)]
Fee = Annotated[float, BeforeValidator(values.FEE)]
Interest = Annotated[float, BeforeValidator(values.INTEREST)]
Correlation = Annotated[float, BeforeValidator(Number(-1, 1, rate=True))]
Volatility = Annotated[float, BeforeValidator(Number(0, 0.8, rate=True))]
Gap = Annotated[float, BeforeValidator(Number(-0.5, 0.5, rate=True))]
Years = Annotated[int, BeforeValidator(Number(1, LONGEST_HORIZON, whole=True))]
Words = Annotated[str, BeforeValidator(values.words)]

# A number, a name, a file, `{file, columns}` or a list of rows, as the key allows.
TableOrValue = Any
Given = dict[str, Any]


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _empty_means_absent(cls, written: Any) -> Any:
        if not isinstance(written, dict):
            return {} if written is None else written
        return {key: value for key, value in written.items() if value is not None or key not in cls.model_fields}


class Extrapolation(Section):
    ufr: Interest
    last_liquid_point: Annotated[float, BeforeValidator(Number(1, 100))] = 20
    alpha: Annotated[float, BeforeValidator(Number(0.01, 1))] | None = None


class Rates(Section):
    mean_reversion: Share = 0
    volatility: Annotated[float, BeforeValidator(Number(0, 0.04, rate=True))] = 0


class Equity(Section):
    volatility: Volatility = 0
    dividend_yield: Fee = 0
    symmetric_adjustment: Annotated[float, BeforeValidator(Number(-0.1, 0.1, rate=True))] = 0


class Property(Section):
    volatility: Volatility = 0
    rent_yield: Fee = 0


class Correlations(Section):
    rates_equity: Correlation = 0
    rates_property: Correlation = 0
    equity_property: Correlation = 0

    @model_validator(mode="after")
    def _can_hold_together(self) -> "Correlations":
        a, b, c = self.rates_equity, self.rates_property, self.equity_property
        if 1 + 2 * a * b * c - a * a - b * b - c * c < -1e-12:
            raise ValueError("no three risks can have these correlations together. Bring them closer to zero.")
        return self


class Calibration(Section):
    swaptions: TableOrValue = None
    equity_options: TableOrValue = None
    history: TableOrValue = None
    periods_a_year: Annotated[float, BeforeValidator(Number(1, 366))] = 12


class Economy(Section):
    curve: TableOrValue = None
    extrapolation: Extrapolation | None = None
    volatility_adjustment: Annotated[float, BeforeValidator(Number(-0.02, 0.03, rate=True))] = 0
    scenarios: Annotated[int, BeforeValidator(Number(0, MOST_SCENARIOS, whole=True))] = 1000
    seed: Annotated[int, BeforeValidator(Number(0, 2**32 - 1, whole=True))] = 1
    rates: Rates = Rates()
    equity: Equity = Equity()
    property: Property = Property()
    correlations: Correlations = Correlations()
    inflation: Interest = 0
    calibration: Calibration | None = None
    scenario_table: TableOrValue = None
    rescale: StrictBool | None = None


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


class Mix(Section):
    bond: Share = 0
    equity: Share = 0
    property: Share = 0
    cash: Share = 0

    @model_validator(mode="after")
    def _adds_up(self) -> "Mix":
        _add_up(dict(enumerate((self.bond, self.equity, self.property, self.cash))))
        return self


class MixFromYear(Mix):
    year: Years = 1


def _one_or_several(written: object) -> object:
    return [written] if isinstance(written, dict) else written


def _add_up(shares: dict[int, float]) -> dict[int, float]:
    if abs(sum(shares.values()) - 1) > 1e-9:
        raise ValueError(f"these shares add up to {sum(shares.values()) * 100:g}%. Make them add up to 100%.")
    return shares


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
        dict[Annotated[int, BeforeValidator(Number(1, 30, whole=True))], Share], AfterValidator(_add_up)
    ] = Field(default_factory=lambda: {10: 1.0})
    unit_mix: Mix = Mix(equity=1)
    guaranteed_split: Literal["by_scenario", "deterministic"] = "by_scenario"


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


class SurplusFunds(Section):
    method: Literal["full", "simplified", "flat_rate"] = "full"
    ppb: Amount | None = None
    pre_allocated: Amount = 0
    due_next_year: Amount | None = None
    envelope_used: Annotated[list[Amount], Field(max_length=2)] = Field(default_factory=list)
    outflows: TableOrValue = None


class Outputs(Section):
    by_group: StrictBool = False
    by_scenario: StrictBool = False


class PastYear(Section):
    """What operational risk needs from the accounts."""

    euro_premiums: Amount = 0
    euro_premiums_before: Amount | None = None
    unit_expenses: Amount = 0


class Entity(Section):
    framework: Literal["solvency2"] = "solvency2"
    tax_rate: Share = 0
    assets: TableOrValue = None
    other_liabilities: Amount = 0
    past_year: PastYear | None = None
    surplus_funds: SurplusFunds | None = None
    funds: dict[str, Fund] = Field(default_factory=dict)
    given: Given = Field(default_factory=dict)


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


class ContractGroup(Section):
    model: Literal["vfa"] = "vfa"
    given: Given = Field(default_factory=dict)


class StudyFile(Section):
    format: Literal[1]
    name: Words = "Study"
    valuation_date: Annotated[date, BeforeValidator(values.iso_date)]
    unit: Literal[1, 1000, 1000000] = 1
    regime: Literal[2016] | None = None
    horizon: Years = 50
    economy: Economy = Economy()
    entities: dict[str, Entity] = Field(default_factory=dict)
    group: Group | None = None
    ifrs17: dict[str, ContractGroup] | None = None
    outputs: Outputs = Outputs()
