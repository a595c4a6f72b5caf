"""The group: its cover, what each entity brings to it, and its ratio by other methods."""

from collections.abc import Iterator
from dataclasses import replace

from escompte.figures import GroupFigures, Valuation
from escompte.figures.group import Alternative, Unavailable
from escompte.reports import bar_charts
from escompte.reports.bar_charts import Step
from escompte.reports.blocks import Block, Grid, Row
from escompte.reports.chart import Chart
from escompte.reports.sections import balance, capital
from escompte.reports.sections.grids import (
    MOST_CHARTED,
    Line,
    bridge,
    in_units,
    is_whole,
    listed,
    side_by_side,
    total_of,
)
from escompte.reports.table import GROUP
from escompte.reports.words import Words

_COVER = (*balance.TO_THE_RATIO, Line("scr.minimum"), Line("minimum_ratio"))
_BROUGHT = ("own_funds", "unavailable", "solo_requirement", "contribution")


def blocks(result: Valuation, words: Words) -> Iterator[Block]:
    group = result.group
    if group is None:
        return
    column = {words.say("Group"): group}
    yield from side_by_side(words, words.say("Own funds and cover"), _COVER, column)
    if group.contributions:
        yield _entities(group, words)
    if group.bridge and is_whole(group.bridge):
        title = words.say("From the entities’ own funds to the group’s")
        yield bridge(words, f"own_funds/{GROUP}", title, group.bridge, "group.bridge")
    if group.unavailable and any(dict(group.unavailable).values()):
        lines = [Line(f"unavailable.{item}") for item in Unavailable.model_fields]
        yield from side_by_side(words, words.say("Own funds that cannot cover the group’s losses"), lines, column)
    if group.diversification is not None and group.scr.total and 1 < len(group.contributions) <= MOST_CHARTED:
        yield _diversification(group, words)
    if group.scr.gross.basic:
        yield capital.waterfall(GROUP, group.scr, words)
    others = {key: getattr(group, key) for key in ("method_2", "funds_ring_fenced")}
    if others := {words.label(key): other for key, other in others.items() if other and other.ratio is not None}:
        used = Alternative(own_funds=group.own_funds.eligible_scr, scr=group.scr.total, ratio=group.ratio)
        methods = {words.label("method_1"): used, **others}
        grid = listed(words, words.say("The group by other methods"), Alternative.model_fields, methods)
        yield replace(grid, rows=[replace(grid.rows[0], is_total=True), *grid.rows[1:]])


def _entities(group: GroupFigures, words: Words) -> Grid:
    parts, rows = group.contributions, []
    for name, part in parts.items():
        cells = [
            words.label(f"treatment.{part.treatment}"),
            words.percent(part.share, 1),
        ]
        rows.append(Row([name, *cells, *(words.amount(getattr(part, key)) for key in _BROUGHT)]))
    sums = (total_of([getattr(part, key) for part in parts.values()]) for key in _BROUGHT)
    rows.append(Row([words.label("total"), "", "", *map(words.amount, sums)], is_total=True))
    header = ["", *(words.label(f"contributions.{key}") for key in ("treatment", "share", *_BROUGHT))]
    return Grid(words.say("The entities"), in_units(words), header, rows, texts=2)


def _diversification(group: GroupFigures, words: Words) -> Chart:
    parts = [(name, part.alone) for name, part in group.contributions.items()]
    parts.append((words.label("diversification"), group.diversification))
    steps = [Step(label, amount or 0, words.amount(amount, signed=True)) for label, amount in parts]
    whole = group.scr.total or 0
    if abs(given := whole - sum(step.value for step in steps)) > 1e-9 * whole:
        steps.append(Step(words.label("scr.unexplained"), given, words.amount(given, signed=True)))
    steps.append(Step(words.label("scr.total"), whole, words.amount(whole), is_total=True))
    title = words.say("From the entities’ requirements to the group’s")
    note = words.say("Each without its holdings and loans within the group, in {units}", units=words.units)
    return bar_charts.waterfall(("diversification", title, note), steps, rise_is_good=False)
