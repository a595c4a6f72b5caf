"""Bytes to text, and the words that errors use to quote and to suggest."""

import codecs
import difflib
from collections.abc import Iterable

from escompte.errors import Fault, StudyError

_MARKS = ((codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))


def decode(file: str, content: bytes) -> str:
    """UTF-8, or UTF-16 where a byte-order mark says so. A legacy code page would be a guess."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8-sig")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        row = content[: error.start].count(b"\n") + 1
    else:
        if "\0" not in text:
            return text
        row = text[: text.index("\0")].count("\n") + 1
    raise StudyError([Fault(file, row, None, "this is not UTF-8 text. Save it as UTF-8 (in Excel: CSV UTF-8).")])


def quoted(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def nearest(word: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    by_lower = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word.lower()[:200], by_lower, n=1, cutoff=likeness)
    return by_lower[close[0]] if close else None


def suggestion(word: object, known: Iterable[str]) -> str:
    names = list(known)
    close = nearest(str(word), names)
    return f"Did you mean {close!r}?" if close else f"Use one of: {', '.join(names)}."
