"""The names by which a question refers to the parts of a study. Each raises `ValueError`, with the remedy."""

from collections.abc import Collection, Mapping

from escompte.figures.decisions import GROUP
from escompte.study.questions.model import Variant
from escompte.study.study import Study
from escompte.study.text import quoted, suggestion


def one_of(what: str, name: str, known: Collection[str]) -> str:
    if name not in known:
        raise ValueError(f"there is no {what} {quoted(name)}. {suggestion(name, known) if known else 'Add one.'}")
    return name


def holder(study: Study, name: str | None) -> str:
    """An entity, or `group`. With no name: the group, or else the only entity."""
    if study.group and name in (None, "group") and name not in study.entities:
        return GROUP
    if name is None and len(study.entities) != 1:
        raise ValueError("the study has no group, so name the `entity` whose ratio is meant.")
    return one_of("entity", name or next(iter(study.entities)), [*study.entities, *["group"] * bool(study.group)])


def fund(study: Study, name: str) -> tuple[str, str]:
    """`entity/fund`, of which only the entity need exist."""
    entity = max((key for key in study.entities if name.startswith(f"{key}/")), key=len, default=name.split("/")[0])
    if not name[len(entity) + 1 :]:
        raise ValueError(f"{quoted(name)} does not name a fund. Write it as entity/fund.")
    return one_of("entity", entity, study.entities), name[len(entity) + 1 :]


def start(study: Study, variants: Mapping[str, Variant], name: str | None) -> Variant:
    """What a target or the outlook starts from."""
    return Variant(study) if name is None else variants[one_of("variant", name, variants)]
