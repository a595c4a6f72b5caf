"""What an FRPS, or an institution under Solvency I, states of its margin."""

from dataclasses import dataclass

from escompte.study import schema
from escompte.study.document import KeyPath
from escompte.study.reading import Reading


@dataclass(frozen=True)
class MarginInputs:
    capital: float


def read_margin(reading: Reading, path: KeyPath, entity: schema.Entity) -> MarginInputs | None:
    return None if entity.framework == "solvency2" else MarginInputs(entity.capital)
