"""Read the study again with some keys changed. What they leave alone is not read twice, and stays the same object."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, is_dataclass, replace
from typing import Any

import numpy as np

from escompte.errors import Fault, StudyError
from escompte.study.document import KeyPath
from escompte.study.questions.edits import edited
from escompte.study.reading import Reading
from escompte.study.study import Study

_QUESTIONS = ("what_if", "targets", "outlook")
_FIXED = ("format", "unit", *_QUESTIONS)


@dataclass(frozen=True)
class Change:
    key: str
    value: object
    place: KeyPath  # where the user asked for it


class Editor:
    def __init__(self, reading: Reading, study: Study, read: Callable[[Reading], Study]) -> None:
        self._reading = reading
        self._read = read
        self.warn = reading.warn
        self._study = study

    def reading(self, changes: Sequence[Change]) -> Reading:
        """It notes its faults in the first reading's list, as the tables that are kept do."""
        first = self._reading
        data = {key: value for key, value in first.document.data.items() if key not in _QUESTIONS}
        for change in changes:
            try:
                if (top := change.key.partition(".")[0]) in (*_FIXED, "*"):
                    raise ValueError(f"a variant cannot change `{top}`. Set it in the study itself.")
                data = edited(data, change.key, change.value)
            except ValueError as error:
                first.refuse(change.place, str(error))
        document = replace(first.document, data=data)
        return replace(first, document=document, warnings=[], defaults=[], tables=list(first.tables))

    def study(self, changes: Sequence[Change], place: KeyPath) -> Study:
        """Raises `StudyError`, with each fault placed on the change that caused it, or else at `place`."""
        faults = self._reading.faults
        try:
            reading = self.reading(changes)
            reading.stop_if_faulty()
            try:
                return self._shared(self._read(reading))
            except StudyError as error:
                raise StudyError(self._placed(fault, changes, place) for fault in error.faults) from None
        finally:
            faults.clear()

    def _placed(self, fault: Fault, changes: Sequence[Change], place: KeyPath) -> Fault:
        document, column = self._reading.document, fault.column or ""
        if fault.file != document.file:
            return document.fault(place, str(fault))
        for change in reversed(changes):
            asked, found = change.key.split("."), column.split(".")
            if all(mine in (theirs, "*") for mine, theirs in zip(asked, found, strict=False)):
                is_it = change.key == change.place[-1] and len(found) <= len(asked)
                return document.fault(change.place, fault.message if is_it else f"{column}: {fault.message}")
        return document.fault(place, f"{column}: {fault.message}")

    def _shared(self, study: Study) -> Study:
        """Plans know a book by its identity, and pack it once."""
        entities = dict(study.entities)
        for name in entities.keys() & self._study.entities.keys():
            funds, known = dict(entities[name].funds), self._study.entities[name].funds
            for key in funds.keys() & known.keys():
                parts = {part: getattr(known[key], part) for part in ("policies", "decrements")}
                same = {part: old for part, old in parts.items() if _same(old, getattr(funds[key], part))}
                funds[key] = replace(funds[key], **same)
            entities[name] = replace(entities[name], funds=funds)
        return replace(study, entities=entities)


def _same(one: Any, other: Any) -> bool:
    if one is other:
        return True
    if is_dataclass(one):
        return all(map(_same, vars(one).values(), vars(other).values()))
    return np.array_equal(one, other, equal_nan=True) if isinstance(one, np.ndarray) else bool(one == other)
