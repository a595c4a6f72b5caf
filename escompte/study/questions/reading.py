"""Read all the questions of a study that is itself sound."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from escompte.errors import Fault, StudyError
from escompte.study import schema
from escompte.study.document import KeyPath
from escompte.study.questions.editor import Editor
from escompte.study.questions.model import Questions
from escompte.study.questions.outlook import read_outlook
from escompte.study.questions.targets import read_target
from escompte.study.questions.variants import read_variants
from escompte.study.reading import Reading
from escompte.study.study import Study

MOST_TARGETS = 20


def read_questions(
    reading: Reading, settings: schema.StudyFile, study: Study, read: Callable[[Reading], Study]
) -> Questions:
    """`read` is how the study was read. Raises `StudyError`."""
    editor, document = Editor(reading, study, read), reading.document
    variants = read_variants(editor, document, settings.what_if)
    faults: list[Fault] = []

    @contextmanager
    def noting(*path: str) -> Iterator[KeyPath]:
        try:
            yield path
        except ValueError as error:
            faults.append(document.fault(path, str(error)))
        except StudyError as error:
            faults.extend(error.faults)

    targets, outlook = {}, None
    if len(settings.targets) > MOST_TARGETS:
        message = f"there are {len(settings.targets)}, and the limit is {MOST_TARGETS}. Ask for fewer."
        raise StudyError([document.fault(("targets",), message)])
    for name, written in settings.targets.items():
        with noting("targets", name) as path:
            targets[name] = read_target(editor, study, variants, path, written)
    if settings.outlook:
        with noting("outlook"):
            outlook = read_outlook(editor, reading, study, variants, settings.outlook)
    if faults:
        raise StudyError(faults)
    return Questions(document, variants, targets, outlook)
