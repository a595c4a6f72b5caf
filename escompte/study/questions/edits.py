"""Set dotted keys in the study file's data, as a user would by hand. What is not on a key's way is not copied."""

import re
from typing import Any

from escompte.study.text import quoted, suggestion

# Under these keys stand the user's own names, where a misspelling would make something new instead of a fault.
_NAMED = ("entities", "funds")
_ROW = re.compile(r"\[([0-9]{1,9})\]")
_KEY = re.compile(r"[^.\[]+")


def edited(tree: Any, key: str, value: object, under: str = "") -> Any:
    """`*` stands for every name or row, and rows count from 1. Null removes the key. Raises `ValueError`."""
    if not key and under:
        return value
    if isinstance(tree, list):
        return _edited_rows(tree, key, value, under)
    if tree is not None and not isinstance(tree, dict):
        raise ValueError(f"`{under}` is {quoted(tree)}, which has no keys. Set `{under}` as a whole.")
    tree = dict(tree or {})
    name, rest = _first(tree, key)
    if under in _NAMED and rest and name != "*" and name not in tree:
        remedy = suggestion(name, tree) if tree else f"To add it, set {quoted(name)} as a whole."
        raise ValueError(f"there is no {quoted(name)} under `{under}`. {remedy}")
    if name == "*" and not tree and under not in _NAMED:
        raise ValueError(f"`*` stands for nothing, since `{under}` is empty. Write a name in its place.")
    for chosen in list(tree) if name == "*" else [name]:
        is_there, tree[chosen] = chosen in tree, edited(tree.get(chosen), rest, value, chosen)
        if is_there and tree[chosen] is None:  # A null that stays is checked as a key, and then counts as absent.
            del tree[chosen]
    return tree


def _first(tree: dict[str, Any], key: str) -> tuple[str, str]:
    """A name that is there may hold dots."""
    plain = _KEY.match(key)
    if not plain or key.endswith("."):
        raise ValueError("this is not a key of the study. Write it as economy.curve_shift or group.holdings[1].share.")
    name = max((name for name in tree if f"{key}.".startswith((f"{name}.", f"{name}["))), key=len, default=plain[0])
    return name, key[len(name) :].removeprefix(".")


def _edited_rows(rows: list[Any], key: str, value: object, under: str) -> list[Any]:
    row = _ROW.match(key)
    if key.startswith("*."):
        return [edited(each, key[2:], value, under) for each in rows]
    if not row or not 1 <= int(row[1]) <= len(rows):
        raise ValueError(f"`{under}` is a list of {len(rows)}. Name a row, from {under}[1], or all, as {under}.*.")
    position, rest = int(row[1]) - 1, key[row.end() :].removeprefix(".")
    changed = edited(rows[position], rest, value, under)
    return [*rows[:position], *([] if changed is None else [changed]), *rows[position + 1 :]]
