"""From a sound table of policies to the rows that the projection takes."""

import numpy as np

from escompte.arrays import Floats, Integers
from escompte.study import schema
from escompte.study.model import Policies, Product, Sharing
from escompte.study.policy_table import (
    BY_INFLATION,
    BY_PROFITS,
    CLAIMS,
    DEATH_COVERS,
    LIFE_ANNUITIES,
    OLDEST,
    PROTECTION,
    among,
)
from escompte.study.tables import Table


def cover_years(table: Table) -> Integers:
    """A benefit for life stops at 130. `term` is the deferment of an annuity that has not started, else its end."""
    youngest = np.where(table["reversion"] > 0, np.fmin(table["age"], table["spouse_age"]), table["age"])
    for_life = OLDEST + 1 - np.nan_to_num(youngest, nan=OLDEST).astype(np.int64)
    starts_later = among(table, Product.DEFERRED_ANNUITY) | (table["conversion"] > 0)
    years = np.where(starts_later | table.empty("term"), for_life, table.integers("term"))
    return np.where(among(table, Product.SAVINGS) & ~starts_later, 0, years)


def frequency(table: Table) -> Integers:
    usual = np.where(among(table, Product.INCAPACITY), 12, 1)
    return np.where(table.empty("frequency"), usual, table.integers("frequency"))


def policies_of(table: Table, rules: schema.FundRules, inflation: float) -> Policies:
    def amounts(name: str) -> Floats:
        return np.nan_to_num(table[name]) if table.has(name) else np.zeros(table.size)

    names, ifrs17_group = table.labels("ifrs17_group")
    segments, segment = table.labels("segment")
    savings, years = among(table, Product.SAVINGS), cover_years(table)
    revaluation = np.nan_to_num(table["revaluation"], nan=BY_PROFITS)
    by_profits = revaluation == BY_PROFITS
    credited = savings | (among(table, *LIFE_ANNUITIES) & by_profits)
    from_fund = among(table, *CLAIMS) & by_profits & (rules.revaluation_fund is not None)
    gross = savings & (rules.crediting.guarantee == "gross")
    policy = np.nan_to_num(table["crediting"], nan=schema.POLICIES.index(rules.crediting.policy)).astype(np.int64)
    level_premium = among(table, *PROTECTION) & table.empty("premium_years")
    return Policies(
        product=table.integers("product"),
        count=table["count"],
        euro=table["euro"],
        units=table["units"],
        cover=np.where(among(table, *DEATH_COVERS), amounts("sum_assured"), amounts("annuity")),
        guaranteed_rate=table["guaranteed_rate"] - gross * table["euro_fee"],
        profit_share=credited * table["profit_share"],
        euro_fee=credited * table["euro_fee"],
        unit_fee=savings * table["unit_fee"],
        crediting=credited * policy,
        sharing=credited * Sharing.CREDITING + from_fund * Sharing.REVALUATION_FUND,
        premium=table["premium"] + rules.top_ups.within_boundary * amounts("top_up"),
        top_up=(not rules.top_ups.within_boundary) * amounts("top_up"),
        premium_years=np.where(level_premium, years, table.integers("premium_years")),
        premium_load=table["premium_load"],
        unit_share=table["unit_share"],
        term=table.integers("term"),
        cover_years=years,
        death_floor=amounts("death_floor"),
        maturity_floor=amounts("maturity_floor"),
        conversion=amounts("conversion"),
        reversion=amounts("reversion"),
        frequency=frequency(table),
        indexation=np.where(revaluation == BY_INFLATION, inflation, np.maximum(revaluation, 0)),
        loan_rate=amounts("loan_rate"),
        ifrs17_group=ifrs17_group,
        ifrs17_names=names,
        age=table["age"],
        seniority=table["seniority"],
        retirement=table["retirement"],
        segment=segment,
        segment_names=segments,
    )
