"""One fund one year on. The projection takes it through the year, and its state is read back into rows and lines."""

from dataclasses import dataclass, replace

import numpy as np

from escompte.book.book import pack
from escompte.figures import Accounts
from escompte.projection.engine import Projection
from escompte.projection.inputs import PackedFund, pack_fund
from escompte.projection.market import Market
from escompte.projection.runs import Run, Wanted
from escompte.study import schema
from escompte.study.assets import cash
from escompte.study.model import AssetClass, Assets, Fund
from escompte.study.schema.funds import MixFromYear
from escompte.study.study import Study
from escompte.study.values import INTEREST
from escompte.what_if import books
from escompte.what_if.ageing import assets as lines
from escompte.what_if.ageing.market import MarketYear
from escompte.what_if.ageing.policies import aged_policies
from escompte.what_if.columns import all_lines, some_lines
from gpu_kernels import choice


@dataclass(frozen=True)
class AgedFund:
    fund: Fund | None  # None once its last policy has gone
    released: Assets | None  # what such a fund leaves to the shareholder
    profit: float  # paid out of the fund, before tax
    from_policies: float  # the part of it that is not the income of the shareholder's own surplus
    opening_surplus: float
    euro_premiums: float
    unit_expenses: float
    realised: float = 0.0  # the gain on what a fund that ends has sold, which is within `released`
    freed: float = 0.0  # the reserves of such a fund


def aged_fund(study: Study, fund: Fund, year: MarketYear, lapse_factor: float) -> AgedFund:
    """`lapse_factor` is on the structural lapses of this year alone."""
    fund = _with_first_lapses_times(fund, lapse_factor)
    packed = pack_fund(study, fund, pack(fund, study.horizon, compress=True), year.opening, 0.0)
    backend, runs, scenarios = choice.backend("numpy"), [Run(year.opening)], year.scenarios(packed.longest_term)
    market = Market(backend.xp, scenarios, scenarios.block(0, 1), runs, [packed.longest_term] * 2)
    projection = Projection(backend, market, packed, runs, Wanted(detail=True))
    opening, rates = projection.liabilities.total, [projection.liabilities.rates]
    [first] = market.years()
    premiums = opening.premiums_to_euro + opening.euro_loads
    premiums, unit_expenses = float(premiums[0]), float(projection.liabilities.expenses(first).on_units[0])
    projection.year(first)
    detail = projection.ledger.close(runs, [1])[0].detail
    assert detail
    closed = dict(zip(Accounts.model_fields, detail.accounts[:, 0].tolist(), strict=True))

    later = aged_policies(fund, study.horizon, [*rates, projection.liabilities.rates])
    assets = _assets(projection, packed, year)
    on_surplus = closed["financial_income"] * max(packed.surplus, 0) / (packed.assets.book_value.sum() or 1.0)
    flows = closed["profit"], closed["profit"] - on_surplus, packed.surplus, premiums, unit_expenses
    if later is None:  # What was set aside for the last policyholders goes to them.
        left, realised = _without_overdraft(books.with_cash(assets, -closed["ppb"] - closed["revaluation_fund"]))
        return AgedFund(None, left, *flows, realised, closed["capitalisation_reserve"] + closed["liquidity_reserve"])
    # The part of next year's annuities that the projection has paid in advance is owed again at the new date.
    in_advance = float(books.provisions(later, study.horizon - 1).sum()) - closed["provisions"]
    rules = _rules(packed, closed, np.asarray(projection.ppb.vintages)[:, 0].tolist())
    later = replace(later, assets=books.with_cash(assets, in_advance) or cash(0.0), rules=rules)
    return AgedFund(later, None, *flows)


def _without_overdraft(assets: Assets | None) -> tuple[Assets | None, float]:
    """The last benefits are paid for by selling a slice of every line. With the gain that this realises."""
    if assets is None:
        return None, 0.0
    in_cash = assets.asset_class == AssetClass.CASH
    owed, worth = -float(assets.market_value[in_cash].sum()), float(assets.market_value[~in_cash].sum())
    if owed <= 0 or worth <= 0:
        return assets, 0.0
    sold = min(owed / worth, 1.0)
    gain = sold * (worth - float(assets.book_value[~in_cash].sum()))
    return books.with_cash(some_lines(assets, ~in_cash * (1 - sold)), min(worth - owed, 0.0)), gain


def _with_first_lapses_times(fund: Fund, factor: float) -> Fund:
    lapses = fund.decrements.lapses
    rates = lapses.rates.copy()
    rates[:, 0] = np.minimum(rates[:, 0] * factor, 1)
    return replace(fund, decrements=replace(fund.decrements, lapses=replace(lapses, rates=rates)))


def _assets(projection: Projection, packed: PackedFund, year: MarketYear) -> Assets | None:
    """Bonds were sold pro rata, or bought, at the start of the year."""
    portfolio, opening = projection.portfolio, packed.assets
    in_bonds = float(opening.market_value[opening.asset_class == AssetClass.BOND].sum())
    target = packed.target_mix(1)[AssetClass.BOND] * float(portfolio.invested[0])
    kept = some_lines(opening, min(max(target, 0) / in_bonds, 1.0)) if in_bonds else None
    bought = (
        lines.par_bonds(share * (target - in_bonds), term, year.opening, opening)
        for term, share in packed.rules.reinvestment.items()
    )
    positions = (
        lines.position(opening, kind, float(held.market[0]), float(held.book[0]))
        for kind in (AssetClass.EQUITY, AssetClass.PROPERTY)
        for held in [portfolio.position(kind)]
    )
    still_held, _ = lines.aged_bonds(all_lines(kept, *bought), year, packed.inflation)
    return all_lines(still_held, *positions, lines.accounts(opening, float(portfolio.cash[0])))


def _rules(packed: PackedFund, closed: dict[str, float], ppb: list[float]) -> schema.FundRules:
    rules, top_ups, revaluation = packed.rules, packed.rules.top_ups, packed.rules.revaluation_fund
    last_rate = min(max(closed["credited_rate"], INTEREST.low), INTEREST.high)
    sooner = {"free_years": top_ups.free_years - 1} if top_ups.free_years > 1 else {"free_rate": 0.0}
    return rules.model_copy(
        update={
            "ppb": {due: amount for due, amount in enumerate(ppb, start=1) if amount > 0},
            "capitalisation_reserve": closed["capitalisation_reserve"],
            "liquidity_reserve": None if rules.liquidity_reserve is None else closed["liquidity_reserve"],
            "revaluation_fund": revaluation
            and revaluation.model_copy(update={"amount": max(closed["revaluation_fund"], 0.0)}),
            "expenses": rules.expenses.model_copy(
                update={"per_policy": rules.expenses.per_policy * (1 + packed.inflation)}
            ),
            "crediting": rules.crediting.model_copy(
                update={} if rules.crediting.last_rate is None else {"last_rate": last_rate}
            ),
            "top_ups": top_ups.model_copy(update=sooner),
            "target_mix": _target_mix(packed),
        }
    )


def _target_mix(packed: PackedFund) -> list[MixFromYear]:
    """An opening mix that served as the target stays the target, unless it borrows."""
    coming = [mix.model_copy(update={"year": mix.year - 1}) for mix in packed.rules.target_mix if mix.year > 2]
    shares = packed.target_mix(2)
    if min(shares) < 0:
        return coming
    return [MixFromYear(**dict(zip(("bond", "equity", "property", "cash"), shares, strict=True))), *coming]
