"""A fund as a task takes it: packed once, then sent to any number of workers."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import discount_factors
from escompte.projection.book import Book, pack
from escompte.projection.holdings import Holdings, pool
from escompte.projection.runs import Run
from escompte.study import schema
from escompte.study.model import Fund

# The term of the bonds that are bought, of those behind units, and of the market rate.
REFERENCE_TERM = 10


@dataclass(frozen=True)
class PackedFund:
    book: Book
    holdings: Holdings
    rules: schema.FundRules
    curve: Floats  # before any shock
    dividend_yield: float
    rent_yield: float
    inflation: float

    @property
    def target_mix(self) -> Floats:
        """`[AssetClass]`. It is the insurer's strategy, so a shock does not move it."""
        mix = self.rules.target_mix
        if mix:
            return np.array([mix.bond, mix.equity, mix.property, mix.cash])
        opening = self.holdings.market_values(Run(self.curve))
        return opening / opening.sum() if opening.sum() > 0 else np.array([0.0, 0.0, 0.0, 1.0])

    def unit_value(self, run: Run) -> float:
        """What is left of 1 in units under a run's shock. Their equity is of type 1."""
        mix = self.rules.unit_mix
        bonds = discount_factors(run.curve)[REFERENCE_TERM] / discount_factors(self.curve)[REFERENCE_TERM]
        return float(1 + mix.bond * (bonds - 1) - mix.equity * run.equity_type1_fall - mix.property * run.property_fall)


def pack_fund(fund: Fund, economy: schema.Economy, curve: Floats) -> PackedFund:
    return PackedFund(
        book=pack(fund),
        holdings=pool(fund.assets, curve),
        rules=fund.rules,
        curve=curve,
        dividend_yield=economy.equity.dividend_yield,
        rent_yield=economy.property.rent_yield,
        inflation=economy.inflation,
    )
