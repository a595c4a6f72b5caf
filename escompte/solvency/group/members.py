"""The entities of a group: the parent's share in each, and how each is brought in (Article 335)."""

from collections.abc import Mapping
from dataclasses import dataclass

from escompte.sheet import Sheet
from escompte.solvency.entity import ValuedEntity
from escompte.study.group import bottom_up
from escompte.study.model import Group
from escompte.terms import Term, minimum, named

CONSOLIDATED, NON_CONTROLLED, OTHER_SECTOR = "consolidated", "non_controlled", "other_sector"
_CONTROL = 0.5


@dataclass(frozen=True)
class Member:
    name: str
    entity: ValuedEntity
    share: float  # directly or not
    treatment: str
    is_controlled: bool

    @property
    def sheet(self) -> Sheet:
        return self.entity.sheet

    @property
    def is_consolidated(self) -> bool:
        return self.treatment == CONSOLIDATED

    @property
    def requirement(self) -> Term:
        return self.sheet.term("margin.required" if self.treatment == OTHER_SECTOR else "scr.total")

    @property
    def own_funds(self) -> Term:
        """By its own rules."""
        if self.treatment == OTHER_SECTOR:
            return self.sheet.term("margin.available") + self.sheet.known("margin.gains")
        return self.sheet.term("own_funds.total")

    def pro_rata(self, amount: Term) -> Term:
        return amount if self.share == 1 else named(f"share[{self.name}]", self.share, "the holdings") * amount

    def others_deficit(self, surplus: Term) -> Term:
        """Directive, Article 221: the group also bears the other shareholders' part of a subsidiary's deficit."""
        if self.share == 1 or not self.is_controlled:
            return Term(0.0)
        return minimum(surplus, 0) - self.pro_rata(minimum(surplus, 0))

    def counted(self, amount: Term) -> Term:
        """In full if it is consolidated, and otherwise pro rata."""
        return amount if self.is_consolidated else self.pro_rata(amount)


def members_of(group: Group, entities: Mapping[str, ValuedEntity]) -> list[Member]:
    """An entity that nobody holds, such as an affiliated mutual, belongs to the group in full."""
    shares: dict[str, float] = {}
    controlled: dict[str, bool] = {}
    for name in reversed(bottom_up(list(entities), group.holdings)):
        held = [holding for holding in group.holdings if holding.entity == name]
        shares[name] = round(sum(shares[one.holder] * one.share for one in held), 12) if held else 1.0
        stated = [one.controlled for one in held if one.controlled is not None]
        votes = sum(one.share for one in held if controlled[one.holder])
        controlled[name] = any(stated) if stated else not held or votes > _CONTROL + 1e-12

    def treatment(name: str) -> str:
        if entities[name].undertaking.entity.margin:
            return OTHER_SECTOR
        return CONSOLIDATED if controlled[name] else NON_CONTROLLED

    return [Member(name, entity, shares[name], treatment(name), controlled[name]) for name, entity in entities.items()]
