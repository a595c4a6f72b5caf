"""One fund: its policies, their exits, its assets and its rules."""

import numpy as np

from escompte.study import schema
from escompte.study.assets import cash, read_assets
from escompte.study.document import KeyPath
from escompte.study.lapses import LapseTable, lapse_rates, read_lapse_table
from escompte.study.model import Fund
from escompte.study.mortality import LifeTable, death_rates, read_life_tables
from escompte.study.policies import policies_of, read_policy_table
from escompte.study.reading import Reading
from escompte.study.settings import list_defaults


def read_fund(reading: Reading, path: KeyPath, fund: schema.Fund, study: schema.StudyFile) -> Fund | None:
    assets = None if fund.assets is None else read_assets(reading, (*path, "assets"), study.valuation_date)
    lives = _no_deaths(reading, path) if fund.mortality is None else read_life_tables(reading, (*path, "mortality"))
    lapses = LapseTable.flat(0) if fund.lapses is None else read_lapse_table(reading, (*path, "lapses"))
    table = read_policy_table(reading, (*path, "policies"))
    _review_rules(reading, path, fund)
    if table is None:
        return None
    year, horizon = study.valuation_date.year, study.horizon
    deaths = lives and death_rates(reading, (*path, "mortality"), lives, table, year, horizon)
    exits = lapses and lapse_rates(lapses, table, horizon)
    if not (deaths and exits and table.sound) or (fund.assets is not None and assets is None):
        return None
    book_liabilities = float(table["euro"].sum()) + sum(fund.ppb.values()) + fund.capitalisation_reserve
    if assets is not None and assets.book_value.sum() < 0.99 * book_liabilities:
        reading.warn(
            (*path, "assets"),
            f"their book value, {assets.book_value.sum():,.0f}, is short of the fund's book liabilities, "
            f"{book_liabilities:,.0f}. The shareholder makes up the difference at the horizon.",
        )
    rules = schema.FundRules(**{name: getattr(fund, name) for name in schema.FundRules.model_fields})
    return Fund(policies_of(table), deaths, exits, assets or cash(book_liabilities), rules)


def _no_deaths(reading: Reading, path: KeyPath) -> list[LifeTable]:
    reading.warn(path, "it has no mortality, so nobody dies. Write `mortality: 0` if that is meant.")
    return [LifeTable("none", np.zeros((1, 1)))]


def _review_rules(reading: Reading, path: KeyPath, fund: schema.Fund) -> None:
    list_defaults(reading, fund, path, ("expenses", "crediting", "capitalisation_reserve"))
    unwritten = {
        "assets": "cash equal to the fund's book liabilities",
        "lapses": "none",
        "dynamic_lapses": "none",
        "ppb": "none",
        "target_mix": "the opening mix, by market value",
        "unit_mix": "all in equity",
    }
    for name in (name for name in unwritten if name not in fund.model_fields_set):
        reading.assume((*path, name), unwritten[name])
    crediting = fund.crediting
    if crediting.policy != "contractual" and crediting.target is None:
        reading.assume((*path, "crediting", "target"), "the ten-year zero rate")
    if crediting.policy == "contractual" and (crediting.target is not None or crediting.gains_limit):
        reading.warn((*path, "crediting"), "the contractual policy ignores `target` and `gains_limit`.")
