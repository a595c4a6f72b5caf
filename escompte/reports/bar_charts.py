"""Charts with a named bar on each line: waterfalls, tornadoes, ratios and stacks."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING

from escompte.errors import printable
from escompte.reports.chart import (
    AMBER,
    INK,
    MUTED,
    NAVY,
    RED,
    SERIES,
    TEAL,
    WIDE,
    Chart,
    inches_of,
    set_margins,
    shortened,
)
from escompte.reports.line_charts import add_legend, legend_inches

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LINE_INCHES = 0.235
_THICKNESS = 0.64
_LONGEST_LABEL = 46

Caption = tuple[str, str, str]  # a chart's name, title and note


@dataclass(frozen=True)
class Step:
    """A total stands on zero; any other step starts where the one before it ends."""

    label: str
    value: float
    text: str
    is_total: bool = False


@dataclass(frozen=True)
class Bar:
    label: str
    start: float
    end: float
    text: str
    colour: str = NAVY
    is_strong: bool = False
    shares_a_line: bool = False  # with the bar before it


def waterfall(caption: Caption, steps: Sequence[Step], *, rise_is_good: bool) -> Chart:
    found, level = [], 0.0
    for step in steps:
        start = 0.0 if step.is_total else level
        level = start + step.value
        colour = NAVY if step.is_total else TEAL if (step.value > 0) == rise_is_good else AMBER
        found.append(Bar(step.label, start, level, step.text, colour, step.is_total))

    def join(axes: "Axes") -> None:
        lines = range(len(found) - 1)
        ends = [bar.end for bar in found[:-1]]
        axes.vlines(
            ends, [line + _THICKNESS / 2 for line in lines], [n + 1 - _THICKNESS / 2 for n in lines], MUTED, lw=0.6
        )

    return bars(caption, found, finish=join)


def tornado(caption: Caption, risks: Sequence[Sequence[Step]], most: int) -> Chart:
    """The widest line first. A risk with one fall and one rise has them on one line, named in that order."""
    lines: list[Sequence[Step]] = []
    for changes in risks:
        is_pair = len(changes) == 2 and changes[0].value * changes[1].value < 0
        lines += [sorted(changes, key=lambda step: step.value)] if is_pair else [[change] for change in changes]
    found = []
    for line in sorted(lines, key=lambda line: -sum(abs(change.value) for change in line))[:most]:
        label = _both(line[0].label, line[1].label) if len(line) == 2 else line[0].label
        for side, change in enumerate(line):
            colour = TEAL if change.value > 0 else RED
            found.append(Bar(label, 0, change.value, change.text, colour, shares_a_line=side > 0))
    return bars(caption, found)


def _both(first: str, second: str) -> str:
    """`Rates −50 bp` and `Rates +50 bp` make `Rates −50 bp / +50 bp`."""
    firsts, seconds = first.split(" "), second.split(" ")
    shared = next((place for place, pair in enumerate(zip(firsts, seconds, strict=False)) if pair[0] != pair[1]), 0)
    return f"{first} / {' '.join(seconds[shared:])}"


def bars(
    caption: Caption,
    found: Sequence[Bar],
    *,
    mark: tuple[float, str] | None = None,
    finish: Callable[["Axes"], None] | None = None,
) -> Chart:
    """Each bar's text stands beyond its outer end, so that no scale is needed. `mark` is a line across them all."""
    top = 0.22 if mark else 0.04
    named = [bar for bar in found if not bar.shares_a_line]
    lines = [count - 1 for count in accumulate(int(not bar.shares_a_line) for bar in found)]
    size = (WIDE, _LINE_INCHES * len(named) + top + 0.04)

    def draw(axes: "Axes") -> None:
        width = _name_lines(axes, size, [bar.label for bar in named], top, [bar.is_strong for bar in named])
        spans, starts = [bar.end - bar.start for bar in found], [bar.start for bar in found]
        axes.barh(lines, spans, _THICKNESS, starts, color=[bar.colour for bar in found])
        leftward = [bar.start == 0 and bar.end < 0 for bar in found]
        for line, bar, left in zip(lines, found, leftward, strict=True):
            _write_beside(axes, bar.end if left else max(bar.start, bar.end), line, bar.text, left, bar.is_strong)
        ends = [0, mark[0] if mark else 0, *starts, *(bar.end for bar in found)]
        room = (max(inches_of(bar.text) for bar in found) + 0.2) / width
        _fit(axes, min(ends), max(ends), room * any(leftward), room)
        axes.axvline(0, color=MUTED, lw=0.6)
        if mark:
            axes.axvline(mark[0], color=RED, lw=1, ls=(0, (3, 2)))
            axes.text(mark[0], -0.65, mark[1], color=RED, ha="center", va="bottom")
        if finish:
            finish(axes)

    return Chart(*caption, size, draw)


def stacks(
    caption: Caption, labels: Sequence[str], parts: Mapping[str, Sequence[float]], texts: Sequence[str]
) -> Chart:
    """Each line's parts end to end, those below zero to the left."""
    top = legend_inches(list(parts), WIDE)
    size = (WIDE, 1.2 * _LINE_INCHES * len(labels) + top + 0.04)

    def draw(axes: "Axes") -> None:
        width = _name_lines(axes, size, labels, top, [False] * len(labels))
        lows, highs, drawn = [0.0] * len(labels), [0.0] * len(labels), []
        for colour, values in zip(SERIES, parts.values(), strict=False):
            starts = [low if value < 0 else high for value, low, high in zip(values, lows, highs, strict=True)]
            drawn.append(axes.barh(range(len(labels)), values, _THICKNESS, starts, color=colour))
            lows = [low + min(value, 0) for low, value in zip(lows, values, strict=True)]
            highs = [high + max(value, 0) for high, value in zip(highs, values, strict=True)]
        for line, (high, text) in enumerate(zip(highs, texts, strict=True)):
            _write_beside(axes, high, line, text, False, False)
        _fit(axes, min(lows), max(highs), 0, (max(map(inches_of, texts)) + 0.2) / width)
        axes.axvline(0, color=MUTED, lw=0.6)
        add_legend(axes, drawn, list(parts), WIDE)

    return Chart(*caption, size, draw)


def _name_lines(
    axes: "Axes", size: tuple[float, float], labels: Sequence[str], top: float, strong: Sequence[bool]
) -> float:
    """Returns the inches left for the bars."""
    names = [shortened(printable(label), _LONGEST_LABEL) for label in labels]
    left = max(inches_of(name) * (1.14 if bold else 1) for name, bold in zip(names, strong, strict=True)) + 0.25
    set_margins(axes, size, left, 0.02, top, 0.04)
    axes.set_ylim(len(names) - 0.5, -0.5)
    edge, place = (0.02 - left) / (size[0] - left - 0.02), axes.get_yaxis_transform()
    for line, (name, bold) in enumerate(zip(names, strong, strict=True)):
        axes.text(edge, line, name, transform=place, va="center", weight="bold" if bold else "normal")
    return size[0] - left


def _write_beside(axes: "Axes", at: float, line: int, text: str, leftward: bool, strong: bool) -> None:
    padded, side = (f"{text}\u00a0\u00a0", "right") if leftward else (f"\u00a0\u00a0{text}", "left")
    axes.text(at, line, padded, ha=side, va="center", color=INK, weight="bold" if strong else "normal")


def _fit(axes: "Axes", low: float, high: float, room_left: float, room_right: float) -> None:
    """The rooms are shares of the width."""
    whole = (high - low or 1) / max(1 - room_left - room_right, 0.2)
    axes.set_xlim(low - max(room_left, 0.003) * whole, low + (1 - room_left) * whole)
