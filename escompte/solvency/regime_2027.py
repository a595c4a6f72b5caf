"""What Directive (EU) 2025/2 and Delegated Regulation (EU) 2026/269 change, from 30 January 2027.

The figures were checked against public transcriptions and EIOPA's worked example, not against the Official Journal.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from escompte.solvency.regime import RateShocks
from escompte.solvency.regime_2016 import REGIME_2016
from escompte.solvency.spread_tables import by_step
from escompte.terms import Parameter, Schedule


def _to_fifty_years(article: str, per: int, written: str, beyond: Mapping[int, float]) -> Schedule:
    return Schedule({**{at: int(n) / per for at, n in enumerate(written.split(), start=1)}, **beyond}, article)


def _amended(table: Mapping[Any, float], changes: Mapping[Any, float], article: str) -> Schedule:
    return Schedule({**table, **changes}, article)


_RISE = """
    61 53 49 46 45 41 37 34 32 30 30 30 30 29 28 28 27 26 26 25 25 24 24 23 22
    22 21 21 20 20 20 20 20 20 20 20 21 21 21 21 21 21 21 21 21 21 21 21 21 21
"""
_RISE_SHIFT = """
    214 186 172 161 158 144 130 119 112 105 105 105 105 102 98 98 95 91 91 88 87 85 82 80 78
    76 74 72 70 69 70 71 71 71 71 72 72 72 73 73 74 74 75 75 75 75 75 74 74 73
"""
_FALL = """
    58 51 44 40 40 38 37 38 39 40 41 42 43 44 45 47 48 49 49 50 49 50 51 51 52
    52 53 53 53 53 53 53 54 54 54 54 55 55 56 57 57 58 59 61 62 62 63 64 64 65
"""
_FALL_SHIFT = """
    116 99 83 74 71 67 63 62 61 61 60 60 59 58 57 56 55 54 52 50 49 49 48 48 47
    46 45 44 42 41 40 39 37 36 35 34 33 32 31 30 29 28 27 26 25 23 22 21 19 18
"""

# By cause, in the order in which the step between the regimes is split.
CHANGES: dict[str, dict[str, Any]] = {
    "rate_shocks": {
        "rates": RateShocks(
            rise=_to_fifty_years("Article 166", 100, _RISE, {90: 0.20}),
            fall=_to_fifty_years("Article 167", 100, _FALL, {90: 0.20}),
            rise_shift=_to_fifty_years("Article 166", 10_000, _RISE_SHIFT, {60: 0.0}),
            fall_shift=_to_fifty_years("Article 167", 10_000, _FALL_SHIFT, {60: 0.0}),
            floor=Schedule({7: -0.0125, 20: -0.00893}, "Article 167"),
            ufr_shift=Parameter(0.0015, "Articles 166(2a) and 167(2a)"),
        )
    },
    "correlation": {
        "market_if_rates_fall": _amended(
            REGIME_2016.market_if_rates_fall, {("interest", "spread"): 0.25}, "Article 164"
        )
    },
    "equity_corridor": {"equity_corridor": Parameter(0.13, "Article 172")},
    "risk_margin": {
        "cost_of_capital": Parameter(0.0475, "Article 39"),
        "cost_decay": Parameter(0.96, "Article 37"),
        "cost_decay_floor": Parameter(0.5, "Article 37"),
    },
    "other": {
        "year": 2027,
        "spread_senior_sts": by_step("Article 178", 0.7, 0.9, 1.4, 2.5, 4.5, 7.5, 7.5),
        "spread_senior_securitisation": by_step("Article 178", 2.7, 3.3, 4.4, 7.5, 14.3, 23.5, 100),
        "defaulted_loan_loss": Parameter(0.36, "Articles 192(4a) and 202"),
        "mcr_on_provisions": _amended(
            REGIME_2016.mcr_on_provisions,
            {"medical_expense": 0.054, "workers_compensation": 0.103, "non_proportional_health": 0.159}
            | {"credit": 0.16, "legal_expenses": 0.052, "assistance": 0.203},
            "Annex XIX",
        ),
        "mcr_on_premiums": _amended(
            REGIME_2016.mcr_on_premiums,
            {"income_protection": 0.08, "workers_compensation": 0.09}
            | {"credit": 0.177, "legal_expenses": 0.078, "assistance": 0.06},
            "Annex XIX",
        ),
        "minority_after_other_items": True,
    },
}

REGIME_2027 = replace(REGIME_2016, **{name: value for changes in CHANGES.values() for name, value in changes.items()})
REGIMES = {regime.year: regime for regime in (REGIME_2016, REGIME_2027)}
