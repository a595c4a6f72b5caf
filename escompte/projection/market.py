"""The markets of some scenarios under each run's curve, year by year, on the back end's arrays."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from escompte.arrays import Floats, OnDevice
from escompte.economy.curves import LONGEST, discount_factors
from escompte.economy.paths import Paths
from escompte.economy.scenarios import ScenarioSet
from escompte.projection.inputs import REFERENCE_TERM
from escompte.projection.runs import Run
from escompte.study.schema import RateRule
from gpu_kernels.absent import ABSENT


@dataclass(frozen=True)
class Year:
    """Year `number` runs from `number − 1` to `number`. Arrays are `[lane]` unless stated."""

    number: int
    opening_prices: OnDevice  # [term, lane] zero-coupon bonds, from a term of 1
    closing_prices: OnDevice
    opening_deflator: OnDevice
    closing_deflator: OnDevice
    cash_rate: OnDevice
    long_rate: OnDevice  # the ten-year zero rate at the end of the year
    equity_growth: OnDevice  # total return
    property_growth: OnDevice

    def rate(self, rule: RateRule, last_rate: OnDevice) -> OnDevice:
        """On the rates at the end of the year."""
        short = rule.one_year * (1 / self.closing_prices[0] - 1) if rule.one_year else ABSENT
        return rule.spread + short + rule.ten_year * self.long_rate + (rule.last_rate or ABSENT) * last_rate


class Market:
    """All goes to the device here, once. Bond prices, the bulk, are worked out there a year at a time."""

    def __init__(
        self, xp: Any, scenarios: ScenarioSet, paths: Paths, runs: Sequence[Run], terms: Sequence[int]
    ) -> None:
        """`terms` says how many bond prices each year end needs, from year 0."""
        self.xp = xp
        self.horizon, self.scenarios = len(paths.deflator) - 1, paths.deflator.shape[1]
        self.lanes = len(runs) * self.scenarios
        self._terms = terms
        times, longest, loadings = np.arange(self.horizon + 1), max(terms), scenarios.generator.loadings()
        factors = np.stack([discount_factors(run.curve) for run in runs], axis=1)  # [maturity, run]
        forwards = factors[np.minimum(times[:, None] + np.arange(1, longest + 1), LONGEST)] / factors[times, None]
        self._forwards = xp.asarray(forwards / scenarios.bonds[:, :longest, None])  # [year, term, run]
        self._loadings = [
            (xp.asarray(factor), xp.asarray(weight[:, None]))
            for factor, weight in zip(loadings.factor, loadings.weight, strict=True)
        ]
        self._factors = xp.asarray(paths.factors)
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
                long_rate=closing[REFERENCE_TERM - 1] ** (-1 / REFERENCE_TERM) - 1,
                equity_growth=self._equity_growth[number - 1],
                property_growth=self._property_growth[number - 1],
            )

    def _prices(self, time: int) -> OnDevice:
        terms, factors = self._terms[time], self._factors[time]
        moves = self.xp.exp(
            sum((weight[:terms] * factors[factor[:terms]] for factor, weight in self._loadings), ABSENT)
        )
        return (self._forwards[time, :terms, :, None] * moves[:, None]).reshape(terms, self.lanes)


def _growth(index: Floats) -> Floats:
    return (index[1:] / index[:-1]).reshape(len(index) - 1, -1)
