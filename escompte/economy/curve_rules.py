"""The regulatory numbers that shape the euro's risk-free curve."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from escompte.terms import Parameter, Parameters, Schedule

# Delegated Regulation (EU) 2026/269 applies from this day.
REVISED_REGIME_STARTS = date(2027, 1, 30)


@dataclass(frozen=True)
class CurveRules(Parameters):
    """Articles with a letter, and all below `first_smoothing_point`, are those of the 2027 regime."""

    ultimate_forward_rate: Mapping[int, float] = field(
        default_factory=lambda: Schedule(
            {2017: 0.042, 2018: 0.0405, 2019: 0.039, 2020: 0.0375, 2021: 0.036, 2022: 0.0345, 2024: 0.033},
            "Article 47; EIOPA's yearly notices",
        )
    )
    last_liquid_point: float = Parameter(20, "Directive, Article 77a", checked=False)
    first_smoothing_point: float = Parameter(20, "Article 43a")
    smoothing_speed: float = Parameter(0.11, "Article 46")
    phased_in_speed: Mapping[int, float] = field(
        default_factory=lambda: Schedule(
            {2027: 0.20, 2028: 0.182, 2029: 0.164, 2030: 0.146, 2031: 0.128}, "Article 46a"
        )
    )
    default_weights: Mapping[int, float] = field(
        default_factory=lambda: Schedule(
            {20: 0.33, 25: 0.12, 30: 0.48, 40: 0.04, 50: 0.03}, "Article 46; EIOPA's worked example"
        )
    )
    application_ratio: float = Parameter(0.85, "Directive, Article 77d")
    government_correction: Mapping[int, float] = field(
        default_factory=lambda: Schedule({0: 0.30, 1: 0.20, 2: 0.15}, "Article 51, by multiple of the average spread")
    )
    government_correction_cap: float = Parameter(0.65, "Article 51")
    other_correction: Mapping[int, float] = field(
        default_factory=lambda: Schedule({0: 0.50, 1: 0.40, 2: 0.30}, "Article 51, by multiple of the average spread")
    )
    other_correction_cap: float = Parameter(1.25, "Article 51")
    country_multiple: float = Parameter(1.3, "Directive, Article 77d")
    country_threshold: float = Parameter(0.006, "Directive, Article 77d")
    country_ramp: float = Parameter(0.003, "Directive, Article 77d")

    def ufr_in(self, year: int) -> float:
        rates = self.ultimate_forward_rate
        return rates[max((first for first in rates if first <= year), default=min(rates))]


CURVE_RULES = CurveRules()


def regime_on(day: date) -> int:
    return 2027 if day >= REVISED_REGIME_STARTS else 2016
