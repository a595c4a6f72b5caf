"""What a group's remaining coverage is expected to do, year by year."""

from collections.abc import Mapping

import numpy as np

from escompte.arrays import Floats
from escompte.figures.ifrs17 import Projection
from escompte.ifrs17.context import cited
from escompte.ifrs17.coverage_units import release_shares
from escompte.ifrs17.discounting import by_year, factors, remaining, still_to_come
from escompte.ifrs17.estimate import Estimate
from escompte.sheet import Sheet
from escompte.study.contract_groups.model import FLOWS, SERVICE, CashFlows, ContractGroup
from escompte.terms import Term, named

Paths = Mapping[str, Floats]  # by the keys of `Projection`, each `[year]`


def expected(flows: CashFlows, defaults: CashFlows, risk_adjustment: float, curve: Floats, locked_in: Floats) -> Paths:
    """The part that does not depend on the CSM."""
    risk = remaining(by_year(flows, "risk"))
    lost = still_to_come(defaults, curve)[1 : len(risk)]
    return {
        **{name: by_year(flows, name) for name in (*FLOWS, "coverage_units")},
        "pv_cash_flows": still_to_come(flows, curve)[1:],
        "pv_outgo": still_to_come(flows, curve, SERVICE)[1:],
        "locked_in_cash_flows": still_to_come(flows, locked_in)[1:],
        "non_performance": np.pad(lost, (0, len(risk) - 1 - len(lost))),
        "risk_adjustment": risk_adjustment * risk[1:] / (risk[0] or 1.0),
    }


def project(sheet: Sheet, group: ContractGroup, estimate: Estimate, locked_in: Floats) -> Projection:
    assert estimate.flows is not None
    paths = expected(estimate.flows, estimate.defaults, sheet.amount("risk_adjustment"), estimate.curve, locked_in)
    shares = release_shares(group, paths["coverage_units"], estimate.curve)
    margin = run_off(sheet, "projection.", group, sheet.term("csm"), estimate, locked_in)
    if group.model == "paa":
        losses = _top_ups(sheet, group, paths, shares, locked_in) * (not group.is_held)
    else:
        base = sheet.amount("pv_outgo") + sheet.amount("risk_adjustment")
        left = paths["pv_outgo"] + paths["risk_adjustment"]
        is_covered = remaining(paths["coverage_units"])[1:] > 0
        losses = sheet.amount("loss_component") * (left / base if base > 0 else 1.0) * is_covered
    lists = {**paths, **margin, "loss_component": losses}
    return Projection(**{name: (amounts + 0.0).tolist() for name, amounts in lists.items()})


def run_off(sheet: Sheet, prefix: str, group: ContractGroup, csm: Term, estimate: Estimate, locked_in: Floats) -> Paths:
    """The CSM's interest, its release, and what is left. Each is explained as `{prefix}csm_release.YEAR`, from year 1.

    Under the variable fee it grows at forward rates.
    """
    assert estimate.flows is not None
    shares = release_shares(group, by_year(estimate.flows, "coverage_units"), estimate.curve)
    is_locked = group.model == "gmm"
    rates = _growth(locked_in if is_locked else estimate.curve, len(shares)) - 1
    paths = {name: np.zeros(len(shares)) for name in ("csm_interest", "csm_release", "csm")}
    for year, (rate, share) in enumerate(zip(rates, shares, strict=True), start=1):
        if not csm:
            break
        interest = csm * named("forward rate", rate, "its locked-in curve" if is_locked else "its current curve")
        interest = sheet.note(f"{prefix}csm_interest.{year}", interest, cited("44(b)" if is_locked else "45(b)"))
        release = named("the year's share of the units left", share, "its coverage units") * (csm + interest)
        release = sheet.note(f"{prefix}csm_release.{year}", release, cited("B119"))
        csm = sheet.note(f"{prefix}csm.{year}", csm + interest - release, cited("109"))
        for path, amount in zip(paths.values(), (interest, release, csm), strict=True):
            path[year - 1] = amount.amount
    return paths


def _growth(curve: Floats, years: int) -> Floats:
    discount = factors(curve, np.arange(years + 1.0))
    return discount[:-1] / discount[1:]


def _top_ups(sheet: Sheet, group: ContractGroup, paths: Paths, shares: Floats, locked_in: Floats) -> Floats:
    """Paragraphs 55 and 57: the fulfilment cash flows beyond the liability for remaining coverage."""
    options = group.settings.premium_allocation
    rates = (_growth(locked_in, len(shares)) - 1) * options.financing
    to_earn = remaining(paths["premiums"] - paths["investment_components"])[1:]
    unearned, unamortised, liabilities = sheet.amount("unearned_premiums"), sheet.amount("acquisition.unamortised"), []
    for year, share in enumerate(shares):
        unamortised += paths["acquisition"][year] * (not options.expense_acquisition)
        unearned += paths["premiums"][year]
        unearned += rates[year] * (unearned - unamortised) - paths["investment_components"][year]
        unearned, unamortised = unearned - share * (unearned + to_earn[year]), unamortised * (1 - share)
        liabilities.append(unearned - unamortised)
    return np.maximum(paths["pv_cash_flows"] + paths["risk_adjustment"] - liabilities, 0)
