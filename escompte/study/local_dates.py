"""Dates as people write them: `2031-04-03`, `03/04/2031`, `3 avril 2031`."""

import calendar
import re
from collections.abc import Iterable
from datetime import date

from escompte.study.text import folded, quoted

DAY_FIRST, MONTH_FIRST = "day_first", "month_first"

_TIME = r"(?:[ T][0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?(?: ?[AP]M|Z|[-+][0-9]{2}:?[0-9]{2})?)?"
_YEAR_FIRST = re.compile(rf"([0-9]{{4}})([-/.])([0-9]{{1,2}})\2([0-9]{{1,2}}){_TIME}")
_COMPACT = re.compile(r"((?:19|2[01])[0-9]{2})()([01][0-9])([0-3][0-9])")
_YEAR_LAST = re.compile(rf"([0-9]{{1,2}})([-/.])([0-9]{{1,2}})\2([0-9]{{4}}|[0-9]{{2}}){_TIME}")
_MONTH, _DAY, _YEAR = r"(?P<month>[^\W\d_]{3,9})\.?", r"(?P<day>[0-9]{1,2})(?:er|st|nd|rd|th)?", r"(?P<year>[0-9]{2,4})"
_IN_WORDS = (re.compile(rf"{_DAY}[-/\s]?{_MONTH}[-/\s]?{_YEAR}"), re.compile(rf"{_MONTH}\s{_DAY},?\s{_YEAR}"))
_MONTHS = (
    *("janvier january", "fevrier february", "mars march", "avril april", "mai may", "juin june", "juillet july"),
    *("aout august", "septembre september", "octobre october", "novembre november", "decembre december"),
)


def orders_seen(cells: Iterable[object]) -> set[str]:
    """`30/06/2031` shows that the day comes first; `03/04/2031` shows nothing."""
    found = (_YEAR_LAST.fullmatch(cell) for cell in cells if isinstance(cell, str))
    pairs = {(int(parts[1]) > 12, int(parts[3]) > 12) for parts in found if parts}
    return {order for order, pair in ((DAY_FIRST, (True, False)), (MONTH_FIRST, (False, True))) if pair in pairs}


def read_date(cell: str, orders: set[str]) -> date | None:
    """None if it is not written as a date. Raises `ValueError` if it could be two, or none."""
    if parts := _YEAR_FIRST.fullmatch(cell) or _COMPACT.fullmatch(cell):
        return _date(cell, parts[1], int(parts[3]), int(parts[4]))
    if parts := _YEAR_LAST.fullmatch(cell):
        first, second = int(parts[1]), int(parts[3])
        if len(orders) != 1 and first != second:
            if max(first, second) <= 12:
                raise ValueError(
                    f"{quoted(cell)} could be in month {second} or in month {first}, and the table's other dates do "
                    f"not tell. Set the table's `dates` to {DAY_FIRST} or {MONTH_FIRST}."
                )
            raise ValueError(f"{quoted(cell)} is among dates in the other order. Write them all as 2031-06-30.")
        return _date(cell, parts[4], *((first, second) if orders == {MONTH_FIRST} else (second, first)))
    if parts := _IN_WORDS[0].fullmatch(cell) or _IN_WORDS[1].fullmatch(cell):
        word = f" {folded(parts['month'])}"
        months = [number for number, names in enumerate(_MONTHS, 1) if word in f" {names}"]
        if len(months) == 1:
            return _date(cell, parts["year"], months[0], int(parts["day"]))
    return None


def years_since(start: date, today: date) -> float:
    """Whole years to the last anniversary, then the share of the year that follows it."""

    def anniversary(year: int) -> date:
        return date(year, start.month, min(start.day, calendar.monthrange(year, start.month)[1]))

    if start > today:
        raise ValueError(f"{start} is after the valuation date. Correct it.")
    year = today.year - (anniversary(today.year) > today)
    return year - start.year + (today - anniversary(year)).days / 366


def _date(cell: str, year: str, month: int, day: int) -> date:
    if len(year) != 4:
        raise ValueError(f"{quoted(cell)} does not give its century. Write the year with four digits.")
    try:
        return date(int(year), month, day)
    except ValueError:
        raise ValueError(f"{quoted(cell)} is not a day of the calendar. Correct it, or the table's `dates`.") from None
