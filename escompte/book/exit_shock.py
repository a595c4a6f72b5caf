"""A change in deaths or lapses."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Flags, Floats, Integers
from gpu_kernels.cell import lapse_rate


@dataclass(frozen=True)
class ExitShock:
    mortality_factor: float = 1.0
    first_year_deaths: float = 0.0  # added to the death rate of year 1
    lapse_factor: float = 1.0  # on the whole rate, its dynamic part included
    lapse_fall_cap: float = 1.0
    mass_lapse: float = 0.0  # paid out at the valuation date
    groups: tuple[int, ...] | None = None  # the homogeneous groups that it strikes; None for all

    def strikes(self, groups: Integers) -> Flags:
        return np.ones(len(groups), dtype=bool) if self.groups is None else np.isin(groups, self.groups)

    def on_deaths(self, rates: Floats) -> Floats:
        """`[profile, year]` from year 1, to the same from year 0. A rate of 1 closes a table, and stays."""
        shocked = rates * self.mortality_factor
        shocked[:, 0] += self.first_year_deaths
        return from_year_zero(0.0, np.where(rates < 1, np.minimum(shocked, 1), 1))

    def on_lapses(self, rates: Floats) -> Floats:
        """The same, for lapses that have no dynamic part."""
        return from_year_zero(self.mass_lapse, lapse_rate(np, rates, 0.0, self.lapse_factor, self.lapse_fall_cap))


NO_SHOCK = ExitShock()


def from_year_zero(at_once: float, profiles: Floats) -> Floats:
    return np.concatenate([np.full((len(profiles), 1), at_once), profiles], axis=1)
