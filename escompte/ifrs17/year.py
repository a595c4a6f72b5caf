"""The year between two closings: what stood at its start, what was expected of it, and what happened."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from escompte.arrays import Floats
from escompte.figures import figure_at
from escompte.ifrs17 import projection
from escompte.ifrs17.context import Context
from escompte.ifrs17.discounting import a_year_before, by_year, present_value, shifted
from escompte.ifrs17.estimate import Estimate, less_defaults, with_units
from escompte.sheet import Sheet
from escompte.study.contract_groups.model import FLOWS, IN_ADVANCE, OUTGO, SERVICE, CashFlows, ContractGroup, Opening
from escompte.study.schema.ifrs17 import Actual
from escompte.terms import Term, named, total

_BEFORE, _NEW = "the previous closing", "the year's new business"


@dataclass(frozen=True)
class Year:
    """Curves are as at its start. An amount that the year does not have is a plain zero."""

    before: Opening | None
    cash: Actual
    current: Floats
    locked_in: Floats
    recognised: Mapping[str, float]  # the new contracts' balances, at the start of the year
    of_new: projection.Paths

    def opening(self, key: str) -> Term:
        return named(f"opening {key}", figure_at(self.before, key), _BEFORE) if self.before else Term(0.0)

    def new(self, key: str) -> Term:
        return named(f"new {key}", self.recognised[key], _NEW) if self.recognised else Term(0.0)

    def started(self, key: str) -> Term:
        return self.opening(key) + self.new(key)

    def expected(self, key: str) -> Term:
        """A flow of the year, or a balance at its end."""
        old = [named(f"expected {key}", getattr(self.before.projection, key)[0], _BEFORE)] if self.before else []
        new = [named(f"expected {key} of new business", self.of_new[key][0], _NEW)] if self.of_new else []
        return total([*old, *new])

    def actual(self, key: str) -> Term:
        amount = getattr(self.cash, key)
        return Term(0.0) if amount is None else named(f"actual {key}", amount)

    def variance(self, key: str) -> Term:
        return self.actual(key) - self.expected(key)

    @property
    def locked_in_rate(self) -> Term:
        return named("locked-in rate", self.locked_in[0], "the curve at initial recognition")

    @property
    def units(self) -> Term:
        return self.expected("coverage_units") if self.cash.coverage_units is None else self.actual("coverage_units")


def year_of(sheet: Sheet, group: ContractGroup, estimate: Estimate, context: Context) -> Year:
    elapsed = group.elapsed
    assert elapsed
    before, is_new = elapsed.opening, not (elapsed.opening and elapsed.opening.has_contracts)
    if before and not is_new:
        current, locked_in = np.array(before.curves.current), np.array(before.curves.locked_in)
    else:
        current = locked_in = a_year_before(context.curve(group)) if group.locked_in is None else group.locked_in
    year = Year(before, elapsed.actual, current, locked_in, {}, {})
    if elapsed.new_business:
        flows, defaults = less_defaults(group, elapsed.new_business.cash_flows)
        flows, adjustment = _with_own_units(group, flows, defaults, context), elapsed.new_business.risk_adjustment
        if group.model == "gmm" and not is_new:
            context.warn(group, "its new business is measured at the group's locked-in rates, not at weighted ones.")
    elif is_new:
        flows, defaults = _in_hindsight(elapsed.actual, estimate), shifted(estimate.defaults, 1)
        adjustment, units = sheet.amount("risk_adjustment"), by_year(flows, "coverage_units")
        if elapsed.actual.coverage_units is None and units.any() and not units[2:].any():
            context.warn(group, "half of its coverage is taken as served in the year. Give actual.coverage_units.")
    else:
        return year
    curve = current if group.model == "vfa" else locked_in
    recognised = {
        "pv_cash_flows": present_value(flows, curve),
        "pv_outgo": present_value(flows, curve, SERVICE),
        "risk_adjustment": adjustment,
    }
    return replace(year, recognised=recognised, of_new=projection.expected(flows, defaults, adjustment, curve, curve))


def _with_own_units(group: ContractGroup, flows: CashFlows, defaults: CashFlows, context: Context) -> CashFlows:
    """The group's own list of units starts at the closing, and its funds know nothing of this table."""
    units = group.settings.coverage_units.model_copy(update={"own": None})
    alone = replace(group, settings=group.settings.model_copy(update={"coverage_units": units}), cash_flows=flows)
    if not flows.coverage_units.any() and (context.shares_of(group) or group.settings.coverage_units.own):
        context.warn(group, "its new business has no column coverage_units, so its benefits stand in for them.")
    return with_units(alone, flows, defaults, context)


def _in_hindsight(actual: Actual, estimate: Estimate) -> CashFlows:
    """A new group that does not say what was expected of it: the year as it happened, then today's estimate."""
    assert estimate.flows is not None
    paid = {name: getattr(actual, name) * np.array([name in IN_ADVANCE, name in OUTGO], dtype=float) for name in FLOWS}
    units = np.array([0.0, by_year(estimate.flows, "coverage_units")[0]])
    return CashFlows.joined([CashFlows.at(np.arange(2.0), coverage_units=units, **paid), shifted(estimate.flows, 1)])
