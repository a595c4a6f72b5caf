"""The CSM at transition from the past: by a chain of closings, by past margins, or by past cash flows."""

from dataclasses import replace

import numpy as np

from escompte.arrays import Floats
from escompte.ifrs17 import estimate as estimates
from escompte.ifrs17 import measurement
from escompte.ifrs17.context import Context, cited
from escompte.ifrs17.coverage import NOTHING
from escompte.ifrs17.discounting import factors, present_value, shifted
from escompte.ifrs17.estimate import Estimate
from escompte.sheet import Sheet
from escompte.study.contract_groups.model import FLOWS, IN_ADVANCE, SERVICE, CashFlows, ContractGroup, History, Opening
from escompte.study.schema import ifrs17 as schema
from escompte.terms import Term, maximum, named, term

_MODIFIED = "transition.modified."
_HISTORY = "its history"


def chain(sheet: Sheet, group: ContractGroup, estimate: Estimate, context: Context) -> tuple[Sheet, Floats] | None:
    """Paragraph C4: each year is rolled forward from the one before. Returns the last sheet and its locked-in curve.

    None if the group's own estimates, on which the last year closes, are not known.
    """
    if estimate.flows is None or sheet["risk_adjustment"] is None:
        return None
    treaty, units = group.settings.reinsurance, group.settings.coverage_units
    alone = {"acquisition": schema.Acquisition(), "reinsurance": treaty and treaty.model_copy(update={"covers": None})}
    settings, opening = group.settings.model_copy(update=alone), None
    for closing in group.closings:
        key = f"{sheet.prefix}transition.full.{closing.year}"
        then = replace(group, settings=settings, year=closing.year, elapsed=replace(closing.elapsed, opening=opening))
        if closing.cash_flows is None:
            past, found = context.open(key, {}), estimate
            for name in estimates.ADDITIVE:
                past.write(name, sheet.term(name), cited("C4"))
        else:
            then = replace(
                then,
                settings=settings.model_copy(update={"coverage_units": units.model_copy(update={"own": None})}),
                cash_flows=closing.cash_flows,
                curve=closing.curve,
                incurred_claims=closing.incurred_claims,
            )
            past = context.open(key, {"risk_adjustment": closing.risk_adjustment})
            found = estimates.write(past, then, replace(context, warnings=[]))
        measurement.write_common(past, then, found, context)
        locked_in = measurement.roll(past, then, found, context)
        measurement.close(past, then, found, locked_in)
        opening = Opening.model_validate(past.tree())
    return past, locked_in


def write_modified(sheet: Sheet, group: ContractGroup, history: History, estimate: Estimate, first: Floats) -> None:
    """Paragraphs C11 to C17. `first` is the curve at the start of the history."""
    assert group.settings.transition
    years, adjustment = len(history.margins), sheet.term("risk_adjustment")
    # Past margins start from the end of the first year, as in Cali's thesis; past cash flows from its start.
    since = named("years since inception", years if history.flows else years - 1, _HISTORY)
    release = named("risk_adjustment_release", group.settings.transition.risk_adjustment_release)
    at_first = sheet.write(f"{_MODIFIED}inception_risk_adjustment", adjustment * (1 + release) ** since, cited("C14"))
    past = named("sum of coverage units", history.coverage_units.sum(), _HISTORY)
    past, future = (
        sheet.write(f"{_MODIFIED}past_coverage_units", past, cited("B119")),
        sheet.term("future_coverage_units"),
    )
    left = future / (past + future) if past else Term(1.0)
    left = sheet.note(f"{_MODIFIED}share_left", left, cited("C15(b)" if history.flows else "C17(d)"))
    if history.flows:
        margin, shortfall = _by_cash_flows(sheet, group, history, estimate, first, at_first, left), NOTHING
    else:
        margins = named("sum of margins", history.margins.sum(), _HISTORY)
        margins = sheet.write(f"{_MODIFIED}past_margins", margins, cited("C17(c)"))
        whole = sheet.term("transition.value_in_force") + margins + adjustment - at_first
        whole = sheet.write(f"{_MODIFIED}inception_csm", whole, cited("C17(c)"))
        is_variable = group.model == "vfa"
        margin = (maximum(whole, 0) if is_variable else whole) * left
        shortfall = maximum(-whole, 0) if is_variable else NOTHING
    sheet.write(f"{_MODIFIED}shortfall", shortfall, cited("C17(e)"))
    if group.is_held:
        margin += sheet.term("loss_recovery")
    measurement.write_margin(sheet, _MODIFIED, group, margin, "C15" if history.flows else "C17")


def _by_cash_flows(
    sheet: Sheet, group: ContractGroup, history: History, estimate: Estimate, first: Floats, risk: Term, left: Term
) -> Term:
    """Paragraphs C12 to C16."""
    years = len(history.margins)
    rows = {
        name: np.append(amounts, 0.0) if name in IN_ADVANCE else np.append(0.0, amounts)
        for name, amounts in history.flows.items()
    }
    past = CashFlows.at(np.arange(years + 1.0), **rows)
    growth = named("growth at locked-in rates", 1 / factors(first, np.full(1, years))[0], "its locked-in curve")

    def to_come(name: str, key: str, names: tuple[str, ...]) -> Term:
        """At inception."""
        if estimate.flows is None:
            return sheet.term(key) / growth
        value = present_value(shifted(estimate.flows, years), first, names)
        return named(f"future {name}, at inception", value, "its cash flows")

    net = named("past premiums less outgo, at inception", -present_value(past, first), _HISTORY)
    net = sheet.write(f"{_MODIFIED}past_margins", net, cited("C12"))
    whole = net - to_come("outgo less premiums", "pv_cash_flows", FLOWS) - risk
    whole = sheet.write(f"{_MODIFIED}inception_csm", whole, cited("C11"))
    if whole.value is None:
        return term(None)
    if whole.value >= 0 or group.is_held:
        return whole * growth * left
    outgo = to_come("claims and expenses", "pv_outgo", SERVICE)
    served = named("past claims and expenses, at inception", present_value(past, first, SERVICE), _HISTORY)
    at_first = served + outgo + risk
    return whole if at_first.value == 0 else whole * (outgo * growth + sheet.term("risk_adjustment")) / at_first
