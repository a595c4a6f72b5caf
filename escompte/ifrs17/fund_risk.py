"""Each fund's share of its entity's non-financial risk."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from escompte.figures import Figure
from escompte.ifrs17.runs import BASE, SHOCKS, name_of
from escompte.projection.requests import Answer
from escompte.sheet import Sheet
from escompte.solvency.basic_scr import Losses, aggregate, write_basic_scr
from escompte.solvency.basis import Basis
from escompte.solvency.entity import ValuedEntity
from escompte.solvency.fund_losses import fund_losses
from escompte.terms import Term, applied, term

_MODULES = ("life", "health")


@dataclass(frozen=True)
class FundRisk:
    capital: Term  # its entity's
    share: float  # of it, and of the risk margin


def fund_risks(basis: Basis, name: str, entity: ValuedEntity, answers: Mapping[str, Answer]) -> dict[str, FundRisk]:
    """Paragraph B88: funds share the diversified charge by the one that each has alone."""
    probes = {fund: answers.get(name_of((name, fund), SHOCKS)) for fund in entity.funds}
    losses = {
        fund: _probed_losses(probe) if (probe := probes[fund]) else fund_losses([valued])
        for fund, valued in entity.funds.items()
    }
    alone = {fund: _charge(basis, found) or 0.0 for fund, found in losses.items()}
    if any(probes.values()):
        keys = {key for found in losses.values() for key in found.net}
        summed = {key: sum(found.net.get(key) or 0.0 for found in losses.values()) for key in keys}
        capital = applied("aggregate", _charge(basis, Losses(summed, summed)), *alone.values())
    elif basis.with_shocks:
        charges = [entity.sheet.term(f"scr.net.{module}.total") for module in _MODULES]
        capital = applied("aggregate", _aggregated(basis, entity.sheet), *charges)
    else:
        capital = term(None)
    whole = sum(alone.values())
    return {fund: FundRisk(capital, charge / whole if whole else 1 / len(alone)) for fund, charge in alone.items()}


def _probed_losses(probe: Answer) -> Losses:
    """Each shock is run on all the policies. One on exits counts for the homogeneous groups that it costs."""
    base, losses = probe.runs[BASE].by_group, {}
    for key, shocked in probe.runs.items():
        if key != BASE:
            rises = shocked.by_group - base
            losses[key] = float(rises.sum() if key.endswith("expenses") else np.maximum(rises, 0).sum())
    return Losses(losses, losses)


def _charge(basis: Basis, losses: Losses) -> Figure:
    sheet = Sheet({})
    write_basic_scr(sheet, basis.regime, losses)
    return _aggregated(basis, sheet)


def _aggregated(basis: Basis, sheet: Sheet) -> Figure:
    if sheet["scr.net.life.total"] is None:
        return None
    return aggregate({module: sheet.amount(f"scr.net.{module}.total") for module in _MODULES}, basis.regime.modules)
