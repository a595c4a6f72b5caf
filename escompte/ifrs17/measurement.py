"""One group at one closing: recognised for the first time, or rolled forward from the closing before."""

from collections.abc import Mapping

from escompte.arrays import Floats
from escompte.figures.ifrs17 import GroupCurves
from escompte.ifrs17 import coverage, disclosures, incurred_claims, premium_allocation, projection, roll_forward
from escompte.ifrs17.context import Context, cited
from escompte.ifrs17.coverage import NOTHING
from escompte.ifrs17.discounting import present_value, rolled
from escompte.ifrs17.estimate import Estimate
from escompte.ifrs17.year import year_of
from escompte.sheet import Sheet
from escompte.study.contract_groups.model import ContractGroup
from escompte.terms import Operand, Term, maximum, minimum, named, total


def write_common(sheet: Sheet, group: ContractGroup, estimate: Estimate, context: Context) -> None:
    """The balances that do not rest on the CSM."""
    incurred_claims.write(sheet, group.incurred_claims, estimate.curve)
    sheet.write("loss_recovery", coverage.recovered(sheet, group, context, "loss_component"), cited("66B"))
    settings, opening = group.settings.acquisition, group.elapsed and group.elapsed.opening
    before = named("opening prepaid", opening.acquisition.prepaid, "the previous closing") if opening else NOTHING
    prepaid = before + named("prepaid", settings.prepaid) - coverage.allocated_acquisition(group)
    prepaid = sheet.write("acquisition.prepaid", prepaid, cited("28B"))
    asset = prepaid if settings.recoverable is None else minimum(prepaid, named("recoverable", settings.recoverable))
    sheet.write("acquisition.asset", asset, cited("28E"))


def recognise(sheet: Sheet, group: ContractGroup, estimate: Estimate, context: Context) -> Floats:
    """Paragraphs 38, 47 and 65. Returns the locked-in curve."""
    allocated = coverage.allocated_acquisition(group)
    expensed = group.settings.premium_allocation.expense_acquisition
    sheet.write("acquisition.unamortised", NOTHING if expensed else allocated, cited("28C"))
    sheet.write("unearned_premiums", NOTHING)
    if group.model == "paa":
        premium_allocation.write_loss_component(sheet, group)
    else:
        # A table of cash flows holds the premium that buys its underlying items, and so does its given value.
        holds_premium = estimate.flows is not None or (group.model == "gmm" and sheet["best_estimate"] is None)
        items = sheet.known("underlying_items") if holds_premium else sheet.term("underlying_items")
        margin = items - sheet.term("pv_cash_flows") - sheet.term("risk_adjustment") - allocated
        write_margin(sheet, "", group, margin + sheet.term("loss_recovery") if group.is_held else margin, "38")
    return context.curve(group) if group.locked_in is None else group.locked_in


def write_margin(sheet: Sheet, prefix: str, group: ContractGroup, margin: Operand, paragraph: str) -> tuple[Term, Term]:
    """As a CSM or a loss component. If one of the two is given, the other is nil."""
    keys = f"{prefix}csm", f"{prefix}loss_component"
    if any(key in sheet.given for key in keys):
        margin = NOTHING
    net = sheet.note(f"{prefix}margin", margin, cited(paragraph))
    csm, loss = (net, NOTHING) if group.is_held else (maximum(net, 0), maximum(-net, 0))
    return sheet.write(keys[0], csm, cited(paragraph)), sheet.write(keys[1], loss, cited("47"))


def roll(sheet: Sheet, group: ContractGroup, estimate: Estimate, context: Context) -> Floats:
    """Returns the locked-in curve, as at the closing."""
    year = year_of(sheet, group, estimate, context)
    locked_in, claims = rolled(year.locked_in), incurred_claims.movements(sheet, group, year, estimate.curve)
    if group.model == "paa":
        moved = premium_allocation.roll(sheet, group, year, estimate)
    else:
        sheet.write("unearned_premiums", NOTHING)
        moved, changes = roll_forward.roll(sheet, group, year, _at_locked_in_rates(estimate, locked_in), context)
        disclosures.write_by_component(sheet, group, year, moved, changes, claims)
    kept_out = year.opening("accumulated_oci") + year.actual("underlying_return") - year.actual("underlying_income")
    write_accumulated_oci(sheet, group, estimate, locked_in, kept_out)
    disclosures.write_income(sheet, group, year, moved, claims)
    disclosures.write_by_coverage(sheet, group, year, moved, claims)
    return locked_in


def write_accumulated_oci(
    sheet: Sheet, group: ContractGroup, estimate: Estimate, locked_in: Floats, on_underlying_items: Term = NOTHING
) -> None:
    """Paragraphs B130, B133 and B134."""
    if not group.settings.oci or group.model == "vfa":
        sheet.write("accumulated_oci", on_underlying_items if group.settings.oci else NOTHING, cited("B134"))
        return
    by_year = incurred_claims.curves_by_year(group, estimate.curve)
    gap = sheet.term("incurred_claims.pv_cash_flows")
    gap -= incurred_claims.at_locked_in_rates(group.incurred_claims, locked_in, by_year)
    if group.model == "gmm" and estimate.flows is not None:
        gap += sheet.term("pv_cash_flows") - _at_locked_in_rates(estimate, locked_in)
    sheet.write("accumulated_oci", gap, cited("B130"))


def close(sheet: Sheet, group: ContractGroup, estimate: Estimate, locked_in: Floats) -> None:
    """The carrying amount, and all that the next closing will need."""
    settings = group.settings
    if group.model == "paa":
        remaining = premium_allocation.remaining_coverage(sheet)
    else:
        remaining = total(map(sheet.term, ("pv_cash_flows", "risk_adjustment", "csm")))
    claims = map(sheet.term, ("incurred_claims.pv_cash_flows", "incurred_claims.risk_adjustment"))
    sheet.write("liability", total([remaining, *claims]), cited("40"))
    loss = sheet["loss_component"]
    found = None if loss is None or group.is_held else "onerous" if loss else "remaining"
    by_claim_year = incurred_claims.curves_by_year(group, estimate.curve)
    parts: Mapping[str, object] = {
        "model": group.model,
        "reinsurance_held": group.is_held,
        "portfolio": settings.portfolio,
        "cohort": settings.cohort,
        "annual_cohorts": group.annual_cohorts,
        "profitability": settings.profitability or found,
    }
    for key, part in parts.items():
        sheet.attach(key, part)
    if estimate.flows is not None and None not in (sheet["liability"], loss):
        sheet.attach("projection", projection.project(sheet, group, estimate, locked_in))
        by_year = {year: curve.tolist() for year, curve in by_claim_year.items()}
        curves = GroupCurves(current=estimate.curve.tolist(), locked_in=locked_in.tolist(), by_claim_year=by_year)
        sheet.attach("curves", curves)


def _at_locked_in_rates(estimate: Estimate, locked_in: Floats) -> Term:
    assert estimate.flows is not None
    return named("pv_cash_flows at locked-in rates", present_value(estimate.flows, locked_in), "its cash flows")
