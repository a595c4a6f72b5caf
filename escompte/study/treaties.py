"""Reinsurance, within the group or not: each treaty must cede something that its cedant has."""

from collections import defaultdict
from collections.abc import Iterable

from escompte.study import schema
from escompte.study.document import KeyPath
from escompte.study.reading import Reading
from escompte.study.schema.solvency import Cession
from escompte.study.text import quoted, suggestion


def review_treaties(reading: Reading, name: str, settings: schema.StudyFile) -> None:
    entity, path = settings.entities[name], ("entities", name, "reinsurance")
    treaties: list[tuple[KeyPath, Cession]] = [((*path, at), one) for at, one in enumerate(entity.reinsurance)]
    for place, treaty in treaties:
        if settings.group and treaty.reinsurer in settings.entities:
            message = f"{treaty.reinsurer} is an entity of the group. List this treaty under group.reinsurance."
            reading.refuse((*place, "reinsurer"), message)
    within = enumerate(settings.group.reinsurance if settings.group else [])
    treaties += [(("group", "reinsurance", at), one) for at, one in within if one.cedant == name]
    ceded: dict[tuple[str, str], float] = defaultdict(float)
    for place, treaty in treaties:
        if treaty.ceded and "duration" not in treaty.model_fields_set and (entity.funds or entity.assets is not None):
            reading.assume((*place, "duration"), f"{treaty.duration:g} years")
        for kind, part, known in (("fund", treaty.fund, entity.funds), ("line", treaty.line, entity.non_life)):
            if part is not None and _is_known(reading, (*place, kind), f"{name} has no {kind}", part, known):
                ceded[kind, part] += treaty.share or 0
                if ceded[kind, part] > 1 + 1e-9:
                    reading.refuse((*place, "share"), f"this cedes over 100% of {part} in all. Lower the shares.")


def _is_known(reading: Reading, path: KeyPath, lack: str, name: str, known: Iterable[str]) -> bool:
    names = list(known)
    if name not in names:
        remedy = suggestion(name, names) if names else "State the amount `ceded` instead."
        reading.refuse(path, f"{lack} {quoted(name)}. {remedy}")
    return name in names
