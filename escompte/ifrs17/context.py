"""What the measurement of any group has at hand."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from escompte.arrays import Floats
from escompte.ifrs17.shares import Share
from escompte.sheet import Sheet
from escompte.solvency.basis import Basis
from escompte.study.contract_groups.model import AccountingBasis, ContractGroup
from escompte.terms import Term, total


def cited(paragraphs: str) -> str:
    return f"IFRS 17.{paragraphs}"


def summed(shares: Iterable[Share], name: str) -> Term:
    return total(share.amounts[name] for share in shares)


@dataclass(frozen=True)
class Context:
    solvency: Basis
    basis: AccountingBasis
    shares: Mapping[str, Sequence[Share]]  # by group
    sheets: dict[str, Sheet] = field(default_factory=dict)  # all those opened so far, by their key in the result
    warnings: list[str] = field(default_factory=list)

    def open(self, key: str, given: Mapping[str, float]) -> Sheet:
        self.sheets[key] = Sheet(given, key)
        return self.sheets[key]

    def warn(self, group: ContractGroup, text: str) -> None:
        self.warnings.append(f"ifrs17.{group.name}: {text}")

    def shares_of(self, group: ContractGroup) -> Sequence[Share]:
        """None for a past closing, which has a table in their place."""
        return self.shares.get(group.name, ()) if group.cash_flows is None else ()

    def pooled_shares(self, group: ContractGroup) -> list[Share]:
        return [share for member in group.members or [group] for share in self.shares_of(member)]

    def curve(self, group: ContractGroup) -> Floats:
        """Paragraph 36."""
        if group.curve is not None:
            return group.curve
        curve = self.solvency.curves.adjusted if self.basis.curve is None else self.basis.curve
        return curve if self.basis.move is None else curve + self.basis.move
