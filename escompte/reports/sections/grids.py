"""The tables of amounts that several sections show."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from escompte.figures import Figures, figure_at
from escompte.reports.bar_charts import Step, waterfall
from escompte.reports.blocks import Grid, Row
from escompte.reports.chart import Chart
from escompte.reports.measures import measure_of
from escompte.reports.words import Words

MOST_COLUMNS = 7  # fit a page; more are carried over to another table
MOST_CHARTED = 12  # funds or entities with charts of their own


@dataclass(frozen=True)
class Line:
    key: str
    depth: int = 0
    is_total: bool = False


def in_units(words: Words) -> str:
    return words.say("In {units}", units=words.units)


def shown(words: Words, key: str, figure: float | None) -> str:
    return words.figure(figure, measure_of(key))


def side_by_side(words: Words, title: str, lines: Iterable[Line], holders: Mapping[str, Figures]) -> Iterator[Grid]:
    """A column for each holder. A line that is zero or null for them all is left out, unless it is a total."""
    kept = [line for line in lines if line.is_total or any(figure_at(held, line.key) for held in holders.values())]
    names = list(holders)
    for start in range(0, len(names), MOST_COLUMNS):
        some = names[start : start + MOST_COLUMNS]
        rows = [
            Row(
                [words.label(line.key), *(shown(words, line.key, figure_at(holders[name], line.key)) for name in some)],
                line.depth,
                line.is_total,
            )
            for line in kept
        ]
        yield Grid(title, in_units(words), ["", *some], rows)


def listed(
    words: Words, title: str, keys: Iterable[str], holders: Mapping[str, Figures], total: Figures | None = None
) -> Grid:
    """A row for each holder. A column that is null for them all is left out."""
    kept = [key for key in keys if any(figure_at(held, key) is not None for held in holders.values())]
    rows = [
        Row([name, *(shown(words, key, figure_at(held, key)) for key in kept)], is_total=held is total)
        for name, held in [*holders.items(), *([(words.label("total"), total)] if total else [])]
    ]
    return Grid(title, in_units(words), ["", *map(words.label, kept)], rows)


def bridge(words: Words, name: str, title: str, lines: Figures, family: str) -> Chart:
    """From the first of the `lines` to the last, through those between. `family` prefixes their labels' keys."""
    found = dict(lines)
    ends = (next(iter(found)), next(reversed(found)))
    noise = 1e-9 * max(abs(amount or 0) for amount in found.values())
    steps = [
        Step(words.label(f"{family}.{key}"), amount or 0, words.amount(amount, signed=key not in ends), key in ends)
        for key, amount in found.items()
        if key in ends or abs(amount or 0) > noise
    ]
    return waterfall((name, title, in_units(words)), steps, rise_is_good=True)
