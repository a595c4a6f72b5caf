"""One fund: its policies, their exits, its assets and its rules."""

import numpy as np

from escompte.study import schema
from escompte.study.assets import read_assets
from escompte.study.decrements import DecrementReader
from escompte.study.document import KeyPath
from escompte.study.model import Decrements, Fund, Policies, Product, Sharing
from escompte.study.policies import policies_of
from escompte.study.policy_table import read_policy_table
from escompte.study.reading import Reading
from escompte.study.settings import list_defaults
from escompte.study.tables import Table

_SELDOM_EMPTY = ("euro", "units", "guaranteed_rate", "profit_share", "euro_fee", "seniority")
_UNWRITTEN = {
    "assets": "cash equal to the fund's book liabilities",
    "lapses": "none",
    "dynamic_lapses": "none",
    "market_rate": "the ten-year zero rate",
    "ppb": "none",
    "liquidity_reserve": "not projected",
    "target_mix": "the opening mix, by market value",
    "reinvestment": "ten-year bonds",
    "unit_mix": "all in equity",
}


def read_fund(reading: Reading, path: KeyPath, fund: schema.Fund, study: schema.StudyFile) -> Fund | None:
    faults = len(reading.faults)
    _refuse_impossible_rules(reading, path, fund)
    when, assets = study.valuation_date, None
    if fund.assets is not None:
        assets = reading.once(lambda: read_assets(reading, (*path, "assets"), when), "assets", path, fund.assets, when)
    table = reading.once(lambda: read_policy_table(reading, (*path, "policies")), "policies", path, fund.policies)

    def read_decrements() -> Decrements | None:
        tables = DecrementReader(reading, path, fund)
        return tables.decrements(table, study) if table else None

    named = [value for name, value in fund if name not in ("assets", *schema.FundRules.model_fields)]
    decrements = reading.once(read_decrements, "decrements", path, named, when, study.horizon)
    if table is None or decrements is None or len(reading.faults) > faults:
        return None
    rules = schema.FundRules(**{name: getattr(fund, name) for name in schema.FundRules.model_fields})
    inflation = study.economy.inflation
    policies = reading.once(lambda: policies_of(table, rules, inflation), "rows", path, fund.policies, rules, inflation)
    _review(reading, path, fund, table, policies)
    return Fund(policies, decrements, assets, rules, has_transfers=fund.transfers is not None)


def _refuse_impossible_rules(reading: Reading, path: KeyPath, fund: schema.Fund) -> None:
    crediting = fund.crediting
    for year in (year for year in fund.ppb if year > crediting.ppb_years):
        message = f"the PPB falls due within {crediting.ppb_years} years. Correct it, or set crediting.ppb_years."
        reading.refuse((*path, "ppb", str(year)), message)
    uses_last_rate = fund.market_rate.last_rate or (crediting.target and crediting.target.last_rate)
    if uses_last_rate and crediting.last_rate is None:
        reading.refuse((*path, "crediting"), "a rule weighs the last rate served. Write it, as crediting.last_rate.")
    years = [mix.year for mix in fund.target_mix]
    if years != sorted(set(years)):
        reading.refuse((*path, "target_mix"), "its years repeat or go back. Give each row a later `year`.")


def _review(reading: Reading, path: KeyPath, fund: schema.Fund, table: Table, policies: Policies) -> None:
    names = ("expenses", "crediting", "capitalisation_reserve", "social_charges", "exits", "guaranteed_split")
    list_defaults(reading, fund, path, (*names, "switches", "revaluation_fund"))
    for name in (name for name in _UNWRITTEN if name not in fund.model_fields_set):
        reading.assume((*path, name), _UNWRITTEN[name])
    for name in filter(table.has, _SELDOM_EMPTY * table.is_file):
        if count := np.sum(table.empty(name) & (policies.product == Product.SAVINGS)):
            reading.warnings.append(
                f"{table.label}: {name} is empty, and taken as 0, on {count:,} of its savings rows."
            )
    if table.is_file and table.has("count") and (count := np.sum(table.empty("count"))):
        reading.warnings.append(f"{table.label}: count is empty, and taken as 1, on {count:,} of its rows.")
    crediting = fund.crediting
    if policies.crediting.any() and crediting.target is None:
        reading.assume((*path, "crediting", "target"), "the market rate")
    if not policies.crediting.any() and (crediting.target or crediting.gains_limit):
        reading.warn((*path, "crediting"), "the contractual policy ignores `target` and `gains_limit`.")
    if crediting.legal_minimum and (uncredited := np.sum(policies.sharing != Sharing.CREDITING)):
        reading.warn(
            (*path, "crediting"),
            f"the legal minimum shares the profits on all its rows, though {uncredited:,} of them cannot be credited. "
            "Their share goes to the other rows, or is paid out. Set `legal_minimum: false` if it is met elsewhere.",
        )
    if not fund.top_ups.within_boundary and (fund.top_ups.free_rate or np.any(table["top_up"] > 0)):
        reading.assume((*path, "top_ups", "within_boundary"), "false, so top-ups are left out")
    if policies.cover_years.any():
        for name, default in (("frequency", "yearly, but monthly for incapacity"), ("revaluation", "profit_share")):
            if table.empty(name)[policies.cover_years > 0].any():
                reading.defaults.append(f"{table.label}, column {name}: {default} where it is empty")
