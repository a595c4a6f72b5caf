"""The whole study one year on: its funds, its own assets, new business, tax and dividends."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import numpy as np

from escompte.economy.paths import Paths
from escompte.solvency.surplus_funds import admissible_by_fund
from escompte.study import moves, schema
from escompte.study.assets import cash
from escompte.study.group import bottom_up
from escompte.study.model import Curves, Entity, Fund
from escompte.study.questions.model import NewBusiness, Outlook
from escompte.study.schema.what_if import Event, MarketMoves
from escompte.study.study import Study
from escompte.terms import Parameter
from escompte.what_if import books, payments
from escompte.what_if.ageing.assets import aged_own_assets
from escompte.what_if.ageing.funds import aged_fund
from escompte.what_if.ageing.market import MarketYear
from escompte.what_if.columns import all_lines, all_rows, some_rows

LOSSES_SET_OFF_IN_FULL = Parameter(1_000_000, "Code général des impôts, Article 209 I")  # euros a year
LOSSES_SET_OFF_ABOVE = Parameter(0.5, "Code général des impôts, Article 209 I")


@dataclass(frozen=True)
class YearEnd:
    """A study, and by entity the year that led to it."""

    study: Study
    profit: Mapping[str, float] = field(default_factory=dict)
    tax: Mapping[str, float] = field(default_factory=dict)
    dividends: Mapping[str, float] = field(default_factory=dict)
    losses: Mapping[str, float] = field(default_factory=dict)  # carried forward for tax


def a_year_on(before: YearEnd, outlook: Outlook, event: Event, curves: Curves) -> YearEnd:
    study, written = before.study, outlook.written
    assert study.curves
    opening = study.curves.adjusted
    equity, property_ = (
        float((1 + opening[0] + premium) * (1 + move) - 1)
        for premium, move in (
            (written.equity_premium, event.equity_move),
            (written.property_premium, event.property_move),
        )
    )
    year = MarketYear(opening, curves.adjusted, equity, property_)
    spreads = MarketMoves(spread_shift=event.spread_shift, government_spread_shift=event.government_spread_shift)
    entities, profit, tax, losses = dict(study.entities), {}, {}, {}
    for name, entity in study.entities.items():
        if entity.valued_elsewhere:
            continue
        sales = [each for each in outlook.new_business if each.entity == name]
        entity, profit[name] = _aged_entity(study, entity, year, event, sales)
        tax[name], losses[name] = _tax(profit[name], before.losses.get(name, 0.0), entity.tax_rate, study.unit)
        entity = replace(entity, assets=books.with_cash(entity.assets, -tax[name]))
        entity = books.with_equity(entity, profit[name] - tax[name], 0.0)
        if moves.moves_anything(spreads):
            entity = moves.repriced(entity, spreads, curves.basic, study.economy.inflation)
        entities[name] = entity
    later = _dated_a_year_on(replace(study, entities=entities, curves=curves))
    later, dividends = _paying_dividends(later, written.dividends, {name: profit[name] - tax[name] for name in profit})
    return YearEnd(later, profit, tax, dividends, losses)


def _aged_entity(
    study: Study, entity: Entity, year: MarketYear, event: Event, sales: list[NewBusiness]
) -> tuple[Entity, float]:
    """With its profit before tax. That of its funds goes into the cash that it holds beside them."""
    aged = {name: aged_fund(study, fund, year, event.lapses) for name, fund in entity.funds.items()}
    own, income = aged_own_assets(entity.assets, year, study.economy) if entity.assets else (None, 0.0)
    funds = {name: each.fund for name, each in aged.items() if each.fund}
    earned, premiums = sum(each.profit for each in aged.values()), sum(each.euro_premiums for each in aged.values())
    for sale in sales:
        if volume := event.new_business * (1 + sale.written.growth) ** (event.year - 1):
            sold = some_rows(sale.sold, np.full(len(sale.sold.policies.count), volume))
            paid_in = float(books.provisions(sold, study.horizon - 1).sum())
            funds[sale.fund] = _joined(funds.get(sale.fund), entity.funds.get(sale.fund, sold), sold, paid_in)
            earned -= sale.written.acquisition_cost * (paid_in + float(sold.policies.units.sum()))
            premiums += paid_in
    past = schema.PastYear(
        euro_premiums=premiums,
        euro_premiums_before=entity.past_year.euro_premiums if entity.past_year else None,
        unit_expenses=sum(each.unit_expenses for each in aged.values()),
    )
    own = books.with_cash(all_lines(own, *(each.released for each in aged.values())), earned)
    later = replace(entity, assets=own, funds=funds, past_year=past if entity.past_year else None)
    return _with_surplus_funds(later, entity), earned + income


def _joined(fund: Fund | None, model: Fund, sold: Fund, paid_in: float) -> Fund:
    """New policies come in at the year's end, and bring their provisions in cash."""
    if fund:
        return replace(all_rows([fund, sold]), assets=books.with_cash(fund.assets, paid_in))
    return replace(sold, assets=cash(paid_in), rules=books.with_balances_times(model.rules, 0.0))


def _with_surplus_funds(later: Entity, before: Entity) -> Entity:
    """The same share of the PPB stays admissible, the vintage due within the year aside."""
    if before.surplus_funds is None or not before.funds:
        return later
    held, then = (
        sum(a for f in e.funds.values() for due, a in f.rules.ppb.items() if due > 1) for e in (before, later)
    )
    share = sum(admissible_by_fund(before).values()) / held if held else 1.0
    return replace(later, surplus_funds=replace(before.surplus_funds, admissible=share * then, outflows=None))


def _tax(profit: float, losses: float, rate: float, unit: int) -> tuple[float, float]:
    """The tax, and the losses that are still carried forward."""
    if profit <= 0:
        return 0.0, losses - profit
    in_full = min(LOSSES_SET_OFF_IN_FULL / unit, profit)
    set_off = min(losses, in_full + LOSSES_SET_OFF_ABOVE * (profit - in_full))
    return rate * (profit - set_off), losses - set_off


def _paying_dividends(
    study: Study, payouts: Mapping[str, float], earnings: dict[str, float]
) -> tuple[Study, dict[str, float]]:
    """From the subsidiaries up. What a holder receives is untaxed, and counts in what it may pay out."""
    dividends = {}
    for name in bottom_up(list(study.entities), study.group.holdings if study.group else ()):
        if name in earnings:
            dividends[name] = payouts.get(name, 0.0) * max(earnings[name], 0.0)
            study = payments.distribute(study, name, None, dividends[name], in_cash=True)
            for holder, share in payments.holders(study, name).items():
                if holder in earnings:
                    earnings[holder] += share * dividends[name]
    return study, {name: dividends[name] for name in earnings}


def _dated_a_year_on(study: Study) -> Study:
    """The projection keeps its last day, so the horizon is a year nearer."""
    table = study.scenario_table
    table = table and replace(table, paths=Paths(*(values[:-1] for values in vars(table.paths).values())))
    return replace(
        study, valuation_date=_next_year(study.valuation_date), horizon=study.horizon - 1, scenario_table=table
    )


def _next_year(day: date) -> date:
    following = day + timedelta(days=1)
    if following.day == 1:
        return following.replace(year=following.year + 1) - timedelta(days=1)
    return day.replace(year=day.year + 1)
