"""What an entity loses under each shock: in its funds, on its other assets, and by the formula's factors."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from escompte.projection.holdings import pool
from escompte.sheet import Sheet
from escompte.solvency import asset_shocks, business, concentration, counterparty, non_life, rate_shocks, reinsurance
from escompte.solvency.basic_scr import SIDES, Losses, article_of
from escompte.solvency.basis import Basis
from escompte.solvency.business import FundShare
from escompte.solvency.counterparty import Exposure
from escompte.solvency.fund_losses import losses_of, shocked_runs, summed
from escompte.solvency.non_life import LineShare
from escompte.solvency.undertaking import Undertaking
from escompte.study.model import Assets
from escompte.terms import Operand, Term, minimum, named, term


@dataclass(frozen=True)
class Exposures:
    """What the charges that do not add up rest on. A group pools those of its entities."""

    portfolios: list[Assets] = field(default_factory=list)
    counterparties: list[Exposure] = field(default_factory=list)  # cash aside
    lines: list[LineShare] = field(default_factory=list)

    def type1(self, basis: Basis) -> list[Exposure]:
        return [*counterparty.in_cash(basis.regime, asset_shocks.joined(self.portfolios)), *self.counterparties]

    def charges(self, basis: Basis) -> dict[str, Term]:
        return {
            "market.concentration": concentration.charge(basis.regime, asset_shocks.joined(self.portfolios)),
            "default.type1": counterparty.type1(basis.regime, self.type1(basis)),
            **{
                f"{module}.premium_reserve": non_life.premium_and_reserve(basis, self.lines, health)
                for health, module in non_life.MODULES.items()
            },
        }


@dataclass(frozen=True)
class EntityLosses:
    losses: Losses
    by_fund: Mapping[str, Losses]
    exposures: Exposures
    type2: Mapping[str, float]
    asset_falls: Mapping[str, float]
    within_group: Mapping[str, Term]  # the part that falls on its holdings and loans


def entity_losses(sheet: Sheet, one: Undertaking) -> EntityLosses:
    basis, stated, carried = one.basis, one.entity.solvency, one.business
    regime, long_enough = basis.regime, carried.duration(basis) > basis.regime.least_liability_duration
    by_fund = {share.name: _in_fund(sheet, share, long_enough) for share in carried.funds}
    in_funds: dict[str, float] = defaultdict(float)
    for fund in one.funds.values():
        for key, run in shocked_runs(fund, long_enough).items():
            in_funds[key] += fund.runs.base.assets - run.assets

    counterparties = counterparty.of_type1(regime, stated.counterparties) + [r.exposure for r in one.recoverables]
    counterparties += reinsurance.deposits_with_cedants(basis, carried)
    exposures = Exposures(one.portfolios, counterparties, carried.lines)
    charges = {
        key: sheet.note(f"charges.{key}", charge, article_of(key)) for key, charge in exposures.charges(basis).items()
    }
    # The funds' runs hold their own part of these charges, with all that it does to their best estimates.
    by_factors = {
        key: charge - named("fall_in_funds", in_funds[key], "the funds' runs") if key in in_funds else charge
        for key, charge in charges.items()
    }
    type2 = counterparty.type2_losses(regime, stated.counterparties, asset_shocks.joined(one.portfolios))
    outside = _on_assets(basis, one.outside_funds, "outside_funds", long_enough)
    currency = asset_shocks.entity_falls(regime, one.portfolios)[-1]["market.currency"] @ one.outside_funds.market_value
    outside["market.currency"] = named("outside_funds", float(currency), "each line's value times its shock")
    within_group = _within_group(one)
    others = {"default.type2": counterparty.type2(regime, type2), **_non_life(one)}
    others["intangibles"] = regime.intangibles * named("intangible_assets", stated.intangibles)

    on_assets: list[Mapping[str, Operand]] = [outside, {} if one.entity.valued_elsewhere else within_group]
    falls = summed(_unabsorbed(part) for part in (in_funds, *on_assets)).gross
    return EntityLosses(
        losses=summed([*by_fund.values(), *map(_unabsorbed, (*on_assets, by_factors, others))]),
        by_fund=by_fund,
        exposures=exposures,
        type2=type2,
        asset_falls={key: term(fall).amount for key, fall in {**falls, **charges}.items() if key.startswith("market")},
        within_group=within_group,
    )


def _unabsorbed(losses: Mapping[str, Operand]) -> Losses:
    return Losses(losses, losses)


def _in_fund(sheet: Sheet, share: FundShare, long_enough: bool) -> Losses:
    """A quota share takes its part of every loss, but for that on the cedant's own capital in the fund."""
    fund, whole = share.fund, losses_of(share.fund, long_enough)
    runs, capital = shocked_runs(fund, long_enough), business.own_capital(fund) / (fund.figures.assets or 1.0)
    sides: dict[str, dict[str, Term]] = {side: {} for side in SIDES}
    for side, by_key in sides.items():
        for key, loss in whole.side(side).items():
            if not share.own or share.net != 1:
                fall = fund.runs.base.assets - runs[key].assets if key in runs else 0.0
                on_capital = named("fall_in_own_capital", capital * fall, "the fall in assets, pro rata")
                loss = named("share_carried", share.net) * (term(loss) - on_capital) + (on_capital if share.own else 0)
            by_key[key] = sheet.note(f"funds.{share.name}.losses.{side}.{key}", loss, "Articles 83 and 206(2)")
    return Losses(sides["gross"], sides["net"])


def _on_assets(basis: Basis, assets: Assets, name: str, long_enough: bool = False) -> dict[str, Term]:
    """On assets that back no policy."""
    curve = basis.curves.adjusted
    falls = asset_shocks.line_falls(basis.regime, basis.symmetric_adjustment, assets, basis.curves.basic)
    in_full = falls.pop(asset_shocks.EQUITY_TYPE1_IN_FULL, None)
    if in_full is not None and not long_enough:
        falls[asset_shocks.EQUITY_TYPE1] = in_full
    losses = {
        key: named(name, float(shares @ assets.market_value), "each line's value times its shock")
        for key, shares in falls.items()
        if shares.any()
    }
    if assets.maturity.any():
        held = pool(assets, curve, basis.inflation)
        for key, shocked in rate_shocks.shocked_curves(basis.regime, basis.curves).items():
            fall = (held.market_values(curve) - held.market_values(shocked)).sum()
            losses[key] = named(name, fall, "the bonds, repriced on the shocked curve")
    return losses


def _within_group(one: Undertaking) -> dict[str, Term]:
    """Holdings are strategic equity of type 2 (Article 171). Given charges hold no more of them than themselves."""
    losses = _on_assets(one.basis, one.loans_as_bonds, "loans")
    if one.holdings:
        losses["market.equity_type2"] = one.basis.regime.strategic_equity * one.charged_holdings
    if one.entity.valued_elsewhere:
        given = {key: one.entity.given.get(f"scr.gross.{key}") for key in losses}
        return {
            key: loss if "interest" in key else minimum(loss, named("given", given[key]))
            for key, loss in losses.items()
            if given[key] is not None
        }
    return losses


def _non_life(one: Undertaking) -> dict[str, Term]:
    """A catastrophe that the lines are exposed to, and that the study does not describe, is null."""
    basis, stated, lines = one.basis, one.entity.solvency, one.business.lines
    losses, curve = {}, basis.curves.adjusted
    if lines:
        for key, shocked in rate_shocks.shocked_curves(basis.regime, basis.curves).items():
            rise = sum(
                part.net * (part.line.payments.value(shocked) - part.line.payments.value(curve)) for part in lines
            )
            losses[key] = named("non_life_provisions", rise, "their flows, on the shocked curve")
    for health, module in non_life.MODULES.items():
        if any(part.line.is_health == health for part in lines):
            losses[f"{module}.lapse"] = non_life.lapse(basis.regime, lines, health)
        if any(part.own and part.line.is_health == health for part in lines):
            losses["health.catastrophe" if health else "non_life.catastrophe"] = Term(None)
    if any(fund.packed.rules.health for fund in one.funds.values()):
        losses["health.catastrophe"] = Term(None)
    if stated.catastrophe:
        losses["non_life.catastrophe"] = non_life.catastrophe(stated.catastrophe, basis.unit)
    if stated.health_catastrophe:
        losses["health.catastrophe"] = non_life.health_catastrophe(basis.regime, stated.health_catastrophe)
    return losses
