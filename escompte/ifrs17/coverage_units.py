"""The service of each year, by which the CSM is released (paragraph B119)."""

import numpy as np

from escompte.arrays import Floats
from escompte.ifrs17.context import Context
from escompte.ifrs17.discounting import NO_DISCOUNT, by_year, factors, remaining, span
from escompte.study.contract_groups.model import OUTGO, CashFlows, ContractGroup


def expected(group: ContractGroup, flows: CashFlows, context: Context) -> Floats:
    """`[year]`."""
    settings, shares = group.settings.coverage_units, context.shares_of(group)
    if settings.own is not None:
        return np.array(settings.own, dtype=float)
    by = settings.by or ("time" if group.model == "paa" else "savings" if shares else "benefits")
    if flows.coverage_units.any() and settings.by not in ("benefits", "time"):
        return by_year(flows, "coverage_units")
    if by == "time":
        end = flows.time[np.any([getattr(flows, name) for name in OUTGO], axis=0)].max(initial=0)
        return np.clip(end - np.arange(span(flows)), 0, 1)
    if shares and by != "benefits":
        units = np.asarray(np.sum([share.units[by] for share in shares], axis=0))
        if units.any():
            return units
        if settings.by:
            context.warn(group, f"it has no {by} to count as coverage units, so its benefits stand in for them.")
    return np.maximum(by_year(flows, "claims") + by_year(flows, "investment_components"), 0)


def still_to_serve(group: ContractGroup, units: Floats, curve: Floats) -> Floats:
    """`[year]`, from year 0: the units of later years, as they are counted at its end."""
    is_discounted = group.settings.coverage_units.discounted and group.model != "paa"
    discount = factors(curve if is_discounted else NO_DISCOUNT, np.arange(len(units) + 1.0))
    return remaining(units * discount[1:]) / discount


def release_shares(group: ContractGroup, units: Floats, curve: Floats) -> Floats:
    """`[year]`: the part of the CSM that it releases. All of it goes when no service is left."""
    whole = units + still_to_serve(group, units, curve)[1:]
    return np.divide(units, whole, out=np.ones(len(units)), where=whole > 0)
