"""A measured group as it enters a total."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from escompte.figures import ContractGroupFigures
from escompte.ifrs17.shares import Share
from escompte.sheet import Sheet
from escompte.study.contract_groups.model import ContractGroup
from escompte.terms import Term, total


@dataclass(frozen=True)
class Part:
    group: ContractGroup
    sheet: Sheet
    figures: ContractGroupFigures
    weight: float  # below 1 for a group whose policies are in several entities
    shares: Sequence[Share]


def added(parts: Iterable[Part], key: str) -> Term:
    return total(part.sheet.term(key) if part.weight == 1 else part.weight * part.sheet.term(key) for part in parts)
