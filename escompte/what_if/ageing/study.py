"""The whole study one year on: its entities, what they owe each other, tax and dividends."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from escompte.economy.paths import Paths
from escompte.study import moves
from escompte.study.group import bottom_up
from escompte.study.questions.model import Closing, Outlook
from escompte.study.schema.what_if import Event, MarketMoves
from escompte.study.schema.what_if import Outlook as OutlookKeys
from escompte.study.study import Study
from escompte.what_if import books, payments, treaties
from escompte.what_if.ageing import contracts
from escompte.what_if.ageing.debts import aged_loans
from escompte.what_if.ageing.entities import aged_entity
from escompte.what_if.ageing.market import MarketYear
from escompte.what_if.ageing.taxes import taxes


@dataclass(frozen=True)
class YearEnd:
    """A study, and by entity the year that led to it."""

    study: Study
    profit: Mapping[str, float] = field(default_factory=dict)
    tax: Mapping[str, float] = field(default_factory=dict)
    dividends: Mapping[str, float] = field(default_factory=dict)
    losses: Mapping[str, float] = field(default_factory=dict)  # carried forward for tax
    emerged: Mapping[str, float] = field(default_factory=dict)  # by IFRS 17 group


def a_year_on(before: YearEnd, outlook: Outlook, event: Event, closing: Closing) -> YearEnd:
    """An entity known by its given figures stands still. A change of regime moves the curve, and no asset's price."""
    study, market = before.study, closing.market
    year = _market_year(study, outlook.written, event, closing)
    names = [name for name, entity in study.entities.items() if not entity.valued_elsewhere]
    aged = {name: aged_entity(study, name, outlook, year, event) for name in names}
    later = replace(study, entities=study.entities | {name: each.entity for name, each in aged.items()})
    later, interest = aged_loans(later, market)
    profit, emerged = {name: aged[name].profit + interest[name] for name in names}, dict[str, float]()
    for name, each in aged.items():
        later = treaties.without_lost_funds(books.settled(later, None, name, interest[name]), name)
        for reinsurer, ceded, due in each.ceded:
            later = books.settled(later, name, reinsurer if study.group else None, due)
            profit[name] -= ceded
            if study.group and reinsurer in profit:
                profit[reinsurer] += ceded
        emerged |= {group: emerged.get(group, 0.0) + amount for group, amount in each.emerged.items()}

    tax, losses = taxes(study, profit, before.losses)
    spreads = MarketMoves(spread_shift=event.spread_shift, government_spread_shift=event.government_spread_shift)
    for name in names:
        later = books.settled(later, name, None, tax[name])
        entity = books.with_equity(later.entities[name], profit[name] - tax[name], 0.0)
        if moves.moves_anything(spreads):
            entity = moves.repriced(entity, spreads, market.basic, study.economy.inflation)
        later = replace(later, entities=later.entities | {name: entity})
    earnings = {name: profit[name] - tax[name] for name in names}
    later, dividends = _paying_dividends(_dated(later, closing), outlook.written.dividends, earnings)
    later = replace(later, ifrs17=contracts.groups_a_year_on(study, later))
    return YearEnd(later, profit, tax, dividends, losses, emerged)


def _market_year(study: Study, written: OutlookKeys, event: Event, closing: Closing) -> MarketYear:
    assert study.curves
    opening = study.curves.adjusted

    def total_return(premium: float, move: float) -> float:
        return float((1 + opening[0] + premium) * (1 + move) - 1)

    equity = total_return(written.equity_premium, event.equity_move)
    property_ = total_return(written.property_premium, event.property_move)
    return MarketYear(opening, closing.market.adjusted, equity, property_)


def _paying_dividends(
    study: Study, payouts: Mapping[str, float], earnings: dict[str, float]
) -> tuple[Study, dict[str, float]]:
    """From the subsidiaries up. What a holder receives is untaxed, and counts in what it may pay out.

    A dividend that was foreseeable is paid too, and is no longer deducted from own funds. Given figures and the
    stated values of holdings did not take the year's profit, so they do not lose its dividends.
    """
    dividends, stated = {}, study
    for name in bottom_up(list(study.entities), study.group.holdings if study.group else ()):
        if name in earnings:
            dividends[name] = study.entities[name].solvency.dividends + payouts.get(name, 0.0) * max(earnings[name], 0)
            study = payments.distribute(books.with_keys(study, name, dividends=0.0), name, None, dividends[name], True)
            for holder, share in payments.holders(study, name).items():
                if holder in earnings:
                    earnings[holder] += share * dividends[name]
    entities = {name: replace(entity, given=stated.entities[name].given) for name, entity in study.entities.items()}
    return replace(study, entities=entities, group=stated.group), {name: dividends[name] for name in earnings}


def _dated(study: Study, closing: Closing) -> Study:
    """The projection keeps its last day, so the horizon is a year nearer."""
    table = study.scenario_table
    table = table and replace(table, paths=Paths(*(values[:-1] for values in vars(table.paths).values())))
    study = replace(study, valuation_date=closing.date, regime=closing.regime, curves=closing.curves)
    return replace(study, horizon=study.horizon - 1, scenario_table=table)
