"""The group's IFRS balance sheet and bridge: what it controls in full (IFRS 10), and the rest by equity (IAS 28)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from escompte.figures import GroupFigures, figure_at
from escompte.ifrs17 import bridge
from escompte.ifrs17.context import Context
from escompte.ifrs17.entity_lines import InternalTreaty, line
from escompte.sheet import Sheet
from escompte.solvency.entity import ValuedEntity
from escompte.solvency.group import members as solvency_members
from escompte.study.group import bottom_up
from escompte.study.model import Group
from escompte.terms import Term, figure, maximum, named, total

_RULE = "IFRS 10.B86"


@dataclass(frozen=True)
class Member:
    totals: Sheet
    entity: ValuedEntity
    is_controlled: bool
    weight: float  # 1 if it is controlled, or else the part that the controlled entities hold

    def counted(self, amount: Term) -> Term:
        name = self.entity.undertaking.name
        return amount if self.is_controlled else named(f"held[{name}]", self.weight, "the holdings") * amount

    @property
    def own_equity(self) -> Term:
        """Without what it holds of the others."""
        return self.totals.term("balance_sheet.equity") - line(self.entity, "holdings")


def members_of(group: Group, entities: Mapping[str, ValuedEntity], sheets: Mapping[str, Sheet]) -> dict[str, Member]:
    """Control is judged as for the group's solvency, and whatever the entity's sector."""
    controlled = {member.name: member.is_controlled for member in solvency_members.members_of(group, entities)}
    members: dict[str, Member] = {}
    for name in reversed(bottom_up(list(entities), group.holdings)):
        held = [holding for holding in group.holdings if holding.entity == name]
        weight = 1.0 if controlled[name] else sum(members[one.holder].weight * one.share for one in held)
        members[name] = Member(sheets[name], entities[name], controlled[name], weight)
    return members


def write(
    sheet: Sheet,
    group: Group,
    solvency: GroupFigures,
    members: Mapping[str, Member],
    treaties: Sequence[InternalTreaty],
    context: Context,
) -> None:
    if missing := [name for name, member in members.items() if "balance_sheet.assets" not in member.totals]:
        context.warnings.append(
            f"ifrs17_totals.total: it has no balance sheet or bridge, since that of {missing[0]} is not known. "
            "Give its balance_sheet.assets and balance_sheet.best_estimate."
        )
        return
    inside = {name: member for name, member in members.items() if member.is_controlled}
    associates = [member for member in members.values() if not member.is_controlled]
    treaties = [one for one in treaties if {one.cedant, one.reinsurer} <= inside.keys()]
    recoverable, accepted, deposits = (
        total(getattr(one, name) for one in treaties) for name in ("recoverable", "accepted", "deposit")
    )
    loans = [loan for loan in group.loans if {loan.holder, loan.entity} <= inside.keys()]
    lent = total(named(f"loan[{loan.holder} to {loan.entity}]", loan.market_value) for loan in loans)
    holdings = total(line(member.entity, "holdings") for member in inside.values())
    gains = (maximum(member.entity.undertaking.gain_on_holdings, 0) for member in inside.values())
    untaxed = named("participation_tax_rate", group.participation_tax_rate) * total(gains)

    def write_line(key: str, within: Term) -> Term:
        added = total(member.totals.term(f"balance_sheet.{key}") for member in inside.values())
        return sheet.write(f"balance_sheet.{key}", added - within, _RULE)

    at_equity = total(member.counted(member.own_equity) for member in associates)
    assets = write_line("assets", total([holdings, lent, recoverable, deposits]) - at_equity)
    owed = [
        write_line("contracts", accepted),
        write_line("other_liabilities", lent + deposits),
        write_line("deferred_tax", untaxed),
    ]
    sheet.write("balance_sheet.equity", assets - total(owed), _RULE)
    of_others = (
        named(f"minority[{name}]", part, "the holdings") * member.own_equity
        for name, member in members.items()
        if abs(part := member.weight - solvency.contributions[name].share) > 1e-9
    )
    sheet.write("balance_sheet.minority_interests", total(of_others), "IFRS 10.22")
    _write_bridge(sheet, solvency, list(members.values()), accepted - recoverable, untaxed)


def _write_bridge(
    sheet: Sheet, solvency: GroupFigures, members: Sequence[Member], on_treaties: Term, untaxed: Term
) -> None:
    """The entities' bridges, with the eliminations of Solvency II undone and those of IFRS made."""

    def step(name: str) -> Term:
        return figure(f"group.bridge.{name}", figure_at(solvency, f"bridge.{name}"))

    lines = {name: total(one.counted(one.totals.term(f"bridge.{name}")) for one in members) for name in bridge.RULES}
    holdings = total(one.counted(line(one.entity, "holdings")) for one in members)
    of_associates = total(one.counted(bridge.net_csm(one.totals)) for one in members if not one.is_controlled)
    brought_in = total(map(step, ("solo_own_funds", "outside_shares", "holdings")))
    lines["scope"] = lines["own_funds"] - holdings - of_associates - brought_in
    lines["own_funds"] = figure("group.own_funds.total", solvency.own_funds.total)
    lines["subordinated"] -= step("loans")
    lines["restrictions"] -= step("unavailable")
    lines["other_rules"] -= step("given")
    lines["reinsurance"] += on_treaties - step("reinsurance")
    lines["deferred_tax"] += untaxed - step("deferred_tax")
    bridge.write_lines(sheet, lines, total(bridge.net_csm(one.totals) for one in members if one.is_controlled))
