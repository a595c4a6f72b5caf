"""A study's keys on a sheet of its workbook: a dotted key on each row, and its value beside it."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from escompte.errors import Fault, StudyError
from escompte.study import text
from escompte.study.columns import Cell, as_cell, as_text
from escompte.study.local_dates import orders_seen, read_date
from escompte.study.local_numbers import Marks
from escompte.study.workbook_file import Workbook

KeyPath = tuple[str | int, ...]

SHEET, HEADER = "study", ("key", "value", "note")
_STEP = re.compile(r"([^.\[\]]+)((?:\[[1-9][0-9]{0,6}\])*)")
_WORDS = {"true": True, "false": False, "vrai": True, "faux": False}


def read_keys(workbook: Workbook, lines: dict[KeyPath, int], parse: Callable[[str], Any]) -> tuple[str, Any]:
    """The sheet's label and its tree. `parse` reads a value that is written as a list or a mapping."""
    sheet = workbook.find(SHEET) or workbook.find("étude")
    if sheet is None:
        message = f"it has no sheet named {SHEET}, so it is not a study. `escompte init DIR --excel` writes one."
        raise StudyError([Fault(workbook.file, None, None, message)])
    tree: dict[str, Any] = {}
    label, faults = workbook.label(sheet), []
    rows = [(line, [*map(as_cell, cells), "", ""]) for line, cells in workbook.rows(sheet)]
    top, keys, values = _header(rows)
    for line, cells in rows[top:]:
        key, cell = as_text(cells[keys]), cells[values]
        try:
            if (key or cell != "") and not key.startswith("#"):
                path = _path(key)
                _put(tree, path, _value(cell, parse), lines)
                lines |= {path[:n]: line for n in range(1, len(path) + 1) if path[:n] not in lines}
        except ValueError as error:
            faults.append(Fault(label, line, key or None, str(error)))
        except StudyError as error:
            faults += [Fault(label, line, key, fault.message) for fault in error.faults]
    if faults:
        raise StudyError(faults)
    return label, tree


def _header(rows: list[tuple[int, list[Cell]]]) -> tuple[int, int, int]:
    """Its row, then the places of the keys and of the values. With no header, they are the first two columns."""
    for line, cells in rows:
        titles = [text.folded(as_text(cell)) for cell in cells]
        for key, value in (HEADER[:2], ("cle", "valeur")):
            if key in titles and value in titles:
                return line, titles.index(key), titles.index(value)
    return 0, 0, 1


def _path(key: str) -> KeyPath:
    steps = [_STEP.fullmatch(step.strip()) for step in key.split(".")]
    if not all(steps) or len(key) > 1000:
        raise ValueError("this is not a key. Write it as economy.rates.volatility, or group.holdings[1].share.")
    return tuple(part for s in steps if s for part in (s[1], *(int(n) - 1 for n in re.findall("[0-9]+", s[2]))))


def _put(tree: Any, path: KeyPath, value: Any, lines: dict[KeyPath, int]) -> None:
    for depth, key in enumerate(path, 1):
        is_last = depth == len(path)
        new = value if is_last else [] if isinstance(path[depth], int) else {}
        if isinstance(key, int) and key > len(tree):
            raise ValueError(f"item {len(tree) + 1} of this list is missing above. Number its items in order.")
        if isinstance(key, int) and key == len(tree):
            tree.append(new)
        elif isinstance(key, str) and (key not in tree or (tree[key] is None and not is_last)):
            tree[key] = new
        elif is_last or type(tree[key]) is not type(new):
            where = next(lines[path[:n]] for n in range(depth, 0, -1) if path[:n] in lines)
            raise ValueError(f"row {where} already gives this key a value. Keep one of the two.")
        tree = tree[key]


def _value(cell: Cell, parse: Callable[[str], Any]) -> Any:
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() and abs(cell) < 2**53 else cell
    if cell.startswith(("{", "[", '"')):
        return parse(cell)
    if cell.startswith("#"):
        raise ValueError(f"the spreadsheet left {text.quoted(cell)} here. Correct or recalculate its formula.")
    if cell.lower() in _WORDS:
        return _WORDS[cell.lower()]
    # What is in doubt stays as it is, for its key to refuse.
    with suppress(ValueError):
        if not cell.isdigit() and (day := read_date(cell, orders_seen([cell]))):
            return day.isoformat()
        if number := Marks().seeing([cell]).between_commas().plain(cell):
            return number if "%" in number else parse(number)
    return cell or None
