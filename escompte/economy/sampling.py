"""Antithetic random numbers, and the standard error of a mean over them."""

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import LONGEST

DRAWS_A_YEAR = 4


def normal_draws(seed: int, first: int, count: int, years: int) -> Floats:
    """`[draw, year, scenario]` for scenarios `first` onwards. An odd scenario mirrors the even one before it.

    A draw depends on the seed, the scenario's number and the year alone. Each step of Philox's counter gives one
    year's four numbers, and each pair of scenarios owns 150 steps. NumPy keeps that raw stream the same in every
    release, which it does not promise of its normal sampler: hence Box-Muller.
    """
    first_pair, pairs = first // 2, (first + count + 1) // 2 - first // 2
    bits = np.random.Philox(key=seed, counter=first_pair * LONGEST).random_raw((pairs, LONGEST, DRAWS_A_YEAR))
    uniform = ((bits[:, :years].T >> np.uint64(12)) + 0.5) * 2.0**-52
    radius, angle = np.sqrt(-2 * np.log(uniform[:2])), 2 * np.pi * uniform[2:]
    normal = np.concatenate([radius * np.cos(angle), radius * np.sin(angle)])
    mirrored = np.stack([normal, -normal], axis=-1).reshape(DRAWS_A_YEAR, years, 2 * pairs)
    return np.ascontiguousarray(mirrored[:, :, first % 2 : first % 2 + count])


def pair_means(values: Floats) -> Floats:
    """Along the last axis, the mean of each whole antithetic pair: these are independent, scenarios are not."""
    whole = values.shape[-1] // 2 * 2
    return (values[..., 0:whole:2] + values[..., 1:whole:2]) / 2


def standard_error(values: Floats) -> float | None:
    """Of the mean of `[scenario]` values. It takes two pairs to estimate one."""
    pairs = pair_means(values)
    return float(pairs.std(ddof=1) / np.sqrt(len(values) / 2)) if len(pairs) > 1 else None
