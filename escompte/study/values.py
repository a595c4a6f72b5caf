"""What one value may be, in the study file or in a cell of a table.

Each kind is called on the value as written, and returns it parsed or raises a `ValueError` that gives the remedy.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

import numpy as np

from escompte.arrays import Floats
from escompte.study.text import quoted, suggestion

_NUMBER = re.compile(r"\s*([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?)\s*(%?)\s*")
_LOCAL_NUMBER = re.compile(r"[-+]?[0-9][0-9\s.,']*[%€]?")
_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
LARGEST = 1e18


class BarePercentError(ValueError):
    """A rate that would be in range if it carried a percent sign."""


class UnknownWordError(ValueError):
    """A word that is none of a `Choice`."""


@dataclass(frozen=True)
class Number:
    low: float = -LARGEST
    high: float = LARGEST
    whole: bool = False
    rate: bool = False  # may be written with a percent sign
    above_low: bool = False  # `low` itself is refused

    def __call__(self, value: object) -> float:
        number, in_percent = self._parse(value)
        if self.whole and not number.is_integer():
            raise ValueError(f"{quoted(value)} is not a whole number. Round it.")
        if self.low <= number <= self.high and not (self.above_low and number == self.low):
            return int(number) if self.whole else number
        if self.rate and not in_percent and self.low <= number / 100 <= self.high:
            raise BarePercentError(
                f"{number:g} means {number * 100:g}%, and a rate here is {self._range()}. "
                f"For {number:g}%, write {number:g}% or {number / 100:g}."
            )
        raise ValueError(f"{quoted(value)} is out of range. Write a number {self._range()}.")

    def allows(self, numbers: Floats) -> bool:
        """The quick check of a whole column, in which NaN is an empty cell."""
        too_low = (numbers <= self.low) if self.above_low else (numbers < self.low)
        broken = self.whole and (numbers > np.floor(numbers)).any()
        return not (too_low.any() or (numbers > self.high).any() or broken)

    def _parse(self, value: object) -> tuple[float, bool]:
        written = _NUMBER.fullmatch(str(value)) if isinstance(value, int | float | str) else None
        if not written:
            if isinstance(value, str) and _LOCAL_NUMBER.fullmatch(value.strip()):
                raise ValueError(f"{quoted(value)} is not a plain number. Write it as 1234.5, with a decimal point.")
            raise ValueError(f"{quoted(value)} is not a number. Write one such as {'2.5%' if self.rate else '1234.5'}.")
        digits, percent = written.groups()
        if percent and not self.rate:
            raise ValueError(f"{quoted(value)} is a rate, and this is not one. Remove the % sign.")
        # In decimal arithmetic, 2.5% is the very same double as 0.025.
        return float(Decimal(digits) / 100) if percent else float(digits), bool(percent)

    def _range(self) -> str:
        low, high = (f"{bound * 100:g}%" if self.rate else f"{bound:,.10g}" for bound in (self.low, self.high))
        if self.high == LARGEST and self.low == 0:
            return "above 0" if self.above_low else "of 0 or more"
        if self.low == -LARGEST and self.high == 0:
            return "of 0 or less"
        return f"above {low}, up to {high}" if self.above_low else f"from {low} to {high}"


def is_plain(written: str) -> bool:
    """Whether it is a number such as 1234.5, with no percent sign."""
    return bool(_NUMBER.fullmatch(written)) and "%" not in written


def is_number(value: object) -> bool:
    """Whether a value that may also name a file or a table is meant as a number."""
    if isinstance(value, str):
        return bool(_NUMBER.fullmatch(value) or _LOCAL_NUMBER.fullmatch(value.strip()))
    return isinstance(value, int | float)


@dataclass(frozen=True)
class Choice:
    """One of some words, in any case, each standing for a code."""

    codes: Mapping[str, int]

    def __call__(self, value: object) -> int:
        word = str(value).strip().lower()
        for name, code in self.codes.items():
            if word == name.lower():
                return code
        raise UnknownWordError(f"{quoted(value)} is not known here. {suggestion(value, self.codes)}")


def words(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError(f"{quoted(value)} is not text. Put it in quotes.")
    return str(value).strip()


def iso_date(value: object) -> date:
    if isinstance(value, date):
        return value
    if isinstance(value, str) and _ISO_DATE.fullmatch(value.strip()):
        try:
            return date.fromisoformat(value.strip())
        except ValueError:
            pass
    raise ValueError(f"{quoted(value)} is not a date. Write it as 2025-12-31.")


AMOUNT = Number(0)
POSITIVE = Number(0, above_low=True)
SIGNED = Number()
SHARE = Number(0, 1, rate=True)
# The bounds on small rates are tight enough to catch a percentage written without its sign.
FEE = Number(0, 0.15, rate=True)
INTEREST = Number(-0.1, 0.2, rate=True)
YES_OR_NO = Choice({"true": 1, "false": 0, "yes": 1, "no": 0, "1": 1, "0": 0})
