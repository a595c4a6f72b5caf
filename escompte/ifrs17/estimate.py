"""A group's fulfilment cash flows for its remaining coverage (paragraphs 32 to 37)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from escompte.arrays import Floats
from escompte.ifrs17 import coverage_units, risk_adjustment
from escompte.ifrs17.context import Context, cited, summed
from escompte.ifrs17.discounting import NO_DISCOUNT, by_year, fitted, present_value
from escompte.ifrs17.shares import CHANGES_OF_BASIS
from escompte.sheet import Sheet
from escompte.study.contract_groups.model import NO_FLOWS, SERVICE, CashFlows, ContractGroup
from escompte.terms import Term, named, term, total

_OWN = "its cash flows"
ADDITIVE = (
    *("best_estimate", "pvfp", "underlying_items", "non_performance", "pv_cash_flows", "pv_outgo"),
    *("risk_capital", "risk_margin", "risk_adjustment", "future_coverage_units"),
)


@dataclass(frozen=True)
class Estimate:
    curve: Floats
    flows: CashFlows | None  # worth `pv_cash_flows`, with their coverage units; None if only given figures are known
    defaults: CashFlows  # the recoveries that a reinsurer is expected not to pay, which `flows` leave out
    run_off: Floats  # [year]: the part of today's risk that is left at its start


def write(sheet: Sheet, group: ContractGroup, context: Context) -> Estimate:
    shares, curve, own = context.shares_of(group), curve_of(group, context), group.cash_flows
    if own is None and not shares and _has_balances(group):
        own = NO_FLOWS
    flows, defaults = (None, NO_FLOWS) if own is None else less_defaults(group, own)
    pvfp, changes = term(None), Term(0.0)
    if shares:
        flows = CashFlows.joined(share.flows for share in shares)
        value, pvfp = summed(shares, "best_estimate"), summed(shares, "pvfp")
        changes = total(summed(shares, name) for name in CHANGES_OF_BASIS)
    else:
        value = term(None) if own is None else named("value of outgo less premiums", present_value(own, curve), _OWN)
    value, pvfp = sheet.write("best_estimate", value, "Directive, Article 77"), sheet.write("pvfp", pvfp, cited("B104"))
    sheet.write("underlying_items", value + pvfp, cited("B104"))
    lost = named("value of expected defaults", present_value(defaults, curve), _OWN) if group.is_held else 0.0
    lost = sheet.write("non_performance", lost, cited("63"))
    value = sheet.write("pv_cash_flows", total([value, changes]) - (lost if group.is_held else 0), cited("33"))
    if flows is not None and (shares or sheet.gaps):
        flows = fitted(flows, curve, value.amount)
    run_off = risk_adjustment.write(sheet, group, flows, context)
    outgo = units = None
    if flows is not None:
        if shares:
            flows = CashFlows.joined([flows, _each_year("risk", run_off)])
        flows = with_units(group, flows, defaults, context)
        outgo = present_value(flows, curve, SERVICE)
        units = coverage_units.still_to_serve(group, by_year(flows, "coverage_units"), curve)[0]
        if units and "future_coverage_units" in sheet.given:
            flows = replace(flows, coverage_units=flows.coverage_units * sheet.given["future_coverage_units"] / units)
    sheet.write("pv_outgo", named("value of claims and expenses", outgo, _OWN), cited("51"))
    sheet.write("future_coverage_units", named("units of future years", units, _OWN), cited("B119"))
    return Estimate(curve, flows, defaults, run_off)


def write_pool(
    sheet: Sheet, group: ContractGroup, members: Sequence[tuple[Sheet, Estimate]], context: Context
) -> Estimate:
    """Paragraphs C10 and C23: the sum of its members."""
    for key in ADDITIVE:
        sheet.write(key, total(member.term(key) for member, _ in members), cited("C10"))
    estimates, capital = [estimate for _, estimate in members], [member.amount("risk_capital") for member, _ in members]
    flows = [estimate.flows for estimate in estimates if estimate.flows is not None]
    is_whole, years = len(flows) == len(members), max(len(estimate.run_off) for estimate in estimates)
    run_offs = [np.pad(estimate.run_off, (0, years - len(estimate.run_off))) for estimate in estimates]
    run_off = np.average(run_offs, axis=0, weights=capital if any(capital) else None) if is_whole else np.zeros(0)
    risk_adjustment.write_confidence_level(sheet, group, run_off, context)
    if is_whole:
        weights = [member.amount("risk_adjustment") for member, _ in members]
        flows = [replace(f, risk=w * f.risk / (f.risk.sum() or 1)) for f, w in zip(flows, weights, strict=True)]
    defaults = CashFlows.joined(estimate.defaults for estimate in estimates)
    return Estimate(estimates[0].curve, CashFlows.joined(flows) if is_whole else None, defaults, run_off)


def curve_of(group: ContractGroup, context: Context) -> Floats:
    """Paragraphs 57(b) and 59(b) let claims that are paid within a year go undiscounted."""
    return context.curve(group) if group.settings.premium_allocation.discount_claims else NO_DISCOUNT


def less_defaults(group: ContractGroup, flows: CashFlows) -> tuple[CashFlows, CashFlows]:
    """Paragraph 63. Returns the flows that a reinsurer is expected to honour, and the rest."""
    treaty = group.settings.reinsurance
    lost = flows.claims * (1 - (1 - (treaty.default_rate if treaty else 0.0)) ** flows.time)
    return replace(flows, claims=flows.claims - lost), CashFlows.at(flows.time, claims=lost)


def with_units(group: ContractGroup, flows: CashFlows, defaults: CashFlows, context: Context) -> CashFlows:
    """A reinsurer's service is what it owes, whether or not it pays."""
    units = _each_year("coverage_units", coverage_units.expected(group, CashFlows.joined([flows, defaults]), context))
    return CashFlows.joined([replace(flows, coverage_units=0 * flows.time), units])


def _each_year(name: str, amounts: Floats) -> CashFlows:
    return CashFlows.at(np.arange(1.0, len(amounts) + 1), **{name: amounts})


def _has_balances(group: ContractGroup) -> bool:
    """A group with no remaining coverage may still have claims to pay, or contracts to come."""
    others = group.settings.acquisition.prepaid or len(group.incurred_claims.time) or group.elapsed
    return bool(others) and not group.given.keys() & {"best_estimate", "pv_cash_flows"}
