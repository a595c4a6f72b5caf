"""What a page is made of. Every text in it is already worded and rounded, and none is markup."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from escompte.reports.chart import Chart

Tone = Literal["good", "watch", "bad", "plain"]


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Row:
    cells: Sequence[str]
    depth: int = 0
    is_total: bool = False
    alarms: Sequence[int] = ()  # the places of the cells that should worry the reader


@dataclass(frozen=True)
class Grid:
    title: str
    note: str
    header: Sequence[str]
    rows: Sequence[Row]
    texts: int = 1  # how many of the first columns hold text, not numbers
    spans: Sequence[str] = ()  # titles above the header, which share the other columns equally


@dataclass(frozen=True)
class Card:
    label: str
    value: str
    details: Sequence[tuple[str, str]]
    tone: Tone = "plain"


@dataclass(frozen=True)
class Cards:
    cards: Sequence[Card]


@dataclass(frozen=True)
class Notices:
    items: Sequence[tuple[Tone, str]]
    in_english: bool = False


@dataclass(frozen=True)
class Setting:
    key: str
    value: str
    is_default: bool


@dataclass(frozen=True)
class Settings:
    groups: dict[str, list[Setting]]


Block = Heading | Paragraph | Grid | Cards | Notices | Settings | Chart


@dataclass(frozen=True)
class Section:
    name: str
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Page:
    language: str
    kind: str
    title: str
    subtitle: str
    sections: Sequence[Section]
    footer: str
