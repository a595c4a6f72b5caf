"""A study's set of scenarios: measured once over all of them, then rebuilt block by block wherever needed."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats
from escompte.economy import hull_white
from escompte.economy.hull_white import Dynamics, Paths
from escompte.economy.sampling import pair_means
from escompte.figures import MartingaleTest

TESTED_BOND_TERM = 10
_CHUNK = 512


@dataclass(frozen=True)
class Generator:
    """All that the scenarios depend on. With a count of 0, there is only the certainty equivalent."""

    dynamics: Dynamics
    seed: int
    count: int
    years: int
    longest_term: int  # of the bonds that need a price


@dataclass(frozen=True)
class ScenarioSet:
    """The means over all scenarios. Dividing by them makes every buy-and-hold price exact, on any curve."""

    generator: Generator
    deflator: Floats  # [year]
    equity: Floats  # [year]
    property: Floats  # [year]
    bonds: Floats  # [year, term] mean of the rescaled deflator × exp(−B x), from a term of 1
    tests: dict[str, MartingaleTest]

    def block(self, first: int, count: int) -> Paths:
        """Rescaled paths. The certainty equivalent is the path on which every factor is 1."""
        generator = self.generator
        if not generator.count:
            ones = np.ones((generator.years + 1, 1))
            return Paths(0 * ones, ones, ones, ones)
        raw = hull_white.simulate(generator.dynamics, generator.seed, first, count, generator.years)
        return Paths(
            x=raw.x,
            deflator=raw.deflator / self.deflator[:, None],
            equity=raw.equity / self.equity[:, None],
            property=raw.property / self.property[:, None],
        )


def certainty_equivalent(generator: Generator) -> ScenarioSet:
    ones = np.ones(generator.years + 1)
    still = Generator(Dynamics(0, 0, 0, 0, 0, 0, 0), 0, 0, generator.years, generator.longest_term)
    return ScenarioSet(still, ones, ones, ones, np.ones((len(ones), generator.longest_term)), {})


def measure(generator: Generator) -> ScenarioSet:
    """Go through all the scenarios, a chunk at a time, for their means and their martingale tests."""
    dynamics, years, count = generator.dynamics, generator.years, generator.count
    terms = np.arange(1.0, generator.longest_term + 1)
    sensitivity = dynamics.sensitivity(terms)
    convexity = hull_white.bond_convexity(dynamics, years, terms)[:, TESTED_BOND_TERM - 1, None]
    bonds = np.zeros((years + 1, len(terms)))
    tallies = {name: _Tally(years) for name in ("deflator", "bond", "equity", "property")}
    for first in range(0, count, _CHUNK):
        paths = hull_white.simulate(dynamics, generator.seed, first, min(_CHUNK, count - first), years)
        for year in range(years + 1):
            bonds[year] += (paths.deflator[year] * np.exp(-sensitivity[:, None] * paths.x[year])).sum(axis=1)
        tallies["deflator"].add(paths.deflator)
        tallies["bond"].add(paths.deflator * np.exp(-sensitivity[TESTED_BOND_TERM - 1] * paths.x) / convexity)
        tallies["equity"].add(paths.equity)
        tallies["property"].add(paths.property)
    return ScenarioSet(
        generator=generator,
        deflator=tallies["deflator"].total / count,
        equity=tallies["equity"].total / count,
        property=tallies["property"].total / count,
        bonds=bonds / tallies["deflator"].total[:, None],
        tests={name: tally.test(count) for name, tally in tallies.items()},
    )


class _Tally:
    """Running sums by year of a quantity whose mean should be 1."""

    def __init__(self, years: int) -> None:
        self.total, self._gaps, self._squares = np.zeros((3, years + 1))

    def add(self, values: Floats) -> None:
        gaps = pair_means(values) - 1
        self.total += values.sum(axis=1)
        self._gaps += gaps.sum(axis=1)
        self._squares += (gaps**2).sum(axis=1)

    def test(self, count: int) -> MartingaleTest:
        mean, pairs = self.total[1:] / count, count // 2
        if pairs < 2:
            return MartingaleTest(mean=mean.tolist(), standard_error=[None] * len(mean), worst_deviation=None)
        variance = np.maximum(self._squares - self._gaps**2 / pairs, 0)[1:] / (pairs - 1)
        error = np.sqrt(variance / (count / 2))
        deviation = np.abs(mean - 1) / np.maximum(error, 1e-12)
        return MartingaleTest(mean=mean.tolist(), standard_error=error.tolist(), worst_deviation=deviation.max())
