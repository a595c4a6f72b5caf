"""The premium allocation approach (paragraphs 55 to 59, 69 and 70A)."""

from escompte.ifrs17 import coverage
from escompte.ifrs17.context import Context, cited
from escompte.ifrs17.coverage import NOTHING, Coverage
from escompte.ifrs17.discounting import by_year
from escompte.ifrs17.estimate import Estimate
from escompte.ifrs17.year import Year
from escompte.sheet import Sheet
from escompte.study.contract_groups.model import ContractGroup
from escompte.terms import Term, maximum, named, total


def write_loss_component(sheet: Sheet, group: ContractGroup) -> None:
    """Paragraphs 57 and 58: the fulfilment cash flows beyond the premiums not yet earned."""
    held = sheet.term("unearned_premiums") - sheet.term("acquisition.unamortised")
    top_up = maximum(sheet.term("pv_cash_flows") + sheet.term("risk_adjustment") - held, 0)
    sheet.write("csm", NOTHING)
    sheet.write("loss_component", NOTHING if group.is_held else top_up, cited("58"))


def remaining_coverage(sheet: Sheet) -> Term:
    added = map(sheet.term, ("unearned_premiums", "loss_component", "loss_recovery"))
    return total(added) - sheet.term("acquisition.unamortised")


def roll(sheet: Sheet, group: ContractGroup, year: Year, estimate: Estimate) -> Coverage:
    assert estimate.flows is not None
    options, share = group.settings.premium_allocation, coverage.write_release_share(sheet, year)
    received, deferred = year.opening("unearned_premiums") + year.actual("premiums"), NOTHING
    if not options.expense_acquisition:
        deferred = year.opening("acquisition.unamortised") + year.actual("acquisition")
        deferred += coverage.allocated_acquisition(group)
    interest = year.locked_in_rate * (received - deferred) if options.financing else NOTHING
    interest = sheet.note("roll_forward.interest", interest, cited("56"))
    unearned = received + interest - year.actual("investment_components")
    future = (by_year(estimate.flows, "premiums") - by_year(estimate.flows, "investment_components")).sum()
    to_come = named("future premiums less investment components", future, "its cash flows")
    earned = sheet.note("roll_forward.earned_premiums", share * (unearned + to_come), cited("B126"))
    sheet.write("unearned_premiums", unearned - earned, cited("55(b)"))
    amortisation = coverage.amortise(sheet, group, year, Term(1.0) if options.expense_acquisition else share)
    write_loss_component(sheet, group)

    key = "loss_recovery" if group.is_held else "loss_component"
    opening = total(map(year.opening, ("unearned_premiums", "loss_component", "loss_recovery")))
    return Coverage(
        opening=opening - year.opening("acquisition.unamortised"),
        closing=remaining_coverage(sheet),
        expected_claims=earned,
        amortisation=amortisation,
        finance=interest,
        losses=sheet.note("roll_forward.losses", sheet.term(key) - year.opening(key), cited("58")),
    )


def review(group: ContractGroup, estimate: Estimate, context: Context) -> None:
    if estimate.flows is not None and by_year(estimate.flows, "coverage_units")[1:].any():
        context.warn(
            group,
            "its coverage runs beyond a year. Premium allocation is then allowed only if it comes close to the general "
            "model (paragraph 53), and acquisition cash flows may not be expensed (59).",
        )
