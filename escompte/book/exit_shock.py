"""A change in deaths, lapses, disability or the amount of annuities."""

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
    inception_factors: tuple[float, float] = (1.0, 1.0)  # on entries into care: in year 1, and later
    recovery_factor: float = 1.0  # on the yearly rate at which claims in payment end
    persistency_factor: float | None = None  # in its place on the rate at which they go on, where that is the lower
    annuity_factor: float = 1.0  # on annuities in payment, at once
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

    def on_entries(self, rates: Floats) -> Floats:
        first, later = self.inception_factors
        return from_year_zero(0.0, np.minimum(rates * np.where(np.arange(rates.shape[1]), later, first), 1))

    def on_claims(self, still_open: Floats) -> Floats:
        """`[profile, year]` from year 0: the factor on the claims that are still open. The end of a cover stays."""
        goes_on = np.ones_like(still_open)
        np.divide(still_open[:, 1:], still_open[:, :-1], out=goes_on[:, 1:], where=still_open[:, 1:] > 0)
        shocked = 1 - self.recovery_factor * (1 - goes_on)
        if self.persistency_factor:
            shocked = np.where(goes_on <= 0.5, self.persistency_factor * goes_on, shocked)
        return np.cumprod(shocked / goes_on, axis=1) if self.recovery_factor != 1 else np.ones_like(goes_on)


NO_SHOCK = ExitShock()


def from_year_zero(at_once: float, profiles: Floats) -> Floats:
    return np.concatenate([np.full((len(profiles), 1), at_once), profiles], axis=1)
