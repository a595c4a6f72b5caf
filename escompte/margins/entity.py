"""The margin of one entity outside Solvency II."""

from collections.abc import Iterator, Mapping

from escompte.margins import exposure, frps, stress_tests
from escompte.margins.books import Books
from escompte.margins.form import Form
from escompte.margins.holder import write_value_to_holder
from escompte.margins.statement import Statements
from escompte.margins.statement_items import write_items
from escompte.margins.stress_runs import requests
from escompte.projection.requests import Answer
from escompte.projection.valuation import ValuedFund
from escompte.sheet import Sheet
from escompte.study.study import Study

__all__ = ["requests", "value_margin"]

# The share of its capital by which an entity's books may be out of balance without a warning.
_MATERIAL_GAP = 0.01

_WHEN_NULL = {
    "required": "nothing that it would rest on is stated",
    "available": "it states no `capital`",
    "value_to_holder": "its balance sheet is not known",
}


def value_margin(
    sheet: Sheet, study: Study, name: str, funds: Mapping[str, ValuedFund], answers: Mapping[str, Answer]
) -> list[str]:
    """Write `margin` and `ratio` on the entity's sheet, which has its `balance_sheet`. Returns the warnings."""
    form, books = Form(sheet), Books.of(study, name, funds)
    held = exposure.combined(map(exposure.opening, funds.values()))
    is_frps = books.entity.framework == "frps"
    if is_frps:
        frps.write_required(form, books, held)
        frps.write_available(form, books)
    else:
        Statements(form, books, held).write()
        write_items(form, books)
    cover = sheet.term("margin.available") + sheet.term("margin.gains")
    form.figure("ratio", "Ratio, gains included", cover / sheet.term("margin.required"), is_rate=True)
    write_value_to_holder(form, books)
    sheet.attach("margin.stress_tests", stress_tests.measure(form, books, study, name, answers) if is_frps else None)
    sheet.attach("margin.lines", form.lines)
    return [*_on_figures(sheet), *_on_books(books, study, name), *form.warnings]


def _on_figures(sheet: Sheet) -> Iterator[str]:
    for key, reason in _WHEN_NULL.items():
        if sheet[f"margin.{key}"] is None:
            yield f"margin.{key} is null, since {reason}. Complete the entity, or give this figure."
    if sheet["margin.required"] == 0:
        yield "its required margin is zero, so its ratio is null."
    cover = sheet.amount("margin.available") + sheet.amount("margin.gains")
    if sheet["margin.available"] is not None and cover < sheet.amount("margin.guarantee_fund"):
        yield "its margin is below its guarantee fund."


def _on_books(books: Books, study: Study, name: str) -> Iterator[str]:
    if books.capital.amount < 0:
        yield "its listed assets leave it a negative capital. List those outside its funds, or state its `capital`."
    for holding in study.group.holdings if study.group else ():
        if holding.holder == name and holding.book_value is None:
            yield f"its holding in {holding.entity} has no book_value, so its books carry it at zero."
    items = books.inputs.items
    if books.subordinated_debt > items.perpetual_debt + items.dated_debt and not books.entity.valued_elsewhere:
        yield (
            "the group lends it more than its `margin_items` list as debt. The rest is not in its margin, "
            "yet comes off the group's own funds. List it as dated_debt or perpetual_debt."
        )
    for loan in study.group.loans if study.group and books.inputs.stress_tests else ():
        if loan.entity == name and loan.tier != "senior" and loan.coupon > items.debt_rate:
            yield (
                f"its stress tests charge {items.debt_rate:.2%} on the loan from {loan.holder}, "
                f"whose coupon is {loan.coupon:.2%}. Give margin_items.debt_rate."
            )
    gap = books.unlisted if books.entity.assets else min(books.unlisted, 0.0) * bool(books.funds)
    if abs(gap) > _MATERIAL_GAP * abs(books.capital.amount):
        yield (
            f"its `capital` is {abs(gap):,.2f} {'above' if gap > 0 else 'below'} what its book assets leave. "
            "The capital stands, and the difference counts as cash. Check its assets and `other_liabilities`."
        )
    inputs, is_frps = books.inputs, books.entity.framework == "frps"
    charged = inputs.requirement.supplementary_margin is not None or inputs.statement.supplementary
    if exposure.has_health(books.funds.values()) and not (charged or inputs.statement.non_life):
        key = "requirement.supplementary_margin" if is_frps else "statement.supplementary or statement.non_life"
        yield f"its required margin leaves out its incapacity, disability and care rows. Give {key}."
