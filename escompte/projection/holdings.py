"""Assets at the valuation date, pooled as the projection holds them, and their value under a shock."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import discount_factors
from escompte.projection.runs import Run
from escompte.study.model import AssetClass, Assets


@dataclass(frozen=True)
class Holdings:
    """Since sales are pro rata, all the bonds are one ladder of flows, whatever the number of lines."""

    bond_flows: Floats  # [year], from year 1 to the last maturity
    bond_book: Floats  # [year], from year 0, after that year's flows
    equity_type1: float
    equity_type2: float
    equity_book: float
    property_market: float
    property_book: float
    cash: float

    @property
    def book_value(self) -> float:
        return float(self.bond_book[0]) + self.equity_book + self.property_book + self.cash

    def market_values(self, run: Run) -> Floats:
        """`[AssetClass]`."""
        return np.array(
            [
                (self.bond_flows * discount_factors(run.curve)[1 : len(self.bond_flows) + 1]).sum(),
                self.equity_type1 * (1 - run.equity_type1_fall) + self.equity_type2 * (1 - run.equity_type2_fall),
                self.property_market * (1 - run.property_fall),
                self.cash,
            ]
        )


def pool(assets: Assets, curve: Floats) -> Holdings:
    def value(values: Floats, kind: AssetClass) -> float:
        return float(values[assets.asset_class == kind].sum())

    flows = _risk_neutral_flows(assets, curve)
    return Holdings(
        bond_flows=flows.sum(axis=0),
        bond_book=_amortised_cost(flows, assets.book_value[assets.asset_class == AssetClass.BOND]).sum(axis=0),
        equity_type1=value(assets.market_value * (assets.equity_type == 1), AssetClass.EQUITY),
        equity_type2=value(assets.market_value * (assets.equity_type == 2), AssetClass.EQUITY),
        equity_book=value(assets.book_value, AssetClass.EQUITY),
        property_market=value(assets.market_value, AssetClass.PROPERTY),
        property_book=value(assets.book_value, AssetClass.PROPERTY),
        cash=value(assets.market_value, AssetClass.CASH),
    )


def _risk_neutral_flows(assets: Assets, curve: Floats) -> Floats:
    """`[bond, year]`: each line's flows, scaled so that the curve prices them at its market value.

    A flow between two year ends is shared between them, which keeps its duration; one due within the first year
    is paid at its end.
    """
    bonds = assets.asset_class == AssetClass.BOND
    maturity, nominal = assets.maturity[bonds, None], assets.nominal[bonds, None]
    years = np.arange(1, np.ceil(maturity.max(initial=0)) + 1)

    def on_whole_years(last: Floats) -> Floats:
        return np.asarray(nominal * (assets.coupon[bonds, None] * (years <= last) + (years == last)))

    earlier, late_share = np.floor(maturity), maturity - np.floor(maturity)
    flows = (1 - late_share) * on_whole_years(earlier) + late_share * on_whole_years(earlier + 1)
    flows[:, :1] += (1 - late_share) * nominal * (assets.coupon[bonds, None] * (late_share > 0) + (earlier == 0))
    present = (flows * discount_factors(curve)[1 : len(years) + 1]).sum(axis=1)
    return np.asarray(flows * (assets.market_value[bonds] / present)[:, None])


def _amortised_cost(flows: Floats, book_value: Floats) -> Floats:
    """`[bond, year]`, from year 0: the flows still to come, at the yield of the line's book value."""
    years = np.arange(1, flows.shape[1] + 1)
    # Newton's method on the logarithm of the price, which is convex and nearly straight in the continuous yield.
    force = np.zeros(len(flows))
    for _ in range(50):
        present = flows * np.exp(-force[:, None] * years * (flows > 0))
        price = present.sum(axis=1)
        step = np.log(price / book_value) * price / (present * years).sum(axis=1)
        force += step
        if np.abs(step).max(initial=0) < 1e-15:
            break
    book = np.zeros((len(flows), len(years) + 1))
    for year in reversed(range(len(years))):
        book[:, year] = (book[:, year + 1] + flows[:, year]) * np.exp(-force)
    return book
