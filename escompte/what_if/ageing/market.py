"""One year of a real-world path."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats
from escompte.economy.prescribed import prescribed
from escompte.economy.scenarios import ScenarioSet


@dataclass(frozen=True)
class MarketYear:
    opening: Floats  # zero curves
    closing: Floats
    equity_return: float  # total returns
    property_return: float

    def scenarios(self, longest_term: int) -> ScenarioSet:
        equity, property_ = np.array([[self.equity_return], [self.property_return]])
        return prescribed(np.stack([self.opening, self.closing]), equity, property_, longest_term)
