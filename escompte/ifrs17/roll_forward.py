"""The CSM and the loss component through a year, under the general and the variable fee models."""

from dataclasses import dataclass

from escompte.ifrs17 import coverage
from escompte.ifrs17.context import Context, cited
from escompte.ifrs17.coverage import NOTHING, Coverage
from escompte.ifrs17.year import Year
from escompte.sheet import Sheet
from escompte.study.contract_groups.model import OUTGO, SERVICE, ContractGroup
from escompte.terms import Term, maximum, total


@dataclass(frozen=True)
class Changes:
    """What paragraph 101 shows of the fulfilment cash flows. A rise in them is positive."""

    new_contracts: Term
    future_service: Term  # of the present value: variances and estimates
    risk_estimates: Term
    finance: Term  # of the present value
    losses: Term  # of contracts already recognised


@dataclass(frozen=True)
class _Finance:
    on_cash_flows: Term
    on_csm: Term
    entity_share: Term
    estimates: Term  # the change in the present value that relates to future service


def roll(sheet: Sheet, group: ContractGroup, year: Year, locked_in: Term, context: Context) -> tuple[Coverage, Changes]:
    """`locked_in` is the closing present value at locked-in rates."""
    rule = cited("66" if group.is_held else "45" if group.model == "vfa" else "44")

    def line(name: str, amount: Term, article: str = rule) -> Term:
        return sheet.write(f"roll_forward.csm.{name}", amount, article)

    def step(name: str, amount: Term, paragraphs: str) -> Term:
        return sheet.note(f"roll_forward.{name}", amount, cited(paragraphs))

    def split(name: str, margin: Term) -> tuple[Term, Term]:
        """Into a CSM and a loss component. Reinsurance held has no floor (paragraph 65)."""
        if group.is_held:
            return step(f"csm_{name}", margin, "65"), NOTHING
        margin = step(f"margin_{name}", margin, "48")
        return step(f"csm_{name}", maximum(margin, 0), "48"), step(f"loss_{name}", maximum(-margin, 0), "48")

    opening = line("opening", year.opening("csm"))
    new_contracts = year.new("pv_cash_flows") + coverage.allocated_acquisition(group)
    new_margin = step("new_margin", -(new_contracts + year.new("risk_adjustment")), "38")
    csm, loss = split("at_start", opening - year.opening("loss_component") + new_margin)
    line("new_business", csm - opening, cited("38"))

    finance = _variable_fee(sheet, year) if group.model == "vfa" else _general(sheet, group, year, csm, locked_in)
    variances = year.variance("investment_components") + year.variance("acquisition") - year.variance("premiums")
    risk_estimates = step("risk_estimates", sheet.term("risk_adjustment") - year.expected("risk_adjustment"), "B96(d)")
    adjustments = [
        line("interest", finance.on_csm, cited("44(b)")),
        finance.entity_share,
        line("experience", -variances, cited("B96")),
        line("estimates", -(finance.estimates + risk_estimates)),
    ]

    # The loss component takes its share of the year's claims, expenses, release from risk and interest. Investment
    # components are no service, and bear none of it (paragraph 51).
    risk_release = step("risk_release", year.started("risk_adjustment") - year.expected("risk_adjustment"), "B124(b)")
    outgo, base = total(map(year.expected, SERVICE)), year.started("pv_outgo") + year.started("risk_adjustment")
    ratio = step("loss_share", loss / base if base.amount > 0 else NOTHING, "51")
    on_losses = step(
        "finance_on_losses", ratio * (year.expected("pv_outgo") + outgo - year.started("pv_outgo")), "51(c)"
    )
    allocated = ratio * (outgo + risk_release)
    loss_left = step("loss_after_allocation", loss + on_losses - allocated, "50(a)")

    recovery = coverage.recovered(sheet, group, context, "roll_forward.losses")
    before_release, closing_loss = split("before_release", total([csm, *adjustments, recovery]) - loss_left)
    later_losses = line("losses", recovery if group.is_held else closing_loss - loss_left, cited("50(b)"))
    losses = step("losses", loss - year.opening("loss_component") + later_losses, "47")
    share = coverage.write_release_share(sheet, year)
    release = line("release", -(share * before_release), cited("B119"))
    line("closing", sheet.write("csm", before_release + release, rule))
    if not sheet["future_coverage_units"]:
        allocated, closing_loss = allocated + closing_loss, NOTHING
    sheet.write("loss_component", closing_loss, cited("52"))
    if group.is_held:
        allocated = year.opening("loss_recovery") + recovery - sheet.term("loss_recovery")
    amortisation = coverage.amortise(sheet, group, year, share)
    parts = ("pv_cash_flows", "risk_adjustment", "csm")
    return Coverage(
        opening=total(map(year.opening, parts)),
        closing=total(map(sheet.term, parts)),
        expected_claims=outgo,
        amortisation=amortisation,
        finance=total([finance.on_cash_flows, *adjustments[:2]]),
        losses=losses,
        risk_release=risk_release,
        csm_release=-release,
        acquisition_recovery=amortisation,
        allocated_to_losses=step("allocated_to_losses", allocated, "51"),
        finance_on_losses=on_losses,
    ), Changes(
        new_contracts=new_contracts,
        future_service=variances + finance.estimates,
        risk_estimates=risk_estimates,
        finance=finance.on_cash_flows,
        losses=NOTHING if group.is_held else later_losses,
    )


def _general(sheet: Sheet, group: ContractGroup, year: Year, csm: Term, locked_in: Term) -> _Finance:
    """Paragraphs B96 and B97: estimates change at locked-in rates, and the rest is finance."""
    estimates = locked_in - year.expected("locked_in_cash_flows")
    if group.is_held:  # Paragraph 67
        estimates = estimates + sheet.term("non_performance") - year.expected("non_performance")
    estimates = sheet.note("roll_forward.cash_flow_estimates", estimates, cited("B96(b)"))
    return _Finance(
        on_cash_flows=sheet.note("roll_forward.finance_on_cash_flows", _change(sheet, year) - estimates, cited("87")),
        on_csm=csm * year.locked_in_rate,
        entity_share=sheet.write("roll_forward.csm.entity_share", NOTHING),
        estimates=estimates,
    )


def _variable_fee(sheet: Sheet, year: Year) -> _Finance:
    """Paragraphs B111 to B115: the policyholders' share of the return is finance, and the rest adjusts the CSM."""
    items = total(map(year.opening, ("pv_cash_flows", "risk_adjustment", "csm"))) - year.opening("loss_component")
    if year.before and year.before.underlying_items is not None:
        items = year.opening("underlying_items")
    invested = items + year.expected("premiums") - year.expected("acquisition")
    returned = year.actual("underlying_return")
    share = returned * (items - year.started("pv_cash_flows")) / invested if invested.amount > 0 else NOTHING
    share = sheet.write("roll_forward.csm.entity_share", share, cited("B112"))
    finance = returned - share + year.actual("hedged_change")
    finance = sheet.note("roll_forward.finance_on_cash_flows", finance, cited("B111"))
    estimates = sheet.note("roll_forward.cash_flow_estimates", _change(sheet, year) - finance, cited("B113"))
    return _Finance(finance, NOTHING, share, estimates)


def _change(sheet: Sheet, year: Year) -> Term:
    """In the present value, other than by new contracts and the cash flows that were expected."""
    paid = total(map(year.expected, (*OUTGO, "acquisition"))) - year.expected("premiums")
    change = sheet.term("pv_cash_flows") - year.started("pv_cash_flows") + paid
    return sheet.note("roll_forward.change_in_cash_flows", change, cited("41"))
