"""Ring-fenced funds: notional SCRs that do not diversify, and own funds that cannot leave (Articles 81 and 217)."""

from collections.abc import Mapping
from dataclasses import dataclass

from escompte.sheet import Sheet
from escompte.solvency.adjustments import absorption_by_provisions
from escompte.solvency.basic_scr import LEAVES, SIDES, Losses, write_basic_scr
from escompte.solvency.regime import Regime
from escompte.terms import Term, maximum, named, total

REMAINING = "(remaining part)"


@dataclass(frozen=True)
class Fence:
    """A fund, as it would stand apart."""

    losses: Losses
    absorbing: float  # its discretionary benefits
    restricted: float  # its own funds, without the shareholder's future profits (Article 80)


@dataclass(frozen=True)
class Apart:
    adjustment: Term  # the diversification that is lost
    parts: Mapping[str, Term]  # each one's basic SCR after absorption

    def notional(self, scr: Term) -> dict[str, Term]:
        """Operational risk and the absorption by taxes are shared pro rata."""
        whole = total(self.parts.values())
        return {name: scr * part / whole if whole else Term(0.0) for name, part in self.parts.items()}

    def restriction(self, fences: Mapping[str, Fence], scr: Term) -> Term:
        notional = self.notional(scr)
        source = "its opening surplus, capitalisation reserve and surplus funds"
        return total(maximum(named(f"[{n}]", f.restricted, source) - notional[n], 0) for n, f in fences.items())


def set_apart(sheet: Sheet, regime: Regime, key: str, fences: Mapping[str, Fence], absorbing: Term) -> Apart:
    """Each part takes the scenarios that are the worst for the whole, whose basic SCR is on `sheet`."""
    if not fences:
        return Apart(Term(0.0), {})

    def rest(side: str) -> dict[str, Term]:
        inside = {leaf: [fence.losses.side(side).get(leaf, 0.0) for fence in fences.values()] for leaf in LEAVES}
        return {leaf: sheet.known(f"scr.{side}.{leaf}") - total(losses) for leaf, losses in inside.items()}

    def after_absorption(charges: Sheet, limit: Term) -> Term:
        gross, net = (charges.term(f"scr.{side}.basic") for side in SIDES)
        return gross + absorption_by_provisions(gross, net, limit)

    limits = {
        name: named(f"absorbing[{name}]", f.absorbing, "its discretionary benefits") for name, f in fences.items()
    }
    limits[REMAINING] = absorbing - total(limits.values())
    losses = {name: fence.losses for name, fence in fences.items()}
    losses[REMAINING] = Losses(rest("gross"), rest("net"), sheet.gaps)
    parts = {}
    for name, own in losses.items():
        annex = sheet.annex(f"{key}.{name}")
        write_basic_scr(annex, regime, own, chosen_on=sheet)
        parts[name] = annex.note("after_absorption", after_absorption(annex, limits[name]), "Article 217")
    return Apart(maximum(total(parts.values()) - after_absorption(sheet, absorbing), 0), parts)
