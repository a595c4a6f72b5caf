"""The fair value of a group under IFRS 13, by the income approach of Cali's thesis (6.2.2)."""

from dataclasses import replace

from escompte.ifrs17 import measurement
from escompte.ifrs17.context import Context, summed
from escompte.ifrs17.coverage import NOTHING
from escompte.ifrs17.discounting import present_value
from escompte.ifrs17.estimate import Estimate
from escompte.sheet import Sheet
from escompte.study.contract_groups.model import OUTGO, ContractGroup
from escompte.study.schema.ifrs17 import Transition
from escompte.terms import named, term

PREFIX = "transition.fair_value."
INPUTS = (f"{PREFIX}best_estimate", f"{PREFIX}own_credit")
_FLOWS = "its cash flows"


def write_inputs(sheet: Sheet, group: ContractGroup, estimate: Estimate, context: Context) -> None:
    """The cash flows as a buyer would value them, and what the insurer's own credit risk takes off them."""
    basis, shares, flows = context.basis, context.shares_of(group), estimate.flows
    settings, curve = basis.settings.fair_value, estimate.curve
    if basis.fair_value_curve is not None:
        curve = basis.fair_value_curve if basis.move is None else basis.fair_value_curve + basis.move
    value, credit = sheet.term("best_estimate"), NOTHING
    if shares:
        value += summed(shares, "fair_best_estimate") - summed(shares, "best_estimate")
    elif flows is not None:
        buyers = replace(flows, expenses=settings.expense_factor * flows.expenses)
        value = named("value of outgo less premiums under IFRS 13", present_value(buyers, curve), _FLOWS)
    if settings.credit_spread and flows is not None:
        risky = present_value(flows, curve + settings.credit_spread, OUTGO)
        credit = named("value of outgo", present_value(flows, curve, OUTGO), _FLOWS)
        credit -= named("the same with the credit spread", risky, _FLOWS)
    if flows is None and settings.model_fields_set and not sheet.gives(PREFIX):
        context.warn(group, f"with no cash flows, ifrs17_basis.fair_value is not applied. Give {' and '.join(INPUTS)}.")
    sheet.write(INPUTS[0], value, "IFRS 13.B13")
    sheet.write(INPUTS[1], credit, "IFRS 13.42")


def write(sheet: Sheet, group: ContractGroup, settings: Transition) -> None:
    margin, adjustment = sheet.term("risk_margin"), sheet.term("risk_adjustment")
    obligations = sheet.term(INPUTS[0]) - sheet.term(INPUTS[1]) + margin
    obligations = sheet.write(f"{PREFIX}obligations", obligations, "IFRS 13.B13")
    items = sheet.term("underlying_items")
    route = settings.route or ("obligations" if items.value is None else "results")
    if settings.capitalisation_reserve == "own_funds":
        items -= sheet.term("transition.reserve_at_horizon")
    results = sheet.write(f"{PREFIX}results", items - obligations, "IFRS 13.B10")
    if isinstance(settings.negotiation, str):
        negotiation = margin - adjustment
    else:
        negotiation = named("negotiation", settings.negotiation) * results if settings.negotiation else term(0)
    negotiation = sheet.write(f"{PREFIX}negotiation", negotiation, "IFRS 13.41")
    # Obligations and results add up to the underlying items, which may be known when neither of the two is.
    price = obligations if route == "obligations" else items if results.value is None else obligations + results
    value = sheet.write(f"{PREFIX}value", price + negotiation, "IFRS 13.9")
    measurement.write_margin(sheet, PREFIX, group, value - sheet.term("pv_cash_flows") - adjustment, "C20")
