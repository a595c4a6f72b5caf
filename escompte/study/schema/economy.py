"""The keys under `economy`."""

from typing import Annotated

from pydantic import BeforeValidator, StrictBool, model_validator

from escompte.study.schema.base import (
    MOST_SCENARIOS,
    Correlation,
    Fee,
    Interest,
    Section,
    Share,
    TableOrValue,
    Volatility,
)
from escompte.study.schema.what_if import MarketMoves
from escompte.study.values import Number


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


class Economy(MarketMoves):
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
