"""What an FRPS earns outside its funds during a stress test, and what it keeps after tax."""

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import discount_factors
from escompte.margins.books import Books
from escompte.margins.stress_cases import YEARS, Case
from escompte.projection import french_law
from escompte.projection.holdings import Ladder, pool
from escompte.projection.inputs import REFERENCE_TERM
from escompte.study.model import AssetClass, Assets


def profits(books: Books, case: Case, from_funds: Floats, added_to_reserves: float) -> Floats:
    """`[year]`, after tax. What is `added_to_reserves` is a loss of year 1 that moves no assets."""
    packed, items = next(iter(books.funds.values())).packed, books.inputs.items
    factors = discount_factors(packed.curve)[: YEARS + 1]
    rates = np.empty((len(AssetClass), YEARS))  # what new money earns
    rates[AssetClass.BOND] = case.coupons[REFERENCE_TERM - 1]
    rates[[AssetClass.EQUITY, AssetClass.PROPERTY]] = case.other_return
    rates[AssetClass.CASH] = factors[:-1] / factors[1:] - 1

    earned = from_funds + (books.unlisted + books.lent - books.senior_debt) * rates[AssetClass.CASH]
    earned -= (items.perpetual_debt + items.dated_debt) * items.debt_rate
    if books.entity.assets:
        earned += _income(books.entity.assets, case, rates, packed.inflation)
    kept, invested, losses = np.zeros(YEARS), 0.0, max(-items.retained_earnings, 0.0)
    for year, new_money_rate in enumerate(_mix(books) @ rates):
        charge = added_to_reserves * (year == 0)
        before_tax = earned[year] + invested * new_money_rate - charge
        taxed, losses = _taxed(before_tax, losses, books.unit)
        kept[year] = before_tax - books.entity.tax_rate * taxed
        invested += kept[year] + charge
    return kept


def _income(assets: Assets, case: Case, rates: Floats, inflation: float) -> Floats:
    """Each class keeps its book value: what the bonds repay buys new ones."""
    held = pool(assets, None, inflation)
    other = (held.equity_market + held.property_market) * case.other_return + held.cash * rates[AssetClass.CASH]
    return other + sum(_of_bonds(ladder, case, rates[AssetClass.BOND]) for ladder in (held.fixed, held.floaters))


def _of_bonds(ladder: Ladder, case: Case, new_coupon: Floats) -> Floats:
    flows, floating, book = (np.pad(values, (0, YEARS + 1)) for values in (ladder.flows, ladder.floating, ladder.book))
    received = flows[:YEARS] + floating[:YEARS] * case.coupons[0] - np.diff(floating)[:YEARS]
    return received + np.diff(book)[:YEARS] + (book[0] - book[:YEARS]) * new_coupon


def _mix(books: Books) -> Floats:
    """`[AssetClass]`: of the whole entity, by book value."""
    held = np.zeros(len(AssetClass))
    for assets in filter(None, [books.entity.assets, *(fund.packed.assets for fund in books.funds.values())]):
        np.add.at(held, assets.asset_class, assets.book_value)
    held[AssetClass.CASH] += max(books.unlisted, 0.0) if held.any() else 1.0
    return held / held.sum()


def _taxed(profit: float, losses: float, unit: int) -> tuple[float, float]:
    """The part of a profit that is taxed, and the losses then left to carry forward."""
    if profit <= 0:
        return 0.0, losses - profit
    offset = min(losses, french_law.offset_by_losses(profit, unit))
    return profit - offset, losses - offset
