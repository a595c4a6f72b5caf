"""The table of assets."""

import calendar
from datetime import date
from functools import partial

import numpy as np

from escompte.economy.curves import LONGEST
from escompte.study import values
from escompte.study.document import KeyPath
from escompte.study.model import AssetClass, Assets
from escompte.study.reading import Reading
from escompte.study.tables import TEXT, Column, Table, read_table
from escompte.study.text import quoted
from escompte.study.values import AMOUNT, SIGNED, YES_OR_NO, Choice, Number


def columns(valuation_date: date) -> dict[str, Column]:
    return {
        "id": TEXT,
        "class": Column(Choice({kind.name.lower(): kind for kind in AssetClass}), required=True),
        "market_value": Column(SIGNED, required=True),
        "book_value": Column(SIGNED),
        "nominal": Column(AMOUNT),
        "coupon": Column(Number(0, 0.2, rate=True)),
        "maturity": Column(partial(_years_left, valuation_date)),
        "rating": TEXT,
        "issuer": TEXT,
        "government": Column(YES_OR_NO, default=0),
        "equity_type": Column(Choice({"1": 1, "2": 2, "1.0": 1, "2.0": 2})),
        "currency": TEXT,
    }


def read_assets(reading: Reading, path: KeyPath, valuation_date: date) -> Assets | None:
    table = read_table(reading, path, columns(valuation_date))
    if table is None:
        return None
    _refuse_impossible_lines(table)
    if not table.sound:
        return None
    is_bond, is_equity = table["class"] == AssetClass.BOND, table["class"] == AssetClass.EQUITY
    for name, lines, default in (("book_value", True, "the market value"), ("coupon", is_bond, "0")):
        if (count := np.sum(table.empty(name) & lines)) > 0:
            reading.defaults.append(f"{table.label}, column {name}: {default} in {count:,} of {table.size:,} rows")
    if (is_equity & table.empty("equity_type")).any():
        reading.warnings.append(f"{table.label}: equity with no equity_type is taken as type 1, the milder shock.")
    return Assets(
        asset_class=table.integers("class"),
        market_value=table["market_value"],
        book_value=np.where(table.empty("book_value"), table["market_value"], table["book_value"]),
        nominal=np.where(is_bond, table["nominal"], 0),
        coupon=np.where(is_bond, np.nan_to_num(table["coupon"]), 0),
        maturity=np.where(is_bond, table["maturity"], 0),
        government=table["government"] == 1,
        equity_type=np.where(is_equity, np.maximum(table.integers("equity_type"), 1), 0),
        foreign=np.array([code.upper() not in ("", "EUR") for code in table.texts("currency")]),
    )


def cash(amount: float) -> Assets:
    none, value = np.zeros(1), np.array([amount])
    return Assets(np.array([AssetClass.CASH]), value, value, none, none, none, none > 0, none.astype(int), none > 0)


def _refuse_impossible_lines(table: Table) -> None:
    is_bond, is_cash = table["class"] == AssetClass.BOND, table["class"] == AssetClass.CASH
    for name in ("nominal", "maturity"):
        table.refuse(is_bond & table.empty(name), name, f"a bond needs its {name}. Write it.")
    for name in ("market_value", "book_value", "nominal"):
        table.refuse(
            is_bond & (table[name] == 0), name, "a bond needs a value above 0. Correct it, or remove the line."
        )
    for name in ("market_value", "book_value"):
        table.refuse(~is_cash & (table[name] < 0), name, "only cash may be negative. Correct the sign.")
    table.refuse(
        is_cash & (np.abs(table["book_value"] - table["market_value"]) > 0),
        "book_value",
        "cash has the same book and market value. Make them equal, or leave this one empty.",
    )


def _years_left(valuation_date: date, written: object) -> float:
    """Years as written, or from a date: whole years to its last anniversary, then days."""
    if values.is_number(written):
        return Number(0, LONGEST, above_low=True)(written)
    try:
        end = values.iso_date(written)
    except ValueError:
        raise ValueError(
            f"{quoted(written)} is not a maturity. Write the years left, or a date as 2031-06-30."
        ) from None
    if not valuation_date < end or end.year >= valuation_date.year + LONGEST:
        raise ValueError(f"{end} is not within {LONGEST} years after the valuation date. Correct it.")
    last_day = calendar.monthrange(end.year, valuation_date.month)[1]
    anniversary = date(end.year, valuation_date.month, min(valuation_date.day, last_day))
    return end.year - valuation_date.year + (end - anniversary).days / 366
