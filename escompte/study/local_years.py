"""Columns that count years, as people write them: `54 ans`, `6M`, a date of birth, a date of maturity."""

import math
import re
from datetime import date, timedelta

from escompte.study import vocabulary
from escompte.study.local_dates import read_date, years_since
from escompte.study.local_numbers import Marks
from escompte.study.text import quoted

COLUMNS = (*vocabulary.SINCE, "term", "maturity", "expiry", "tenor")

_WITH_UNIT = re.compile(r"([0-9][0-9.,]{0,8})\s?(?:(m|mois|months?)|y|a|ans?|années?|years?)", re.IGNORECASE)
_SERIAL = re.compile(r"[1-9][0-9]{3,4}(?:[.,]0+)?")
_YEARS = range(1880, 2200)
_DAY_ZERO = date(1899, 12, 30)


def read_years(name: str, cell: str, orders: set[str], today: date | None, dated: bool) -> tuple[str, str] | None:
    """The cell as the study file would have it, and what `check` should say of that. None for a plain number.

    `dated` is whether the header promises dates. Raises `ValueError`.
    """
    if day := read_date(cell, orders):
        order = "" if cell[:4].isdigit() or len(orders) != 1 else f" ({min(orders).replace('_', ' ')})"
        years, kind = _from_date(name, day, today)
        return years, kind + order
    if _SERIAL.fullmatch(cell):
        return _from_large_number(int(re.split("[.,]", cell)[0]), today if dated and name != "seniority" else None)
    if dated:
        raise ValueError(f"{quoted(cell)} is not a date, though its header says so. Write it as 1971-06-30.")
    if (parts := _WITH_UNIT.fullmatch(cell)) and (number := Marks().plain(parts[1], small=True)):
        return str(float(number) / 12) if parts[2] else number, ""
    return None


def _from_date(name: str, day: date, today: date | None) -> tuple[str, str]:
    if name != "term" and name not in vocabulary.SINCE:
        return day.isoformat(), "dates"
    if today is None:
        raise ValueError("this counts from the valuation date. Give the study one.")
    if name != "term":
        years = years_since(day, today)
        return str(years if name == "seniority" else int(years)), "years since a date"
    if day <= today:
        raise ValueError(f"{day} is not after the valuation date. Correct it, or remove the row.")
    return str(math.ceil(years_since(today, day))), "years to a date, rounded up"


def _from_large_number(number: int, today: date | None) -> tuple[str, str]:
    """With `today`, a year is one of birth."""
    if number not in _YEARS:
        day = _DAY_ZERO + timedelta(number)
        raise ValueError(
            f"{number} is too many years, but it is how a spreadsheet stores {day}. "
            "Give the column a date format, and save it again."
        )
    if today is None:
        raise ValueError(f"{number} looks like a calendar year. Write a number of years, or a date as {number}-12-31.")
    if number > today.year:
        raise ValueError(f"{number} is after the valuation date. Correct it.")
    return str(today.year - number), "the valuation year less a year of birth"
