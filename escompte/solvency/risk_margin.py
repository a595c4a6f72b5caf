"""The risk margin (Articles 37 to 39), by the four methods of Article 58 and EIOPA's valuation guidelines."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import discount_factors
from escompte.projection.runs import Detail, Flow
from escompte.sheet import Sheet
from escompte.solvency import adjustments
from escompte.solvency.adjustments import Volumes
from escompte.solvency.basic_scr import SIDES, variance
from escompte.solvency.regime import Regime
from escompte.solvency.undertaking import Undertaking
from escompte.study.model import Curves
from escompte.terms import Term, applied, maximum, named, sqrt

# The best estimate is no guide to the run-off of risks if it is not positive, or is about to grow this much.
_MOST_GROWTH = 3.0


@dataclass(frozen=True)
class RunOff:
    shares: Floats  # [year], from year 0: what remains of the opening risk
    by_outgo: bool  # the best estimate was no guide, and the value of benefits and expenses stands in for it


@dataclass(frozen=True)
class Reference:
    """The life or the non-life part of the reference undertaking. It hedges its market risk (Article 38)."""

    gross: Mapping[str, Term]  # by module, today
    net: Mapping[str, Term]
    run_offs: Mapping[str, Floats]  # by module, [year] from year 0, where it has a pace of its own
    shares: Floats  # the pace of the rest
    absorbing: Term
    volumes: Volumes
    net_best_estimate: float
    operational: float | None = None  # if it is given


def run_off(funds: Iterable[Detail], curves: Curves, weights: Sequence[float] | None = None) -> RunOff:
    flows = np.array([fund.deflated_flows for fund in funds])
    to_come = still_to_come(np.tensordot(weights or np.ones(len(flows)), flows, 1), curves)
    premiums = to_come[Flow.PREMIUMS]
    outgo = to_come.sum(axis=0) - premiums
    best_estimate = outgo - premiums
    if best_estimate[0] > 0 and best_estimate.max() <= _MOST_GROWTH * best_estimate[0]:
        return RunOff(np.maximum(best_estimate, 0) / best_estimate[0], by_outgo=False)
    return RunOff(outgo / outgo[0] if outgo[0] > 0 else 0 * outgo, by_outgo=outgo[0] > 0)


def cost_of_capital(regime: Regime, capital: float, shares: Floats, curves: Curves) -> float:
    return regime.cost_of_capital * capital * _discounted(regime, shares, curves)


def write_part(sheet: Sheet, one: Undertaking, name: str, reference: Reference) -> Term:
    """The risk margin of the part `name`, life or non_life."""
    regime, curves, rule = one.basis.regime, one.basis.curves, one.entity.solvency.risk_margin
    if rule.method == "percentage":
        best_estimate = named("net_best_estimate", reference.net_best_estimate, "the provisions, less recoverables")
        return sheet.note(f"risk_margin.{name}", named("rate", rule.rate) * maximum(best_estimate, 0), "Article 58")
    key = f"risk_margin.{name}_reference"
    gross, net = (
        sheet.note(f"{key}.{side}", sqrt(variance(modules, regime.modules)), "Article 38")
        for side, modules in zip(SIDES, (reference.gross, reference.net), strict=True)
    )
    operational = adjustments.operational(regime, gross, reference.volumes)
    operational = operational if reference.operational is None else named("operational", reference.operational)
    operational = sheet.note(f"{key}.operational", operational, "Article 204")
    absorbed = adjustments.absorption_by_provisions(gross, net, reference.absorbing)
    today = sheet.note(f"{key}.scr", gross + absorbed + operational, "Article 38")
    shares = reference.shares
    if rule.method == "by_risk":
        future = _future_scr(regime, reference) + operational.amount * shares
        cost = applied("discounted_sum_as_each_risk_runs_off", _discounted(regime, future, curves), today)
    elif rule.method == "proportional":
        cost = today * named("discounted_run_off", _discounted(regime, shares, curves), "the net best estimate by year")
    else:
        first_year = 1 + named("one_year_rate", curves.basic[0], "the basic curve")
        years = (_decay(regime, len(shares)) * shares * discount_factors(curves.adjusted)[: len(shares)]).sum()
        cost = today * (named("duration", years, "the flows of the net best estimate") / first_year) / first_year
    return sheet.note(f"risk_margin.{name}", regime.cost_of_capital * cost, "Articles 37 and 58")


def _future_scr(regime: Regime, reference: Reference) -> Floats:
    """`[year]`, from year 0, without operational risk."""
    gross, net = (
        np.sqrt(
            variance(
                {name: charge.amount * reference.run_offs.get(name, reference.shares) for name, charge in side.items()},
                regime.modules,
            )
        )
        for side in (reference.gross, reference.net)
    )
    return gross - np.maximum(np.minimum(gross - net, reference.absorbing.amount * reference.shares), 0)


def still_to_come(deflated: Floats, curves: Curves) -> Floats:
    """`[..., year]` from year 1, to the value at each year end from year 0 of what follows it."""
    return np.cumsum(deflated[..., ::-1], axis=-1)[..., ::-1] / discount_factors(curves.adjusted)[: deflated.shape[-1]]


def _decay(regime: Regime, years: int) -> Floats:
    """From 2027, the capital of later years counts for less."""
    return np.maximum((regime.cost_decay or 1.0) ** np.arange(years), regime.cost_decay_floor or 0.0)


def _discounted(regime: Regime, capital: Floats, curves: Curves) -> float:
    """Article 37: each year's capital costs at that year's end, discounted without the volatility adjustment."""
    return float((_decay(regime, len(capital)) * capital * discount_factors(curves.basic)[1 : len(capital) + 1]).sum())
