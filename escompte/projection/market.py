"""The markets of a block of scenarios under each run's curve, year by year, on the back end's arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from escompte.arrays import Floats, OnDevice
from escompte.economy.curves import LONGEST, discount_factors
from escompte.economy.hull_white import Paths
from escompte.economy.scenarios import ScenarioSet
from escompte.projection.inputs import REFERENCE_TERM
from escompte.projection.runs import Run


@dataclass(frozen=True)
class Year:
    """Year `number` runs from `number − 1` to `number`. Arrays are `[lane]` unless stated."""

    number: int
    opening_prices: OnDevice  # [term, lane] zero-coupon bonds, from a term of 1
    closing_prices: OnDevice
    opening_deflator: OnDevice
    closing_deflator: OnDevice
    cash_rate: OnDevice
    market_rate: OnDevice  # the ten-year zero rate at the end of the year
    equity_growth: OnDevice  # total return
    property_growth: OnDevice


class Market:
    """All goes to the device here, once. Bond prices, the bulk, are worked out there a year at a time."""

    def __init__(self, xp: Any, scenarios: ScenarioSet, paths: Paths, runs: Sequence[Run], last_maturity: int) -> None:
        self.xp = xp
        self.horizon, self.scenarios = len(paths.x) - 1, paths.x.shape[1]
        self.lanes = len(runs) * self.scenarios
        self._last_maturity = last_maturity
        times, terms = np.arange(self.horizon + 1), np.arange(1, max(last_maturity, REFERENCE_TERM) + 1)
        factors = np.stack([discount_factors(run.curve) for run in runs], axis=1)  # [maturity, run]
        forwards = factors[np.minimum(times[:, None] + terms, LONGEST)] / factors[times, None]
        self._forwards = xp.asarray(forwards / scenarios.bonds[:, : len(terms), None])  # [year, term, run]
        self._sensitivity = xp.asarray(scenarios.generator.dynamics.sensitivity(terms.astype(float))[:, None])
        self._x = xp.asarray(paths.x)
        deflator = factors[times, :, None] * paths.deflator[:, None]  # [year, run, scenario]
        self._deflator = xp.asarray(deflator.reshape(len(times), -1))
        self._equity_growth = xp.asarray(_growth(paths.equity[:, None] / deflator))
        self._property_growth = xp.asarray(_growth(paths.property[:, None] / deflator))

    def by_lane(self, by_run: Sequence[float] | Floats) -> OnDevice:
        """`[..., run]` on the host to `[..., lane]` on the device."""
        return self.xp.asarray(np.repeat(np.asarray(by_run, dtype=float), self.scenarios, axis=-1))

    def years(self) -> Iterator[Year]:
        closing = self._prices(0)
        for number in range(1, self.horizon + 1):
            opening, closing = closing, self._prices(number)
            yield Year(
                number=number,
                opening_prices=opening,
                closing_prices=closing,
                opening_deflator=self._deflator[number - 1],
                closing_deflator=self._deflator[number],
                cash_rate=1 / opening[0] - 1,
                market_rate=closing[REFERENCE_TERM - 1] ** (-1 / REFERENCE_TERM) - 1,
                equity_growth=self._equity_growth[number - 1],
                property_growth=self._property_growth[number - 1],
            )

    def _prices(self, time: int) -> OnDevice:
        terms = max(self._last_maturity - time, REFERENCE_TERM)
        moves = self.xp.exp(-self._sensitivity[:terms] * self._x[time])
        return (self._forwards[time, :terms, :, None] * moves[:, None]).reshape(terms, self.lanes)


def _growth(index: Floats) -> Floats:
    return (index[1:] / index[:-1]).reshape(len(index) - 1, -1)
