"""Which of a file's columns is which."""

import re
from collections.abc import Mapping, Sequence

from escompte.errors import Fault
from escompte.study import text, vocabulary
from escompte.study.grid import Grid, Recognise
from escompte.study.schema.tables import TableFile

_UNIT = re.compile(
    r"(?:[\s_]*[(\[]\s*|[\s_]+|(?=[%‰€]))(?:(?:en|in)[\s_]+)?"
    r"(%|pct|‰|(?:pour|per) mille|[km]?€|[km]?eur|(?:milliers|millions) d.euros|euros?(?=\s*[)\]])|ans|années|years)"
    r"\s*[)\]]?$",
    re.IGNORECASE,
)
_SIGNS = str.maketrans({"%": "pct", "‰": "permille", "€": "eur"})
_EUROS = {"k": 1000, "milliers": 1000, "m": 10**6, "millions": 10**6}
# What pandas and R write above the numbers of their rows.
_ROW_NUMBERS = re.compile(r"|Unnamed: [0-9]+|__index_level_[0-9]+__")


def unit_of(title: str) -> str:
    """Such as `%` or `k€`, from the end of a header."""
    found = _UNIT.search(title[-200:])
    return re.sub(".* mille$", "‰", found[1].lower().replace("pct", "%")) if found else ""


def is_of_dates(name: str, title: str) -> bool:
    """Whether this header of the column is one such as `Date de naissance`."""
    return _forms(title)[1] in vocabulary.headers(name)[2]


def euros_of(title: str) -> int | None:
    """The euros for each amount, if the header says."""
    found = re.fullmatch(r"(k|m|milliers|millions)?(?: d.)?(?:€|eur|euros?)", unit_of(title))
    return _EUROS.get(found[1], 1) if found else None


def recogniser(known: Sequence[str], renamed: Mapping[str, str]) -> Recognise:
    names = {other for name in known for others in vocabulary.headers(name) for other in others}
    names |= set(map(text.folded, renamed.values()))
    return lambda titles: sum(not names.isdisjoint(_forms(title)) for title in set(titles[:1000]) if title)


def match(grid: Grid, known: Sequence[str], settings: TableFile, faults: list[Fault]) -> dict[str, int]:
    """The position of each known column: the header that the study maps to it, its own name, or else a synonym."""

    def refuse(title: str, message: str) -> None:
        faults.append(Fault(grid.file, grid.header_line, title, message))

    places: dict[str, int] = {}
    for name, wanted in settings.columns.items():
        found = _titled(grid, wanted)
        if not found:
            refuse(wanted, f"`columns` maps {name} to a column that is not there. {_closest(wanted, grid.header)}")
        elif len(found) > 1:
            refuse(wanted, "this column appears twice. Keep one.")
        if found:
            places[name] = found[0]
    taken = {*places.values(), *(place for title in settings.ignore for place in _titled(grid, title))}
    forms = {place: _forms(title) for place, title in enumerate(grid.header) if title and place not in taken}
    for rank, bare in ((rank, bare) for rank in range(3) for bare in (0, 1)):
        for name in (name for name in known if name not in places and name not in settings.columns):
            found = [place for place, form in forms.items() if form[bare] in vocabulary.headers(name)[rank]]
            titles = list(dict.fromkeys(grid.header[place] for place in found))
            if len(titles) > 1:
                refuse(titles[1], f"{text.listed(titles)} could each be {name}. Choose one under `columns`.")
            elif len(found) > 1:
                refuse(titles[0], "this column appears twice. Keep one.")
            for place in found:
                places.setdefault(name, place)
                del forms[place]
    absent = [name for name in known if name not in places and name not in settings.fill]
    for place, form in list(forms.items())[:200]:
        if meant := _misspelt(form[1], absent):
            remedy = f"If so, map it as `columns: {{{meant}: ...}}`; if not, list it under `ignore`."
            refuse(grid.header[place], f"unknown column. Did you mean {meant!r}? {remedy}")
    return places


def unread(grid: Grid, places: Mapping[str, int], settings: TableFile) -> tuple[list[str], list[str]]:
    """The columns that are ignored, and those of them that deserve a warning."""
    meant = {place for title in settings.ignore for place in _titled(grid, title)}
    ignored, stray = [], []
    for place in sorted(set(range(len(grid.header))) - set(places.values())):
        title = grid.header[place]
        if title or grid.columns[place].distinct()[0] not in ([""], []):
            ignored.append(title or f"column {place + 1}, which has no header")
            if place not in meant and not (_ROW_NUMBERS.fullmatch(title) and (title or place == 0)):
                stray.append(ignored[-1])
    return ignored, stray


def _forms(title: str) -> tuple[str, str]:
    """Folded as it stands, then without its unit."""
    return text.folded(title.translate(_SIGNS)), text.folded(_UNIT.sub("", title[:200]))


def _titled(grid: Grid, wanted: str) -> list[int]:
    exact = [place for place, title in enumerate(grid.header) if title == wanted]
    return exact or [
        place for place, title in enumerate(grid.header) if title and _forms(title)[0] == _forms(wanted)[0]
    ]


def _closest(wanted: str, header: list[str]) -> str:
    close = text.nearest(wanted, header)
    return f"Did you mean {close!r}?" if close else f"The headers are {text.listed(filter(None, header))}."


def _misspelt(title: str, absent: list[str]) -> str | None:
    own = {text.folded(name): name for name in absent}
    others = {other: name for name in absent for other in vocabulary.headers(name)[1] if len(other) > 5}
    close = text.nearest(title, own, likeness=0.82) or text.nearest(title, others, likeness=0.92)
    return (own | others)[close] if close else None
