"""What an entity brings to the group's SCR: its own, without the charges on holdings and loans within the group."""

from dataclasses import dataclass

from escompte.sheet import Sheet
from escompte.solvency.adjustments import absorption_by_provisions
from escompte.solvency.basic_scr import LEAVES, SIDES, Losses, write_basic_scr
from escompte.solvency.group.members import Member
from escompte.solvency.regime import Regime
from escompte.terms import Term, maximum, minimum, named


@dataclass(frozen=True)
class Alone:
    member: Member
    charges: Sheet  # holds `scr.gross` and `scr.net`
    operational: Term
    lac_tp: Term
    before_tax: Term
    lac_dt: Term
    scr: Term


def alone(group: Sheet, regime: Regime, member: Member) -> Alone:
    solo, capital = member.sheet, member.entity.capital
    operational, lac_tp, lac_dt = (solo.known(f"scr.{key}") for key in ("operational", "lac_tp", "lac_dt"))
    if capital is None or not capital.losses.within_group:
        before_tax = solo.term("scr.before_tax") if capital else Term(0.0)
        return Alone(member, solo, operational, lac_tp, before_tax, lac_dt, solo.term("scr.total"))

    def outside(side: str) -> dict[str, Term]:
        return {key: solo.term(f"scr.{side}.{key}") - capital.losses.within_group.get(key, 0.0) for key in LEAVES}

    annex, article = group.annex(f"alone.{member.name}"), "Article 335(3)"
    write_basic_scr(annex, regime, Losses(outside("gross"), outside("net"), solo.gaps))
    gross, net = (annex.term(f"scr.{side}.basic") for side in SIDES)
    if "scr.lac_tp" not in solo.given:
        lac_tp = annex.note("scr.lac_tp", absorption_by_provisions(gross, net, capital.absorbing), "Article 206")
    before_tax = annex.note("scr.before_tax", gross + operational + lac_tp + solo.term("scr.ring_fencing"), article)
    if "scr.lac_dt" in solo.given:
        lac_dt *= minimum(before_tax / solo.term("scr.before_tax"), 1) if solo["scr.before_tax"] else 1
    else:
        lac_dt = maximum(lac_dt, -named("tax_rate", member.entity.undertaking.entity.tax_rate) * before_tax)
    lac_dt = annex.note("scr.lac_dt", lac_dt, "Article 207")
    undivided = named("undivided", solo.gaps["scr.total"], "its given total") if "scr.total" in solo.gaps else 0.0
    scr = annex.note("scr.total", maximum(before_tax + lac_dt + undivided, 0), article)
    return Alone(member, annex, operational, lac_tp, before_tax, lac_dt, scr)
