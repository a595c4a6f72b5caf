"""Deferred taxes on consolidation: those on gains on holdings go, and a tax group nets the rest."""

from collections.abc import Sequence
from dataclasses import dataclass

from escompte.sheet import Sheet
from escompte.solvency.group.members import Member
from escompte.study.model import Group
from escompte.terms import Term, maximum, minimum, named, total


@dataclass(frozen=True)
class Taxes:
    liability: Term
    released: Term  # what the entities' liabilities add up to, less the group's
    asset: Term  # no more than the entities have shown to be recoverable
    solo_assets: Term


def consolidated_taxes(sheet: Sheet, group: Group, members: Sequence[Member]) -> Taxes:
    def over(some: Sequence[Member], key: str) -> Term:
        return total(member.sheet.known(f"balance_sheet.{key}") for member in some)

    rate = named("participation_tax_rate", group.participation_tax_rate)
    liabilities, assets = [], []
    for payer, some in {"group": members}.items() if group.tax_group else ((one.name, [one]) for one in members):
        gains = total(member.entity.undertaking.gain_on_holdings for member in some)
        net = sheet.note(
            f"net_deferred_tax.{payer}", over(some, "net_deferred_tax") - rate * maximum(gains, 0), "Article 15"
        )
        liabilities.append(maximum(net, 0))
        assets.append(minimum(maximum(-net, 0), over(some, "deferred_tax_asset")))
    liability = sheet.note("deferred_tax_liability", total(liabilities), "Article 15")
    apart = total(maximum(over([member], "net_deferred_tax"), 0) for member in members)
    asset = sheet.note("deferred_tax_asset", total(assets), "Article 15(3)")
    return Taxes(liability, apart - liability, asset, over(members, "deferred_tax_asset"))
