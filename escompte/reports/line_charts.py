"""Charts by year: lines, fans and stacked columns."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from escompte.errors import printable
from escompte.figures import Fan, Figure
from escompte.reports.chart import BLUE, HALF, MUTED, NAVY, RED, RULE, SERIES, Chart, inches_of, set_margins, shortened
from escompte.reports.words import Words

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PLOT_INCHES = 1.45
_SCALE_INCHES = 0.24
_LONGEST_NAME = 30


@dataclass(frozen=True)
class Frame:
    """What stands around the data. Values are amounts in the study's unit, unless they are rates."""

    name: str
    title: str
    note: str
    words: Words
    is_rate: bool = False
    width: float = HALF
    first: int = 1  # the first value's place on the horizontal axis
    across: str = "Year {number}"  # how the first place is named

    def scaled(self, values: Sequence[Figure]) -> Any:
        """A null is a gap in its line."""
        return np.array(values, dtype=float) * (100 if self.is_rate else self.words.scaled(1))

    def places(self, values: Sequence[object]) -> Any:
        return self.first + np.arange(len(values))


def lines(
    frame: Frame,
    series: Mapping[str, Sequence[Figure]],
    *,
    mark: float | None = None,
    from_zero: bool = False,
) -> Chart:
    def plot(axes: "Axes") -> list[Any]:
        styles = zip(cycle(SERIES), ["-"] * len(SERIES) + ["--"] * len(series), series.values(), strict=False)
        drawn = [
            axes.plot(frame.places(values), frame.scaled(values), c=colour, ls=style, marker=_dot(values), ms=3.5)[0]
            for colour, style, values in styles
        ]
        if mark is not None:
            axes.axhline(frame.scaled([mark])[0], color=RED, lw=1, ls=(0, (3, 2)))
        if from_zero:
            axes.set_ylim(bottom=min(0, axes.dataLim.y0))
        return drawn

    return _framed(frame, list(series), plot)


def fan(frame: Frame, spread: Fan, mean: Sequence[float]) -> Chart:
    def plot(axes: "Axes") -> list[Any]:
        years, scaled = frame.places(mean), frame.scaled
        outer = axes.fill_between(years, scaled(spread.p5), scaled(spread.p95), color="#d6e4f3", lw=0)
        inner = axes.fill_between(years, scaled(spread.p25), scaled(spread.p75), color="#9dbfe2", lw=0)
        median = axes.plot(years, scaled(spread.p50), color=NAVY, marker=_dot(mean), ms=3)[0]
        axes.set_ylim(bottom=min(0, axes.dataLim.y0))
        return [median, axes.plot(years, scaled(mean), color=SERIES[1], lw=1.2)[0], inner, outer]

    say = frame.words.say
    return _framed(frame, [say("Median"), say("Mean"), say("25–75%"), say("5–95%")], plot)


def band(frame: Frame, mean: Sequence[float], errors: Sequence[Figure], centre: float, names: Sequence[str]) -> Chart:
    """A line, and `errors` on either side of `centre`."""

    def plot(axes: "Axes") -> list[Any]:
        years, middle, width = frame.places(mean), frame.scaled([centre])[0], frame.scaled(errors)
        around = axes.fill_between(years, middle - width, middle + width, color="#d6e4f3", lw=0)
        axes.axhline(middle, color=BLUE, lw=0.6)
        return [axes.plot(years, frame.scaled(mean), color=NAVY, marker=_dot(mean), ms=3)[0], around]

    return _framed(frame, names, plot)


def columns(frame: Frame, parts: Mapping[str, Sequence[float]], colours: Sequence[str] = SERIES) -> Chart:
    """Stacked, those below zero downwards. Each part is one shape, however many the years."""
    years = max((year for values in parts.values() for year, value in enumerate(values, 1) if value), default=1)

    def plot(axes: "Axes") -> list[Any]:
        from matplotlib.patches import PathPatch
        from matplotlib.path import Path

        above = below = np.zeros(years)
        drawn = []
        for colour, values in zip(cycle(colours), parts.values()):
            heights = np.pad(frame.scaled(values), (0, years))[:years]
            start = np.where(heights < 0, below, above)
            sides = np.add.outer(frame.places(list(heights)), [-0.4, -0.4, 0.4, 0.4])
            corners = np.dstack([sides, np.column_stack([start, start + heights, start + heights, start])])
            shape = Path.make_compound_path_from_polys(corners[heights != 0])
            drawn.append(axes.add_artist(PathPatch(shape, color=colour, lw=0)))
            axes.update_datalim(corners.reshape(-1, 2))
            above, below = above + np.maximum(heights, 0), below + np.minimum(heights, 0)
        axes.autoscale_view()
        return drawn

    return _framed(frame, list(parts), plot)


def legend_inches(names: Sequence[str], width: float) -> float:
    return 0.1 + 0.175 * math.ceil(len(names) / _legend_columns(names, width))


def add_legend(axes: "Axes", drawn: Sequence[Any], names: Sequence[str], width: float) -> None:
    shown = [shortened(printable(name), _LONGEST_NAME) for name in names]
    spacing: Any = {
        "borderaxespad": 0,
        "borderpad": 0.2,
        "columnspacing": 1.2,
        "handlelength": 1.1,
        "handletextpad": 0.5,
    }
    axes.figure.legend(drawn, shown, loc="upper left", ncols=_legend_columns(names, width), **spacing)


def _legend_columns(names: Sequence[str], width: float) -> int:
    widths = [inches_of(shortened(name, _LONGEST_NAME)) + 0.32 for name in names]
    return len(names) if sum(widths) <= width else max(int(width / max(widths)), 1)


def _dot(values: Sequence[object]) -> str:
    return "o" if len(values) <= 12 else ""


def _framed(frame: Frame, names: Sequence[str], plot: Callable[["Axes"], list[Any]]) -> Chart:
    top = legend_inches(names, frame.width) if len(names) > 1 else 0.1
    size = (frame.width, _PLOT_INCHES + top + _SCALE_INCHES)

    def draw(axes: "Axes") -> None:
        axes.margins(x=0.02)
        drawn = plot(axes)
        if len(names) > 1:
            add_legend(axes, drawn, names, frame.width)
        left = _draw_levels(axes, frame)
        _draw_years(axes, frame)
        set_margins(axes, size, left, 0.16, top, _SCALE_INCHES)

    return Chart(frame.name, frame.title, frame.note, size, draw)


def _draw_levels(axes: "Axes", frame: Frame) -> float:
    """Returns the inches that their labels need."""
    low, high = axes.get_ylim()
    if high - low < 1e-3:  # rounding noise around a constant
        low, high = low - 0.5, high + 0.5
    levels = _round_numbers(low, high, 6)
    digits = max(0, -math.floor(math.log10(levels[1] - levels[0]) + 1e-9))
    words, place = frame.words, axes.get_yaxis_transform()
    texts = [words.percent(at / 100, digits) if frame.is_rate else words.number(at, digits) for at in levels]
    axes.set(xlim=axes.get_xlim(), ylim=(low - 0.01 * (high - low), high))
    axes.hlines(levels, *axes.get_xlim(), [RULE if level else MUTED for level in levels], lw=0.6, zorder=0)
    for level, text in zip(levels, texts, strict=True):
        axes.text(0, level, f"{text}\u00a0", transform=place, ha="right", va="center", color=MUTED)
    return max(map(inches_of, texts)) + 0.16


def _draw_years(axes: "Axes", frame: Frame) -> None:
    first, last = axes.get_xlim()
    rounds = [at for at in _round_numbers(first, last, int(2 * frame.width)) if at == round(at)]
    clear_of_the_first = frame.first + 0.5 * (last - first) / frame.width
    for at in [frame.first, *(at for at in rounds if at > clear_of_the_first)]:
        text = frame.words.say(frame.across, number=at) if at == frame.first and frame.across else str(round(at))
        axes.text(at, -0.04, text, transform=axes.get_xaxis_transform(), ha="center", va="top", color=MUTED)


def _round_numbers(low: float, high: float, most: int) -> list[float]:
    from matplotlib.ticker import MaxNLocator

    found = MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(low, high)
    return [round(at, 9) for at in found if low <= round(at, 9) <= high]
