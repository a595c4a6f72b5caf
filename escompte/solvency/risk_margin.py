"""The risk margin, with future SCRs in proportion to the best estimate (Articles 37 to 39, and 58)."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import discount_factors
from escompte.projection.runs import Detail, Flow
from escompte.sheet import Sheet
from escompte.solvency import adjustments
from escompte.solvency.basic_scr import SIDES, aggregate
from escompte.solvency.regime import Regime
from escompte.study.model import Curves
from escompte.study.schema import PastYear

# The reference undertaking hedges its market risk, and has no reinsurer to default (Article 38).
_UNAVOIDABLE = ("life", "health", "non_life")

# The best estimate is no guide to the run-off of risks if it is not positive, or is about to grow this much.
_MOST_GROWTH = 3.0


@dataclass(frozen=True)
class RunOff:
    shares: Floats  # [year], from year 0: what remains of the opening risk
    by_outgo: bool  # the best estimate was no guide, and the value of benefits and expenses stands in for it


def run_off(funds: Iterable[Detail], curves: Curves) -> RunOff:
    deflated = np.sum([fund.deflated_flows for fund in funds], axis=0)
    still_to_come = (
        np.cumsum(deflated[:, ::-1], axis=1)[:, ::-1] / discount_factors(curves.adjusted)[: len(deflated[0])]
    )
    premiums = still_to_come[Flow.PREMIUMS]
    outgo = still_to_come.sum(axis=0) - premiums
    best_estimate = outgo - premiums
    if best_estimate[0] > 0 and best_estimate.max() <= _MOST_GROWTH * best_estimate[0]:
        return RunOff(np.maximum(best_estimate, 0) / best_estimate[0], by_outgo=False)
    return RunOff(outgo / outgo[0] if outgo[0] > 0 else 0 * outgo, by_outgo=outgo[0] > 0)


def cost_of_capital(regime: Regime, capital: float, shares: Floats, curves: Curves) -> float:
    """Article 37: each year's capital costs at that year's end, discounted without the volatility adjustment."""
    return (
        regime.cost_of_capital * capital * float((shares * discount_factors(curves.basic)[1 : len(shares) + 1]).sum())
    )


def reference_scr(sheet: Sheet, regime: Regime, euro_provisions: float, past: PastYear) -> float:
    """Article 38: underwriting and operational risk, absorbed by provisions but not by taxes."""
    gross, net = (
        aggregate({module: sheet.amount(f"scr.{side}.{module}.total") for module in _UNAVOIDABLE}, regime.modules)
        for side in SIDES
    )
    absorbed = adjustments.absorption_by_provisions(gross, net, sheet.amount("balance_sheet.discretionary"))
    operational = sheet.given.get("scr.operational", adjustments.operational(regime, gross, euro_provisions, past))
    return gross + absorbed + operational
