"""A page as one HTML file, which runs no script and fetches nothing."""

import base64
import hashlib
from functools import cache
from importlib import resources

import jinja2

from escompte.errors import printable
from escompte.reports.blocks import Page
from escompte.reports.chart import WIDE


def as_html(page: Page) -> str:
    return _template().render(page=page, style=_read("page.css"), policy=content_policy(), wide=WIDE)


def content_policy() -> str:
    return f"default-src 'none'; img-src data:; style-src {style_source()}; base-uri 'none'; form-action 'none'"


def style_source() -> str:
    """How a content security policy allows the pages' one style sheet."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(_read('page.css').encode()).digest()).decode()}'"


@cache
def _read(name: str) -> str:
    return (resources.files(__package__) / name).read_text(encoding="utf-8")


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str and not value.isprintable() else value,
    )
    environment.filters["kind"] = lambda block: type(block).__name__
    return environment.from_string(_read("page.html.jinja"))
