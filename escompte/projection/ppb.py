"""The provision for profit sharing (PPB), by vintage (Code des assurances A132-16)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from escompte.arrays import OnDevice


class Ppb:
    """A year takes what falls due, may draw on the rest, and ends by adding its own vintage."""

    def __init__(self, xp: Any, opening: Mapping[int, float], years: int, lanes: int) -> None:
        self._xp = xp
        amounts = np.array([opening.get(year, 0.0) for year in range(1, years + 1)], dtype=float)
        self.vintages = xp.asarray(amounts[:, None]) * xp.ones(lanes)  # [years until due − 1, lane]
        self.total = xp.total(self.vintages)  # as at the last year end

    def take_due(self) -> OnDevice:
        due, self.vintages = self.vintages[0], self.vintages[1:]
        return due

    def draw(self, wanted: OnDevice) -> OnDevice:
        """Oldest first. Returns what could be drawn."""
        drawn = self._xp.zeros_like(self.vintages)
        for age, vintage in enumerate(self.vintages):
            drawn[age] = self._xp.minimum(wanted, vintage)
            wanted = wanted - drawn[age]
        self.vintages = self.vintages - drawn
        return self._xp.total(drawn)

    def add(self, amount: OnDevice) -> None:
        self.vintages = self._xp.concatenate([self.vintages, amount[None]])
        self.total = self._xp.total(self.vintages)

    def left_of_opening(self, year: int) -> OnDevice:
        """What remains, at the end of `year`, of the vintages held at the valuation date."""
        return self._xp.total(self.vintages[: max(len(self.vintages) - year, 0)])
