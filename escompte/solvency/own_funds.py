"""Own funds by tier, the part that is eligible, and the solvency ratio."""

from collections.abc import Mapping

from escompte.figures import Figure
from escompte.sheet import Sheet, total
from escompte.solvency.regime import Regime

TIERS = ("tier1", "tier1_restricted", "tier2", "tier3")


def eligible_for_scr(regime: Regime, tiers: Mapping[str, float], scr: float) -> float:
    """Article 82. Restricted tier 1 beyond its share of all tier 1 counts as tier 2."""
    limit = regime.restricted_tier1_limit
    restricted = min(tiers["tier1_restricted"], max(tiers["tier1"], 0.0) * limit / (1 - limit))
    tier2 = tiers["tier2"] + tiers["tier1_restricted"] - restricted
    tier3 = min(tiers["tier3"], regime.tier3_limit * scr)
    return tiers["tier1"] + restricted + min(tier2 + tier3, regime.tier2_and_3_limit * scr)


def write_own_funds(sheet: Sheet, regime: Regime, computed: Mapping[str, Figure]) -> None:
    """Fill `own_funds` and `ratio`, once `scr.total` stands. A total given without tier 1 leaves the rest in it."""
    lower = [sheet.put(f"own_funds.{tier}", computed.get(tier, 0.0)) for tier in TIERS[1:]]
    stated = sheet.given.get("own_funds.total")
    tier1 = sheet.put("own_funds.tier1", computed["tier1"] if stated is None else stated - (total(lower) or 0.0))
    available, scr = sheet.put("own_funds.total", total([tier1, *lower])), sheet["scr.total"]
    tiers = {tier: sheet.amount(f"own_funds.{tier}") for tier in TIERS}
    if available is None or (scr is None and any(lower)):
        eligible = sheet.put("own_funds.eligible_scr", None)
    else:
        eligible = sheet.put("own_funds.eligible_scr", eligible_for_scr(regime, tiers, scr or 0.0))
    sheet.put("ratio", eligible / scr if eligible is not None and scr else None)
