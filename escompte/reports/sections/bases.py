"""Solvency on other bases: without the volatility adjustment, and under each regime with the step by cause."""

from collections.abc import Iterator, Mapping

from escompte.figures import Valuation
from escompte.figures.solvency import Position, RegimeComparison
from escompte.reports import bar_charts
from escompte.reports.bar_charts import Step
from escompte.reports.blocks import Block, Grid, Heading, Row
from escompte.reports.chart import Chart
from escompte.reports.holders import solvent_holders
from escompte.reports.sections.capital import TOTALS, steps_of
from escompte.reports.sections.grids import MOST_COLUMNS, in_units, noise_among, row_of
from escompte.reports.summary import holder_name
from escompte.reports.words import Words

_POSITION = ("eligible_scr", "scr", "ratio")


def blocks(result: Valuation, words: Words) -> Iterator[Block]:
    holders = solvent_holders(result)
    rows = []
    for name, held in holders.items():
        own, other = (held.own_funds.eligible_scr, held.scr.total, held.ratio), held.without_volatility_adjustment
        if other and other.ratio is not None and other.ratio != held.ratio:
            rows.append(row_of(words, holder_name(name, words), _POSITION * 2, [*own, *_position(other)]))
    if rows:
        yield _paired(words.say("The volatility adjustment"), [words.say("With"), words.say("Without")], rows, words)
    compared = {name: held.regimes for name, held in holders.items() if held.regimes}
    if compared := {name: one for name, one in compared.items() if None not in (one.current.ratio, one.revised.ratio)}:
        yield Heading(words.say("From the rules of 2016 to those of 2027"))
        yield from _regimes(compared, words)


def _regimes(compared: Mapping[str, RegimeComparison], words: Words) -> Iterator[Block]:
    """The first holder's change is charted, and its SCR is detailed."""
    years = [words.label("regimes.current"), words.label("regimes.revised")]
    rows = [
        row_of(words, holder_name(name, words), _POSITION * 2, [*_position(one.current), *_position(one.revised)])
        for name, one in compared.items()
    ]
    yield _paired("", years, rows, words)
    holder, first = next(iter(compared.items()))
    yield _causes(holder, first, words)
    for start in range(0, len(compared) if len(compared) > 1 else 0, MOST_COLUMNS):
        yield _points(dict(list(compared.items())[start : start + MOST_COLUMNS]), words)
    yield _charges(holder, first, words)


def _charges(holder: str, found: RegimeComparison, words: Words) -> Grid:
    sides = [steps_of(found.current_scr), steps_of(found.revised_scr)]
    noise, rows = noise_among(sides[0].values()), []
    for key in sides[0]:
        before, after = (side[key] or 0.0 for side in sides)
        if max(abs(before), abs(after)) > noise:
            cells = [words.amount(before), words.amount(after), words.amount(after - before, signed=True)]
            # These charges are laid out as an entity's, so a group's other sectors are in what is left.
            label = words.say("Other") if key == "unexplained" else words.label(f"scr.{key}")
            rows.append(Row([label, *cells], is_total=key in TOTALS))
    header = ["", words.label("regimes.current"), words.label("regimes.revised"), words.say("Change")]
    return Grid(words.say("SCR: {name}", name=holder_name(holder, words)), in_units(words), header, rows)


def _position(position: Position) -> list[float | None]:
    return [getattr(position, key) for key in _POSITION]


def _paired(title: str, spans: list[str], rows: list[Row], words: Words) -> Grid:
    header = [words.label(key) for key in ("own_funds", "scr", "ratio")]
    return Grid(title, in_units(words), ["", *header, *header], rows, spans=spans)


def _causes(holder: str, found: RegimeComparison, words: Words) -> Chart:
    first, last = (
        Step(words.label(f"regimes.{key}"), ratio or 0, words.percent(ratio, 1), is_total=True)
        for key, ratio in (("current", found.current.ratio), ("revised", found.revised.ratio))
    )
    steps = [
        Step(words.label(f"causes.{cause}"), step.ratio, words.points(step.ratio))
        for cause, step in found.steps.items()
        if step.ratio
    ]
    title, note = words.say("Ratio: {name}", name=holder_name(holder, words)), words.say("Each cause after those above")
    return bar_charts.waterfall((f"regimes/{holder}", title, note), [first, *steps, last], rise_is_good=True)


def _points(compared: Mapping[str, RegimeComparison], words: Words) -> Grid:
    causes = next(iter(compared.values())).steps
    rows = [
        Row([words.label(f"causes.{cause}"), *(words.points(one.steps[cause].ratio) for one in compared.values())], 1)
        for cause in causes
    ]
    changes = ((one.revised.ratio or 0) - (one.current.ratio or 0) for one in compared.values())
    rows.append(Row([words.label("total"), *map(words.points, changes)], is_total=True))
    header = ["", *(holder_name(name, words) for name in compared)]
    return Grid(words.say("The change in each ratio, by cause"), "", header, rows)
