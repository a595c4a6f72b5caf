"""What an entity holds and owes beside its funds, read off its Solvency II balance sheet."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from escompte.sheet import Sheet
from escompte.solvency.entity import ValuedEntity
from escompte.study.model import Group
from escompte.terms import Term, figure, maximum, named, total


@dataclass(frozen=True)
class InternalTreaty:
    """Reinsurance between two entities of the group, at its Solvency II value."""

    cedant: str
    reinsurer: str
    recoverable: Term
    accepted: Term
    deposit: Term


def known(sheet: Sheet, key: str) -> Term:
    return sheet.known(key) if key in sheet else Term(0.0)


def line(entity: ValuedEntity, name: str) -> Term:
    return known(entity.sheet, f"balance_sheet.{name}")


def provisions(entity: ValuedEntity) -> Term:
    """With the surplus funds, and without the risk margin."""
    best_estimate = entity.sheet.term("balance_sheet.best_estimate")
    return total([best_estimate, known(entity.sheet, "surplus_funds.value"), line(entity, "as_a_whole")])


def provisions_outside_funds(entity: ValuedEntity) -> Term:
    funds = entity.funds.items()
    return provisions(entity) - total(
        figure(f"{entity.sheet.prefix}funds.{name}.best_estimate", fund.figures.best_estimate) for name, fund in funds
    )


def risk_margin_outside_funds(entity: ValuedEntity) -> Term:
    if entity.undertaking.business.funds:
        return known(entity.sheet, "risk_margin.non_life")
    return entity.sheet.term("balance_sheet.risk_margin")


def subordinated(entity: ValuedEntity) -> Term:
    """Outside Solvency II, the debt among the margin's items includes what the group has lent."""
    margin, listed = entity.undertaking.entity.margin, line(entity, "subordinated")
    if margin is None:
        return listed
    names = ("perpetual_debt", "dated_debt", "establishment_loan", "development_loans")
    return maximum(total(named(name, getattr(margin.items, name)) for name in names), listed)


def other_liabilities(entity: ValuedEntity) -> Term:
    names = ("other_liabilities", "borrowings", "reinsurers_deposits")
    return total([subordinated(entity), *(line(entity, name) for name in names)])


def assets(entity: ValuedEntity) -> Term:
    """Own shares are none (IAS 32.33). Outside Solvency II they follow from the capital, listed or not."""
    if entity.undertaking.entity.margin is None:
        return entity.sheet.term("balance_sheet.assets") - entity.sheet.term("own_funds.items.own_shares")
    technical = provisions(entity) - known(entity.sheet, "surplus_funds.value") + line(entity, "risk_margin")
    tax = maximum(line(entity, "net_deferred_tax"), 0)
    return total([entity.equity(), technical, tax, other_liabilities(entity)])


def internal_treaties(group: Group | None, entities: Mapping[str, ValuedEntity]) -> Iterator[InternalTreaty]:
    for treaty in group.reinsurance if group else ():
        valued = next((one for one in entities[treaty.cedant].undertaking.recoverables if one.treaty is treaty), None)
        ceded = valued.ceded if valued else treaty.ceded or 0.0
        amounts = {
            "recoverable": ceded + (valued.adjustment if valued else 0.0),
            "accepted": ceded if treaty.ceded is None else treaty.accepted_amount,
            "deposit": valued.deposit if valued else 0.0,
        }
        label = f"[{treaty.cedant} to {treaty.reinsurer}, {treaty.fund or treaty.line or 'as stated'}]"
        terms = {name: named(name + label, amount, "the treaty") for name, amount in amounts.items()}
        yield InternalTreaty(treaty.cedant, treaty.reinsurer, **terms)
