"""Sentences, names of figures, numbers and dates, in English or in French."""

import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cache
from importlib import resources
from typing import Any

from escompte.errors import UsageError
from escompte.figures import Figure
from escompte.reports.measures import Measure

LANGUAGES = ("en", "fr")
MISSING = "–"
UNITS = {1: "euros", 1000: "thousands of euros", 1_000_000: "millions of euros"}

_SYMBOLS = {
    1: ("€{}", "{}\u00a0€"),
    10**3: ("€{}k", "{}\u00a0k€"),
    10**6: ("€{}m", "{}\u00a0M€"),
    10**9: ("€{}bn", "{}\u00a0Md€"),
}
_UNBREAKABLE = re.compile(" (?=[:;%»])|(?<=«) ")
_FRENCH_DIGITS = str.maketrans({",": "\u202f", ".": ","})


@dataclass(frozen=True)
class Words:
    """Amounts come in `unit` euros, and are shown in `shown_unit` euros."""

    language: str = "en"
    unit: int = 1
    shown_unit: int = 1

    def __post_init__(self) -> None:
        if self.language not in LANGUAGES:
            raise UsageError(f"There is no language {self.language!r}. Choose {' or '.join(LANGUAGES)}.")

    @classmethod
    def sized(cls, language: str, unit: int, amounts: Iterable[Figure]) -> "Words":
        """In the largest unit that leaves the largest amount three digits."""
        largest = max((abs(amount or 0) for amount in amounts), default=0) * unit
        return cls(language, unit, max([unit, *(shown for shown in UNITS if largest >= 100 * shown)]))

    @property
    def is_french(self) -> bool:
        return self.language == "fr"

    def say(self, english: str, **places: object) -> str:
        """`english` is a key of `french.toml`."""
        text = _UNBREAKABLE.sub("\u00a0", _catalogue("french").get(english, english)) if self.is_french else english
        return text.format(**places)

    def label(self, key: str, otherwise: str | None = None) -> str:
        """The name of a figure, by the longest end of its dotted key that `labels.toml` has."""
        parts = key.split(".")
        if (start := _known_from(parts)) is not None:
            return str(_catalogue("labels")[".".join(parts[start:])][self.is_french])
        words = parts[-1].replace("_", " ")
        return words[:1].upper() + words[1:] if otherwise is None else otherwise

    def trail(self, key: str, table: str) -> str:
        """The label, after those of the parts of the key that it does not cover. What is no key stays as it is."""
        if not re.fullmatch(r"[a-z][a-z0-9_.]*", key):
            return key
        parts = [table.replace(".", "_"), *key.split(".")]
        start = _known_from(parts)
        return " / ".join([*map(self.label, parts[1 : -1 if start is None else start]), self.label(".".join(parts))])

    def number(self, value: Figure, digits: int = 0, *, signed: bool = False) -> str:
        if value is None:
            return MISSING
        text = f"{value:{'+' if signed and round(value, digits) else ''}z,.{digits}f}"
        return (text.translate(_FRENCH_DIGITS) if self.is_french else text).replace("-", "−")

    def percent(self, value: Figure, digits: int = 0) -> str:
        return MISSING if value is None else self.number(100 * value, digits) + ("\u202f%" if self.is_french else "%")

    def ratio(self, ratio: Figure) -> str:
        """A ratio just short of 100% is never rounded up to it."""
        return self.percent(min(ratio, 0.999), 1) if ratio and 0.995 <= ratio < 1 else self.percent(ratio)

    def points(self, change: Figure, digits: int = 1) -> str:
        """The change in a ratio."""
        return MISSING if change is None else f"{self.number(100 * change, digits, signed=True)}\u00a0pts"

    def scaled(self, amount: float) -> float:
        return amount * self.unit / self.shown_unit

    def amount(self, amount: Figure, *, signed: bool = False) -> str:
        return MISSING if amount is None else self.number(self.scaled(amount), 1, signed=signed)

    def figure(self, value: Figure, measure: Measure) -> str:
        match measure:
            case "amount":
                return self.amount(value)
            case "ratio":
                return self.ratio(value)
            case "rate":
                return self.percent(value, 2)
            case "points":
                return self.points(value)
        return self.number(value, 2 if measure == "factor" else 0)

    def money(self, amount: Figure) -> str:
        """In the unit that suits it, for a sentence."""
        if amount is None:
            return MISSING
        euros = amount * self.unit
        unit = max(unit for unit in _SYMBOLS if unit == 1 or abs(euros) >= unit)
        size = self.number(abs(euros) / unit, _decimals(abs(euros) / unit))
        return "−" * (round(euros, 2) < 0) + _SYMBOLS[unit][self.is_french].format(size)

    @property
    def units(self) -> str:
        return self.say(UNITS[self.shown_unit])

    def date(self, day: date) -> str:
        months = self.say("January February March April May June July August September October November December")
        return f"{'1er' if self.is_french and day.day == 1 else day.day} {months.split()[day.month - 1]} {day.year}"


def _decimals(size: float) -> int:
    """For three significant digits."""
    return 0 if size >= 100 or not size else 1 if size >= 10 else 2


def _known_from(parts: list[str]) -> int | None:
    return next((start for start in range(len(parts)) if ".".join(parts[start:]) in _catalogue("labels")), None)


@cache
def _catalogue(name: str) -> dict[str, Any]:
    return tomllib.loads((resources.files(__package__) / f"{name}.toml").read_text(encoding="utf-8"))
