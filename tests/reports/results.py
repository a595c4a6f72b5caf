"""Results that cost nothing to value, and a page's text."""

from functools import cache
from html.parser import HTMLParser
from pathlib import Path

from matplotlib.figure import Figure

from tests.studies import document, value

NAMES = ["=1+1", "<b>x</b>", "[red]\x1b[2J", r"$\frac{$ {0}", "<r>x</r>", "_生命"]
# As the first release stored it, with shorter curves.
FIRST_RESULT = Path(__file__).with_name("first_result.json")


def entity(own_funds, scr):
    return {"given": {"scr": {"total": scr}, "own_funds": {"tier1": own_funds}}}


def stated(top=None, **entities):
    """Each entity is its own funds and its SCR."""
    return value(document(entities={name: entity(*pair) for name, pair in entities.items()}, **(top or {})))


@cache
def awkward():
    return stated({"name": "</title><script>=2+2"}, **dict.fromkeys(NAMES, (100, 50)))


def axes_of(chart):
    axes = Figure().add_subplot()
    chart.draw(axes)
    return axes


class Parsed(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts += [text.strip()] if text.strip() else []
