"""The reference undertaking of the risk margin: its charges today, and how each runs off (Article 38)."""

from collections.abc import Mapping

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import discount_factors
from escompte.projection.runs import Flow
from escompte.sheet import Sheet
from escompte.solvency import counterparty, non_life
from escompte.solvency.adjustments import Volumes
from escompte.solvency.basic_scr import LIFE_RISKS, SLT_RISKS, Losses, variance
from escompte.solvency.risk_margin import Reference, run_off, still_to_come
from escompte.solvency.undertaking import Undertaking
from escompte.terms import Term, sqrt, term

# The flows whose remaining value each risk runs off with.
_DRIVERS = {
    **dict.fromkeys(("mortality", "catastrophe"), (Flow.DEATHS,)),
    **dict.fromkeys(("longevity", "disability", "revision"), (Flow.ANNUITIES,)),
    "lapse": (Flow.DEATHS, Flow.LAPSES, Flow.MATURITIES, Flow.TRANSFERS),
    "expenses": (Flow.EXPENSES,),
}
_SHORT_TERM_HEALTH = {"non_slt": "non_slt.total", "catastrophe": "catastrophe"}


def life_reference(
    charges: Sheet, one: Undertaking, by_fund: Mapping[str, Losses], absorbing: Term, volumes: Volumes
) -> tuple[Reference, bool]:
    """`charges` holds the entity's basic SCR. Also returns whether the run-off follows outgo."""
    regime, shares = one.basis.regime, one.business.funds
    whole = run_off((share.fund.runs.detail for share in shares), one.basis.curves, [share.net for share in shares])
    run_offs = {}
    for module, prefix, risks in (("life", "life", LIFE_RISKS), ("health", "health.slt", SLT_RISKS)):
        by_risk = {
            risk: charges.amount(f"scr.gross.{prefix}.{risk}") * _pace(one, by_fund, f"{prefix}.{risk}", whole.shares)
            for risk in risks
        }
        by_year = np.sqrt(np.maximum(variance(by_risk, regime.life), 0))
        run_offs[module] = by_year / by_year[0] if by_year[0] else whole.shares

    def modules(side: str) -> dict[str, Term]:
        health = "health.slt.total" if any(part.line.is_health for part in one.business.lines) else "health.total"
        found = {"life": charges.known(f"scr.{side}.life.total"), "health": charges.known(f"scr.{side}.{health}")}
        return found | {"default": _of_reinsurers(one, non_life=False)}

    best_estimate = sum(share.net * share.fund.figures.best_estimate for share in shares)
    given = None if one.business.lines else charges.given.get("scr.operational")
    parts = (run_offs, whole.shares, absorbing, volumes.of(non_life=False), best_estimate, given)
    return Reference(modules("gross"), modules("net"), *parts), whole.by_outgo


def non_life_reference(charges: Sheet, one: Undertaking, volumes: Volumes) -> Reference:
    """After the first year, only the risk on reserves is left."""
    basis, lines = one.basis, one.business.lines
    curve, years = basis.curves.adjusted, np.arange(int(max(part.line.payments.times.max() for part in lines)) + 1)
    left = sum(
        part.net * (part.line.payments.times > years[:, None]) @ part.line.payments.discounted(curve) for part in lines
    )
    left = np.maximum(left / discount_factors(curve)[years], 0)
    claims = sum(part.net * part.line.claims.value(curve) for part in lines)
    health = {part: charges.known(f"scr.gross.health.{key}") for part, key in _SHORT_TERM_HEALTH.items()}
    modules = {
        "non_life": charges.known("scr.gross.non_life.total"),
        "health": sqrt(variance(health, basis.regime.health)) if any(p.line.is_health for p in lines) else Term(0.0),
        "default": _of_reinsurers(one, non_life=True),
    }
    run_offs = {}
    for module in ("non_life", "health"):
        on_reserves = non_life.premium_and_reserve(basis, lines, module == "health", premiums=False).amount
        scale = on_reserves / claims / modules[module].amount if claims > 0 and modules[module] else 0.0
        run_offs[module] = np.where(years, scale * left, 1.0)
    shares = np.where(years, left / left[0] if left[0] else 0.0, 1.0)
    return Reference(modules, modules, run_offs, shares, Term(0.0), volumes.of(non_life=True), float(left[0]))


def _of_reinsurers(one: Undertaking, non_life: bool) -> Term:
    """With no fund of its own to run off with, a stated life treaty follows the non-life business."""
    chosen = [
        ceded.exposure
        for ceded in one.recoverables
        if non_life == bool(one.business.lines and (not one.business.funds or "non_life" in "".join(ceded.by_segment)))
    ]
    return counterparty.type1(one.basis.regime, chosen)


def _pace(one: Undertaking, by_fund: Mapping[str, Losses], key: str, otherwise: Floats) -> Floats:
    """Of one risk: that of its driver in each fund, weighted by the fund's loss."""
    paces, weights = [], []
    for share in one.business.funds:
        losses = [term(loss).amount for name, loss in by_fund[share.name].gross.items() if name.startswith(key)]
        flows = share.fund.runs.detail.deflated_flows[list(_DRIVERS[key.rpartition(".")[2]])].sum(axis=0)
        driver = still_to_come(flows, one.basis.curves)
        paces.append(np.maximum(driver, 0) / driver[0] if driver[0] > 0 else otherwise)
        weights.append(max([0.0, *losses]))
    return np.average(paces, axis=0, weights=weights) if any(weights) else otherwise
