"""What all the entities of a study are valued on."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from escompte.economy.curves import LONGEST
from escompte.solvency.regime import Regime
from escompte.solvency.regime_2027 import REGIMES
from escompte.study.model import Curves
from escompte.study.study import Study


@dataclass(frozen=True)
class Basis:
    regime: Regime
    curves: Curves
    symmetric_adjustment: float  # within the regime's corridor
    inflation: float
    with_shocks: bool
    unit: int
    valuation_date: date

    @classmethod
    def of(cls, study: Study, with_shocks: bool, regime: Regime | None = None) -> "Basis":
        """A study with no curve has no fund and no bond, so any curve serves."""
        curves = study.curves or Curves(np.zeros(LONGEST), np.zeros(LONGEST))
        regime, economy = regime or REGIMES[study.regime], study.economy
        corridor = float(regime.equity_corridor)
        adjustment = min(max(economy.equity.symmetric_adjustment, -corridor), corridor)
        return cls(regime, curves, adjustment, economy.inflation, with_shocks, study.unit, study.valuation_date)
