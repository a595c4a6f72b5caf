"""Antithetic random numbers, and the standard error of a mean over them."""

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import LONGEST

DRAWS_A_YEAR = 4
CHUNK = 512  # scenarios at a time, when going through a whole set
_BAND = 16  # rows of a triangular matrix at a time, so as to skip most of its zeros


def normal_draws(seed: int, first: int, count: int, years: int) -> Floats:
    """`[draw, year, scenario]` for scenarios `first` onwards. An odd scenario mirrors the even one before it."""
    even = _even_draws(seed, first // 2, (first + count + 1) // 2 - first // 2, years)
    mirrored = np.stack([even, -even], axis=-1).reshape(years, DRAWS_A_YEAR, -1)
    return mirrored.transpose(1, 0, 2)[:, :, first % 2 : first % 2 + count]


def _even_draws(seed: int, first_pair: int, pairs: int, years: int) -> Floats:
    """`[year and draw, pair]`.

    A draw depends on the seed, the scenario's number and the year alone. Each step of Philox's counter gives one
    year's four numbers, and each pair of scenarios owns 150 steps. NumPy keeps that raw stream the same in every
    release, which it does not promise of its normal sampler: hence Box-Muller.
    """
    bits = np.random.Philox(key=seed, counter=first_pair * LONGEST).random_raw((pairs, LONGEST, DRAWS_A_YEAR))
    uniform = ((np.ascontiguousarray(bits[:, :years].transpose(1, 2, 0)) >> np.uint64(12)) + 0.5) * 2.0**-52
    radius, angle = np.sqrt(-2 * np.log(uniform[:, :2])), 2 * np.pi * uniform[:, 2:]
    return np.concatenate([radius * np.cos(angle), radius * np.sin(angle)], axis=1).reshape(-1, pairs)


def lower_root(covariance: Floats) -> Floats:
    """Cholesky's factor. NumPy's refuses a singular matrix, and may round differently with the number of threads."""
    root = np.zeros_like(covariance)
    for column in range(len(root)):
        rest = covariance[column:, column] - np.einsum("ij,j->i", root[column:, :column], root[column, :column])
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
    covariance = np.zeros((size, size))  # on and below the diagonal
    for first in range(0, pairs, CHUNK // 2):
        draws = _even_draws(seed, first, min(CHUNK // 2, pairs - first), years)
        for band in _bands(size):
            covariance[band, : band.stop] += np.einsum("is,js->ij", draws[band], draws[: band.stop]) / pairs
    root, inverse = lower_root(covariance), np.eye(size)
    for row in range(size):
        inverse[row] = (inverse[row] - np.einsum("i,ij->j", root[row, :row], inverse[:row])) / root[row, row]
    return inverse


def whitened(draws: Floats, matrix: Floats) -> Floats:
    flat = draws.transpose(1, 0, 2).copy().reshape(-1, draws.shape[2])
    for band in _bands(len(matrix)):
        flat[band] = np.einsum("ij,js->is", matrix[band, : band.stop], flat[: band.stop])
    return flat.reshape(-1, DRAWS_A_YEAR, flat.shape[1]).transpose(1, 0, 2)


def _bands(size: int) -> list[slice]:
    """From the last rows to the first, which they read."""
    return [slice(max(stop - _BAND, 0), stop) for stop in range(size, 0, -_BAND)]


def pair_means(values: Floats) -> Floats:
    """Along the last axis, the mean of each whole antithetic pair: these are independent, scenarios are not."""
    whole = values.shape[-1] // 2 * 2
    return (values[..., 0:whole:2] + values[..., 1:whole:2]) / 2


def standard_error(values: Floats) -> float | None:
    """Of the mean of `[scenario]` values. It takes two pairs to estimate one."""
    pairs = pair_means(values)
    return float(pairs.std(ddof=1) / np.sqrt(len(values) / 2)) if len(pairs) > 1 else None
