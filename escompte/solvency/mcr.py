"""The minimum capital requirement (Articles 248 to 253)."""

from collections import defaultdict
from datetime import date

import numpy as np

from escompte.arrays import Floats
from escompte.figures.solvency import LineFigures
from escompte.projection.valuation import ValuedFund
from escompte.sheet import Sheet
from escompte.solvency import business
from escompte.solvency.undertaking import Undertaking
from escompte.study.model import Product
from escompte.terms import Term, maximum, minimum, named, total

_FLOORS_RAISED = date(2022, 10, 19)
# Those that hold classes 10 to 15 of the Directive's Annex I.
_LIABILITY_LINES = ("motor_liability", "marine_aviation_transport", "general_liability", "credit")


def write_mcr(sheet: Sheet, one: Undertaking) -> Term:
    """An entity that is valued elsewhere has one only if it gives some of its figures."""
    regime, is_known = one.basis.regime, not one.entity.valued_elsewhere or sheet.gives("mcr.")
    is_known &= "mcr.total" not in sheet.given or not one.entity.valued_elsewhere or sheet.gives("mcr.inputs")

    def write(key: str, computed: Term, article: str = "Article 248") -> Term:
        return sheet.write(f"mcr.{key}", computed if is_known else None, article)

    inputs = {
        name: write(f"inputs.{name}", maximum(named(name, amount, "the funds, net of reinsurance"), 0), "Article 251")
        for name, amount in _life_inputs(sheet, one).items()
    }
    life = write(
        "linear_life", total(regime.mcr_life[name] * maximum(part, 0) for name, part in inputs.items()), "Article 251"
    )
    lines = _lines(one)
    sheet.attach("mcr.lines", lines)
    by_line = (
        factors[line] * named(f"{line}.{name}", amount, "net of reinsurance")
        for line, figures in lines.items()
        for factors, (name, amount) in zip((regime.mcr_on_provisions, regime.mcr_on_premiums), figures, strict=True)
    )
    non_life = write("linear_non_life", total(by_line), "Article 250")
    linear, scr = write("linear", life + non_life, "Article 249"), sheet.term("scr.total")
    combined = minimum(maximum(linear, write("floor", regime.mcr_floor * scr)), write("cap", regime.mcr_cap * scr))
    has_life = bool(one.business.funds or any(inputs.values()) or not (lines or non_life))
    floor = _absolute_floor(one, has_life, bool(lines or non_life))
    return write("total", maximum(write("combined", combined), write("absolute_floor", floor, "Article 253")))


def capital_at_risk(fund: ValuedFund) -> float:
    """What a death or a loss of autonomy would cost at once, beyond savings and given reserves."""
    policies, in_care = fund.fund.policies, fund.fund.decrements.care_deaths
    years_in_care = np.cumprod(1 - in_care.rates, axis=1).sum(axis=1)[in_care.profile]
    is_cover, is_care = np.isin(policies.product, (Product.TERM, Product.BORROWER)), policies.product == Product.CARE
    owed = np.select([is_cover, is_care], [policies.cover, policies.cover * years_in_care], policies.death_floor)
    return float(np.maximum(owed - policies.euro - policies.units, 0).sum())


def _life_inputs(sheet: Sheet, one: Undertaking) -> dict[str, float]:
    amounts = dict.fromkeys(one.basis.regime.mcr_life, 0.0)
    for share in one.business.funds:
        parts = business.by_segment(share.fund)
        discretionary = share.fund.figures.discretionary * business.is_with_profit(share.fund)
        amounts["guaranteed"] += share.net * (parts["with_profit"] - discretionary)
        amounts["discretionary"] += share.net * discretionary
        amounts["unit_linked"] += share.net * parts["unit_linked"]
        amounts["other"] += share.net * (parts["other_life"] + parts["health"])
        amounts["capital_at_risk"] += share.net * capital_at_risk(share.fund)
    carried = one.business
    amounts["guaranteed"] -= sheet.amount("surplus_funds.value")
    amounts["unit_linked"] += one.entity.solvency.as_a_whole
    amounts["other"] += sum(treaty.accepted_amount for treaty in carried.accepted if treaty.business == "life")
    amounts["other"] -= sum(treaty.ceded or 0.0 for treaty in carried.ceded if treaty.business == "life")
    if not carried.funds and not carried.lines and not one.entity.valued_elsewhere:
        amounts["other"] += sheet.gaps.get("balance_sheet.best_estimate", 0.0)
    return amounts


def _lines(one: Undertaking) -> dict[str, LineFigures]:
    sums: dict[str, Floats] = defaultdict(lambda: np.zeros(2))
    for part in one.business.lines:
        stated = part.line.stated
        written = stated.last_premiums if stated.written_premiums is None else stated.written_premiums
        sums[part.line.line] += part.net * np.array([part.line.payments.value(one.basis.curves.adjusted), written])
    return {line: LineFigures(best_estimate=max(be, 0.0), written_premiums=paid) for line, (be, paid) in sums.items()}


def _absolute_floor(one: Undertaking, has_life: bool, has_non_life: bool) -> Term:
    """A composite has the sum of the two."""
    basis = one.basis
    floors = (
        basis.regime.absolute_floors if basis.valuation_date >= _FLOORS_RAISED else basis.regime.earlier_absolute_floors
    )
    is_liability = any(part.line.line in _LIABILITY_LINES for part in one.business.lines)
    kinds = ["life"] * has_life + ["liability" if is_liability else "non_life"] * has_non_life
    return total(named(kind, floors[kind] / basis.unit, "Directive, Article 129") for kind in kinds)
