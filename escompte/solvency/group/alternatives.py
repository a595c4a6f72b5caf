"""The group by other methods, to set beside the consolidated one."""

from collections.abc import Sequence

from escompte.sheet import Sheet
from escompte.solvency.basis import Basis
from escompte.solvency.group import scr
from escompte.solvency.group.alone import Alone
from escompte.solvency.group.members import OTHER_SECTOR, Member
from escompte.terms import Term, minimum, named, total


def write_method_2(sheet: Sheet, members: Sequence[Member], parts: Sequence[Alone]) -> None:
    """Deduction and aggregation. A subsidiary's deficit counts in full, and a holding company has no SCR of its own."""
    alone = {part.member.name: part.scr for part in parts if not part.member.entity.undertaking.is_insurer}
    held = {holding.entity for member in members for holding, _ in member.entity.undertaking.holdings}
    own_funds, required = [], []
    for member in members:
        undertaking, requirement = member.entity.undertaking, alone.get(member.name, member.requirement)
        has_limits = member.treatment != OTHER_SECTOR and member.name not in alone
        eligible = member.sheet.term("own_funds.eligible_scr") if has_limits else member.own_funds
        loans = [loan for loan in undertaking.borrowed if loan.tier != "senior"]
        within = total(named(f"loan[{loan.holder}]", loan.market_value) for loan in loans)
        if has_limits and loans and member.sheet.amount("own_funds.total") > eligible.amount:
            # What the limits already left out of the loans is not taken off again.
            within = within - minimum(member.sheet.term("own_funds.total") - eligible, within)
        own_funds.append(member.pro_rata(eligible - within - member.sheet.term("balance_sheet.holdings")))
        if member.name in held and member.treatment != OTHER_SECTOR:
            own_funds.append(member.pro_rata(member.sheet.term("own_funds.items.dividends")))
        required.append(member.pro_rata(requirement))
        own_funds.append(member.others_deficit(eligible - requirement))
    _write(sheet, "method_2", total(own_funds), total(required), "Directive, Articles 221 and 233")


def write_funds_ring_fenced(sheet: Sheet, basis: Basis, inside: Sequence[Member]) -> None:
    """Each with-profit fund stands apart, as in section 7 of the guidance. The absorption by taxes is kept."""
    fences, article = scr.fences(inside, with_profit=True), "ACAM's guidance for QIS4, 7"
    apart = scr.fenced_apart(sheet, basis, inside, "funds_apart", fences)
    lost = apart.adjustment - sheet.term("scr.ring_fencing")
    already = scr.fences(inside, with_profit=False)
    more = {name: fence for name, fence in fences.items() if name not in already}
    restricted = apart.restriction(more, sheet.term("scr.consolidated") + lost)
    _write(
        sheet,
        "funds_ring_fenced",
        sheet.term("own_funds.eligible_scr") - restricted,
        sheet.term("scr.total") + lost,
        article,
    )


def _write(sheet: Sheet, key: str, own_funds: Term, required: Term, article: str) -> None:
    own_funds, required = (
        sheet.write(f"{key}.own_funds", own_funds, article),
        sheet.write(f"{key}.scr", required, article),
    )
    sheet.write(f"{key}.ratio", own_funds / required, article)
