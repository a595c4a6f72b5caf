"""A closing under IFRS 17: the runs that it needs, and its figures."""

from collections.abc import Mapping
from dataclasses import dataclass

from escompte.figures import ContractGroupFigures, GroupFigures
from escompte.figures.ifrs17 import Ifrs17Totals
from escompte.figures.workings import Working
from escompte.ifrs17 import estimate as estimates
from escompte.ifrs17 import measurement, premium_allocation, transition
from escompte.ifrs17.context import Context
from escompte.ifrs17.estimate import Estimate
from escompte.ifrs17.runs import requests
from escompte.ifrs17.shares import shares_by_group
from escompte.ifrs17.totals import write_totals
from escompte.projection.requests import Answer
from escompte.sheet import Sheet
from escompte.solvency.basis import Basis
from escompte.solvency.entity import ValuedEntity
from escompte.study.contract_groups.model import ContractGroup
from escompte.study.study import Study

__all__ = ["Closing", "measure", "requests"]

_FROM_THE_ROLL = ("csm", "loss_component", "unearned_premiums", "acquisition.unamortised", "accumulated_oci")


@dataclass(frozen=True)
class Closing:
    groups: dict[str, ContractGroupFigures]
    totals: Ifrs17Totals | None
    workings: dict[str, Working]
    warnings: list[str]
    given: list[str]


def measure(
    study: Study,
    basis: Basis,
    entities: Mapping[str, ValuedEntity],
    group: GroupFigures | None,
    answers: Mapping[str, Answer],
) -> Closing:
    accounts = study.ifrs17
    if accounts is None:
        return Closing({}, None, {}, [], [])
    risks = {name: Sheet({}, f"ifrs17_totals.entities.{name}.risk") for name in entities}
    shares = shares_by_group(accounts, basis, entities, answers, risks)
    context = Context(basis, accounts.basis, shares, {sheet.prefix[:-1]: sheet for sheet in risks.values()})
    # Reinsurance held comes last, since it reads the losses of the groups that it covers.
    sheets = {one.name: _measure(one, context) for one in sorted(accounts.groups.values(), key=lambda one: one.is_held)}
    figures = {name: ContractGroupFigures(**sheets[name].tree()) for name in accounts.groups}
    totals = write_totals(study, figures, entities, group, context)
    stated = [one for whole in accounts.groups.values() for one in whole.members or [whole]]
    for one in stated:
        for key in (key for key in one.given if key not in context.sheets[f"ifrs17.{one.name}"]):
            context.warn(one, f"its given {key} is not used, since this study does not measure that figure for it.")
    return Closing(
        groups=figures,
        totals=totals,
        workings={key: working for sheet in context.sheets.values() for key, working in sheet.workings.items()},
        warnings=list(dict.fromkeys(context.warnings)),
        given=[f"ifrs17.{one.name}.{key}" for one in stated for key in one.given],
    )


def _measure(group: ContractGroup, context: Context) -> Sheet:
    sheet, estimate = _estimate(group, context)
    measurement.write_common(sheet, group, estimate, context)
    if group.settings.transition:
        locked_in = transition.write(sheet, group, estimate, context)
    elif group.elapsed is None:
        locked_in = measurement.recognise(sheet, group, estimate, context)
        measurement.write_accumulated_oci(sheet, group, estimate, locked_in)
    elif None in (sheet["risk_adjustment"], sheet["loss_recovery"]):
        locked_in = estimate.curve
        for key in _FROM_THE_ROLL:
            sheet.write(key, None)
    else:
        locked_in = measurement.roll(sheet, group, estimate, context)
    measurement.close(sheet, group, estimate, locked_in)
    _review(sheet, group, estimate, context)
    return sheet


def _estimate(group: ContractGroup, context: Context) -> tuple[Sheet, Estimate]:
    """All that looks only to the future, and so adds up in a pool."""
    members = [_estimate(member, context) for member in group.members]
    sheet = context.open(f"ifrs17.{group.name}", group.given)
    if members:
        transition.write_pooled_inputs(sheet, [member for member, _ in members])
        return sheet, estimates.write_pool(sheet, group, members, context)
    estimate = estimates.write(sheet, group, context)
    if group.settings.transition:
        transition.write_inputs(sheet, group, estimate, context)
    return sheet, estimate


def _review(sheet: Sheet, group: ContractGroup, estimate: Estimate, context: Context) -> None:
    settings = group.settings
    is_told = settings.transition and sheet["risk_adjustment"] is not None  # by the approach that is null
    if sheet["csm"] is None and context.solvency.with_shocks and not is_told:
        remedy = "Name it in `ifrs17_group`, or give its cash_flows, or its best_estimate, pvfp and risk_adjustment."
        context.warn(group, f"its CSM is null. {remedy}")
    if sheet.amount("pvfp") < 0:
        context.warn(group, "its underlying items, taken as best estimate plus PVFP, fall below the best estimate.")
    is_first = group.elapsed is None and settings.transition is None
    if is_first and sheet["loss_component"] and settings.profitability in ("profitable", "remaining"):
        context.warn(group, f"it is onerous when first measured, though stated as {settings.profitability} (16).")
    if group.model == "paa":
        premium_allocation.review(group, estimate, context)
