"""A chart, which is drawn only when it is shown or saved."""

import base64
import io
import os
import re
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

INK, MUTED, RULE = "#1c2733", "#5b6773", "#dde2e8"
NAVY, BLUE, PALE, TEAL, AMBER, RED = "#17375e", "#3f7cb8", "#a9c6e4", "#1f8577", "#d99425", "#b8392f"
SERIES = (NAVY, AMBER, TEAL, BLUE, RED, "#7d5ba6", PALE, "#8a949e")

WIDE, HALF = 7.4, 3.65  # inches
FONT_POINTS = 8

_FONT = "DejaVu Sans"  # matplotlib's own; it is wider than the reader's, so what fits in it fits in theirs
_READERS_FONTS = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif"
_STYLE: Any = {
    "font.family": _FONT,
    "font.size": FONT_POINTS,
    "text.color": INK,
    "text.parse_math": False,  # or a name with two dollar signs would be typeset
    "svg.fonttype": "none",
    "svg.hashsalt": "escompte",
    "legend.frameon": False,
    "lines.linewidth": 1.5,
}
# matplotlib's settings are global, and the API draws on several threads.
_DRAWING = threading.Lock()


@dataclass(frozen=True)
class Chart:
    """It shows itself in a notebook, and `save` writes it as SVG, PNG or PDF."""

    name: str
    title: str
    note: str = field(repr=False)  # the unit, and how to read it
    size: tuple[float, float] = field(repr=False)  # in inches
    draw: Callable[["Axes"], None] = field(repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """In the format of the file's extension, under its title."""
        with self._drawn() as figure:
            figure.text(0.01, 1 + 0.22 / self.size[1], self.title, weight="bold", size=FONT_POINTS + 2)
            figure.text(0.01, 1 + 0.04 / self.size[1], self.note, color=MUTED)
            figure.savefig(path, dpi=200, bbox_inches="tight")

    def svg(self) -> str:
        text = io.StringIO()
        with self._drawn() as figure:
            figure.savefig(text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
        drawing = text.getvalue().replace(f"'{_FONT}'", _READERS_FONTS)
        return re.sub(r"\s*\n\s*", " ", drawing[drawing.index("<svg") :])

    def data_url(self) -> str:
        """As an image, it runs nothing and shares no style or id with its page."""
        return f"data:image/svg+xml;base64,{base64.b64encode(self.svg().encode()).decode()}"

    def _repr_html_(self) -> str:
        caption = f"<b>{escape(self.title)}</b><br><small>{escape(self.note)}</small>"
        return f'<p>{caption}</p><img alt="{escape(self.title)}" src="{self.data_url()}">'

    @contextmanager
    def _drawn(self) -> Iterator["Figure"]:
        import matplotlib.style
        from matplotlib.figure import Figure

        with _DRAWING, matplotlib.style.context(_STYLE, after_reset=True), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")  # The reader's own fonts draw the text.
            figure = Figure(self.size)
            axes = figure.add_axes((0, 0, 1, 1))
            axes.set_axis_off()  # Scales and names are drawn as plain text, which is far quicker than ticks.
            axes.set_title("", y=1)  # or matplotlib would measure both axes to place it
            self.draw(axes)
            yield figure


def set_margins(axes: "Axes", size: tuple[float, float], left: float, right: float, top: float, bottom: float) -> None:
    """In inches. matplotlib's own layouts would draw everything twice."""
    width, height = size
    axes.set_position((left / width, bottom / height, 1 - (left + right) / width, 1 - (top + bottom) / height))


def inches_of(text: str) -> float:
    """About the width of a line of text."""
    return len(text) * 0.58 * FONT_POINTS / 72


def shortened(text: str, longest: int) -> str:
    return text if len(text) <= longest else f"{text[: longest - 1]}…"
