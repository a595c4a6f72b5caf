"""Antithetic random numbers, and the standard error of a mean over them."""

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import LONGEST

DRAWS_A_YEAR = 4
CHUNK = 512  # scenarios at a time, when going through a whole set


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


def lower_root(covariance: Floats) -> Floats:
    """Cholesky's factor. NumPy's refuses a singular matrix, and may round differently with the number of threads."""
    root = np.zeros_like(covariance)
    for column in range(len(root)):
        rest = covariance[column:, column] - (root[column:] * root[column]).sum(axis=1)
        if rest[0] > 1e-12:
            root[column:, column] = rest / np.sqrt(rest[0])
    return root


def whitening(seed: int, count: int, years: int) -> Floats:
    """The lower-triangular matrix that gives a set's draws, taken year by year, an exactly unit covariance.

    Chance correlations between one year's draws and the next are what a fund that trades every year turns into
    leakage. A small set has too few pairs to correct every year, and corrects the first ones only.
    """
    pairs = count // 2
    size = min(years, pairs // (2 * DRAWS_A_YEAR)) * DRAWS_A_YEAR
    covariance = np.zeros((size, size))
    for first in range(0, 2 * pairs, CHUNK):
        draws = _by_year(normal_draws(seed, first, min(CHUNK, 2 * pairs - first), years))[:size, ::2].copy()
        covariance += np.einsum("is,js->ij", draws, draws) / pairs
    root, inverse = lower_root(covariance), np.eye(size)
    for row in range(size):
        inverse[row] = (inverse[row] - (root[row, :row, None] * inverse[:row]).sum(axis=0)) / root[row, row]
    return inverse


def whitened(draws: Floats, matrix: Floats) -> Floats:
    flat = _by_year(draws)
    flat[: len(matrix)] = np.einsum("ij,js->is", matrix, flat[: len(matrix)])
    return flat.reshape(-1, DRAWS_A_YEAR, flat.shape[1]).transpose(1, 0, 2)


def _by_year(draws: Floats) -> Floats:
    return draws.transpose(1, 0, 2).copy().reshape(-1, draws.shape[2])


def pair_means(values: Floats) -> Floats:
    """Along the last axis, the mean of each whole antithetic pair: these are independent, scenarios are not."""
    whole = values.shape[-1] // 2 * 2
    return (values[..., 0:whole:2] + values[..., 1:whole:2]) / 2


def standard_error(values: Floats) -> float | None:
    """Of the mean of `[scenario]` values. It takes two pairs to estimate one."""
    pairs = pair_means(values)
    return float(pairs.std(ddof=1) / np.sqrt(len(values) / 2)) if len(pairs) > 1 else None
