"""The tables of amounts that several sections show."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from escompte.figures import Figure, Figures, figure_at
from escompte.reports.bar_charts import Step, waterfall
from escompte.reports.blocks import Grid, Row
from escompte.reports.chart import Chart
from escompte.reports.measures import is_short, measure_of
from escompte.reports.words import Words

MOST_COLUMNS = 7  # fit a page; more are carried over to another table
MOST_CHARTED = 12  # funds or entities with charts of their own
_NOISE = 1e-9  # as a share of the largest figure beside it


@dataclass(frozen=True)
class Line:
    """`key` gives its label and, unless it has its own way to `read` it, its figure."""

    key: str
    depth: int = 0
    is_total: bool = False
    read: Callable[[Any], Figure] | None = None

    def of(self, holder: Figures) -> Figure:
        return self.read(holder) if self.read else figure_at(holder, self.key)


def in_units(words: Words) -> str:
    return words.say("In {units}", units=words.units)


def noise_among(figures: Iterable[Figure]) -> float:
    """The size up to which a figure beside these is only rounding error."""
    return _NOISE * max((abs(figure or 0) for figure in figures), default=0)


def side_by_side(
    words: Words, title: str, lines: Iterable[Line], holders: Mapping[str, Figures], note: str = ""
) -> Iterator[Grid]:
    """A column for each holder. A line that is zero or null for them all is left out, unless it is a total."""
    read = [(line, [line.of(held) for held in holders.values()]) for line in lines]
    noise = noise_among(figure for _, figures in read for figure in figures)
    kept = [
        (line, figures)
        for line, figures in read
        if line.is_total or any(abs(figure or 0) > noise * (measure_of(line.key) == "amount") for figure in figures)
    ]
    for start in range(0, len(holders), MOST_COLUMNS):
        some = slice(start, start + MOST_COLUMNS)
        rows = [
            row_of(words, words.label(line.key), [line.key] * len(figures[some]), figures[some], line)
            for line, figures in kept
        ]
        yield Grid(title, note or in_units(words), ["", *list(holders)[some]], rows)


def listed(
    words: Words, title: str, keys: Iterable[str], holders: Mapping[str, Figures], total: Figures | None = None
) -> Grid:
    """A row for each holder. A column that is null for them all is left out."""
    kept = [key for key in keys if any(figure_at(held, key) is not None for held in holders.values())]
    rows = [
        row_of(words, name, kept, [figure_at(held, key) for key in kept], Line("", is_total=held is total))
        for name, held in [*holders.items(), *([(words.label("total"), total)] if total else [])]
    ]
    return Grid(title, in_units(words), ["", *map(words.label, kept)], rows)


def row_of(words: Words, name: str, keys: Sequence[str], figures: Sequence[Figure], look: Line | None = None) -> Row:
    """Each figure as its key measures it. A ratio below 100% is marked."""
    measured = list(zip(figures, map(measure_of, keys), strict=True))
    short = [place for place, pair in enumerate(measured, start=1) if is_short(*pair)]
    look = look or Line("")
    return Row([name, *(words.figure(*pair) for pair in measured)], look.depth, look.is_total, short)


def bridge(words: Words, name: str, title: str, lines: Figures, family: str) -> Chart:
    """From the first of the `lines` to the last, through those between. `family` prefixes their labels' keys."""
    found = dict(lines)
    ends, noise = (next(iter(found)), next(reversed(found))), noise_among(found.values())
    steps = [
        Step(words.label(f"{family}.{key}"), amount or 0, words.amount(amount, signed=key not in ends), key in ends)
        for key, amount in found.items()
        if key in ends or abs(amount or 0) > noise
    ]
    return waterfall((name, title, in_units(words)), steps, rise_is_good=True)


def bridge_lines(model: type[Figures], family: str) -> list[Line]:
    """The same as a table's lines: the first and the last are totals."""
    first, *_, last = keys = list(model.model_fields)
    ends = [key in (first, last) for key in keys]
    return [Line(f"{family}.{key}", int(not end), end, attrgetter(key)) for key, end in zip(keys, ends, strict=True)]


def total_of(figures: Sequence[Figure]) -> Figure:
    """Null if one of them is."""
    return None if None in figures else sum(filter(None, figures), 0.0)


def is_whole(lines: Figures | None) -> bool:
    """A bridge with a null in it would not add up."""
    return lines is not None and None not in dict(lines).values()
