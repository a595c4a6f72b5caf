"""Read a study, and rehearse its transfers, so that one that cannot be made is refused before anything runs."""

import os
from collections.abc import Iterator, Mapping
from typing import Any

from escompte.errors import Fault, StudyError
from escompte.study import loading
from escompte.study.study import Study
from escompte.what_if import solving, transfers


def load(path: str | os.PathLike[str]) -> Study:
    """Read a study's folder, its `study.yaml`, its zip or its workbook. Raises `StudyError` with every fault."""
    return rehearsed(loading.load(path))


def make_study(keys: Mapping[str, Any]) -> Study:
    """A study from the keys of `study.yaml`, in which a pandas table may stand wherever a file's name does.

    Files are looked for from the current folder. Raises `StudyError` with every fault; a table's rows count from 1.
    """
    from escompte.study import frames  # It imports pandas, which most commands do without.

    return rehearsed(loading.read_study(frames.from_keys(keys)))


def rehearsed(study: Study) -> Study:
    questions = study.questions
    if questions is None:
        return study
    faults: list[Fault] = []
    for variant in questions.variants.values():
        try:
            transfers.steps(variant, questions.document)
        except StudyError as error:
            faults += error.faults
    if faults:
        raise StudyError(faults)
    for target in questions.targets.values():
        try:
            solving.rehearse(target, questions.document)
        except StudyError as error:
            message = f"at an end of its range, {error.faults[0].message} Or else narrow `between`."
            raise StudyError([questions.document.fault(target.path, message)]) from None
    return study


def workload(study: Study) -> Iterator[tuple[Study, int]]:
    """Each study that a job starts from, and how many valuations of its size it makes at most."""
    yield study, 1
    if questions := study.questions:
        for variant in questions.variants.values():
            yield variant.study, variant.valuations
        for target in questions.targets.values():
            yield target.start.study, solving.MOST_TRIALS
        if outlook := questions.outlook:
            yield outlook.start.study, 1 + outlook.written.years * len(outlook.paths)
