"""A fund as a task takes it: packed once, then sent to any number of workers."""

from dataclasses import dataclass, replace

import numpy as np

from escompte.arrays import Floats
from escompte.book.book import Book, PackedBook
from escompte.economy.curves import discount_factors
from escompte.projection.holdings import Holdings, pool
from escompte.projection.runs import Run
from escompte.study import schema
from escompte.study.assets import cash
from escompte.study.model import Assets, Fund
from escompte.study.study import Study

# The term of the bonds behind units, and of the long market rate.
REFERENCE_TERM = 10
# A bond that a shock wipes out keeps this share of its flows, so that its book value still has a yield.
_LEAST_LEFT = 1e-9


@dataclass(frozen=True)
class PackedFund:
    book: Book
    assets: Assets
    holdings: Holdings
    rules: schema.FundRules
    curve: Floats  # before any shock
    dividend_yield: float
    rent_yield: float
    inflation: float
    provisions: float  # what the statutory accounts owe policyholders on the euro side, the PPB included
    admissible_ppb: float  # as surplus funds
    ifrs17_sizes: Floats  # [IFRS 17 group] provisions, units and the first premium
    # If set, the fund is run on its books: bonds pay these flows, and the target mix is by book value.
    promised: Holdings | None = None

    @property
    def surplus(self) -> float:
        """Book assets less book liabilities: the shareholder's own."""
        return float(self.assets.book_value.sum()) - self.provisions - _reserves(self.rules)

    @property
    def units(self) -> float:
        return float(self.book.units.sum())

    @property
    def longest_term(self) -> int:
        """Of the bonds that it needs prices for, and of the annuities left at the horizon."""
        beyond = self.book.last_year - self.book.horizon
        return max(REFERENCE_TERM, self.holdings.last_maturity, *self.rules.reinvestment, beyond)

    def target_mix(self, year: int) -> list[float]:
        """`[AssetClass]`. It is the insurer's strategy, so a shock does not move it."""
        for mix in reversed(self.rules.target_mix):
            if mix.year <= year:
                return [mix.bond, mix.equity, mix.property, mix.cash]
        opening = self.holdings.market_values(self.curve)
        return (opening / opening.sum()).tolist() if opening.sum() > 0 else [0.0, 0.0, 0.0, 1.0]

    def unit_value(self, run: Run) -> float:
        """What is left of 1 in units under a run's shock. Their equity is of type 1."""
        mix = self.rules.unit_mix
        bonds = discount_factors(run.curve)[REFERENCE_TERM] / discount_factors(self.curve)[REFERENCE_TERM]
        return float(
            1 + mix.bond * (bonds - 1) - mix.equity * run.unit_equity_fall - mix.property * run.unit_property_fall
        )

    def shocked(self, falls: Floats) -> Holdings:
        """With each line's market value less its share in `falls`. A bond's flows fall with it."""
        assets = replace(self.assets, market_value=self.assets.market_value * np.maximum(1 - falls, _LEAST_LEFT))
        return pool(assets, self.curve, self.inflation)

    def market_value(self, run: Run) -> float:
        return float((run.holdings or self.holdings).market_values(run.curve).sum()) + self.units * self.unit_value(run)

    def at_the_guarantee(self) -> "PackedFund":
        """The same fund with no profit sharing, and with policyholders who react to nothing."""
        rules, classes = self.rules, self.book.classes
        quiet = {
            "dynamic_lapses": None,
            "unit_lapses": None,
            "switches": rules.switches and rules.switches.model_copy(update={"sensitivity": 0.0}),
            "revaluation_fund": rules.revaluation_fund and rules.revaluation_fund.model_copy(update={"rate": 0.0}),
            "crediting": rules.crediting.model_copy(update={"legal_minimum": False, "ppb_income_share": 0.0}),
        }
        unshared = replace(classes, profit_share=0 * classes.profit_share, crediting=0 * classes.crediting)
        return replace(self, book=replace(self.book, classes=unshared), rules=rules.model_copy(update=quiet))


def pack_fund(study: Study, fund: Fund, packed: PackedBook, curve: Floats, admissible_ppb: float) -> PackedFund:
    book, by_row = packed
    rules, policies, economy = fund.rules, fund.policies, study.economy
    provisions = float(book.provisions.sum()) + sum(rules.ppb.values())
    provisions += rules.revaluation_fund.amount if rules.revaluation_fund else 0.0
    assets = fund.assets or cash(provisions + _reserves(rules))
    sizes = by_row + policies.units + policies.premium * (policies.premium_years > 0)
    return PackedFund(
        book=book,
        assets=assets,
        holdings=pool(assets, curve, economy.inflation),
        rules=rules,
        curve=curve,
        dividend_yield=economy.equity.dividend_yield,
        rent_yield=economy.property.rent_yield,
        inflation=economy.inflation,
        provisions=provisions,
        admissible_ppb=admissible_ppb,
        ifrs17_sizes=np.bincount(policies.ifrs17_group, sizes if sizes.any() else policies.count).astype(float),
    )


def _reserves(rules: schema.FundRules) -> float:
    return rules.capitalisation_reserve + (rules.liquidity_reserve or 0.0)
