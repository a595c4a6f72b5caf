"""An entity's technical provisions by line of business, as the supervisory templates group them."""

from collections import defaultdict

from escompte.figures.solvency import Provisions
from escompte.sheet import Sheet
from escompte.solvency import business
from escompte.solvency.undertaking import Undertaking
from escompte.terms import Term, named, total

NON_LIFE = ("non_life_health", "non_life")
_SEGMENTS = tuple(Provisions.model_fields)
# It takes what a given total holds beyond its parts.
_REST = "other_life"


def best_estimates(one: Undertaking) -> dict[str, Term]:
    """Gross of reinsurance, and before surplus funds are taken out."""
    parts, carried = defaultdict[str, list[Term]](list), one.business
    for share in carried.funds:
        for segment, value in business.by_segment(share.fund).items():
            found = named(f"{segment}[{share.name}]", share.gross * value, "the fund's base run")
            parts[segment if share.own else "accepted"] += [found] if value else []
    for part in carried.lines:
        value = part.gross * part.line.payments.value(one.basis.curves.adjusted)
        parts[NON_LIFE[not part.line.is_health]].append(named(f"[{part.name}]", value, "the line's flows"))
    for treaty in carried.accepted:
        found = named(f"accepted[{treaty.cedant}]", treaty.accepted_amount)
        parts["accepted" if treaty.business == "life" else "non_life"].append(found)
    return {segment: total(parts[segment]) for segment in _SEGMENTS}


def write_provisions(sheet: Sheet, one: Undertaking) -> None:
    gross = best_estimates(one)
    gross["with_profit"] -= sheet.known("surplus_funds.value")
    gross = _write(sheet, "best_estimate", gross, "Article 55")
    _write(sheet, "recoverables", _recoverables(one), "Article 41")
    margins = dict.fromkeys(_SEGMENTS, Term(None if sheet["balance_sheet.risk_margin"] is None else 0.0))
    for side, is_non_life in (("life", False), ("non_life", True)):
        sizes = {name: abs(part.amount) for name, part in gross.items() if (name in NON_LIFE) == is_non_life}
        for name, size in sizes.items():
            if size and f"risk_margin.{side}" in sheet:
                share = named("share", size / sum(sizes.values()), "the best estimates")
                margins[name] += share * sheet.term(f"risk_margin.{side}")
    _write(sheet, "risk_margin", margins, "Article 37(3)")


def _recoverables(one: Undertaking) -> dict[str, Term]:
    parts = defaultdict[str, list[Term]](list)
    for ceded in one.recoverables:
        kept = 1 + ceded.adjustment / ceded.ceded if ceded.adjustment else 1.0
        for segment, value in ceded.by_segment.items():
            parts[segment].append(named(f"[{ceded.treaty.reinsurer}]", kept * value, "net of expected default"))
    return {segment: total(parts[segment]) for segment in _SEGMENTS}


def _write(sheet: Sheet, key: str, parts: dict[str, Term], article: str) -> dict[str, Term]:
    written = {name: sheet.write(f"provisions.{name}.{key}", parts[name], article) for name in parts if name != _REST}
    rest = sheet.term(f"balance_sheet.{key}") - total(written.values())
    return written | {_REST: sheet.write(f"provisions.{_REST}.{key}", rest, article)}
