"""An entity's technical provisions by line of business, as the supervisory templates group them."""

from collections import defaultdict

from escompte.figures.solvency import Provisions, Segment
from escompte.sheet import Sheet
from escompte.solvency import business
from escompte.solvency.undertaking import Undertaking

NON_LIFE = ("non_life_health", "non_life")
# It takes what a given total holds beyond its parts.
_REST = "other_life"


def best_estimates(one: Undertaking) -> dict[str, float]:
    """Gross of reinsurance, and before surplus funds are taken out."""
    amounts, carried = dict.fromkeys(Provisions.model_fields, 0.0), one.business
    for share in carried.funds:
        for segment, value in business.by_segment(share.fund).items():
            amounts[segment if share.own else "accepted"] += share.gross * value
    for part in carried.lines:
        amounts[NON_LIFE[not part.line.is_health]] += part.gross * part.line.payments.value(one.basis.curves.adjusted)
    for treaty in carried.accepted:
        amounts["accepted" if treaty.business == "life" else "non_life"] += treaty.accepted_amount
    return amounts


def provisions(sheet: Sheet, one: Undertaking) -> Provisions:
    """The life and the non-life risk margins are each shared by best estimates (Article 37(3))."""
    gross = best_estimates(one)
    gross["with_profit"] -= sheet.amount("surplus_funds.value")
    recoverable: dict[str, float] = defaultdict(float)
    for ceded in one.recoverables:
        for segment, value in ceded.by_segment.items():
            recoverable[segment] += value + (ceded.adjustment * value / ceded.ceded if ceded.adjustment else 0.0)
    margin: dict[str, float] = defaultdict(float)
    for side, segments in (("life", gross.keys() - NON_LIFE), ("non_life", set(NON_LIFE))):
        whole, key = sum(abs(gross[segment]) for segment in sorted(segments)), f"risk_margin.{side}"
        for segment in segments if whole and key in sheet else ():
            margin[segment] = sheet.amount(key) * abs(gross[segment]) / whole
    for key, parts in (("best_estimate", gross), ("recoverables", recoverable), ("risk_margin", margin)):
        parts[_REST] = sheet.amount(f"balance_sheet.{key}") - sum(parts[name] for name in gross if name != _REST)
    has_margin = sheet["balance_sheet.risk_margin"] is not None
    return Provisions(
        **{
            name: Segment(
                best_estimate=value, recoverables=recoverable[name], risk_margin=margin[name] if has_margin else None
            )
            for name, value in gross.items()
        }
    )
