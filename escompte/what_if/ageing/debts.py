"""A year of the group's loans, and of each entity's subordinated debt."""

from dataclasses import replace

from escompte.study.model import Curves
from escompte.study.moves import revalued_loan
from escompte.study.study import Study
from escompte.what_if import books, loans


def aged_loans(study: Study, closing: Curves) -> tuple[Study, dict[str, float]]:
    """With each entity's interest, which is still to be paid. A loan with an entity of given figures stands."""
    group, interest, left = study.group, dict.fromkeys(study.entities, 0.0), []
    assert study.curves
    opening = study.curves.basic
    if group is None:
        return study, interest
    for loan in group.loans:
        if any(study.entities[name].valued_elsewhere for name in (loan.holder, loan.entity)):
            left.append(loan)
            continue
        owed = loan.booked
        interest[loan.holder] += loan.coupon * owed
        interest[loan.entity] -= loan.coupon * owed
        if loan.maturity and loan.maturity <= 1:
            study = loans.owing(books.settled(study, loan.entity, loan.holder, owed), loan, -owed)
        else:
            left.append(revalued_loan(loan, opening, closing.basic, years=1))
    return replace(study, group=replace(group, loans=tuple(left))), interest


def interest_on_debt(study: Study, name: str, rate: float) -> float:
    """On what it owes outside the group, which has no term. A margin's debt may state a rate of its own."""
    entity = study.entities[name]
    if entity.margin is None:
        return rate * sum(debt.amount for debt in entity.solvency.subordinated)
    items, within = entity.margin.items, study.group.loans if study.group else ()
    lent = sum(loan.booked for loan in within if loan.entity == name and loan.tier != "senior")
    own_rate = items.debt_rate if "debt_rate" in items.model_fields_set else rate
    return own_rate * max(items.perpetual_debt + items.dated_debt - lent, 0.0)
