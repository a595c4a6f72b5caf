"""Capital and dividends: own assets that go from one entity to another. Raises `ValueError`, with the remedy."""

from dataclasses import replace

from escompte.study import schema
from escompte.study.assets import cash
from escompte.study.model import Assets, Entity
from escompte.study.study import Study
from escompte.what_if import books
from escompte.what_if.columns import all_lines, some_lines


def inject(study: Study, payer: str | None, payee: str, amount: float, in_cash: bool) -> Study:
    """With no payer, it is cash from outside. A payer becomes the holder of an entity that has none."""
    if not amount:
        return study
    group = study.group
    if group and payer and payee not in (group.parent, *_above(study, payer)) and not holders(study, payee):
        holdings = (*group.holdings, schema.Holding(holder=payer, entity=payee))
        study = replace(study, group=replace(group, holdings=holdings))
    study, paid = _pay(study, payer, {payee: 1.0}, amount, in_cash)
    if payer and study.group and (share := holders(study, payee).get(payer, 0.0)) < 1:
        study = warned(study, f"{payer} holds {share:.0%} of {payee} directly, and its capital buys it no more.")
    study = books.with_keys(study, payee, share_capital=study.entities[payee].solvency.share_capital + amount)
    return _at_cost(study, payer, payee, float(paid.book_value.sum()))


def distribute(study: Study, payer: str, payee: str | None, amount: float, in_cash: bool) -> Study:
    """With no payee, each holder gets its share, and the rest leaves the group."""
    return _pay(study, payer, {payee: 1.0} if payee else holders(study, payer), amount, in_cash)[0] if amount else study


def holders(study: Study, name: str) -> dict[str, float]:
    shares: dict[str, float] = {}
    for holding in study.group.holdings if study.group else ():
        if holding.entity == name:
            shares[holding.holder] = shares.get(holding.holder, 0.0) + holding.share
    return shares


def means(entity: Entity) -> float:
    """The most that it can pay with the assets that it holds outside its funds."""
    return float(entity.assets.market_value.sum()) if entity.assets else 0.0


def warned(study: Study, *texts: str) -> Study:
    return replace(study, warnings=tuple(dict.fromkeys([*study.warnings, *texts])))


def _pay(
    study: Study, payer: str | None, shares: dict[str, float], amount: float, in_cash: bool
) -> tuple[Study, Assets]:
    """`amount` is a market value. Paid in assets, it is a slice of every line, with its unrealised gain."""
    paid, held = cash(amount), {name: entity.assets for name, entity in study.entities.items()}
    parts = [*([(payer, -1.0)] if payer else []), *shares.items()]
    if payer is None or in_cash or study.entities[payer].valued_elsewhere:
        for name, share in parts:
            held[name] = books.with_cash(held[name], share * amount)
    else:
        worth = means(study.entities[payer])
        if amount > worth * (1 + 1e-12):
            raise ValueError(
                f"{payer} holds {worth:,.0f} outside its funds, and cannot pay {amount:,.0f}. "
                "Lower the amount, or write `paid_in: cash` to let it borrow."
            )
        part = min(amount / worth, 1.0)
        paid, held[payer] = some_lines(held[payer], part) or paid, some_lines(held[payer], 1 - part)
        held |= {name: all_lines(held[name], some_lines(paid, share)) for name, share in shares.items()}
    for name, share in parts:
        if not study.entities[name].valued_elsewhere:
            study = books.with_entity(study, name, assets=held[name])
        study = _grown(study, name, share * float(paid.book_value.sum()), share * amount)
    return study, paid


def _grown(study: Study, name: str, book_value: float, market_value: float) -> Study:
    """What is stated of an entity follows its net assets, and so does what is stated of those that hold it."""
    entity = books.with_equity(study.entities[name], book_value, market_value)
    study = replace(study, entities=study.entities | {name: entity})
    if study.group is None:
        return study
    holdings = tuple(
        each.model_copy(update={"market_value": each.market_value + each.share * market_value})
        if each.entity == name and each.market_value is not None
        else each
        for each in study.group.holdings
    )
    study = replace(study, group=replace(study.group, holdings=holdings))
    for holder, share in holders(study, name).items():
        study = _grown(study, holder, 0.0, share * market_value)
    return study


def _at_cost(study: Study, payer: str | None, payee: str, cost: float) -> Study:
    """A holding that has a book value takes what its holder paid in, whose own books then lose nothing."""
    if study.group is None or payer is None:
        return study
    holdings = list(study.group.holdings)
    for place, each in enumerate(holdings):
        if (each.holder, each.entity) == (payer, payee) and each.book_value is not None:
            holdings[place] = each.model_copy(update={"book_value": each.book_value + cost})
            return _grown(replace(study, group=replace(study.group, holdings=tuple(holdings))), payer, cost, 0.0)
    return study


def _above(study: Study, name: str) -> set[str]:
    return {each for holder in holders(study, name) for each in (holder, *_above(study, holder))}
