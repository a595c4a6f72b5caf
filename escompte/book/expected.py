"""What is expected of a profile year by year, whatever the scenario. Year 0 is the valuation date."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from escompte.arrays import Floats, Integers
from escompte.book.exit_shock import ExitShock
from gpu_kernels.absent import ABSENT, held


class Expected(NamedTuple):
    """Each is `[profile, year]`, or `ABSENT`. All are shares of what there was at first, so profiles add up.

    Savings' own lapses are left out: they depend on the scenario, and are the same within a homogeneous group.
    """

    deaths: Floats  # for a cover, every exit
    in_force: Floats  # after the year's exits
    matures: Floats = ABSENT
    converts: Floats = ABSENT  # the part of `matures` that buys an annuity
    paying: Floats = ABSENT  # the part of `in_force` that pays a premium at the start of next year
    # For each unit of cover:
    claim: Floats = ABSENT
    transfer: Floats = ABSENT
    annuity: Floats = ABSENT
    reserve: Floats = ABSENT
    next_result: Floats = ABSENT


@dataclass(frozen=True)
class SavingsProfiles:
    death_rates: Floats  # [life, year], from year 1 to the horizon
    life: Integers  # [profile]
    term: Integers  # [profile], 0 for whole life

    def expected(self, shock: ExitShock) -> Expected:
        return savings_exits(shock.on_deaths(self.death_rates)[self.life], self.term)


def savings_exits(death_rates: Floats, term: Integers) -> Expected:
    years = np.arange(death_rates.shape[1])
    matures = (years == term[:, None]) & (years > 0)
    in_force = np.cumprod((1 - death_rates) * ~matures, axis=1)
    opening = a_year_before(in_force)
    return Expected(deaths=opening * death_rates, in_force=in_force, matures=opening * (1 - death_rates) * matures)


def a_year_before(in_force: Floats) -> Floats:
    return np.concatenate([np.ones((len(in_force), 1)), in_force[:, :-1]], axis=1)


@dataclass(frozen=True)
class Recipes:
    """Each recipe is a weighted mean of profiles. They are the rows of a sparse matrix `[recipe, profile]`."""

    start: Integers  # [recipe + 1]
    profile: Integers
    weight: Floats

    def mix(self, profiles: Expected) -> Expected:
        if len(self.profile) == len(self.start) - 1:
            return Expected(*(values[self.profile] if held(values) else ABSENT for values in profiles))
        from scipy.sparse import csr_array

        matrix = csr_array((self.weight, self.profile, self.start), shape=(len(self.start) - 1, len(profiles.deaths)))
        return Expected(*(matrix @ values if held(values) else ABSENT for values in profiles))
