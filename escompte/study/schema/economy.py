"""The keys under `economy`."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, StrictBool, model_validator

from escompte.economy.curve_rules import CURVE_RULES
from escompte.study.schema.base import (
    MOST_SCENARIOS,
    Correlation,
    Fee,
    Gap,
    Interest,
    Section,
    Share,
    TableOrValue,
    Volatility,
    adding_up,
)
from escompte.study.schema.what_if import MarketMoves
from escompte.study.values import Number

Maturity = Annotated[int, BeforeValidator(Number(1, 100, whole=True))]


class Extrapolation(Section):
    ufr: Interest
    last_liquid_point: Annotated[float, BeforeValidator(Number(1, 100))] = float(CURVE_RULES.last_liquid_point)
    alpha: Annotated[float, BeforeValidator(Number(0.01, 1, rate=True))] | None = None
    first_smoothing_point: Maturity = int(CURVE_RULES.first_smoothing_point)
    weights: Annotated[dict[Maturity, Share], AfterValidator(adding_up)] | None = None
    phase_in: StrictBool = False


class ReferenceSpread(Section):
    weight: Share = 0
    spread: Gap = 0
    long_term_average: Gap = 0


class CountrySpread(Section):
    risk_corrected_spread: Gap
    debt_share: Share


class RevisedAdjustment(Section):
    government: ReferenceSpread = ReferenceSpread()
    other: ReferenceSpread = ReferenceSpread()
    sensitivity_ratio: Share = 1
    country: CountrySpread | None = None


_ADJUSTMENT = Number(-0.02, 0.03, rate=True)


def _rate_or_published(written: object) -> object:
    return True if written is True else 0.0 if written is False else _ADJUSTMENT(written)


class Rates(Section):
    mean_reversion: Share = 0
    volatility: Annotated[float, BeforeValidator(Number(0, 0.04, rate=True))] = 0


class Equity(Section):
    volatility: Volatility = 0
    dividend_yield: Fee = 0
    symmetric_adjustment: Annotated[float, BeforeValidator(Number(-0.13, 0.13, rate=True))] = 0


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


class Economy(MarketMoves):
    curve: TableOrValue = None
    extrapolation: Extrapolation | None = None
    volatility_adjustment: Annotated[Literal[True] | float, BeforeValidator(_rate_or_published)] = 0
    volatility_adjustment_2027: Annotated[float, BeforeValidator(_ADJUSTMENT)] | None = None
    reference_portfolio: RevisedAdjustment | None = None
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
