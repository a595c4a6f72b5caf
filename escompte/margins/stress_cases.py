"""What the base case and each stress assume (Code des assurances A385-2 and A385-3)."""

from dataclasses import dataclass, replace

import numpy as np

from escompte.arrays import Floats
from escompte.economy.prescribed import par_rates
from escompte.margins.parameters import FRPS
from escompte.study.schema.margins import StressTests

YEARS = int(FRPS.test_years)


@dataclass(frozen=True)
class Case:
    coupons: Floats  # [term], from 1: of bonds bought at par
    other_return: float  # on equity, property and units
    highest_technical_rate: float
    mortality_factor: float = 1.0


def cases(settings: StressTests) -> dict[str, Case]:
    """By the fields of `figures.margins.StressTests`."""

    def lowered(rates: Floats) -> Floats:
        fallen = rates - np.maximum(FRPS.relative_rate_fall * rates, FRPS.least_rate_fall)
        return np.clip(fallen, 0 if settings.floor_rates else None, FRPS.highest_stressed_rate)

    base = Case(par_rates(settings.tec), settings.tme + FRPS.risk_premium, _technical_rate(settings.tme))
    lowered_tme = float(lowered(np.array(settings.tme)))
    return {
        "base": base,
        "lower_rates": replace(
            base, coupons=lowered(base.coupons), highest_technical_rate=_technical_rate(lowered_tme)
        ),
        "lower_returns": replace(base, other_return=base.other_return * (1 - FRPS.return_fall)),
        "lower_mortality": replace(base, mortality_factor=1 - FRPS.mortality_fall),
    }


def _technical_rate(tme: float) -> float:
    """A132-1, for commitments of over eight years."""
    return max(min(FRPS.technical_rate_share * tme, FRPS.highest_technical_rate), 0.0)
