"""Move the market, or scale an assumption, in a study that has been read. Book values never move."""

from dataclasses import replace

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import discount_factors
from escompte.study import bonds
from escompte.study.model import AssetClass, Assets, BondType, Curves, Entity, Fund, Group, YearlyRates
from escompte.study.reading import Reading
from escompte.study.schema.group import Loan
from escompte.study.schema.what_if import MarketMoves, Scale

# The term of the bonds behind units.
_UNIT_BOND_TERM = 10
_NEWTON_STEPS = 20


def moves_anything(moves: MarketMoves) -> bool:
    return any(getattr(moves, name) for name in MarketMoves.model_fields)


def repriced(entity: Entity, moves: MarketMoves, curve: Floats, inflation: float) -> Entity:
    """`curve` is the basic one before the move. Assets feel the whole shift, even where the UFR damps it."""

    def assets(held: Assets | None) -> Assets | None:
        return held and _repriced_assets(held, moves, curve, inflation)

    funds = {
        name: replace(_with_units_repriced(fund, moves, curve), assets=assets(fund.assets))
        for name, fund in entity.funds.items()
    }
    return replace(entity, assets=assets(entity.assets), pledged=assets(entity.pledged), funds=funds)


def repriced_group(reading: Reading, group: Group, moves: MarketMoves, curves: Curves | None) -> Group:
    """`curves` are those after the move. A loan has one value for both sides, which no spread moves (Article 14)."""
    if moves_anything(moves) and (group.given or any(each.market_value is not None for each in group.holdings)):
        reading.warn(("group",), "its given figures, and its holdings' stated values, do not follow the market's move.")
    if not moves.curve_shift or curves is None:
        return group
    before = curves.basic - moves.curve_shift
    return replace(group, loans=tuple(revalued_loan(loan, before, curves.basic) for loan in group.loans))


def revalued_loan(loan: Loan, before: Floats, after: Floats, years: int = 0) -> Loan:
    """Some years later on another curve, at the spread that its value implies. With no maturity, it keeps its value."""
    if not loan.maturity or not loan.market_value:
        return loan
    nominal, times = loan.booked or loan.market_value, np.arange(loan.maturity, 0, -1)
    amounts = nominal * (loan.coupon + (times == loan.maturity))

    def worth(curve: Floats, times: Floats, spread: float) -> Floats:
        logs = np.log(discount_factors(curve))
        return amounts * np.exp(np.interp(times, np.arange(len(logs)), logs) - spread * times) * (times > 0)

    spread = 0.0
    for _ in range(_NEWTON_STEPS):
        parts = worth(before, times, spread)
        spread += np.log(parts.sum() / loan.market_value) * parts.sum() / (parts @ times)
    value = float(worth(after, times - years, spread).sum())
    return loan.model_copy(update={"market_value": value, "book_value": nominal, "maturity": loan.maturity - years})


def scaled(fund: Fund, scale: Scale) -> Fund:
    if scale.lapses != 1:
        fund = with_lapses_times(fund, scale.lapses)
    if scale.expenses != 1:
        usual = fund.rules.expenses
        expenses = usual.model_copy(update={name: amount * scale.expenses for name, amount in usual})
        fund = replace(fund, rules=fund.rules.model_copy(update={"expenses": expenses}))
    return fund


def with_lapses_times(fund: Fund, factor: float) -> Fund:
    """Structural lapses, and the transfers that stand for them in retirement business."""
    lapses = fund.decrements.lapses
    rates = YearlyRates(np.minimum(lapses.rates * factor, 1), lapses.profile)
    return replace(fund, decrements=replace(fund.decrements, lapses=rates))


def _repriced_assets(assets: Assets, moves: MarketMoves, curve: Floats, inflation: float) -> Assets:
    kind = assets.asset_class
    factor = 1.0 + moves.equity_move * (kind == AssetClass.EQUITY) + moves.property_move * (kind == AssetClass.PROPERTY)
    shifted, of_state = curve + moves.curve_shift, assets.government | (assets.bond_type == BondType.OTHER_GOVERNMENT)
    for government, spread in ((False, moves.spread_shift), (True, moves.government_spread_shift)):
        lines = (kind == AssetClass.BOND) & (of_state == government)
        before, after = (bonds.flows(assets, lines, rates, inflation) for rates in (curve, shifted))
        factor[lines] = bonds.present(after, shifted + spread) / bonds.present(before, curve)
    return replace(assets, market_value=assets.market_value * factor)


def _with_units_repriced(fund: Fund, moves: MarketMoves, curve: Floats) -> Fund:
    mix = fund.rules.unit_mix
    before, after = (discount_factors(rates)[_UNIT_BOND_TERM] for rates in (curve, curve + moves.curve_shift))
    move = mix.bond * (after / before - 1) + mix.equity * moves.equity_move + mix.property * moves.property_move
    if not move or not fund.policies.units.any():
        return fund
    return replace(fund, policies=replace(fund.policies, units=fund.policies.units * (1 + move)))
