"""The provision for profit sharing (PPB), by vintage."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from escompte.arrays import OnDevice
from escompte.projection.french_law import PPB_YEARS


class Ppb:
    """A year takes what falls due, may draw on the rest, and ends by adding its own vintage."""

    def __init__(self, xp: Any, opening: Mapping[int, float], lanes: int) -> None:
        self._xp = xp
        amounts = np.array([opening.get(year, 0.0) for year in range(1, PPB_YEARS + 1)], dtype=float)
        self.vintages = xp.asarray(amounts[:, None]) * xp.ones(lanes)  # [years until due − 1, lane]

    def total(self) -> OnDevice:
        return self.vintages.sum(axis=0)

    def take_due(self) -> OnDevice:
        due, self.vintages = self.vintages[0], self.vintages[1:]
        return due

    def draw(self, wanted: OnDevice) -> OnDevice:
        """Oldest first. Returns what could be drawn."""
        xp = self._xp
        older = xp.cumsum(self.vintages, axis=0) - self.vintages
        drawn = xp.minimum(xp.maximum(wanted - older, 0), self.vintages)
        self.vintages = self.vintages - drawn
        return drawn.sum(axis=0)

    def add(self, amount: OnDevice) -> None:
        self.vintages = self._xp.concatenate([self.vintages, amount[None]])
