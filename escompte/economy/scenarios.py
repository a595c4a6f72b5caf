"""A study's set of scenarios: measured once over all of them, then rebuilt block by block wherever needed."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats
from escompte.economy import hull_white, indices, sampling
from escompte.economy.hull_white import Dynamics
from escompte.economy.paths import Loadings, Paths, ScenarioTable
from escompte.economy.sampling import CHUNK, pair_means
from escompte.figures import MartingaleTest

TESTED_BOND_TERM = 10


@dataclass(frozen=True)
class Generator:
    """All that the scenarios depend on. With a count of 0, there is only the certainty equivalent."""

    dynamics: Dynamics
    seed: int
    count: int
    years: int
    longest_term: int  # of the bonds that need a price
    rescale: bool = True
    table: ScenarioTable | None = None  # in place of the dynamics and the seed

    @property
    def terms(self) -> Floats:
        return np.arange(1.0, self.longest_term + 1)

    def loadings(self) -> Loadings:
        if self.table:
            return self.table.loadings(self.terms)
        return Loadings(np.zeros((1, self.longest_term), dtype=np.int64), -self.dynamics.sensitivity(self.terms)[None])

    def convexity(self) -> Floats:
        """`[year, term]`: what a bond's move is divided by, in theory, to make its deflated price a martingale."""
        if self.table:
            return np.ones((self.years + 1, self.longest_term))
        return hull_white.bond_convexity(self.dynamics, self.years, self.terms)

    def paths(self, first: int, count: int, whitening: Floats | None = None) -> Paths:
        if self.table:
            return self.table.paths.part(first, count)
        draws = sampling.normal_draws(self.seed, first, count, self.years)
        return hull_white.simulate(self.dynamics, draws if whitening is None else sampling.whitened(draws, whitening))


@dataclass(frozen=True)
class ScenarioSet:
    """What cuts the sampling error. It makes every buy-and-hold price exact, on any curve."""

    generator: Generator
    whitening: Floats | None
    deflator: Floats  # [year]
    indices: Floats | None  # for equity and for property, the corrections of `indices.fit`
    bonds: Floats  # [year, term] mean of the rescaled deflator × the bond's move, from a term of 1
    tests: dict[str, MartingaleTest]

    def block(self, first: int, count: int) -> Paths:
        """Rescaled paths. The certainty equivalent is the path on which nothing moves."""
        if not self.generator.count:
            ones = np.ones((self.generator.years + 1, 1))
            return Paths(0 * ones[:, None], ones, ones, ones)
        raw = self.generator.paths(first, count, self.whitening)
        if self.indices is None:
            return raw
        equity, property_ = map(indices.corrected, (raw.equity, raw.property), self.indices)
        return Paths(raw.factors, raw.deflator / self.deflator[:, None], equity, property_)


def certainty_equivalent(generator: Generator) -> ScenarioSet:
    return _as_drawn(Generator(Dynamics(0, 0, 0, 0, 0, 0, 0), 0, 0, generator.years, generator.longest_term), {})


def measure(generator: Generator) -> ScenarioSet:
    """Go through all the scenarios, a chunk at a time: once for their martingale tests, once for their means."""
    drawn = _as_drawn(generator, _martingale_tests(generator))
    if not generator.rescale:
        return drawn
    years, count, loadings = generator.years, generator.count, generator.loadings()
    whitening = None if generator.table else sampling.whitening(generator.seed, count, years)
    deflator, bonds = np.zeros(years + 1), np.zeros((years + 1, generator.longest_term))
    levels = np.empty((2, years + 1, count))
    for first in range(0, count, CHUNK):
        paths = generator.paths(first, min(CHUNK, count - first), whitening)
        levels[..., first : first + CHUNK] = paths.equity, paths.property
        deflator += paths.deflator.sum(axis=1)
        for year in range(years + 1):
            bonds[year] += (paths.deflator[year] * loadings.moves(paths.factors[year])).sum(axis=1)
    corrections = np.stack([indices.fit(index) for index in levels])
    return ScenarioSet(generator, whitening, deflator / count, corrections, bonds / deflator[:, None], drawn.tests)


def _as_drawn(generator: Generator, tests: dict[str, MartingaleTest]) -> ScenarioSet:
    return ScenarioSet(generator, None, np.ones(generator.years + 1), None, generator.convexity(), tests)


def _martingale_tests(generator: Generator) -> dict[str, MartingaleTest]:
    term, every = slice(TESTED_BOND_TERM - 1, TESTED_BOND_TERM), generator.loadings()
    loadings, convexity = Loadings(every.factor[:, term], every.weight[:, term]), generator.convexity()[:, term]
    tallies = {name: _Tally(generator.years) for name in ("deflator", "bond", "equity", "property")}
    for first in range(0, generator.count, CHUNK):
        paths = generator.paths(first, min(CHUNK, generator.count - first))
        tallies["deflator"].add(paths.deflator)
        tallies["bond"].add(
            paths.deflator * np.concatenate([loadings.moves(year) for year in paths.factors]) / convexity
        )
        tallies["equity"].add(paths.equity)
        tallies["property"].add(paths.property)
    return {name: tally.test(generator.count) for name, tally in tallies.items()}


class _Tally:
    """Running sums by year of a quantity whose mean should be 1."""

    def __init__(self, years: int) -> None:
        self._total, self._gaps, self._squares = np.zeros((3, years + 1))

    def add(self, values: Floats) -> None:
        gaps = pair_means(values) - 1
        self._total += values.sum(axis=1)
        self._gaps += gaps.sum(axis=1)
        self._squares += (gaps**2).sum(axis=1)

    def test(self, count: int) -> MartingaleTest:
        mean, pairs = self._total[1:] / count, count // 2
        if pairs < 2:
            return MartingaleTest(mean=mean.tolist(), standard_error=[None] * len(mean), worst_deviation=None)
        variance = np.maximum(self._squares - self._gaps**2 / pairs, 0)[1:] / (pairs - 1)
        error = np.sqrt(variance / (count / 2))
        # The floor keeps a table's rounding from failing a year in which nothing is random.
        deviation = np.abs(mean - 1) / np.maximum(error, 1e-6)
        return MartingaleTest(mean=mean.tolist(), standard_error=error.tolist(), worst_deviation=deviation.max())
