"""Ratings as credit quality steps, from 0 for AAA to 6 for CCC and below."""

import re

from escompte.study.text import quoted

UNRATED = 7

# S&P, Fitch, Scope and DBRS add a sign or a word to these; Moody's adds a digit.
_GRADES = {
    **{"aaa": 0, "aa": 1, "a": 2, "bbb": 3, "baa": 3, "bb": 4, "ba": 4, "b": 5},
    **dict.fromkeys(("ccc", "caa", "cc", "ca", "c", "sd", "rd", "d"), 6),
}
_GRADE = re.compile(r"([a-d]+|[sr]d)([-+123]|\(?(?:high|low|h|l)\)?)?(?:\(?(?:sf|u)\)?)?")
_STEP = re.compile(r"(?:cqs|eqc)?([0-6])(?:[.,]0)?")
_NONE = {"nr", "wr", "wd", "n/a", "na", "none", "unrated", "notrated", "nonnoté", "nonnote", "nn"}


def step(written: object) -> int:
    """Of several ratings, written as A/BBB+, the second best counts (Article 4)."""
    text = re.sub(r"\s", "", str(written)).lower().replace("−", "-").replace("–", "-")
    if text in _NONE:
        return UNRATED
    steps = sorted(_one(part, written) for part in text.split("/") if part not in _NONE)
    return steps[:2][-1] if steps else UNRATED


def _one(text: str, written: object) -> int:
    if number := _STEP.fullmatch(text):
        return int(number[1])
    grade = _GRADE.fullmatch(text)
    if grade and grade[1] in _GRADES:
        return _GRADES[grade[1]]
    raise ValueError(
        f"{quoted(written)} is not a known rating. Write one such as AA-, Baa2 or BBB (high), "
        "a credit quality step from 0 to 6, or NR."
    )
