"""Group solvency on consolidated data (Directive, Article 230; Articles 335 and 336). Every entity is taken in full."""

from collections.abc import Callable, Mapping, Sequence

from escompte.figures import Figure, GroupFigures, GroupScr, figure_keys
from escompte.sheet import Sheet, less, total
from escompte.solvency import adjustments
from escompte.solvency.basic_scr import LEAVES, Losses, mirrored, write_basic_scr
from escompte.solvency.entity import ValuedEntity
from escompte.solvency.own_funds import TIERS, write_own_funds
from escompte.solvency.regime import Regime
from escompte.study.model import Group
from escompte.study.schema import Holding


def holding_value(holding: Holding, held: ValuedEntity) -> Figure:
    """As stated, or else the holder's share of the entity's excess of assets over liabilities."""
    if holding.market_value is not None:
        return holding.market_value
    equity = held.equity()
    return None if equity is None else holding.share * equity


def consolidate(regime: Regime, group: Group, entities: Mapping[str, ValuedEntity]) -> GroupFigures:
    sheet, members = Sheet(mirrored(group.given)), list(entities.values())
    solos = [entity.sheet for entity in members]
    known = [solo["scr.total"] is not None for solo in solos]
    stated_whole = sheet.gives("scr.gross.") and not any(known) and not any(entity.funds for entity in members)
    if all(known) or stated_whole or sheet.gives("scr.gross.basic"):
        write_basic_scr(sheet, regime, _consolidated_losses(members))
        _write_adjustments(sheet, solos)
    else:
        for key in figure_keys(GroupScr):
            sheet.put(f"scr.{key}", None)
    sheet.put("scr.total", total([sheet["scr.consolidated"], sheet.put("scr.other_sectors", 0.0)]))

    tiers = {tier: total(solo[f"own_funds.{tier}"] for solo in solos) for tier in TIERS}
    tiers["tier1"] = less(tiers["tier1"], *(solo["balance_sheet.holdings"] for solo in solos))
    subsidiaries = [entity.sheet for name, entity in entities.items() if name != group.parent]
    tiers["tier1"] = less(tiers["tier1"], _unavailable_surplus_funds(sheet, solos, subsidiaries))
    write_own_funds(sheet, regime, tiers)
    return GroupFigures(**sheet.tree())


def _unavailable_surplus_funds(sheet: Sheet, solos: Sequence[Sheet], subsidiaries: Sequence[Sheet]) -> float:
    """Article 330: a subsidiary's surplus funds count only up to its contribution to the group's SCR."""
    apart = sum(solo.amount("scr.total") for solo in solos)
    kept = sheet.amount("scr.consolidated") / apart if apart else 0.0
    return sum(max(solo.amount("surplus_funds.value") - kept * solo.amount("scr.total"), 0.0) for solo in subsidiaries)


def _consolidated_losses(members: Sequence[ValuedEntity]) -> Losses:
    """Each loss adds up over entities, so that the group then chooses its own rate and lapse scenarios."""

    def side(name: str) -> dict[str, Figure]:
        sums: dict[str, Figure] = {}
        for key in LEAVES:
            charges = [
                entity.sheet[f"scr.{name}.{key}"] for entity in members if entity.sheet["scr.gross.basic"] is not None
            ]
            known = sum(charge or 0.0 for charge in charges)
            sums[key] = None if None in charges and not known else known
        sums["market.equity_type2"] = less(sums["market.equity_type2"], *(entity.holdings_charge for entity in members))
        return sums

    undivided: dict[str, float] = {}
    for entity in members:
        for key, gap in entity.sheet.gaps.items():
            undivided[key] = undivided.get(key, 0.0) + gap
    return Losses(side("gross"), side("net"), undivided)


def _write_adjustments(sheet: Sheet, solos: Sequence[Sheet]) -> None:
    """An absorption that is known entity by entity shrinks with the loss that it absorbs, as the group diversifies."""

    def summed(figure: Callable[[Sheet], float]) -> float:
        return sum(map(figure, solos))

    def kept(*keys: str) -> float:
        """The group's loss over the sum of its entities', each being the sum of these figures."""
        apart = summed(lambda solo: sum(solo.amount(f"scr.{key}") for key in keys))
        return min(sum(sheet.amount(f"scr.{key}") for key in keys) / apart, 1.0) if apart > 0 else 0.0

    sheet.put("scr.operational", summed(lambda solo: solo.amount("scr.operational")))
    # No entity absorbs another's losses. What one absorbs beyond its own gross less net charge was given as it is.
    by_charges = summed(
        lambda solo: (
            -adjustments.absorption_by_provisions(
                solo.amount("scr.gross.basic"), solo.amount("scr.net.basic"), -solo.amount("scr.lac_tp")
            )
        )
    )
    absorbed = adjustments.absorption_by_provisions(
        sheet.amount("scr.gross.basic"), sheet.amount("scr.net.basic"), by_charges
    )
    stated = summed(lambda solo: solo.amount("scr.lac_tp")) + by_charges
    sheet.put("scr.lac_tp", min(absorbed + stated * kept("gross.basic", "operational"), 0.0))
    before_tax = ("gross.basic", "operational", "lac_tp")
    sheet.put("scr.lac_dt", summed(lambda solo: solo.amount("scr.lac_dt")) * kept(*before_tax))
    undivided = summed(lambda solo: solo.gaps.get("scr.total", 0.0))
    sheet.put(
        "scr.consolidated", max(sum(sheet.amount(f"scr.{key}") for key in (*before_tax, "lac_dt")) + undivided, 0)
    )
