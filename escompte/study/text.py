"""Bytes to text, text to a form that can be compared, and the words that errors use to quote and to suggest."""

import codecs
import difflib
import re
import unicodedata
from collections.abc import Iterable

from escompte.errors import Fault, StudyError

# By the name that a study gives them.
ENCODINGS = {
    "utf-8": "utf-8-sig",
    "utf-16": "utf-16",
    "windows-1252": "cp1252",
    "iso-8859-1": "latin-1",
    "iso-8859-15": "iso8859-15",
    "mac-roman": "mac-roman",
    "cp850": "cp850",
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
# What the French accents of UTF-8, of DOS and of old Macs become when they are read as Windows-1252.
_OTHER_CODE_PAGE = (b"\xc3\xa9", b"\xc3\xa8", b"\xc2\xa0", b"\x82", b"\x83", b"\x87", b"\x88", b"\x8e")


def decode(file: str, content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    name, remedy = encoding or _encoding(content), "Save it as UTF-8"
    try:
        text = content.decode(ENCODINGS.get(name.lower(), name))
    except UnicodeDecodeError as error:
        start = error.start
    else:
        start = text.find("\0")
        if start < 0 and name == "Windows-1252":
            # One byte is much quicker to look for than two.
            places = (content.find(sign) for sign in _OTHER_CODE_PAGE if sign[0] in content)
            start = min((place for place in places if place >= 0), default=-1)
        if start < 0:
            return text.lstrip("\ufeff").removesuffix("\x1a"), name
    if not file.lower().endswith((".yaml", ".yml", ".json")):
        remedy += f" (in Excel: CSV UTF-8), or set the table's `encoding`: {', '.join(ENCODINGS)}"
    known = name if encoding else "UTF-8, UTF-16 or Windows-1252"
    raise StudyError([Fault(file, content[:start].count(b"\n") + 1, None, f"this is not {known} text. {remedy}.")])


def _encoding(content: bytes) -> str:
    if marked := next((name for mark, name in _MARKS if content.startswith(mark)), None):
        return marked
    for name, high_bytes in (("UTF-16-LE", content[1:400:2]), ("UTF-16-BE", content[:400:2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes):
            return name
    try:
        content.isascii() or content.decode()
    except UnicodeDecodeError:
        return "Windows-1252"
    return "UTF-8"


def folded(word: str) -> str:
    """Lower-case letters and digits alone, with no accents: `Âge à l'entrée` is `agealentree`."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", word[:200].replace("°", "").replace("º", "")).casefold())


def quoted(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def listed(values: Iterable[object], most: int = 30) -> str:
    names = list(map(quoted, values))
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def nearest(word: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    by_lower = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word.lower()[:200], by_lower, n=1, cutoff=likeness)
    return by_lower[close[0]] if close else None


def suggestion(word: object, known: Iterable[str]) -> str:
    names = list(known)
    close = nearest(str(word), names)
    return f"Did you mean {close!r}?" if close else f"Use one of: {', '.join(names)}."
