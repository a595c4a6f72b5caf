"""The SCR: from the modules down to the total, and the tree of every charge."""

from collections.abc import Iterator

from escompte.figures import Scr, Valuation, figure_at, figure_keys
from escompte.reports import bar_charts
from escompte.reports.bar_charts import Step
from escompte.reports.blocks import Block, Grid, Row
from escompte.reports.chart import Chart
from escompte.reports.sections.balance import insurers_of
from escompte.reports.sections.grids import MOST_CHARTED, Line
from escompte.reports.words import Words

_HOLDERS_A_TABLE = 4
_MODULES = ("market", "default", "life", "health", "non_life")
_AFTER_BASIC = ("operational", "lac_tp", "lac_dt")


def blocks(result: Valuation, words: Words) -> Iterator[Block]:
    known = {name: entity.scr for name, entity in insurers_of(result).items() if entity.scr.gross.basic}
    for name, scr in list(known.items())[:MOST_CHARTED]:
        yield waterfall(name, name, scr, "total", words)
    group = {words.say("Group"): result.group.scr} if result.group and result.group.scr.gross.basic else {}
    yield from _trees([*known.items(), *group.items()], words)


def waterfall(key: str, name: str, scr: Scr, last: str, words: Words) -> Chart:
    """Down to the figure `last`. Where a total was given, a step shows what its parts do not explain."""
    steps: list[Step] = []
    level = 0.0
    modules = [*(f"gross.{module}.total" for module in _MODULES), "gross.intangibles", "gross.diversification"]
    for parts, total in ((modules, "gross.basic"), (_AFTER_BASIC, last)):
        values = {words.label(part): figure_at(scr, part) or 0 for part in parts}
        reached = figure_at(scr, total)
        if reached is not None:
            values[words.say("Other")] = reached - level - sum(values.values())
        steps += [
            Step(label, value, words.amount(value, signed=True))
            for label, value in values.items()
            if abs(value) > 1e-9 * abs(scr.gross.basic or 0)
        ]
        steps.append(Step(words.label(f"scr.{total}"), level := reached or 0, words.amount(reached), is_total=True))
    note = words.say("Modules before loss absorption, in {units}", units=words.units)
    return bar_charts.waterfall((f"scr/{key}", words.say("SCR: {name}", name=name), note), steps, rise_is_good=False)


def _trees(holders: list[tuple[str, Scr]], words: Words) -> Iterator[Grid]:
    """Gross and net, side by side for each holder."""
    note = words.say("In {units}. Net is after policyholders have borne their share of the loss.", units=words.units)
    for start in range(0, len(holders), _HOLDERS_A_TABLE):
        names, some = zip(*holders[start : start + _HOLDERS_A_TABLE], strict=True)
        rows = []
        for line in _lines(some[0]):
            figures = [figure_at(getattr(scr, basis), line.key) for scr in some for basis in ("gross", "net")]
            if any(figures) or line.is_total:
                rows.append(Row([words.label(line.key), *map(words.amount, figures)], line.depth, line.is_total))
        for key in (*_AFTER_BASIC, "other_sectors", "total"):
            figures = [getattr(scr, key, 0.0) for scr in some]
            if any(figures) or key == "total":
                cells = [cell for figure in figures for cell in (words.amount(figure), "")]
                rows.append(Row([words.label(f"scr.{key}"), *cells], is_total=key == "total"))
        sides = [words.label("gross"), words.label("net")] * len(some)
        yield Grid(words.say("Every charge of the SCR"), note, ["", *sides], rows, spans=names)


def _lines(scr: Scr) -> Iterator[Line]:
    """Each charge comes before those that it is made of, which bear its name: `equity`, then `equity_type1`."""
    for module in _MODULES:
        keys = [key for key in figure_keys(type(getattr(scr.gross, module))) if key != "total"]
        yield Line(f"{module}.total")
        for key in keys:
            if not any(key.startswith(f"{other}_") for other in keys):
                yield Line(f"{module}.{key}", 1)
                yield from (Line(f"{module}.{part}", 2) for part in keys if part.startswith(f"{key}_"))
    yield from (Line("intangibles"), Line("diversification"), Line("basic", is_total=True))
