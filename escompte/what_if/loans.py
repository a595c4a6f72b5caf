"""Loans within the group, made or repaid in cash. Raises `ValueError`, with the remedy."""

from dataclasses import replace

from escompte.study.model import Group
from escompte.study.schema.group import Loan
from escompte.study.schema.what_if import LOAN_TERMS, Transfer
from escompte.study.study import Study
from escompte.what_if import books


def lend(study: Study, lender: str, borrower: str, asked: Transfer) -> Study:
    group, amount = _group(study, lender, borrower), asked.loan or 0.0
    if asked.maturity and study.curves is None:
        raise ValueError("a loan with a maturity needs a curve. Write economy.curve.")
    terms = {key: getattr(asked, key) for key in LOAN_TERMS}
    loan = Loan(holder=lender, entity=borrower, market_value=amount, book_value=amount).model_copy(update=terms)
    study = books.settled(replace(study, group=replace(group, loans=(*group.loans, loan))), lender, borrower, amount)
    return owing(study, loan, amount)


def repay(study: Study, borrower: str, lender: str, share: float) -> Study:
    """This share of every loan between the two, at its market value. The lender pays the tax on its gain."""
    group, loans = _group(study, lender, borrower), []
    if all((loan.holder, loan.entity) != (lender, borrower) for loan in group.loans):
        raise ValueError(f"{borrower} owes nothing to {lender}. Write the borrower as `from`, and the lender as `to`.")
    for loan in group.loans:
        if (loan.holder, loan.entity) == (lender, borrower):
            paid, owed = share * loan.market_value, share * loan.booked
            tax = study.entities[lender].tax_rate * max(paid - owed, 0.0)
            study = owing(books.settled(books.settled(study, borrower, lender, paid), lender, None, tax), loan, -owed)
            for name, gain in ((borrower, owed - paid), (lender, paid - owed - tax)):
                study = replace(
                    study, entities=study.entities | {name: books.with_equity(study.entities[name], gain, 0)}
                )
            left = {"market_value": loan.market_value - paid, "book_value": loan.booked - owed}
            loans += [loan.model_copy(update=left)] * (share < 1)
        else:
            loans.append(loan)
    return replace(study, group=replace(group, loans=tuple(loans)))


def owing(study: Study, loan: Loan, more: float) -> Study:
    """A borrower outside Solvency II lists its subordinated debt among the items of its margin."""
    margin, key = study.entities[loan.entity].margin, "dated_debt" if loan.maturity else "perpetual_debt"
    if margin is None or loan.tier == "senior":
        return study
    items = margin.items.model_copy(update={key: max(getattr(margin.items, key) + more, 0.0)})
    return books.with_entity(study, loan.entity, margin=replace(margin, items=items))


def _group(study: Study, *parties: str) -> Group:
    if study.group is None:
        raise ValueError("a loan is made within a group, and the study has none. Add `group`, with its `parent`.")
    books.refuse_given(study, *parties)
    return study.group
