"""Lines of assets one year on. As in the projection, a bond's spread only makes up for its expected defaults."""

from dataclasses import replace

import numpy as np

from escompte.arrays import Floats, number_rows
from escompte.economy.curves import discount_factors
from escompte.projection.inputs import REFERENCE_TERM
from escompte.study import bonds, schema
from escompte.study.assets import cash
from escompte.study.model import AssetClass, Assets, BondType
from escompte.what_if.ageing.market import MarketYear
from escompte.what_if.columns import all_lines, some_lines

_CREDIT = ("government", "bond_type", "step", "currency")


def aged_bonds(assets: Assets | None, year: MarketYear, inflation: float) -> tuple[Assets | None, float]:
    """The bonds among these lines that are still to be repaid, and the cash that all of them have paid."""
    held = assets and some_lines(assets, 1.0 * (assets.asset_class == AssetClass.BOND))
    if held is None:
        return None, 0.0
    every, floating = held.maturity > 0, held.floating
    paid = bonds.flows(held, every, year.opening, inflation)
    scale = held.market_value / bonds.present(paid, year.opening)
    paid, left = paid * scale[:, None], bonds.outstanding(held.maturity)[:, 1]
    later = replace(held, maturity=held.maturity - 1, duration=held.duration * np.maximum(1 - 1 / held.maturity, 0))
    market, book = bonds.present(paid[:, 1:], year.closing), np.zeros(len(scale))
    book[~floating] = bonds.amortised_cost(paid[~floating], held.book_value[~floating])[:, 1]
    refixed = bonds.present(bonds.flows(later, floating, year.closing, inflation), year.closing)
    market[floating] = (scale * left)[floating] * refixed
    book[floating] = (scale * left + (held.book_value - scale) * (1 - 1 / np.ceil(held.maturity)))[floating]
    nominal = held.nominal * left * (1 + inflation * held.indexed)
    later = replace(later, market_value=market, book_value=book, nominal=nominal)
    return some_lines(later, 1.0 * (left > 0)), float(paid[:, 0].sum())


def par_bonds(amount: float, term: int, curve: Floats, like: Assets) -> Assets | None:
    """At the risk-free rate, as the projection buys them, in the ratings, kinds and currencies of the bonds held.

    They name no issuer. With no bond to copy, they are a state's.
    """
    if amount <= 0:
        return None
    factors = discount_factors(curve)
    coupon = (1 - factors[term]) / factors[1 : term + 1].sum()
    bought = _line(AssetClass.BOND, amount, nominal=amount, coupon=coupon, maturity=float(term), government=True)
    held = (like.asset_class == AssetClass.BOND) & (like.bond_type != BondType.DEFAULTED) & (like.market_value > 0)
    if not held.any():
        return bought
    kind, first = number_rows(*(getattr(like, name)[held] for name in _CREDIT))
    shares = np.bincount(kind, like.market_value[held]) / like.market_value[held].sum()
    lines = some_lines(all_lines(*[bought] * len(first)), shares)
    return lines and replace(lines, **{name: getattr(like, name)[held][first] for name in _CREDIT})


def position(assets: Assets, kind: AssetClass, market: float, book: float) -> Assets | None:
    """The lines of equity or of property, brought pro rata to these totals."""
    if market <= 0:
        return None
    held = some_lines(assets, 1.0 * (assets.asset_class == kind))
    if held is None or held.market_value.sum() <= 0:
        held = _line(kind, 1.0, equity_type=int(kind == AssetClass.EQUITY), government=False)
    costs = held.book_value if held.book_value.sum() > 0 else held.market_value
    return replace(
        held, market_value=held.market_value * market / held.market_value.sum(), book_value=costs * book / costs.sum()
    )


def accounts(assets: Assets, balance: float) -> Assets | None:
    """The lines of cash, brought to this balance."""
    held = some_lines(assets, 1.0 * ((assets.asset_class == AssetClass.CASH) & (assets.market_value > 0)))
    if held is None or balance <= 0:
        return cash(balance) if balance else None
    return some_lines(held, balance / held.market_value.sum())


def aged_own_assets(assets: Assets, year: MarketYear, economy: schema.Economy) -> tuple[Assets | None, float]:
    """Those held outside the funds, and their income. Nothing is sold, and what bonds repay buys ten-year ones."""

    def total(values: Floats, kind: AssetClass) -> float:
        return float(values[assets.asset_class == kind].sum())

    still_held, received = aged_bonds(assets, year, economy.inflation)
    repaid = total(assets.book_value, AssetClass.BOND) - (float(still_held.book_value.sum()) if still_held else 0.0)
    lines, balance = (
        [still_held, par_bonds(repaid, REFERENCE_TERM, year.closing, assets)],
        total(assets.market_value, AssetClass.CASH),
    )
    income = received - repaid + balance * float(year.opening[0])
    for kind, whole, paid in (
        (AssetClass.EQUITY, year.equity_return, economy.equity.dividend_yield),
        (AssetClass.PROPERTY, year.property_return, economy.property.rent_yield),
    ):
        market, paid = total(assets.market_value, kind), min(paid, 1 + whole)
        lines.append(position(assets, kind, market * (1 + whole - paid), total(assets.book_value, kind)))
        income += market * paid
    return all_lines(*lines, accounts(assets, balance + income + min(repaid, 0.0))), income


def _line(kind: AssetClass, value: float, **columns: object) -> Assets:
    given = {name: np.array([entry]) for name, entry in {"asset_class": int(kind), **columns}.items()}
    return replace(cash(value), **given)
