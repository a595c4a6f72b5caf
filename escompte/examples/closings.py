"""One insurer at two year ends, with the cash flows of the year between them, for the accounts of IFRS 17."""

from importlib import resources
from string import Template

import numpy as np
import pandas as pd

from escompte.examples import books, portfolios, protection
from escompte.examples.books import Random, Savers

_SEED, _POLICIES, _FIRST = 20261231, 3000, 2025
_SAVERS = Savers(25_000, holding_units=0.4, typical_seniority=12, paying_premiums=0.24)
# As shares of the first closing's euro savings.
_PPB, _RESERVE, _CAPITAL = {2: 0.004, 4: 0.006, 6: 0.008, 8: 0.008}, 0.012, 0.09

# The year between the closings.
_EXITS, _UNIT_RETURN, _RATE_RISE, _CLAIMS_RATIO = 0.07, 0.055, 0.001, 0.55
_TOP_UPS, _TOP_UP_LOAD = 0.018, 0.01
_GAINS, _YIELDS = {"equity": 0.05, "fund": 0.04, "property": 0.01}, {"equity": 0.025, "property": 0.03, "cash": 0.02}

Amounts = dict[str, float]


def files(name: str, policies: int | None) -> dict[str, bytes]:
    random, rows = np.random.default_rng(_SEED), policies or _POLICIES
    savings = _savers(random, max(round(0.8 * rows), 1), _FIRST)
    covers = _covers(random, max(rows - len(savings), 1), _FIRST)
    euro = max(savings["euro"].sum(), 1e3)
    ppb, reserve = {year: round(share * euro) for year, share in _PPB.items()}, round(_RESERVE * euro)
    set_aside = sum(ppb.values()) + reserve
    assets, own = portfolios.portfolio(random, euro + set_aside), portfolios.portfolio(random, _CAPITAL * euro)

    aged_assets, income, gains = _aged_assets(assets)
    new_savings = _savers(random, max(len(savings) // 25, 1), _FIRST + 1).assign(seniority=0, guaranteed_rate=0.0)
    new_savings["ifrs17_group"], new_covers = f"savings/{_FIRST + 1}", _covers(random, len(covers) // 4 + 1, _FIRST + 1)
    aged_savings, actual = _aged_savings(pd.concat([savings, new_savings]), income / (euro + set_aside))
    single_premiums = new_savings["euro"].sum() + new_savings["units"].sum()
    actual["premiums"] += single_premiums
    actual["underlying_return"] += gains
    held = ["market_value", "book_value", "nominal"]
    aged_assets[held] *= (aged_savings["euro"].sum() + set_aside) / aged_assets["book_value"].sum()

    curve = portfolios.curve()
    tables = {
        _FIRST: {"savings": savings, "term": covers, "assets": assets, "curve": curve, "history": _history(savings)},
        _FIRST + 1: {
            "savings": aged_savings,
            "term": _aged_covers(pd.concat([covers, new_covers])),
            "assets": aged_assets,
            "curve": curve.assign(rate=curve["rate"] + _RATE_RISE),
            "new_savings": _expected_flows(single_premiums),
        },
    }
    written = {
        f"{table}_{year}.csv": frame.round(5).to_csv(index=False, lineterminator="\n")
        for year, frames in tables.items()
        for table, frame in {**frames, "own_assets": own, "lapses": books.lapses()}.items()
    }
    written["study.yaml"] = _template("closings_first", shared=_shared(_FIRST, savings, ppb, reserve))
    written[f"study_{_FIRST + 1}.yaml"] = _template(
        "closings_second",
        shared=_shared(_FIRST + 1, aged_savings, {year - 1: amount for year, amount in ppb.items()}, reserve),
        savings=_inline(actual),
        new_risk=round(0.002 * single_premiums),
        old_term=_inline(_cash_of(covers)),
        new_term=_inline(_cash_of(new_covers)),
    )
    return {file: text.encode() for file, text in written.items()}


def _savers(random: Random, rows: int, year: int) -> pd.DataFrame:
    table = _SAVERS(random, rows)
    return table.assign(ifrs17_group=[f"savings/{year - seniority}" for seniority in table["seniority"]])


def _covers(random: Random, rows: int, year: int) -> pd.DataFrame:
    return protection.term_covers(random, rows).assign(ifrs17_group=f"term/{year}")


def _aged_savings(table: pd.DataFrame, asset_yield: float) -> tuple[pd.DataFrame, Amounts]:
    """Each row loses the same share of its policies. Also returns the year's cash flows."""
    top_ups = _TOP_UPS * (table["euro"] + table["units"])
    paid_in = table["premium"] * (1 - table["premium_load"]) + top_ups * (1 - _TOP_UP_LOAD)
    euro, units = table["euro"] + paid_in * (1 - table["unit_share"]), table["units"] + paid_in * table["unit_share"]
    actual = {
        "premiums": (table["premium"] + top_ups).sum(),
        "expenses": 0.9 * (36 * len(table) + 0.002 * (euro + units).sum()),
        "underlying_return": asset_yield * euro.sum() + _UNIT_RETURN * units.sum(),
    }
    euro *= 1 + np.maximum(table["guaranteed_rate"], table["profit_share"] * asset_yield - table["euro_fee"])
    units *= (1 + _UNIT_RETURN) * (1 - table["unit_fee"])
    stays = np.where(table["term"] == 1, 0, 1 - _EXITS)
    actual["investment_components"] = ((euro + units) * (1 - stays)).sum()
    aged = table.assign(
        count=stays,
        age=table["age"] + 1,
        seniority=table["seniority"] + 1,
        euro=euro * stays,
        units=units * stays,
        premium=table["premium"] * stays * (table["premium_years"] > 1),
        premium_years=np.maximum(table["premium_years"] - 1, 0),
        term=table["term"] - 1,
    )
    return aged[stays > 0], actual


def _aged_covers(table: pd.DataFrame) -> pd.DataFrame:
    stays = 0.95
    amounts = {name: stays * table[name] for name in ("sum_assured", "premium")}
    return table.assign(count=stays, age=table["age"] + 1, term=table["term"] - 1, **amounts)


def _cash_of(covers: pd.DataFrame) -> Amounts:
    premiums = covers["premium"].sum()
    return {"premiums": premiums, "claims": _CLAIMS_RATIO * premiums, "expenses": 0.9 * 21 * len(covers)}


def _aged_assets(table: pd.DataFrame) -> tuple[pd.DataFrame, float, float]:
    """Also returns the year's income and unrealised gains. A bond that falls due is renewed for ten years."""
    owned, years = table["book_value"].notna(), table["maturity"].astype(float)
    value, nominal = table["market_value"], table["nominal"]
    bonds = (value + (nominal - value) / years) * (1 - _RATE_RISE * (years - 1))
    moved = bonds.fillna(value * (1 + table["class"].map(_GAINS).fillna(0))).where(owned, value)
    income = (nominal * table["coupon"]).sum() + (value * table["class"].map(_YIELDS))[owned].sum()
    aged = table.assign(market_value=moved, maturity=(years - 1).replace(0, 10).astype("Int64"))
    return aged, income, (moved - value).sum()


def _history(savings: pd.DataFrame) -> pd.DataFrame:
    """Eight years in which savings grew by 3% a year, and earned the insurer 0.35%."""
    years = np.arange(_FIRST - 7, _FIRST + 1)
    held = (savings["euro"].sum() + savings["units"].sum()) * 1.03 ** (years - _FIRST)
    return pd.DataFrame({"year": years, "margin": (0.0035 * held).round(), "coverage_units": held.round()})


def _expected_flows(premium: float) -> pd.DataFrame:
    """Of single premiums as they were priced: 2.2% credited, exits of 7% a year, and the rest paid after twenty."""
    time = np.arange(21)
    held = np.where(time > 0, premium * (1.022 * (1 - _EXITS)) ** (time - 1), 0)
    flows = {
        "premiums": premium * (time == 0),
        "expenses": 0.003 * held,
        "investment_components": 1.022 * held * np.where(time < time[-1], _EXITS, 1),
        "coverage_units": held,
    }
    return pd.DataFrame({"time": time, **flows}).round()


def _shared(year: int, savings: pd.DataFrame, ppb: dict[int, int], reserve: int) -> str:
    economy = _template("economy").rstrip().replace(str(_FIRST), str(year))
    economy = economy.replace("curve.csv     ", f"curve_{year}.csv")
    past_year = _inline(
        {"euro_premiums": 0.06 * savings["euro"].sum(), "unit_expenses": 0.003 * savings["units"].sum()}
    )
    places = {"year": year, "past_year": past_year, "ppb": ppb, "reserve": reserve, "cash": reserve // 5}
    return _template("closings_shared", economy=economy, **places).rstrip()


def _template(name: str, **places: object) -> str:
    text = (resources.files("escompte.examples") / f"{name}.yaml").read_text(encoding="utf-8")
    return Template(text).substitute(places).rstrip() + "\n"


def _inline(amounts: Amounts) -> str:
    return "{" + ", ".join(f"{name}: {amount:.0f}" for name, amount in amounts.items()) + "}"
