"""The regulatory mortality tables of France (orders of 20 December 2005 and 1 August 2006), from pymort."""

from functools import cache

import numpy as np

from escompte.arrays import Floats

# The Society of Actuaries' table numbers. THV and TFV are TH and TF with the age shifts for survival benefits.
BY_AGE = {"TH00-02": 1580, "TF00-02": 1579, "THV00-02": 2709, "TFV00-02": 2708}
BY_GENERATION = {"TGH05": 1578, "TGF05": 1577}
NAMES = (*BY_AGE, *BY_GENERATION)
FIRST_GENERATION, LAST_GENERATION = 1900, 2005


@cache
def death_rates(name: str) -> Floats:
    """`[age]` or `[generation − 1900, age]`, from age 0. The last rate is 1; NaN marks an age that is not given."""
    from pymort import MortXML

    values = MortXML.from_id({**BY_AGE, **BY_GENERATION}[name]).Tables[0].Values["vals"]
    if name in BY_AGE:
        return np.asarray(values.to_numpy(), dtype=float)
    survivors = values.unstack().to_numpy().T
    # A generation's column starts at its age in 1996, and may stop before the last age once nobody is left.
    started = np.logical_or.accumulate(survivors > 0, axis=1)
    survivors = np.nan_to_num(survivors)
    following = np.pad(survivors[:, 1:], ((0, 0), (0, 1)))
    rates = 1 - np.divide(following, survivors, out=np.zeros_like(survivors), where=survivors > 0)
    return np.where(started, rates, np.nan)
