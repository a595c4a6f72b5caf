"""Warnings on the solvency figures: what is left out, and why a figure is null."""

from collections.abc import Iterator, Mapping

from escompte.figures import GroupFigures
from escompte.solvency.entity import ValuedEntity
from escompte.solvency.losses import UNMEASURED
from escompte.study.model import Entity, Group


def unmeasured_risks(entities: Mapping[str, ValuedEntity]) -> Iterator[str]:
    for key, risk in UNMEASURED.items():
        module = key.partition(".")[0]
        names = [
            name
            for name, entity in entities.items()
            if entity.sheet["scr.gross.basic"] is not None
            and entity.sheet[f"scr.gross.{key}"] is None
            and not any(
                f"scr.{total}" in entity.sheet.given for total in (f"gross.{module}.total", "gross.basic", "total")
            )
        ]
        if names:
            yield f"{risk} is not measured, and is missing from the SCR of {', '.join(names)}. Give scr.gross.{key}."


def entity_warnings(entity: Entity, valued: ValuedEntity, with_shocks: bool) -> Iterator[str]:
    sheet = valued.sheet
    yield from valued.warnings
    if entity.margin:
        return
    if sheet["balance_sheet.holdings"] is None and with_shocks:
        yield "a holding has no value, so the figures that rest on it are null. Give it a market_value."
    if entity.valued_elsewhere:
        missing = [key for key in ("scr", "own_funds") if sheet[f"{key}.total"] is None]
        if missing:
            yield f"its given figures do not make up its {' or its '.join(missing)}, so its ratio is null."
        if sheet["scr.operational"] == 0 and not sheet.gives("scr.operational") and not sheet.gives("scr.total"):
            yield "scr.operational is not given, and counts as zero."
    if sheet["scr.total"] == 0:
        yield "its SCR is zero, so its ratio is null."
    if sheet["scr.gross.basic"] is None or sheet.gives("scr.total"):
        return
    absorbs = sheet.amount("scr.gross.basic") > sheet.amount("scr.net.basic")
    if absorbs and sheet["balance_sheet.discretionary"] is None and not sheet.gives("scr.lac_tp"):
        yield "its provisions absorb no loss, since neither balance_sheet.discretionary nor scr.lac_tp is given."
    needs_past = any(fund.policies.units.any() or fund.policies.premium.any() for fund in entity.funds.values())
    if needs_past and entity.past_year is None and not sheet.gives("scr.operational"):
        yield "it has no `past_year`, so operational risk leaves out premiums and the expenses on units."


def group_warnings(group: Group, figures: GroupFigures, entities: Mapping[str, ValuedEntity]) -> Iterator[str]:
    if figures.ratio is None:
        yield "its ratio is null, for want of an entity's SCR or own funds, or because its SCR is zero."
    for name in dict.fromkeys(holding.entity for holding in group.holdings):
        share = sum(holding.share for holding in group.holdings if holding.entity == name)
        if share < 1 - 1e-9:
            yield f"it holds {share * 100:g}% of {name}, whose minority interests are counted as available in full."
    if figures.scr.gross.basic is not None and "scr.consolidated" not in group.given:
        totals = ("interest", "equity", "lapse", "market.total", "default.total", "life.total", "basic", "scr.total")
        names = [
            name
            for name, entity in entities.items()
            if any(key.endswith(totals) for key in entity.sheet.gaps if key.startswith("scr."))
        ]
        if names:
            yield f"the totals given for {', '.join(names)} are added without diversification between their parts."
