"""Move the market, or scale an assumption, in a study that has been read. Book values never move."""

from dataclasses import replace

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import discount_factors
from escompte.study import bonds
from escompte.study.model import AssetClass, Assets, Entity, Fund, YearlyRates
from escompte.study.schema.what_if import MarketMoves, Scale

# The term of the bonds behind units.
_UNIT_BOND_TERM = 10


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
    return replace(entity, assets=assets(entity.assets), funds=funds)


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
    shifted = curve + moves.curve_shift
    for government, spread in ((False, moves.spread_shift), (True, moves.government_spread_shift)):
        lines = (kind == AssetClass.BOND) & (assets.government == government)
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
