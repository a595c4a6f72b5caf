"""Warnings on the group's figures."""

from collections.abc import Iterator

from escompte.solvency.group.consolidation import ValuedGroup
from escompte.solvency.group.members import NON_CONTROLLED
from escompte.study.model import Group

_TOTALS = ("interest", "equity", "lapse", "total", "basic")


def on_structure(group: Group, valued: ValuedGroup) -> Iterator[str]:
    frameworks = {member.name: member.entity.undertaking.entity.framework for member in valued.members}
    for treaty in group.reinsurance:
        if frameworks[treaty.cedant] == "frps" and frameworks[treaty.reinsurer] != "frps":
            yield (
                f"{treaty.cedant} is an FRPS, and is reinsured by the insurer {treaty.reinsurer}. Check that the "
                "supervisor allows it: the retirement risks come back under the reinsurer's rules."
            )
        if {frameworks[treaty.cedant], frameworks[treaty.reinsurer]} != {"solvency2"}:
            yield (
                f"the treaty from {treaty.cedant} to {treaty.reinsurer} is not eliminated, since one of them is "
                "outside Solvency II, and its margin takes no account of it."
            )
    for member in valued.members:
        if member.treatment == NON_CONTROLLED:
            yield (
                f"it does not control {member.name}, of which it has {member.share * 100:g}%: that share of its "
                "equity and of its SCR is added. Set `controlled: true` on the holding to consolidate it."
            )


def on_figures(group: Group, valued: ValuedGroup) -> Iterator[str]:
    sheet, inside = valued.sheet, [member for member in valued.members if member.is_consolidated]
    if sheet["ratio"] is None:
        yield "its ratio is null, for want of an entity's SCR or own funds, or because its SCR is zero."
    elif sheet.amount("scr.minimum") > sheet.amount("scr.total") * (1 + 1e-9):
        yield "its minimum SCR, which holds the MCRs' absolute floors, is above its SCR. Read `minimum_ratio` too."
    for member in inside:
        unknown = sheet[f"contributions.{member.name}.contribution"] is None and member.name != group.parent
        borrowed = sum(loan.market_value for loan in member.entity.undertaking.borrowed if loan.tier != "senior")
        lower = member.sheet.amount("own_funds.total") - member.sheet.amount("own_funds.tier1") - borrowed
        if unknown and (member.share < 1 or lower > 1e-9 * abs(member.sheet.amount("own_funds.total"))):
            yield (
                f"the contribution of {member.name} to its SCR is not known, so its minority interests and its lower "
                "tiers count as available in full. Give each entity's SCR."
            )
    if sheet["scr.gross.basic"] is not None and "scr.consolidated" not in group.given:
        names = [
            member.name
            for member in inside
            if any(key.endswith(_TOTALS) for key in member.sheet.gaps if key.startswith("scr."))
        ]
        if names:
            yield f"the totals given for {', '.join(names)} are added without diversification between their parts."
