"""The margin of one entity outside Solvency II."""

from collections.abc import Callable, Mapping

from escompte.figures.margins import Margin
from escompte.projection.inputs import PackedFund
from escompte.projection.requests import Answer, FundKey, Request
from escompte.projection.valuation import ValuedFund
from escompte.sheet import Sheet
from escompte.study.model import Fund
from escompte.study.study import Study


def requests(
    study: Study, funds: Mapping[FundKey, PackedFund], pack: Callable[[Fund], PackedFund]
) -> dict[str, Request]:
    return {}


def value_margin(
    sheet: Sheet, study: Study, name: str, funds: Mapping[str, ValuedFund], answers: Mapping[str, Answer]
) -> list[str]:
    """Write `margin` and `ratio` on the entity's sheet, which has its `balance_sheet`. Returns the warnings."""
    for key in Margin.model_fields:
        sheet.write(f"margin.{key}", None)
    sheet.write("ratio", sheet.term("margin.available") / sheet.term("margin.required"))
    return []
