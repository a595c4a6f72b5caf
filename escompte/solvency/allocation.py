"""Euler's allocation of the SCR: each risk's charge times the slope of the SCR in it. The shares add up."""

from collections import defaultdict

from escompte.sheet import Sheet
from escompte.solvency.basic_scr import LIFE_RISKS, MARKET_RISKS, SIDES, UNDIVIDED
from escompte.terms import Term, applied

RISKS = (
    *(f"market.{risk}" for risk in MARKET_RISKS),
    *("default.type1", "default.type2"),
    *(f"life.{risk}" for risk in LIFE_RISKS),
    *("health.slt.total", "health.non_slt.total", "health.catastrophe"),
    *("non_life.premium_reserve", "non_life.lapse", "non_life.catastrophe"),
    "intangibles",
)
_BESIDE = ("operational", "ring_fencing", "lac_dt", "other_sectors", "non_controlled")


def write_allocation(sheet: Sheet) -> None:
    """Each risk is shown after its own part of the absorption by provisions. `other` is what given totals leave."""
    if sheet["scr.total"] is None or sheet["scr.gross.basic"] is None:
        return
    gross, net = (_shares(sheet, side) for side in SIDES)
    absorbable = sheet.amount("scr.gross.basic") - sheet.amount("scr.net.basic")
    absorbed = min(-sheet.amount("scr.lac_tp") / absorbable, 1.0) if absorbable > 0 else 0.0
    shares = {
        risk.removesuffix(".total"): applied(
            "euler_share",
            gross[risk] - absorbed * (gross[risk] - net[risk]),
            *(sheet.term(f"scr.{side}.{risk}") for side in SIDES),
        )
        for risk in dict.fromkeys([*RISKS, *gross])
    }
    shares |= {name: sheet.known(f"scr.{name}") for name in _BESIDE if f"scr.{name}" in sheet}
    unshared = sheet.amount("scr.lac_tp") + absorbed * absorbable
    if abs(unshared) > 1e-9 * sheet.amount("scr.gross.basic"):
        shares["lac_tp"] = applied("given_beyond_the_charges", unshared, sheet.term("scr.lac_tp"))
    left = sheet.amount("scr.total") - sum(share.amount for share in shares.values())
    shares["other"] = applied("not_allocated", left, sheet.term("scr.total"))
    sheet.attach("allocation", {name: sheet.note(f"allocation.{name}", share).amount for name, share in shares.items()})


def _shares(sheet: Sheet, side: str) -> dict[str, float]:
    """Of the basic SCR, by following its recorded formulas down to the risks, or to a total that is given."""
    prefix, shares = f"scr.{side}.", defaultdict[str, float](float)

    def follow(key: str, slope: float) -> None:
        recorded: Term = sheet.terms[key]
        if key.removeprefix(prefix) in RISKS or key in sheet.given:
            shares[key.removeprefix(prefix)] += slope * recorded.amount
            return
        inner = defaultdict[str, float](float)
        for part, by in recorded.slopes():
            inner[part.removeprefix(sheet.prefix)] += by
        for part, by in inner.items():
            follow(part, slope * by)
        undivided = sum(leaf.amount for leaf in recorded.leaves() if leaf.name == UNDIVIDED)
        if undivided and recorded.amount:
            shares[key.removeprefix(prefix)] += slope * undivided

    follow(f"{prefix}basic", 1.0)
    return shares
