"""One entity one year on: its funds, its new business, its non-life lines and its own assets."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from escompte.margins.books import Books
from escompte.solvency.surplus_funds import admissible_by_fund
from escompte.study import schema
from escompte.study.assets import cash
from escompte.study.model import Entity, Fund
from escompte.study.questions.model import Outlook
from escompte.study.schema.what_if import Event
from escompte.study.study import Study
from escompte.what_if import books
from escompte.what_if.ageing import contracts
from escompte.what_if.ageing.assets import aged_own_assets
from escompte.what_if.ageing.debts import interest_on_debt
from escompte.what_if.ageing.funds import AgedFund, aged_fund
from escompte.what_if.ageing.market import MarketYear
from escompte.what_if.ageing.non_life import aged_line
from escompte.what_if.columns import all_lines, all_rows, some_rows
from escompte.what_if.treaties import ceded_by


@dataclass(frozen=True)
class AgedEntity:
    """Before tax, and before it settles with its reinsurers."""

    entity: Entity
    profit: float
    ceded: list[tuple[str, float, float]]  # for each quota share: the reinsurer, its profit, and the cash due to it
    emerged: dict[str, float]  # by IFRS 17 group: what its contracts have paid the shareholder


def aged_entity(study: Study, name: str, outlook: Outlook, year: MarketYear, event: Event) -> AgedEntity:
    """The results of its funds and lines go into the cash that it holds beside them."""
    entity, cash_rate = study.entities[name], float(year.opening[0])
    aged = {key: aged_fund(study, fund, year, event.lapses) for key, fund in entity.funds.items()}
    funds = {key: each.fund for key, each in aged.items() if each.fund}
    results = [(key, entity.funds[key], each.from_policies) for key, each in aged.items()]
    earned, premiums = sum(each.profit for each in aged.values()), sum(each.euro_premiums for each in aged.values())
    for sale in (each for each in outlook.new_business if each.entity == name):
        if volume := event.new_business * (1 + sale.written.growth) ** (event.year - 1):
            sold = some_rows(sale.sold, np.full(len(sale.sold.policies.count), volume))
            paid_in = float(books.provisions(sold, study.horizon - 1).sum())
            funds[sale.fund] = _joined(funds.get(sale.fund), entity.funds.get(sale.fund, sold), sold, paid_in)
            cost = sale.written.acquisition_cost * (paid_in + float(sold.policies.units.sum()))
            results.append((sale.fund, sold, -cost))
            earned, premiums = earned - cost, premiums + paid_in
    lines = {
        key: aged_line(line, outlook.renewal(name, key), event.extra_claims, cash_rate)
        for key, line in entity.solvency.non_life.items()
    }
    debt_rate = cash_rate if outlook.written.debt_rate is None else outlook.written.debt_rate
    earned += cash_rate * _unlisted_cash(study, name, aged) - interest_on_debt(study, name, debt_rate)

    own, income = aged_own_assets(entity.assets, year, study.economy) if entity.assets else (None, 0.0)
    own = all_lines(own, *(each.released for each in aged.values()))
    later = replace(
        books.with_equity(entity, sum(each.freed for each in aged.values()), 0.0),
        assets=books.with_cash(own, earned + sum(each.cash for each in lines.values())),
        funds=funds,
        past_year=_past_year(entity, premiums, sum(each.unit_expenses for each in aged.values())),
        solvency=entity.solvency.model_copy(update={"non_life": {key: each.line for key, each in lines.items()}}),
    )
    ceded, emerged = [], defaultdict[str, float](float)
    for treaty in ceded_by(study, name):
        profit = due = sum(amount for key, _, amount in results if key == treaty.fund)
        if treaty.line:
            profit, due = lines[treaty.line].profit, lines[treaty.line].cash
        ceded.append((treaty.reinsurer, (treaty.share or 0.0) * profit, (treaty.share or 0.0) * due))
    for key, fund, amount in results:
        for group, part in contracts.by_group(study, (name, key), fund, amount):
            emerged[group] += part
    realised = sum(each.realised for each in aged.values())
    profit = earned + income + realised + sum(each.profit for each in lines.values())
    return AgedEntity(_with_surplus_funds(later, entity), profit, ceded, emerged)


def _joined(fund: Fund | None, model: Fund, sold: Fund, paid_in: float) -> Fund:
    """New policies come in at the year's end, and bring their provisions in cash."""
    if fund:
        return replace(all_rows([fund, sold]), assets=books.with_cash(fund.assets, paid_in))
    return replace(sold, assets=cash(paid_in), rules=books.with_balances_times(model.rules, 0.0))


def _unlisted_cash(study: Study, name: str, aged: dict[str, AgedFund]) -> float:
    """Outside Solvency II: what a stated capital implies, beyond the assets that are listed."""
    margin = study.entities[name].margin
    if margin is None or margin.capital is None:
        return 0.0
    return Books.of(study, name, {}).unlisted - sum(each.opening_surplus for each in aged.values())


def _past_year(entity: Entity, premiums: float, unit_expenses: float) -> schema.PastYear | None:
    """Non-life premiums are then those of the lines, unless there are none."""
    past, lines = entity.past_year, entity.solvency.non_life.values()
    if past is None:
        return None
    keys = {"euro_premiums": premiums, "euro_premiums_before": past.euro_premiums, "unit_expenses": unit_expenses}
    earned = {"non_life_premiums": None} if lines else {}
    return past.model_copy(update=keys | earned | {"non_life_premiums_before": past.non_life_premiums})


def _with_surplus_funds(later: Entity, before: Entity) -> Entity:
    """The same share of the PPB stays admissible, the vintage due within the year aside."""
    if before.surplus_funds is None or not before.funds:
        return later
    held, then = (
        sum(amount for fund in entity.funds.values() for due, amount in fund.rules.ppb.items() if due > 1)
        for entity in (before, later)
    )
    share = sum(admissible_by_fund(before).values()) / held if held else 1.0
    return replace(later, surplus_funds=replace(before.surplus_funds, admissible=share * then, outflows=None))
