"""Loans within the group, made or repaid in cash. Raises `ValueError`, with the remedy."""

from dataclasses import replace

from escompte.study.model import Group
from escompte.study.schema.group import Loan
from escompte.study.schema.what_if import LOAN_TERMS, Transfer
from escompte.study.study import Study
from escompte.what_if import books


def lend(study: Study, lender: str, borrower: str, asked: Transfer) -> Study:
    group, amount = _group(study, lender, borrower), asked.loan or 0.0
    if study.entities[lender].margin:
        raise ValueError(f"{lender} is outside Solvency II, and its margin cannot hold a loan. Choose another lender.")
    if study.entities[borrower].margin and asked.tier == "senior":
        raise ValueError(f"{borrower} is outside Solvency II, and may only borrow subordinated debt. Change `tier`.")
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
            paid, owed = share * loan.market_value, share * nominal(loan)
            study = owing(books.settled(study, borrower, lender, paid), loan, -owed, loss=paid - owed)
            study = books.settled(study, lender, None, study.entities[lender].tax_rate * max(paid - owed, 0.0))
            left = {"market_value": loan.market_value - paid, "book_value": nominal(loan) - owed}
            loans += [loan.model_copy(update=left)] * (share < 1)
        else:
            loans.append(loan)
    return replace(study, group=replace(group, loans=tuple(loans)))


def nominal(loan: Loan) -> float:
    return loan.book_value or loan.market_value


def owing(study: Study, loan: Loan, more: float, loss: float = 0.0) -> Study:
    """A borrower outside Solvency II states its debt itself. What it repays beyond that comes out of its capital."""
    entity = study.entities[loan.entity]
    if (margin := entity.margin) is None:
        return study
    if loan.tier == "senior":
        owed = entity.other_liabilities + more
        entity = replace(entity, other_liabilities=max(owed, 0.0))
    else:
        key = "dated_debt" if loan.maturity else "perpetual_debt"
        owed = getattr(margin.items, key) + more
        items = margin.items.model_copy(update={key: max(owed, 0.0)})
        entity = replace(entity, margin=replace(margin, items=items))
    return replace(study, entities=study.entities | {loan.entity: books.with_equity(entity, min(owed, 0) - loss, 0.0)})


def _group(study: Study, *parties: str) -> Group:
    if study.group is None:
        raise ValueError("a loan is made within a group, and the study has none. Add `group`, with its `parent`.")
    books.refuse_given(study, *parties)
    return study.group
