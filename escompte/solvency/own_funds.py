"""Own funds by tier, the part that is eligible, and the ratios (Articles 69 to 82)."""

from collections.abc import Mapping
from dataclasses import dataclass

from escompte.sheet import Sheet
from escompte.solvency.regime import Regime
from escompte.terms import Term, maximum, minimum, named, total

TIERS = ("tier1", "tier1_restricted", "tier2", "tier3")
LOWER_TIERS = TIERS[1:]


@dataclass(frozen=True)
class Requirements:
    scr: Term
    limits_on: Term  # the SCR that the limits are shares of
    mcr: Term
    outside_mcr: Mapping[str, Term]  # by tier, the items that cannot cover the MCR


def eligible_for_scr(regime: Regime, tiers: Mapping[str, Term], scr: Term) -> dict[str, Term]:
    """Of the lower tiers. With no SCR, they are null unless there are none."""
    restricted, tier2 = _restricted_tier1(regime, tiers)
    scr = scr if scr.value is not None or any(tiers[tier] for tier in LOWER_TIERS) else Term(0.0)
    tier2 = minimum(tier2, regime.tier2_and_3_limit * scr)
    tier3 = minimum(tiers["tier3"], regime.tier3_limit * scr, regime.tier2_and_3_limit * scr - tier2)
    return dict(zip(LOWER_TIERS, (restricted, tier2, tier3), strict=True))


def eligible_for_mcr(regime: Regime, tiers: Mapping[str, Term], mcr: Term) -> dict[str, Term]:
    restricted, tier2 = _restricted_tier1(regime, tiers)
    tier2 = minimum(maximum(tier2, 0), regime.mcr_tier2_limit * mcr)
    return dict(zip(LOWER_TIERS, (restricted, tier2, Term(0.0)), strict=True))


def write_own_funds(
    sheet: Sheet, regime: Regime, computed: Mapping[str, Term], required: Requirements, surplus_funds: Term
) -> None:
    """Fill `own_funds` and the ratios to the SCR. A total that is given without tier 1 leaves the rest in it."""
    tiers = {tier: sheet.write(f"own_funds.{tier}", computed[tier], "Articles 72 to 78") for tier in LOWER_TIERS}
    stated = sheet.given.get("own_funds.total")
    tier1 = computed["tier1"] if stated is None else named("total", stated) - total(tiers.values())
    tiers = {"tier1": sheet.write("own_funds.tier1", tier1, "Articles 69 and 70"), **tiers}
    sheet.write("own_funds.total", total(tiers.values()), "Directive, Article 87")

    def write_eligible(use: str, unrestricted: Term, lower: Mapping[str, Term]) -> Term:
        parts = [sheet.write(f"own_funds.for_{use}.{tier}", part, "Article 82") for tier, part in lower.items()]
        return sheet.write(f"own_funds.eligible_{use}", total([unrestricted, *parts]), "Article 82")

    eligible = write_eligible("scr", tiers["tier1"], eligible_for_scr(regime, tiers, required.limits_on))
    basic = {tier: amount - required.outside_mcr.get(tier, 0.0) for tier, amount in tiers.items()}
    write_eligible("mcr", basic["tier1"], eligible_for_mcr(regime, basic, required.mcr))
    sheet.write("ratio", eligible / required.scr, "Directive, Article 100")
    without = {**tiers, "tier1": tiers["tier1"] - surplus_funds}
    eligible = without["tier1"] + total(eligible_for_scr(regime, without, required.limits_on).values())
    ratio = eligible / required.scr if surplus_funds else sheet.term("ratio")
    sheet.write("ratio_without_surplus_funds", ratio, "Article 297")


def _restricted_tier1(regime: Regime, tiers: Mapping[str, Term]) -> tuple[Term, Term]:
    """The part within its share of all tier 1; and tier 2, which takes the rest."""
    limit = regime.restricted_tier1_limit
    restricted = minimum(tiers["tier1_restricted"], maximum(tiers["tier1"], 0) * limit / (Term(1.0) - limit))
    return restricted, tiers["tier2"] + tiers["tier1_restricted"] - restricted
