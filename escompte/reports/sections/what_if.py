"""The variants: a tornado and a table, the bridges of transfers, and the targets that were solved."""

from collections.abc import Iterator
from dataclasses import replace

from escompte.figures import Valuation
from escompte.figures.decisions import Bridge, Comparison, Decisions, Target
from escompte.reports import bar_charts
from escompte.reports.bar_charts import Step
from escompte.reports.blocks import Block, Grid, Heading, Notices, Row
from escompte.reports.chart import Chart
from escompte.reports.sections.grids import MOST_CHARTED, MOST_COLUMNS, in_units
from escompte.reports.standings import tone_of
from escompte.reports.summary import as_grid, holder_name, variant_name, variants_panel
from escompte.reports.words import Words

_MOST_BARS = 25
_LEAST_MOVE = 0.0005  # of a ratio: a smaller one would be shown as zero


def blocks(result: Valuation, words: Words) -> Iterator[Block]:
    found = result.decisions
    if found is None:
        return
    if found.variants:
        yield from _tornado(found, words)
        grid = as_grid(variants_panel(found, words), words)
        yield replace(grid, title=words.say("The variants compared"), note=in_units(words))
        yield from _ratios(found, words)
    for variant, bridges in list(found.bridges.items())[:MOST_CHARTED]:
        yield Heading(words.say("Transfers: {name}", name=variant))
        for holder, bridge in bridges.items():
            yield from _bridge(variant, holder, bridge, words)
    if found.targets:
        yield Heading(words.say("Targets"))
        yield _targets(found.targets, words)
        verdicts = [f"{name}: {target.verdict}" for name, target in found.targets.items()]
        yield Notices([("plain", verdict) for verdict in verdicts], in_english=True)


def _tornado(found: Decisions, words: Words) -> Iterator[Chart]:
    """Of the ratio; in a study of IFRS 17 groups alone, of the CSM."""
    holder = found.holder

    def change(variant: Comparison) -> float | None:
        if holder is not None:
            return variant.ratio_changes.get(holder)
        return None if variant.csm is None or found.base.csm is None else variant.csm - found.base.csm

    risks: dict[str, list[Step]] = {}
    for name, variant in found.variants.items():
        if (moved := change(variant)) is not None and abs(moved) >= (0 if holder is None else _LEAST_MOVE):
            text = words.amount(moved, signed=True) if holder is None else words.points(moved)
            risks.setdefault(variant.risk or name, []).append(Step(variant_name(name, variant, words), moved, text))
    if sum(map(len, risks.values())) < 2:
        return
    if holder is None:
        title, note = words.say("What moves the CSM"), in_units(words)
    else:
        title = words.say("What moves the ratio: {name}", name=holder_name(holder, words))
        note = words.say("In points, from {ratio}", ratio=words.ratio(found.base.holders[holder].ratio))
    yield bar_charts.tornado(("tornado", title, note), list(risks.values()), _MOST_BARS)


def _ratios(found: Decisions, words: Words) -> Iterator[Grid]:
    cases = [(words.say("Study"), found.base), *((variant_name(n, v, words), v) for n, v in found.variants.items())]
    holders = list(dict.fromkeys(holder for _, case in cases for holder in case.holders))
    for start in range(0, len(holders) if len(holders) > 1 else 0, MOST_COLUMNS):
        some, rows = holders[start : start + MOST_COLUMNS], []
        for name, case in cases:
            ratios = [case.holders[holder].ratio if holder in case.holders else None for holder in some]
            cells = [name, *(words.ratio(ratio) for ratio in ratios)]
            short = [column for column, ratio in enumerate(ratios, start=1) if tone_of(ratio) == "bad"]
            rows.append(Row(cells, is_total=case is found.base, alarms=short))
        header = ["", *(holder_name(holder, words) for holder in some)]
        yield Grid(words.say("Every ratio in every variant"), "", header, rows)


def _bridge(variant: str, holder: str, bridge: Bridge, words: Words) -> Iterator[Chart]:
    """A holder that has no ratio until some step starts from there."""
    first = bridge.before.ratio
    steps = [] if first is None else [Step(words.say("Before"), first, words.percent(first, 1), is_total=True)]
    for step in bridge.steps:
        name = words.say("After") if len(bridge.steps) == 1 else words.say("After: {name}", name=step.name)
        effects = {words.label(key): getattr(step, key) for key in ("by_own_funds", "by_requirement")}
        moves = [Step(label, effect, words.points(effect)) for label, effect in effects.items() if effect]
        if step.after.ratio is not None and (moves or None in effects.values()):
            steps += [*moves, Step(name, step.after.ratio, words.percent(step.after.ratio, 1), is_total=True)]
    if len(steps) > 1:
        title = words.say("Ratio: {name}", name=holder_name(holder, words))
        yield bar_charts.waterfall((f"bridge/{variant}/{holder}", title, ""), steps, rise_is_good=True)


def _targets(targets: dict[str, Target], words: Words) -> Grid:
    rows = []
    for name, target in targets.items():
        if target.value is None:
            answer = words.say("None in the range")
        elif target.solve == "capital":
            answer = words.money(target.value)
        else:
            answer = words.percent(target.value, 2) if abs(target.value) <= 1 else words.number(target.value, 2)
        unknown = target.unknown if "." in target.unknown else words.label(f"unknown.{target.unknown}")
        wanted = words.say("The highest") if target.wanted is None else words.percent(target.wanted)
        rows.append(
            Row([name, holder_name(target.holder, words), unknown, wanted, answer, words.percent(target.ratio)])
        )
    titles = [words.label(key) for key in ("holder", "unknown", "wanted")]
    return Grid("", "", ["", *titles, words.say("Answer"), words.label("ratio")], rows, texts=3)
