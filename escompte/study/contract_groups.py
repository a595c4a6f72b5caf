"""The study's IFRS 17 groups of contracts."""

from escompte import figures
from escompte.study import given, schema
from escompte.study.model import Curves, Entity
from escompte.study.reading import Reading

ContractGroups = dict[str, dict[str, float]]  # the given figures of each group that the study names
_KEYS = figures.figure_keys(figures.ContractGroupFigures)


def read_contract_groups(
    reading: Reading, settings: schema.StudyFile, entities: dict[str, Entity], curves: Curves | None
) -> ContractGroups | None:
    if "ifrs17" not in reading.document.data:
        return None
    return {
        name: given.read_given(reading, ("ifrs17", name, "given"), group.given, _KEYS)
        for name, group in (settings.ifrs17 or {}).items()
    }
