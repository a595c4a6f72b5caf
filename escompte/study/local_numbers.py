"""Numbers as people write them: `1 234,56 €`, `1,234.56`, `(12)`, `2,5 %`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from escompte.study.text import quoted

SPACES = " \u00a0\u202f\u2009"
_SPACING = str.maketrans(dict.fromkeys(SPACES, " ") | dict.fromkeys("−–", "-") | {"’": "'"})
_EURO = r"(?:€|EUR|eur|euros?)"
_SHAPE = re.compile(
    rf"(?P<before>[-+(]?) ?(?P<euro>{_EURO} ?(?P<inside>-?) ?)?(?P<digits>[.,]?[0-9](?:[0-9 .,']*[0-9])?\.?)"
    rf"(?P<exponent>[eE][-+]?[0-9]{{1,3}})?(?P<early>[-)]?) ?(?P<unit>[%‰]|{_EURO})?(?P<late>[-)]?)"
)
_ACCOUNTING_ZERO = re.compile(rf"- *{_EURO}|{_EURO} *-")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([ .,'])[0-9]{3}(?:\1[0-9]{3})*")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_SIGNS = {"": "", "+": "", "-": "-", "()": "-"}
_LONGEST = 60


@dataclass(frozen=True)
class Marks:
    """What the point and the comma are known to be in a table."""

    decimal: frozenset[str] = frozenset()
    thousands: frozenset[str] = frozenset()
    fixed: bool = False  # by the table's `decimal`

    @classmethod
    def set_to(cls, mark: str) -> "Marks":
        return cls(frozenset(mark), frozenset(".,") - {mark}, fixed=True)

    def seeing(self, cells: Iterable[object]) -> "Marks":
        """With what these cells show. `1,234` shows nothing; `1,23` and `1,234.5` do."""
        if self.fixed:
            return self
        decimal, thousands = set(self.decimal), set(self.thousands)
        for cell in cells:
            shape = _shape(cell) if isinstance(cell, str) and ("," in cell or "." in cell) else None
            if shape and not _either_way(shape) and (parts := _split(shape["digits"], None)):
                decimal.update(parts[1])
                thousands.update(set(parts[0]) & set(".,"))
        return Marks(frozenset(decimal), frozenset(thousands))

    def between_commas(self) -> "Marks":
        """Where commas part the cells, the convention is English, unless a cell shows otherwise."""
        if "," in self.decimal or "." in self.thousands:
            return self
        return Marks(frozenset("."), self.thousands | ({","} if self.decimal else set()), self.fixed)

    @property
    def mark(self) -> str | None:
        """The decimal mark, if there is no doubt of it."""
        sure = self.decimal - self.thousands
        return next(iter(sure)) if len(self.decimal) == len(sure) == 1 else None

    def plain(self, cell: str, small: bool = False) -> str | None:
        """As `-1234.5` or `2.5%`, and None if it is no number. Raises `ValueError` if it could be two.

        `small` says that it cannot be in the thousands.
        """
        shape = _shape(cell)
        if not shape:
            return "0" if _ACCOUNTING_ZERO.fullmatch(cell.translate(_SPACING)) else None
        sign = _SIGNS.get("".join(shape[part] or "" for part in ("before", "inside", "early", "late")))
        digits, mark = shape["digits"], self.mark if self.fixed else None
        if (found := _either_way(shape)) and not self.fixed and not small:
            if (found in self.decimal) == (found in self.thousands) or (found in self.decimal and not self.mark):
                raise ValueError(
                    f"{quoted(cell)} could be {digits.replace(found, '')} or {digits.replace(found, '.')}, and the "
                    "table's other numbers do not tell. Set the table's `decimal` to comma or point."
                )
            mark = found if found in self.decimal else ".,".replace(found, "")
        parts = _split(digits, mark)
        if parts is None and self.fixed and _split(digits, None):
            raise ValueError(f"{quoted(cell)} does not fit the table's `decimal`, {mark!r}. Correct one of the two.")
        if parts is None or sign is None or (shape["euro"] and shape["unit"]):
            return None
        number = re.sub(r"\D", "", parts[0]) + ("." + parts[2] if parts[1] else "")
        return with_sign(sign + number + (shape["exponent"] or ""), shape["unit"] or "")


def with_sign(number: str, unit: str) -> str:
    """A plain number of percent or per mille, as a percentage. Any other unit is dropped."""
    return f"{Decimal(number).scaleb(-1)}%" if unit == "‰" else f"{number}%" if unit == "%" else number


def looks_like_number(cell: object) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and bool(_shape(cell)))


def _shape(cell: str) -> re.Match[str] | None:
    return _SHAPE.fullmatch(cell.translate(_SPACING).strip()) if len(cell) <= _LONGEST else None


def _either_way(shape: re.Match[str]) -> str | None:
    """The mark, if it could part thousands as well as decimals. No rate is in the thousands of percent."""
    found = None if shape["unit"] in ("%", "‰") or shape["exponent"] else _EITHER_WAY.fullmatch(shape["digits"])
    return found[1] if found else None


def _split(digits: str, mark: str | None) -> tuple[str, str, str] | None:
    """The whole part, the decimal mark and the decimals. With no `mark`, it is the last, if that stands once."""
    if mark is None:
        last = max(".,", key=digits.rfind)
        mark = last if digits.count(last) == 1 else "\0"
    whole, mark, decimals = digits.partition(mark)
    is_sound = (not whole or whole.isdigit() or _GROUPED.fullmatch(whole)) and (not decimals or decimals.isdigit())
    return (whole, mark, decimals) if is_sound else None
