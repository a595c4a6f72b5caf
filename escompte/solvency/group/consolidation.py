"""The group's solvency on consolidated data: method 1 (Directive, Article 230)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from escompte.figures import GroupFigures, GroupScr
from escompte.sheet import Sheet
from escompte.solvency import capital
from escompte.solvency.allocation import write_allocation
from escompte.solvency.basic_scr import mirrored
from escompte.solvency.basis import Basis
from escompte.solvency.entity import ValuedEntity
from escompte.solvency.group import alternatives, scr
from escompte.solvency.group.alone import Alone, alone
from escompte.solvency.group.members import Member, members_of
from escompte.solvency.group.own_funds import write_group_own_funds
from escompte.solvency.group.taxes import consolidated_taxes
from escompte.study.model import Group
from escompte.terms import Term, total


@dataclass(frozen=True)
class ValuedGroup:
    sheet: Sheet
    members: Sequence[Member]

    def figures(self) -> GroupFigures:
        tree = self.sheet.tree()
        # An entity's name may hold a dot, so its figures are not nested by their keys.
        tree["contributions"] = {
            member.name: {"treatment": member.treatment, "share": member.share}
            | {key: self.sheet[f"contributions.{member.name}.{key}"] for key in _BY_MEMBER}
            for member in self.members
        }
        return GroupFigures(**tree)


_BY_MEMBER = ("own_funds", "solo_requirement", "alone", "contribution", "unavailable")


def consolidate(basis: Basis, group: Group, entities: Mapping[str, ValuedEntity]) -> ValuedGroup:
    sheet, members = Sheet(mirrored(group.given), "group"), members_of(group, entities)
    inside = [member for member in members if member.is_consolidated]
    parts, taxes = [alone(sheet, basis.regime, member) for member in inside], consolidated_taxes(sheet, group, inside)
    known = [part.scr.value is not None for part in parts]
    stated_whole = sheet.gives("scr.gross.") and not any(known) and not any(one.entity.funds for one in inside)
    is_measured = all(known) or stated_whole or sheet.gives("scr.gross.basic")
    if not is_measured:
        capital.write_no_scr(sheet, GroupScr)
    scr.write_total(
        sheet, members, parts, scr.write_diversified(sheet, basis, group, parts, taxes) if is_measured else Term(None)
    )
    write_allocation(sheet)
    _write_contributions(sheet, members, parts)
    write_group_own_funds(sheet, basis.regime, group, members, taxes)
    sheet.note("technical_provisions", total(member.sheet.term("technical_provisions") for member in inside))
    alternatives.write_method_2(sheet, members, parts)
    if is_measured:
        alternatives.write_funds_ring_fenced(sheet, basis, inside)
    return ValuedGroup(sheet, members)


def _write_contributions(sheet: Sheet, members: Sequence[Member], parts: Sequence[Alone]) -> None:
    """Article 330(6): consolidated entities share the diversification pro rata, and the others have none."""
    own_scr = {part.member.name: part.scr for part in parts}
    apart, consolidated = sheet.note("sum_of_scrs", total(own_scr.values())), sheet.term("scr.consolidated")
    sheet.write("diversification", consolidated - apart, "Article 336")
    for member in members:
        key = f"contributions.{member.name}"
        sheet.note(f"{key}.own_funds", member.own_funds)
        sheet.note(f"{key}.solo_requirement", member.requirement)
        sheet.note(f"{key}.unavailable", 0.0)
        share = sheet.note(f"{key}.alone", own_scr.get(member.name, member.pro_rata(member.requirement)), "Article 336")
        if member.is_consolidated and apart.value != 0:
            share = share * consolidated / apart
        sheet.note(f"{key}.contribution", share, "Article 330(6)")
