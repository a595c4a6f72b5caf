"""The keys that the study has for IFRS 17."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, StrictBool, model_validator

from escompte.study import values
from escompte.study.schema.base import Amount, Fee, Given, Interest, Section, Share, Signed, TableOrValue, Words, Years
from escompte.study.values import Number

CALENDAR_YEAR = Number(1900, 2200, whole=True)
RISK_GAP = "risk_margin_less_adjustment"

CalendarYear = Annotated[int, BeforeValidator(CALENDAR_YEAR)]


class RiskAdjustment(Section):
    method: Literal["cost_of_capital", "confidence_level", "half_risk_margin"] = "cost_of_capital"
    rate: Fee | None = None
    level: Annotated[float, BeforeValidator(Number(0.5, 0.9999, rate=True))] | None = None
    horizon: Literal["one_year", "run_off"] = "one_year"
    risk_margin: Literal["cost_of_capital", "one_percent"] = "cost_of_capital"

    @model_validator(mode="after")
    def _fits_its_method(self) -> "RiskAdjustment":
        if (self.method == "confidence_level") != (self.level is not None):
            raise ValueError("`level` goes with `method: confidence_level`. Write both, or neither.")
        if self.rate is not None and self.method != "cost_of_capital":
            raise ValueError("only `method: cost_of_capital` uses `rate`. Remove it, or change the method.")
        return self


class CoverageUnits(Section):
    by: Literal["savings", "margins", "financial_margins", "benefits", "time", "own"] | None = None
    own: list[Amount] | None = Field(None, max_length=150)
    discounted: StrictBool = True
    real_world: StrictBool = False


class Actual(Section):
    """What happened in the year that ends at the closing."""

    premiums: Signed = 0
    acquisition: Signed = 0
    claims: Signed = 0
    past_claims: Signed = 0
    expenses: Signed = 0
    investment_components: Signed = 0
    coverage_units: Amount | None = None
    underlying_return: Signed | None = None
    underlying_income: Signed | None = None
    hedged_change: Signed | None = None


class NewBusiness(Section):
    """The contracts recognised in the year, as they were expected at its start."""

    cash_flows: TableOrValue
    risk_adjustment: Amount


class Acquisition(Section):
    prepaid: Amount = 0
    allocated: Amount = 0
    recoverable: Amount | None = None


class PremiumAllocation(Section):
    financing: StrictBool = False
    expense_acquisition: StrictBool = False
    discount_claims: StrictBool = True


class Reinsurance(Section):
    covers: Words | None = None
    share: Share = 0
    default_rate: Fee = 0

    @model_validator(mode="after")
    def _has_its_share(self) -> "Reinsurance":
        if (self.covers is None) != (self.share == 0):
            raise ValueError("`covers` goes with `share`, the part of that group's claims recovered. Write both.")
        return self


class PastClosing(Section):
    """A year of the full retrospective approach. The last one closes on the study's own estimates."""

    year: CalendarYear
    actual: Actual
    new_business: NewBusiness | None = None
    cash_flows: TableOrValue = None
    discount_rate: TableOrValue = None
    risk_adjustment: Amount | None = None
    incurred_claims: TableOrValue = None


def _negotiation(written: object) -> object:
    if values.is_number(written):
        return Number(-1, 1, rate=True)(written)
    return (0.0, RISK_GAP)[values.Choice({"none": 0, RISK_GAP: 1})(written)]


class Transition(Section):
    approach: Literal["full", "modified", "fair_value", "proxy"] | None = None
    closings: list[PastClosing] = Field(default_factory=list)
    history: TableOrValue = None
    history_years: Years | None = None
    risk_adjustment_release: Annotated[float, BeforeValidator(Number(-0.5, 0.5, rate=True))] = 0
    pool: Words | None = None
    capitalisation_reserve: Literal["future_profits", "own_funds"] = "future_profits"
    route: Literal["results", "obligations"] | None = None
    negotiation: Annotated[float | str, BeforeValidator(_negotiation)] = 0.0
    ifrs4_liabilities: Signed | None = None


class ContractGroup(Section):
    model: Literal["vfa", "gmm", "paa"] | None = None
    labels: list[Words] = Field(default_factory=list)
    entity: Words | None = None
    portfolio: Words | None = None
    cohort: CalendarYear | None = None
    profitability: Literal["onerous", "profitable", "remaining"] | None = None
    cash_flows: TableOrValue = None
    incurred_claims: TableOrValue = None
    discount_rate: TableOrValue = None
    locked_in_rate: TableOrValue = None
    risk_adjustment: RiskAdjustment | None = None
    coverage_units: CoverageUnits = CoverageUnits()
    acquisition: Acquisition = Acquisition()
    premium_allocation: PremiumAllocation = PremiumAllocation()
    reinsurance: Reinsurance | None = None
    oci: StrictBool = False
    risk_mitigation: StrictBool = False
    actual: Actual | None = None
    new_business: NewBusiness | None = None
    ended: StrictBool = False
    transition: Transition | None = None
    given: Given = Field(default_factory=dict)


class DiscountCurve(Section):
    """Bottom-up with `liquidity_premium`; top-down with `portfolio_yield`."""

    liquidity_premium: TableOrValue = None
    portfolio_yield: TableOrValue = None
    credit_risk: TableOrValue = None

    @model_validator(mode="after")
    def _is_one_or_the_other(self) -> "DiscountCurve":
        bottom_up = self.liquidity_premium is not None
        if bottom_up == (self.portfolio_yield is not None) or (bottom_up and self.credit_risk is not None):
            raise ValueError(
                "write `liquidity_premium` for a bottom-up curve, or `portfolio_yield` and `credit_risk` for a "
                "top-down one."
            )
        return self


class RealWorld(Section):
    """Expected returns above the one-year rate."""

    equity_premium: Interest = 0
    property_premium: Interest = 0


class FairValueBasis(Section):
    curve: DiscountCurve | None = None
    expense_factor: Annotated[float, BeforeValidator(Number(0, 3, rate=True))] = 1
    credit_spread: Fee = 0


class Ifrs17Basis(Section):
    curve: DiscountCurve | None = None
    attributable_expenses: Share = 1
    top_ups: StrictBool = False
    risk_adjustment: RiskAdjustment = RiskAdjustment()
    cohort_exemption: list[Words] = Field(default_factory=list)
    real_world: RealWorld | None = None
    fair_value: FairValueBasis = FairValueBasis()
    transition_curve: TableOrValue = None


class Ifrs17Keys(Section):
    ifrs17: dict[str, ContractGroup] | None = None
    ifrs17_basis: Ifrs17Basis = Ifrs17Basis()
    ifrs17_previous: Words | None = None
