"""The volatility adjustment of the 2027 regime, from spreads (Directive, Article 77d; Articles 51 and 51a)."""

from collections.abc import Mapping

from escompte.economy.curve_rules import CURVE_RULES
from escompte.study.schema.economy import ReferenceSpread, RevisedAdjustment

_BASIS_POINT_DIGITS = 4


def revised_adjustment(stated: RevisedAdjustment) -> float:
    rules = CURVE_RULES
    spread = _corrected(stated.government, rules.government_correction, rules.government_correction_cap)
    spread += _corrected(stated.other, rules.other_correction, rules.other_correction_cap)
    if country := stated.country:
        trigger = (country.risk_corrected_spread * country.debt_share - rules.country_threshold) / rules.country_ramp
        spread += max(country.risk_corrected_spread - rules.country_multiple * spread, 0) * min(max(trigger, 0), 1)
    return round(rules.application_ratio * stated.sensitivity_ratio * spread, _BASIS_POINT_DIGITS)


def _corrected(bonds: ReferenceSpread, shares: Mapping[int, float], cap: float) -> float:
    """The risk correction takes a smaller share of each further multiple of the long-term average spread."""
    spread, average = max(bonds.spread, 0.0), max(bonds.long_term_average, 0.0)
    layers = [min(spread, average), min(max(spread - average, 0), average), max(spread - 2 * average, 0)]
    correction = min(sum(share * layer for share, layer in zip(shares.values(), layers, strict=True)), cap * average)
    return bonds.weight * (bonds.spread - correction)
