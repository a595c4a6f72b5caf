"""Each point's schedule, year by year and run by run, laid out for the kernels.

Year 0 is the valuation date: nothing is credited and nobody dies, but a mass lapse is paid and the first premium
comes in.
"""

from collections.abc import Sequence

import numpy as np

from escompte.arrays import Floats, Integers
from escompte.book.book import Book
from escompte.book.exit_shock import NO_SHOCK, ExitShock, from_year_zero
from escompte.book.expected import Expected
from escompte.study.model import Product
from gpu_kernels import cell
from gpu_kernels.absent import held
from gpu_kernels.points import Points, Schedules

_FIELDS = cell.Schedule._fields

# By field of `cell.Schedule`, `[recipe, year]`.
ByRecipe = dict[str, Floats]


def by_recipe(expected: Expected) -> ByRecipe:
    """From shares of what there was at first, to the rates that the cell formula applies to what is left."""
    remaining = expected.in_force + expected.matures
    rates = {
        "death": _share(expected.deaths, expected.deaths + remaining),
        "matures": _share(expected.matures, remaining),
    }
    if held(expected.reserve):
        rates |= {
            "pays_next": _share(expected.paying, expected.in_force),
            "converts": _share(expected.converts, expected.matures),
            "buys": _share(np.ones(1), expected.annuity + expected.reserve),
            **{name: getattr(expected, name) for name in _FIELDS[_FIELDS.index("claim") :]},
        }
    return rates


def lay_out(
    book: Book, points: Points, runs: Sequence[tuple[ExitShock, ByRecipe, ByRecipe]], base: tuple[ByRecipe, ByRecipe]
) -> Schedules:
    """Each run comes with the rates of plain savings and of covers under its shock; `base` has them under none."""
    calendar = _Calendar(book.last_year)
    usual = _columns(book, calendar, NO_SHOCK, *base)
    groups = book.slices.in_group[book.points.in_slice]
    by_run = [
        usual
        if shock == NO_SHOCK
        else np.where(shock.strikes(groups)[:, None], _columns(book, calendar, shock, *rates), usual)
        for shock, *rates in runs
    ]
    columns = tuple(
        np.stack([run[segment.members][:, segment.trace.fields("year")] for run in by_run]).astype(np.int32, order="C")
        for segment in points.segments
    )
    return Schedules(calendar.table(), columns)


def savings_lapses(book: Book, shock: ExitShock) -> tuple[Floats, Floats]:
    """From year 0: the structural rates `[profile, year]`, and the factor on the whole rate `[1, year]`."""
    factor = np.full((1, book.horizon), shock.lapse_factor)
    return from_year_zero(shock.mass_lapse, book.lapse_rates), from_year_zero(1, factor)


def _columns(book: Book, calendar: "_Calendar", shock: ExitShock, savings: ByRecipe, covers: ByRecipe) -> Integers:
    """`[point, Schedule field]`. What a point has no use for reads the column of zeros."""
    points = book.points
    columns = np.zeros((len(points), len(_FIELDS)), dtype=np.int64)

    def read(name: str, chosen: Integers, profiles: Floats, profile: Integers) -> None:
        if len(chosen):
            columns[chosen, _FIELDS.index(name)] = calendar.add(profiles) + profile[chosen]

    plain = np.flatnonzero(~points.is_cover)
    for chosen, rates in ((plain, savings), (np.flatnonzero(points.is_cover), covers)):
        for name, profiles in rates.items():
            read(name, chosen, profiles, points.recipe)
    years = np.arange(book.horizon + 1)
    read("pays_next", plain, np.where(years < years[:, None], 1.0, 0.0), np.minimum(points.premium_years, book.horizon))
    lapsing = np.flatnonzero(book.classes.product[book.slices.in_class[points.in_slice]] == Product.SAVINGS)
    structural, factor = savings_lapses(book, shock)
    read("lapse", lapsing, structural, book.slices.lapse_profile[points.in_slice])
    read("lapse_factor", lapsing, factor, 0 * points.recipe)
    return columns


class _Calendar:
    """Profiles `[profile, year]` laid side by side as the columns of one table, each array once."""

    def __init__(self, last_year: int) -> None:
        self._years = last_year + 1
        self._width = 1
        self._blocks: dict[int, tuple[int, Floats]] = {}

    def add(self, profiles: Floats) -> int:
        """Returns the first column."""
        if id(profiles) not in self._blocks:
            self._blocks[id(profiles)] = (self._width, profiles)
            self._width += len(profiles)
        return self._blocks[id(profiles)][0]

    def table(self) -> Floats:
        table = np.zeros((self._years, self._width))
        for first, profiles in self._blocks.values():
            table[: profiles.shape[1], first : first + len(profiles)] = profiles.T[: self._years]
        return table


def _share(part: Floats, whole: Floats) -> Floats:
    return np.divide(part, whole, out=np.zeros_like(whole), where=whole > 1e-250)
