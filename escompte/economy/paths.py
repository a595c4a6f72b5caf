"""Scenarios as factors on a curve's own forward values, so that one set of paths serves every curve."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats, Integers


@dataclass(frozen=True)
class Paths:
    """From year 0. Each is `[year, scenario]` unless stated."""

    factors: Floats  # [year, factor, scenario] what moves the logarithm of bond prices, through `Loadings`
    deflator: Floats  # over the curve's discount factor
    equity: Floats  # deflated total-return index
    property: Floats

    def part(self, first: int, count: int) -> "Paths":
        return Paths(*(values[..., first : first + count] for values in vars(self).values()))


def side_by_side(blocks: Sequence[Paths]) -> Paths:
    return Paths(*(np.concatenate(parts, axis=-1) for parts in zip(*(vars(b).values() for b in blocks), strict=True)))


@dataclass(frozen=True)
class Loadings:
    """The logarithm of a bond's price moves by a weighted sum of one or two factors. Both are `[part, term]`."""

    factor: Integers
    weight: Floats

    def moves(self, factors: Floats) -> Floats:
        """`[factor, scenario]` to `[term, scenario]`."""
        return np.exp((self.weight[..., None] * factors[self.factor]).sum(axis=0))


@dataclass(frozen=True)
class ScenarioTable:
    """The user's own scenarios. Each factor is the logarithm of a bond's price over its forward price."""

    paths: Paths
    terms: Floats  # [factor]

    @property
    def count(self) -> int:
        return int(self.paths.deflator.shape[1])

    def loadings(self, terms: Floats) -> Loadings:
        """The spread over forward rates is straight between the table's terms, and flat beyond them."""
        place = np.interp(terms, self.terms, np.arange(len(self.terms)))
        factor = np.stack([np.floor(place), np.ceil(place)]).astype(np.int64)
        late = place - factor[0]
        return Loadings(factor, np.stack([1 - late, late]) * terms / self.terms[factor])
