"""Each point's exits and premiums, year by year and run by run, laid out for the kernels.

Year 0 is the valuation date: nothing is credited and nobody dies, but a mass lapse is paid and the first premium
comes in.
"""

from collections.abc import Sequence

import numpy as np

from escompte.arrays import Floats, Integers
from escompte.projection.book import Book, Classes
from escompte.projection.runs import ExitShock, Run
from gpu_kernels import cell
from gpu_kernels.points import Points


class _Calendar:
    """Profiles `[profile, year]` laid side by side as the columns of one table."""

    def __init__(self) -> None:
        self.blocks: list[Floats] = []

    def add(self, profiles: Floats, profile: Integers) -> Integers:
        """Returns each point's column."""
        first = sum(map(len, self.blocks))
        self.blocks.append(profiles)
        return first + profile


def points_of(book: Book, classes: Classes, runs: Sequence[Run]) -> Points:
    horizon = book.death_rates.shape[1]
    years, lengths = np.arange(horizon + 1), np.arange(horizon + 2)[:, None]
    calendar = _Calendar()
    matures = calendar.add(np.where((years == lengths) & (years > 0), 1.0, 0.0), np.minimum(book.term, horizon + 1))
    pays_next = calendar.add(np.where(years < lengths, 1.0, 0.0), np.minimum(book.premium_years, horizon))

    def schedule(shock: ExitShock) -> Integers:
        deaths = book.death_rates * shock.mortality_factor
        deaths[:, 0] += shock.first_year_deaths
        factor = np.full((1, horizon), shock.lapse_factor)
        fields = cell.Schedule(
            death=calendar.add(_from_year_zero(0, np.minimum(deaths, 1)), book.death_profile),
            lapse=calendar.add(_from_year_zero(shock.mass_lapse, book.lapse_rates), book.lapse_profile),
            lapse_factor=calendar.add(_from_year_zero(1, factor), np.zeros(book.size, dtype=np.int64)),
            matures=matures,
            pays_next=pays_next,
        )
        return np.stack(fields, axis=1)

    columns = np.empty((len(runs), book.size, len(cell.Schedule._fields)), dtype=np.int32)
    columns[:] = schedule(ExitShock())
    for index, run in enumerate(runs):
        if run.exits:
            struck = _struck_points(book, run.exits)
            columns[index, struck] = schedule(run.exits)[struck]
    return Points(classes.start, book.opening, book.terms, np.concatenate(calendar.blocks).T.copy(), columns)


def _from_year_zero(at_once: float, profiles: Floats) -> Floats:
    return np.concatenate([np.full((len(profiles), 1), at_once), profiles], axis=1)


def _struck_points(book: Book, shock: ExitShock) -> Integers:
    if shock.groups is None:
        return np.arange(book.size)
    struck = np.isin(np.arange(len(book.groups)), shock.groups)
    return np.flatnonzero(np.repeat(struck, np.diff(book.groups.start)))
