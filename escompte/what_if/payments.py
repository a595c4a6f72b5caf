"""Capital and dividends: own assets that go from one entity to another. Raises `ValueError`, with the remedy."""

from dataclasses import replace

from escompte.study import schema
from escompte.study.assets import cash
from escompte.study.model import Assets, Entity, Group
from escompte.study.study import Study
from escompte.what_if import books
from escompte.what_if.columns import all_lines, some_lines


def inject(study: Study, payer: str | None, payee: str, amount: float, in_cash: bool) -> Study:
    """With no payer, it is cash from outside. A payer becomes the holder of an entity that has none."""
    if not amount:
        return study
    study, paid = pay(study, payer, {payee: 1.0}, amount, in_cash)
    group = study.group
    if group and payer and payee != group.parent and all(each.entity != payee for each in group.holdings):
        group = replace(group, holdings=(*group.holdings, schema.Holding(holder=payer, entity=payee)))
    return replace(study, group=group and _revalued(group, payee, amount, float(paid.book_value.sum()), payer))


def distribute(study: Study, payer: str, payee: str | None, amount: float, in_cash: bool) -> Study:
    """With no payee, each holder gets its share, and the rest leaves the group."""
    if not amount:
        return study
    study, _ = pay(study, payer, {payee: 1.0} if payee else holders(study, payer), amount, in_cash)
    return replace(study, group=study.group and _revalued(study.group, payer, -amount, 0.0, None))


def holders(study: Study, name: str) -> dict[str, float]:
    shares: dict[str, float] = {}
    for holding in study.group.holdings if study.group else ():
        if holding.entity == name:
            shares[holding.holder] = shares.get(holding.holder, 0.0) + holding.share
    return shares


def means(entity: Entity) -> float:
    """The most that it can pay with the assets that it holds outside its funds."""
    return float(entity.assets.market_value.sum()) if entity.assets else 0.0


def pay(
    study: Study, payer: str | None, shares: dict[str, float], amount: float, in_cash: bool, as_equity: bool = True
) -> tuple[Study, Assets]:
    """`amount` is a market value. Paid in assets, it is a slice of every line, with its unrealised gain."""
    entities, paid = dict(study.entities), cash(amount)

    def change(name: str, assets: Assets | None, share: float) -> None:
        entity = entities[name] if entities[name].valued_elsewhere else replace(entities[name], assets=assets)
        values = (share * as_equity * float(paid.book_value.sum()), share * as_equity * amount)
        entities[name] = books.with_equity(entity, *values)

    if payer is None or in_cash or entities[payer].valued_elsewhere:
        for name, share in ({payer: -1.0} if payer else {}).items() | shares.items():
            change(name, books.with_cash(entities[name].assets, share * amount), share)
        return replace(study, entities=entities), paid
    held, worth = entities[payer].assets, means(entities[payer])
    if amount > worth * (1 + 1e-12):
        raise ValueError(
            f"{payer} holds {worth:,.0f} outside its funds, and cannot pay {amount:,.0f}. "
            "Lower the amount, or write `paid_in: cash` to let it borrow."
        )
    part = min(amount / worth, 1.0)
    paid = some_lines(held, part) or paid
    change(payer, some_lines(held, 1 - part), -1.0)
    for name, share in shares.items():
        change(name, all_lines(entities[name].assets, some_lines(paid, share)), share)
    return replace(study, entities=entities), paid


def _revalued(group: Group, name: str, market_value: float, book_value: float, payer: str | None) -> Group:
    """A holding's stated market value follows the entity's net assets, and its book value what its holder paid in."""

    def revalued(holding: schema.Holding) -> schema.Holding:
        stated = {"market_value": holding.share * market_value, "book_value": book_value * (holding.holder == payer)}
        moved = {key: value + change for key, change in stated.items() if (value := getattr(holding, key)) is not None}
        return holding.model_copy(update=moved) if holding.entity == name else holding

    return replace(group, holdings=tuple(map(revalued, group.holdings)))
