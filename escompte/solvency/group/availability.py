"""Own funds that count for the group only up to their entity's contribution to its SCR (Article 330)."""

from collections.abc import Mapping
from dataclasses import dataclass

from escompte.sheet import Sheet
from escompte.solvency.group.members import Member
from escompte.solvency.own_funds import LOWER_TIERS, TIERS
from escompte.solvency.regime import Regime
from escompte.terms import Term, maximum, minimum, named, total


@dataclass(frozen=True)
class Brought:
    """What a consolidated entity brings, once the loans that the group made to it are taken out."""

    tiers: Mapping[str, Term]
    tax_asset: Term  # the part of tier 3 that the group still recognises
    repaid: Term


@dataclass(frozen=True)
class Unavailable:
    by_item: Mapping[str, Term]
    by_tier: Mapping[str, Term]
    minority: Term  # all the minority interests, available or not
    ancillary_tier2: Term


def brought_by(member: Member, tax_asset_kept: Term) -> Brought:
    """A subordinated loan comes off its own tier. Any part that the borrower does not show there comes off tier 1."""
    solo = member.sheet
    tiers = {tier: solo.term(f"own_funds.{tier}") for tier in TIERS}
    loans = [loan for loan in member.entity.undertaking.borrowed if loan.tier != "senior"]
    owed = {
        t: total(named(f"loan[{loan.holder}]", loan.market_value) for loan in loans if loan.tier == t)
        for t in LOWER_TIERS
    }
    for tier, amount in owed.items():
        if amount:
            shown = minimum(amount, tiers[tier])
            tiers |= {tier: tiers[tier] - shown, "tier1": tiers["tier1"] - (amount - shown)}
    tax_asset = solo.term("balance_sheet.deferred_tax_asset")
    if tax_asset:
        tiers["tier3"] -= tax_asset * (1 - tax_asset_kept)
    return Brought(tiers, tax_asset * tax_asset_kept, total(owed.values()))


def unavailable(sheet: Sheet, regime: Regime, member: Member, brought: Brought, is_parent: bool) -> Unavailable:
    """The ACPR holds surplus funds to be unavailable, even the parent's. With no known contribution, only they go."""
    solo, contribution = member.sheet, sheet.term(f"contributions.{member.name}.contribution")
    surplus, is_known = solo.term("surplus_funds.value"), contribution.value is not None
    lower = {tier: Term(0.0) if is_parent or not is_known else brought.tiers[tier] for tier in LOWER_TIERS}
    items = surplus + total(lower.values())
    beyond = maximum(items - (contribution if is_known else 0.0), 0)
    lost = sheet.note(f"unavailable_share.{member.name}", beyond / items if items else 0.0, "Article 330(5)")
    by_item = {
        "surplus_funds": lost * surplus,
        **dict.fromkeys(("subordinated", "deferred_tax", "ancillary"), Term(0.0)),
    }
    if is_known and not is_parent:
        ancillary = total(solo.term(f"own_funds.items.ancillary_{tier}") for tier in ("tier2", "tier3"))
        by_item |= {"ancillary": lost * ancillary, "deferred_tax": lost * brought.tax_asset}
        by_item["subordinated"] = lost * (total(lower.values()) - ancillary - brought.tax_asset)

    minority = by_item["minority_interests"] = Term(0.0)
    if member.share < 1:
        outside = 1 - named(f"share[{member.name}]", member.share, "the holdings")
        key = "own_funds.total" if solo["own_funds.eligible_scr"] is None else "own_funds.eligible_scr"
        own = solo.term(key) - solo.term("balance_sheet.holdings") - brought.repaid
        minority = outside * (solo.term("own_funds.tier1") - solo.term("balance_sheet.holdings"))
        if is_known:
            needed = maximum(contribution, items) if regime.minority_after_other_items else contribution
            by_item["minority_interests"] = outside * maximum(own - needed, 0)
    by_tier = {tier: lost * amount for tier, amount in lower.items()}
    by_tier["tier1"] = by_item["surplus_funds"] + by_item["minority_interests"]
    ancillary_tier2 = lost * solo.term("own_funds.items.ancillary_tier2") if by_item["ancillary"] else Term(0.0)
    return Unavailable(by_item, by_tier, minority, ancillary_tier2)
