"""The group's own funds: the entities', less all that they hold of each other, and less what is not available."""

from collections.abc import Sequence

from escompte.figures.group import Unavailable
from escompte.sheet import Sheet
from escompte.solvency.group import availability
from escompte.solvency.group.members import NON_CONTROLLED, OTHER_SECTOR, Member
from escompte.solvency.group.taxes import Taxes
from escompte.solvency.own_funds import LOWER_TIERS, TIERS, Requirements, write_own_funds
from escompte.solvency.regime import Regime
from escompte.study.model import Group
from escompte.terms import Term, named, total


def write_group_own_funds(sheet: Sheet, regime: Regime, group: Group, members: Sequence[Member], taxes: Taxes) -> None:
    inside = [member for member in members if member.is_consolidated]
    kept = taxes.asset / taxes.solo_assets if taxes.solo_assets else Term(1.0)
    brought = [availability.brought_by(member, kept) for member in inside]
    lost = [
        availability.unavailable(sheet, regime, member, part, member.name == group.parent)
        for member, part in zip(inside, brought, strict=True)
    ]
    for member, part in zip(inside, lost, strict=True):
        sheet.note(f"contributions.{member.name}.unavailable", total(part.by_item.values()), "Article 330")
    items = [
        sheet.write(f"unavailable.{item}", total(part.by_item[item] for part in lost), "Article 330")
        for item in Unavailable.model_fields
    ]
    sheet.write("minority_interests", total(part.minority for part in lost), "Article 330(4)")

    def step(key: str, amount: Term, article: str = "Article 335") -> Term:
        return sheet.write(f"bridge.{key}", amount, article)

    outside = [member for member in members if not member.is_consolidated]
    shares = total(_counted(member) for member in outside)
    lent_outside = total(_lent_to(member) for member in outside if member.treatment == OTHER_SECTOR)
    dividends = sheet.note("dividends_within_group", _dividends(inside), "Article 70")
    steps = [
        step("solo_own_funds", total(member.own_funds for member in members)),
        step("outside_shares", shares - total(member.own_funds for member in outside)),
        holdings := step("holdings", dividends - total(member.counted(_holdings(member)) for member in members)),
        step("loans", -(total(part.repaid for part in brought) + lent_outside)),
        reinsurance := step("reinsurance", _reinsurance(group, inside)),
        step("deferred_tax", taxes.released + taxes.asset - taxes.solo_assets, "Article 15"),
        step("unavailable", -total(items), "Article 330"),
    ]
    tiers = {
        tier: total(part.tiers[tier] for part in brought) - total(part.by_tier[tier] for part in lost) for tier in TIERS
    }
    # An unavailable amount that is given takes the place of the computed one, in tier 1.
    restated = sum(gap for key, gap in sheet.gaps.items() if key.startswith("unavailable."))
    tiers["tier1"] += shares - lent_outside + holdings + reinsurance + taxes.released - restated

    others = total(_counted(member) for member in outside if member.treatment == OTHER_SECTOR)
    others = sheet.write("other_sectors_own_funds", others, "Article 335(1)(e)")
    _write_items(sheet, inside, brought, taxes)
    limits_on = sheet.term("scr.total") - sheet.known("scr.other_sectors")
    ancillary = sheet.term("own_funds.items.ancillary_tier2") - total(part.ancillary_tier2 for part in lost)
    outside_minimum = {"tier1": others, "tier2": ancillary}
    required = Requirements(sheet.term("scr.total"), limits_on, sheet.term("scr.minimum"), outside_minimum)
    surplus = sheet.write("surplus_funds", total(member.sheet.term("surplus_funds.value") for member in inside))
    write_own_funds(sheet, regime, tiers, required, surplus - sheet.term("unavailable.surplus_funds"))
    sheet.write("minimum_ratio", sheet.term("own_funds.eligible_mcr") / required.mcr, "Directive, Article 230")
    step("given", step("own_funds", sheet.term("own_funds.total")) - total(steps))


def _write_items(sheet: Sheet, inside: Sequence[Member], brought: Sequence[availability.Brought], taxes: Taxes) -> None:
    """Before what is not available. The share capital is that of the entities that no other holds."""

    def summed(key: str, members: Sequence[Member] = inside) -> Term:
        return sheet.write(f"own_funds.items.{key}", total(one.sheet.term(f"own_funds.items.{key}") for one in members))

    held = {holding.entity for member in inside for holding, _ in member.entity.undertaking.holdings}
    summed("share_capital", [member for member in inside if member.name not in held])
    declared = total(member.sheet.term("own_funds.items.dividends") for member in inside)
    sheet.write("own_funds.items.dividends", declared - sheet.term("dividends_within_group"))
    for key in ("own_shares", "ring_fenced"):
        summed(key)
    others = {"tier2": summed("ancillary_tier2"), "tier3": summed("ancillary_tier3") + taxes.asset}
    for tier in LOWER_TIERS:
        debt = total(part.tiers[tier] for part in brought) - others.get(tier, 0.0)
        sheet.write(f"own_funds.items.subordinated.{tier}", debt, "Article 331")


def _counted(member: Member) -> Term:
    """An insurer that the group does not control counts by the adjusted equity method; another sector, by its own."""
    if member.treatment == NON_CONTROLLED:
        return member.pro_rata(member.entity.equity())
    return member.pro_rata(member.own_funds) + member.others_deficit(member.own_funds - member.requirement)


def _dividends(inside: Sequence[Member]) -> Term:
    """The part of the foreseeable dividends that stays among the consolidated entities."""
    declared = {member.name: member.sheet.term("own_funds.items.dividends") for member in inside}
    held = (holding for member in inside for holding, _ in member.entity.undertaking.holdings)
    return total(named(f"share[{h.entity}]", h.share) * declared[h.entity] for h in held if declared.get(h.entity))


def _holdings(member: Member) -> Term:
    """A margin carries holdings at their book value."""
    if member.treatment != OTHER_SECTOR:
        return member.sheet.term("balance_sheet.holdings")
    held = member.entity.undertaking.holdings
    return total(named(f"book_value[{holding.entity}]", holding.book_value or 0.0) for holding, _ in held)


def _lent_to(member: Member) -> Term:
    loans = [loan for loan in member.entity.undertaking.borrowed if loan.tier != "senior"]
    return member.pro_rata(total(named(f"loan[{loan.holder}]", loan.market_value) for loan in loans))


def _reinsurance(group: Group, inside: Sequence[Member]) -> Term:
    """The accepted provisions leave the liabilities, and the recoverables leave the assets."""
    by_name, parts = {member.name: member for member in inside}, []
    for treaty in (one for one in group.reinsurance if {one.cedant, one.reinsurer} <= by_name.keys()):
        if treaty.ceded is not None:
            parts.append(named(f"accepted[{treaty.reinsurer}]", treaty.accepted_amount))
            parts.append(-named(f"ceded[{treaty.cedant}]", treaty.ceded))
        for valued in by_name[treaty.cedant].entity.undertaking.recoverables:
            if valued.treaty is treaty:
                parts.append(-named(f"default_adjustment[{treaty.cedant}]", valued.adjustment, "Article 61"))
    return total(parts)
