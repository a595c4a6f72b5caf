"""From the runs of an FRPS's stress tests to its margins year by year (Code des assurances R385-4)."""

from collections.abc import Iterator, Mapping

import numpy as np

from escompte.figures import Accounts
from escompte.figures.margins import StressCase, StressTests
from escompte.margins import debt, exposure, frps, own_account
from escompte.margins.books import Books
from escompte.margins.form import Form
from escompte.margins.parameters import FRPS
from escompte.margins.stress_cases import YEARS, Case, cases
from escompte.margins.stress_runs import RUN, obstacle, request_name
from escompte.projection.requests import Answer
from escompte.projection.runs import Detail, Flow
from escompte.sheet import Sheet
from escompte.study.study import Study
from escompte.terms import Term, total


def measure(form: Form, books: Books, study: Study, name: str, answers: Mapping[str, Answer]) -> StressTests | None:
    settings = books.inputs.stress_tests
    if reason := obstacle(study, name) or (None if answers else "only the valuation was run"):
        form.warnings.append(f"margin.stress_tests is null, since {reason}.")
        return None
    assert settings
    by_case = {
        key: _case(form.sheet, books, case, {fund: answers[request_name(name, fund, key)] for fund in books.funds})
        for key, case in cases(settings).items()
    }
    form.warnings.extend(_shortfalls(by_case))
    paid = sum(_detail(answers[request_name(name, fund, "base")]).flows[Flow.PREMIUMS, 0] for fund in books.funds)
    if settings.premiums and not np.isclose(paid, np.mean(settings.premiums)):
        form.warnings.append(
            f"its stress tests start with premiums of {paid:,.2f}, and not with the mean of stress_tests.premiums: "
            "protection keeps its own, and only savings and deferred annuities take the rest."
        )
    return StressTests(**by_case)


def _case(sheet: Sheet, books: Books, case: Case, answers: Mapping[str, Answer]) -> StressCase:
    accounts = {
        fund: dict(zip(Accounts.model_fields, _detail(answer).accounts[:, :YEARS], strict=True))
        for fund, answer in answers.items()
    }
    whole = {line: np.sum([lines[line] for lines in accounts.values()], axis=0) for line in Accounts.model_fields}
    added = sum(answers[name].fund.provisions - fund.packed.provisions for name, fund in books.funds.items())
    profit = own_account.profits(books, case, whole["profit"], added)
    opening = sheet.amount("margin.available") - sheet.amount("margin.items.debt")
    before_debt = opening + profit.cumsum() + whole["capitalisation_reserve"] - books.capitalisation_reserve.amount

    by_fund = [
        exposure.projected(fund, accounts[name]["provisions"], accounts[name]["units"])
        for name, fund in books.funds.items()
    ]
    years = [
        _margins(sheet, books, exposure.combined(held), own) for own, *held in zip(before_debt, *by_fund, strict=True)
    ]
    return StressCase(
        provisions=whole["provisions"].tolist(),
        units=whole["units"].tolist(),
        profit=profit.tolist(),
        **{key: [year[key] for year in years] for key in years[0]},
    )


def _margins(sheet: Sheet, books: Books, held: exposure.Exposure, before_debt: float) -> dict[str, float | None]:
    """At one year's end. Once the margin is made up, debt is limited by the required margin alone."""
    items, gains = books.inputs.items, sheet.amount("margin.gains")
    parts = total(part for *_, part in frps.required_parts(books, held))
    required = Term(max(parts.amount + sheet.gaps.get("margin.required", 0.0), 0.0))
    guarantee_fund = frps.guarantee_fund(books, required).amount + sheet.gaps.get("margin.guarantee_fund", 0.0)
    available = before_debt + frps.admitted_debt(items, Term(before_debt + gains), required).amount
    made_up = before_debt + gains + debt.within_required(FRPS, items, required).amount
    return {
        "required": required.amount,
        "guarantee_fund": guarantee_fund,
        "available": available,
        "gains": gains,
        "ratio": ((available + gains) / required).value,
        "capital_needed": max(max(required.amount, guarantee_fund) - made_up, 0.0),
    }


def _shortfalls(by_case: Mapping[str, StressCase]) -> Iterator[str]:
    for key, case in by_case.items():
        if short := [year for year, needed in enumerate(case.capital_needed, start=1) if needed]:
            most = max(case.capital_needed)
            yield f"in the stress test {key}, its margin falls short in year {short[0]}, and by up to {most:,.2f}."
    if any(None in case.ratio for case in by_case.values()):
        yield "its stress tests have a null ratio in the years that require no margin."


def _detail(answer: Answer) -> Detail:
    detail = answer.runs[RUN].detail
    assert detail
    return detail
