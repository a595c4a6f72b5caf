"""The margin of one entity outside Solvency II."""

from collections.abc import Callable, Iterator, Mapping

from escompte.margins import exposure, frps
from escompte.margins.books import Books
from escompte.margins.form import Form
from escompte.margins.holder import write_value_to_holder
from escompte.margins.statement import Statements
from escompte.margins.statement_items import write_items
from escompte.projection.inputs import PackedFund
from escompte.projection.requests import Answer, FundKey, Request
from escompte.projection.valuation import ValuedFund
from escompte.sheet import Sheet
from escompte.study.model import Fund
from escompte.study.study import Study

# The share of its capital by which an entity's books may be out of balance without a warning.
_MATERIAL_GAP = 0.01

_WHEN_NULL = {
    "required": "nothing that it would rest on is stated",
    "available": "it states no `capital`",
    "value_to_holder": "its balance sheet is not known",
}


def requests(
    study: Study, funds: Mapping[FundKey, PackedFund], pack: Callable[[Fund], PackedFund]
) -> dict[str, Request]:
    return {}


def value_margin(
    sheet: Sheet, study: Study, name: str, funds: Mapping[str, ValuedFund], answers: Mapping[str, Answer]
) -> list[str]:
    """Write `margin` and `ratio` on the entity's sheet, which has its `balance_sheet`. Returns the warnings."""
    form, books = Form(sheet), Books.of(study, name, funds)
    held = exposure.combined(map(exposure.opening, funds.values()))
    if books.entity.framework == "frps":
        frps.write_required(form, books, held)
        frps.write_available(form, books)
    else:
        Statements(form, books, held).write()
        write_items(form, books)
    cover = sheet.term("margin.available") + sheet.term("margin.gains")
    form.figure("ratio", "Ratio, gains included", cover / sheet.term("margin.required"), is_rate=True)
    write_value_to_holder(form, books)
    sheet.attach("margin.stress_tests", None)
    sheet.attach("margin.lines", form.lines)
    return [*_review(sheet, books), *form.warnings]


def _review(sheet: Sheet, books: Books) -> Iterator[str]:
    for key, reason in _WHEN_NULL.items():
        if sheet[f"margin.{key}"] is None:
            yield f"margin.{key} is null, since {reason}. Complete the entity, or give this figure."
    if sheet["margin.required"] == 0:
        yield "its required margin is zero, so its ratio is null."
    cover = sheet.amount("margin.available") + sheet.amount("margin.gains")
    if sheet["margin.available"] is not None and cover < sheet.amount("margin.guarantee_fund"):
        yield "its margin is below its guarantee fund."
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
