"""The group's SCR on consolidated data, and what is added to it (Article 336)."""

from collections.abc import Mapping, Sequence

from escompte.sheet import Sheet
from escompte.solvency import adjustments, capital
from escompte.solvency.adjustments import Volumes, absorption_by_provisions
from escompte.solvency.basic_scr import LEAVES, SIDES, Losses, article_of, write_basic_scr
from escompte.solvency.basis import Basis
from escompte.solvency.business import is_with_profit
from escompte.solvency.group.alone import Alone
from escompte.solvency.group.members import NON_CONTROLLED, OTHER_SECTOR, Member
from escompte.solvency.group.taxes import Taxes
from escompte.solvency.group.treaties import absorption_without_treaties
from escompte.solvency.losses import Exposures
from escompte.solvency.ring_fencing import Apart, Fence, set_apart
from escompte.study.model import Group
from escompte.terms import Term, maximum, minimum, named, total


def write_diversified(sheet: Sheet, basis: Basis, group: Group, parts: Sequence[Alone], taxes: Taxes) -> Term:
    """Fill `scr` up to the absorption by taxes. Returns the SCR before any floor."""
    write_basic_scr(sheet, basis.regime, _losses(sheet, basis, parts))
    gross, net = (sheet.term(f"scr.{side}.basic") for side in SIDES)
    operational = sheet.write("scr.operational", _operational(basis, gross, parts), "Article 204")

    def kept(loss: Term, apart: Term) -> Term:
        """An absorption that is known entity by entity shrinks with the loss, as the group diversifies."""
        return minimum(loss / apart, 1) if apart.amount > 0 else Term(0.0)

    # No entity absorbs another's losses. What one absorbs beyond its own gross less net charge was given as it is.
    basics = [[part.charges.known(f"scr.{side}.basic") for side in SIDES] for part in parts]
    by_charges = [absorption_by_provisions(g, n, -part.lac_tp) for (g, n), part in zip(basics, parts, strict=True)]
    stated = total(part.lac_tp for part in parts) - total(by_charges)
    limit = -total(absorption_without_treaties(sheet, basis.regime, group, parts, by_charges))
    limit = sheet.note("absorbed_by_entities", limit, "Article 206")
    apart = total(solo + part.operational for (solo, _), part in zip(basics, parts, strict=True))
    lac_tp = absorption_by_provisions(gross, net, limit) + stated * kept(gross + operational, apart)
    sheet.write("scr.lac_tp", minimum(lac_tp, 0), "Article 206")
    members = [part.member for part in parts]
    fenced = fenced_apart(sheet, basis, members, "notional", fences(members, with_profit=False))
    sheet.write("scr.ring_fencing", fenced.adjustment, "Article 217")

    loss = sheet.note("scr.before_tax", total(sheet.term(f"scr.{key}") for key in capital.BEFORE_TAX), "Article 207")
    lac_dt = total(part.lac_dt for part in parts) * kept(loss, total(part.before_tax for part in parts))
    # What the entities absorb by their liabilities cannot exceed the liability that the group is left with.
    beyond = total(maximum(-part.lac_dt - _tax_liability(part.member), 0) for part in parts)
    lac_dt = sheet.write("scr.lac_dt", maximum(lac_dt, -(taxes.liability + beyond)), "Article 207")
    undivided = sum(member.sheet.gaps.get("scr.total", 0.0) for member in members)
    return maximum(loss + lac_dt + named("undivided", undivided, "totals given without their parts"), 0)


def write_total(sheet: Sheet, members: Sequence[Member], parts: Sequence[Alone], diversified: Term) -> None:
    """As for an entity, the absolute floors of the MCR raise no SCR: they show in `scr.minimum` alone."""
    insurers = [one for one in members if one.treatment != OTHER_SECTOR and one.entity.undertaking.is_insurer]
    sheet.write(
        "scr.minimum", total(one.pro_rata(one.sheet.term("mcr.total")) for one in insurers), "Directive, Article 230"
    )
    floor = total(
        part.member.pro_rata(minimum(_mcr_before_its_floor(part.member.sheet), part.scr))
        for part in parts
        if part.member in insurers
    )
    consolidated = diversified if floor.value is None else maximum(diversified, floor)
    added = [sheet.write("scr.consolidated", consolidated, "Article 336(a)")]
    for key, treatment, article in (
        ("non_controlled", NON_CONTROLLED, "Article 336(b)"),
        ("other_sectors", OTHER_SECTOR, "Article 336(c)"),
    ):
        shares = (one.pro_rata(one.requirement) for one in members if one.treatment == treatment)
        added.append(sheet.write(f"scr.{key}", total(shares), article))
    sheet.write("scr.total", total(added), "Article 336")


def fences(members: Sequence[Member], with_profit: bool) -> dict[str, Fence]:
    """The funds that are ring-fenced; or, with them, every fund that shares its profits (guidance, section 7)."""
    return {
        f"{member.name}/{name}": fence
        for member in members
        if member.entity.capital
        for name, fence in member.entity.capital.fences.items()
        for fund in [member.entity.funds[name]]
        if fund.packed.rules.ring_fenced or (with_profit and is_with_profit(fund))
    }


def fenced_apart(sheet: Sheet, basis: Basis, members: Sequence[Member], key: str, some: Mapping[str, Fence]) -> Apart:
    absorbing = total(member.entity.capital.absorbing for member in members if member.entity.capital)
    return set_apart(sheet, basis.regime, key, some, absorbing)


def _losses(sheet: Sheet, basis: Basis, parts: Sequence[Alone]) -> Losses:
    """Losses add up, so that the group chooses its own scenarios. The charges that do not are worked out again."""
    measured = [(part, part.member.entity.capital) for part in parts if part.member.entity.capital]
    sums = {
        side: {key: _sum([part.charges.term(f"scr.{side}.{key}") for part, _ in measured]) for key in LEAVES}
        for side in SIDES
    }
    held = [own.losses.exposures for _, own in measured if own]
    pooled = Exposures(
        [portfolio for one in held for portfolio in one.portfolios],
        [exposure for one in held for exposure in one.counterparties if not exposure.within_group],
        [line for one in held for line in one.lines],
    )
    for key, charge in pooled.charges(basis).items():
        apart = total(part.member.sheet.term(f"charges.{key}") for part, _ in measured)
        if apart and not any(f"scr.gross.{key}" in part.member.sheet.given for part, _ in measured):
            together = sheet.note(f"charges.{key}", charge, article_of(key))
            for by_key in sums.values():
                by_key[key] *= together / apart
    undivided: dict[str, float] = {}
    for part in parts:
        for key, gap in part.member.sheet.gaps.items():
            undivided[key] = undivided.get(key, 0.0) + gap
    return Losses(sums["gross"], sums["net"], undivided)


def _sum(charges: Sequence[Term]) -> Term:
    """Of those that are measured; null if one is not, and the others come to nothing."""
    known = total(charge for charge in charges if charge.value is not None)
    return known if known or all(charge.value is not None for charge in charges) else Term(None)


def _operational(basis: Basis, gross: Term, parts: Sequence[Alone]) -> Term:
    """On the volumes of the entities, without what they accept from each other; a given charge is added as it is."""
    stated = [part.operational for part in parts if "scr.operational" in part.member.sheet.given]
    volumes = Volumes.pooled(
        capital.volumes_of(part.member.sheet, part.member.entity.undertaking, with_accepted=False)
        for part in parts
        if part.member.entity.capital and "scr.operational" not in part.member.sheet.given
    )
    return adjustments.operational(basis.regime, gross, volumes) + total(stated)


def _tax_liability(member: Member) -> Term:
    return maximum(member.sheet.known("balance_sheet.net_deferred_tax"), 0)


def _mcr_before_its_floor(solo: Sheet) -> Term:
    return solo.term("mcr.total" if "mcr.total" in solo.given else "mcr.combined")
