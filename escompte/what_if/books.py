"""What the statutory accounts hold for a fund and for an entity, as transfers and ageing need to know."""

from dataclasses import replace
from typing import Any

import numpy as np

from escompte.arrays import Floats
from escompte.book.book import pack
from escompte.study import schema
from escompte.study.assets import cash
from escompte.study.model import AssetClass, Assets, Entity, Fund
from escompte.study.study import Study
from escompte.what_if.columns import all_lines, some_rows

# The given figures that rise and fall with what an entity is paid.
_FOLLOW_EQUITY = ("balance_sheet.assets", "balance_sheet.excess", "margin.available", "margin.value_to_holder")
_OWN_FUNDS = ("own_funds.tier1", "own_funds.total", "own_funds.eligible_scr", "own_funds.eligible_mcr")


def provisions(fund: Fund, horizon: int) -> Floats:
    """`[row]`, on the euro side. Only annuities and covers need working out."""
    by_row, is_cover = fund.policies.euro.copy(), fund.policies.cover_years > 0
    if is_cover.any():
        by_row[is_cover] = pack(some_rows(fund, is_cover * 1.0), horizon, compress=False)[1]
    return by_row


def liabilities(fund: Fund, by_row: Floats) -> float:
    """Euro provisions, the PPB and the reserves: what a fund with no listed assets holds in cash."""
    rules = fund.rules
    set_aside = sum(rules.ppb.values()) + (rules.revaluation_fund.amount if rules.revaluation_fund else 0.0)
    return float(by_row.sum()) + set_aside + rules.capitalisation_reserve + (rules.liquidity_reserve or 0.0)


def with_balances_times(rules: schema.FundRules, share: float) -> schema.FundRules:
    revaluation = rules.revaluation_fund
    balances = {
        "ppb": {year: share * amount for year, amount in rules.ppb.items()},
        "capitalisation_reserve": share * rules.capitalisation_reserve,
        "liquidity_reserve": rules.liquidity_reserve and share * rules.liquidity_reserve,
        "revaluation_fund": revaluation and revaluation.model_copy(update={"amount": share * revaluation.amount}),
    }
    return rules.model_copy(update=balances)


def with_cash(assets: Assets | None, amount: float) -> Assets | None:
    """It goes into the accounts that there are, pro rata, or else into a new one."""
    if not amount:
        return assets
    in_cash = np.zeros(0) if assets is None else assets.market_value * (assets.asset_class == AssetClass.CASH)
    if assets is None or in_cash.min() < 0 or not in_cash.any():
        return all_lines(assets, cash(amount))
    added = amount * in_cash / in_cash.sum()
    return replace(assets, market_value=assets.market_value + added, book_value=assets.book_value + added)


def with_equity(entity: Entity, book_value: float, market_value: float) -> Entity:
    """The stated capital and the given figures of an entity whose net assets have grown by this much."""
    margin = entity.margin
    if margin and margin.capital is not None:
        margin = replace(margin, capital=margin.capital + book_value)
    moving = (*_FOLLOW_EQUITY, *_OWN_FUNDS)
    given = {key: figure + market_value * (key in moving) for key, figure in entity.given.items()}
    return replace(entity, margin=margin, given=given)


def stated_in_margin(entity: Entity) -> list[str]:
    """The keys of amounts that stand in place of what its policies and assets would give."""
    if entity.margin is None:
        return []
    parts = [name for name, part in entity.margin.statement if name != "thresholds" and part and part.model_fields_set]
    return [*(f"statement.{name}" for name in parts), *["margin_items.gains"] * (entity.margin.items.gains is not None)]


def with_entity(study: Study, name: str, **parts: Any) -> Study:
    return replace(study, entities=study.entities | {name: replace(study.entities[name], **parts)})


def with_keys(study: Study, name: str, **keys: object) -> Study:
    """Those that only Solvency II reads."""
    return with_entity(study, name, solvency=study.entities[name].solvency.model_copy(update=keys))


def settled(study: Study, payer: str | None, payee: str | None, amount: float) -> Study:
    """Cash that buys or clears something, and so changes nobody's equity. Outsiders and given figures take no part."""
    for name, sign in ((payer, -1), (payee, 1)):
        if name in study.entities and not study.entities[name].valued_elsewhere:
            study = with_entity(study, name, assets=with_cash(study.entities[name].assets, sign * amount))
    return study


def refuse_given(study: Study, *parties: str) -> None:
    for name in parties:
        if study.entities[name].valued_elsewhere:
            raise ValueError(f"{name} is known by given figures, which cannot follow this. Change them under `set`.")
