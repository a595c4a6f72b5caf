"""The contractual service margin under the variable fee approach, for groups of contracts with no history."""

from collections.abc import Mapping, Sequence

from escompte.figures import ContractGroupFigures, Figure
from escompte.ifrs17.contract_groups import Share
from escompte.sheet import Sheet, less, total


def measure(shares: Sequence[Share], given: Mapping[str, float]) -> ContractGroupFigures:
    """Paragraphs 38, 47 and B104: the CSM is the fair value of the underlying items less the fulfilment cash flows.

    A group with no share in any fund is known by its given figures alone.
    """
    sheet = Sheet(given)

    def projected(name: str) -> Figure:
        return sheet.put(name, total(getattr(share, name) for share in shares) if shares else None)

    best_estimate, pvfp = projected("best_estimate"), projected("pvfp")
    projected("risk_margin")
    underlying_items = sheet.put("underlying_items", total([best_estimate, pvfp]))
    cash_flows = sheet.put("pv_cash_flows", best_estimate)
    margin = less(underlying_items, cash_flows, projected("risk_adjustment"))
    if "csm" in given or "loss_component" in given:
        margin = given.get("csm", 0.0) - given.get("loss_component", 0.0)
    sheet.put("csm", None if margin is None else max(margin, 0.0))
    sheet.put("loss_component", None if margin is None else max(-margin, 0.0))
    return ContractGroupFigures(**sheet.tree())
