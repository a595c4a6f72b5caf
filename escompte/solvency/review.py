"""Warnings on an entity's solvency figures: what is left out, and why a figure is null."""

from collections.abc import Iterator

from escompte.solvency.entity import ValuedEntity
from escompte.solvency.own_funds import TIERS
from escompte.study.model import EquityType

# The share by which published figures may fail to add up.
_ROUNDING = 0.005

# The risks that an entity may hold without describing them, and the key that would.
_DESCRIBED_BY = {"non_life.catastrophe": "catastrophe", "health.catastrophe": "health_catastrophe"}


def entity_warnings(valued: ValuedEntity) -> Iterator[str]:
    sheet, entity, with_shocks = valued.sheet, valued.undertaking.entity, valued.undertaking.basis.with_shocks
    yield from valued.warnings
    if sheet["balance_sheet.holdings"] is None and with_shocks:
        yield "a holding has no value, so the figures that rest on it are null. Give it a market_value."
    if entity.margin:
        return
    if entity.valued_elsewhere:
        missing = [key for key in ("scr", "own_funds") if sheet[f"{key}.total"] is None]
        if missing and sheet["ratio"] is None:
            yield f"its given figures do not make up its {' or its '.join(missing)}, so its ratio is null."
        if sheet["scr.operational"] == 0 and not sheet.gives("scr.operational") and not sheet.gives("scr.total"):
            yield "scr.operational is not given, and counts as zero."
        if sheet["mcr.total"] is None and not missing:
            yield "its MCR is null. Give mcr.total, or mcr.inputs."
    if sheet["scr.total"] == 0:
        cause = " Check its given absorption, which takes up all its charges." * sheet.gives("scr.lac")
        yield f"its SCR is zero, so its ratio is null.{cause}"
    if "own_funds.total" in sheet.given:
        tiers, whole = sum(sheet.amount(f"own_funds.{tier}") for tier in TIERS), sheet.amount("own_funds.total")
        if abs(tiers - whole) > _ROUNDING * abs(whole):
            yield f"its tiers add up to {tiers:,.2f}, not to its given own_funds.total. The ratio rests on the tiers."
        elif sheet.amount("own_funds.tier1") < 0 < whole and "own_funds.tier1" not in sheet.given:
            yield "its given lower tiers exceed its given own_funds.total, which leaves tier 1 negative."
    if valued.capital and not sheet.gives("scr.total"):
        yield from _on_charges(valued)


def _on_charges(valued: ValuedEntity) -> Iterator[str]:
    sheet, one = valued.sheet, valued.undertaking
    entity, least = one.entity, one.basis.regime.least_liability_duration
    for key, section in _DESCRIBED_BY.items():
        if sheet[f"scr.gross.{key}"] is None and not sheet.gives(f"scr.gross.{key.partition('.')[0]}.total"):
            yield f"{key} risk is not measured, and is missing from its SCR. Describe it under `{section}`."
    stated = entity.solvency.catastrophe
    if stated and stated.market_shares and any(part.own and part.net < 1 for part in one.business.lines):
        yield "no treaty reduces `catastrophe.market_shares`. Write the shares that it keeps after reinsurance."
    absorbs = sheet.amount("scr.gross.basic") > sheet.amount("scr.net.basic")
    if absorbs and sheet["balance_sheet.discretionary"] is None and not sheet.gives("scr.lac_tp"):
        yield "its provisions absorb no loss, since neither balance_sheet.discretionary nor scr.lac_tp is given."
    needs_past = any(fund.policies.units.any() or fund.policies.premium.any() for fund in entity.funds.values())
    if needs_past and entity.past_year is None and not sheet.gives("scr.operational"):
        yield "it has no `past_year`, so operational risk leaves out premiums and the expenses on units."
    if any((portfolio.equity_type == EquityType.DURATION_BASED).any() for portfolio in one.portfolios):
        years = one.business.duration(one.basis)
        if years <= least:
            yield (
                f"its liabilities have a duration of {years:.1f} years, not above {least:g}, "
                "so its duration-based equity takes the whole shock of type 1."
            )
