"""The table of assets."""

import calendar
from datetime import date
from functools import partial

import numpy as np

from escompte.arrays import Flags, Floats
from escompte.economy.curves import LONGEST
from escompte.study import currencies, ratings, values
from escompte.study.document import KeyPath
from escompte.study.model import AssetClass, Assets, BondType, EquityType
from escompte.study.reading import Reading
from escompte.study.tables import TEXT, Column, Table, read_table
from escompte.study.text import quoted
from escompte.study.values import AMOUNT, SHARE, SIGNED, YES_OR_NO, Choice, Number

# Each class as written, and what it is held as. A fund that is not looked through is type 2 equity (Article 168).
_CLASSES = {
    "bond": AssetClass.BOND,
    "floater": AssetClass.BOND,
    "linker": AssetClass.BOND,
    "equity": AssetClass.EQUITY,
    "property": AssetClass.PROPERTY,
    "cash": AssetClass.CASH,
    "fund": AssetClass.EQUITY,
}
_EQUITY_TYPES = {
    **{f"{kind}{decimals}": kind for kind in (1, 2) for decimals in ("", ".0")},
    **{kind.name.lower(): kind for kind in EquityType if kind},
    "strategic": EquityType.STRATEGIC_2,
    "long_term": EquityType.LONG_TERM_1,
}


def columns(valuation_date: date) -> dict[str, Column]:
    return {
        "id": TEXT,
        "class": Column(Choice({name: index for index, name in enumerate(_CLASSES)}), required=True),
        "market_value": Column(SIGNED, required=True),
        "book_value": Column(SIGNED),
        "nominal": Column(AMOUNT),
        "coupon": Column(Number(-0.02, 0.2, rate=True)),
        "maturity": Column(partial(_years_left, valuation_date)),
        "rating": Column(ratings.step),
        "issuer": TEXT,
        "government": Column(YES_OR_NO, default=0),
        "equity_type": Column(Choice(_EQUITY_TYPES)),
        "bond_type": Column(Choice({kind.name.lower(): kind for kind in BondType})),
        "duration": Column(Number(0, LONGEST)),
        "margin_call": Column(SHARE),
        "currency": Column(currencies.currency),
        "part_of": TEXT,
    }


def read_assets(reading: Reading, path: KeyPath, valuation_date: date) -> Assets | None:
    table = read_table(reading, path, columns(valuation_date))
    if table is None:
        return None
    _refuse_impossible_lines(table)
    _refuse_misplaced(table, in_fund="funds" in path[2:])
    book = np.where(table.empty("book_value"), table["market_value"], table["book_value"])
    scale, book = _look_through(table, book)
    if not table.sound:
        return None
    held, is_bond, is_fund = scale > 0, _is(table, "bond", "floater", "linker"), _is(table, "fund")
    for name, lines, default in (("book_value", True, "the market value"), ("coupon", is_bond, "0")):
        if (count := np.sum(table.empty(name) & lines)) > 0:
            reading.defaults.append(f"{table.label}, column {name}: {default} in {count:,} of {table.size:,} rows")
    if table.is_file and (count := np.sum(is_bond & table.empty("coupon"))):
        reading.warnings.append(f"{table.label}: coupon is empty, and taken as 0, on {count:,} of its bonds.")
    if (_is(table, "equity") & table.empty("equity_type")).any():
        reading.warnings.append(f"{table.label}: equity with no equity_type is taken as type 1, the milder shock.")
    if (is_fund & held & table.empty("equity_type")).any():
        reading.warnings.append(f"{table.label}: a fund with no lines `part_of` it is taken as type 2 equity.")
    issuer = np.array([" ".join(name.split()) for name in table.texts("issuer")])
    _review_credit(reading, table, held & (table["government"] != 1), issuer == "")
    margin_call = table["margin_call"]
    assets = Assets(
        asset_class=np.array(list(_CLASSES.values()))[table.integers("class")],
        market_value=table["market_value"] * scale,
        book_value=book,
        nominal=np.where(is_bond, table["nominal"], 0) * scale,
        coupon=np.where(is_bond, np.nan_to_num(table["coupon"]), 0),
        maturity=np.where(is_bond, table["maturity"], 0),
        floating=_is(table, "floater"),
        indexed=_is(table, "linker"),
        government=table["government"] == 1,
        equity_type=np.where(
            table.empty("equity_type"), 2 * is_fund + _is(table, "equity"), table.integers("equity_type")
        ),
        bond_type=table.integers("bond_type"),
        step=np.where(table.empty("rating"), ratings.UNRATED, table.integers("rating")),
        issuer=issuer,
        currency=table.integers("currency"),
        duration=np.nan_to_num(table["duration"]),
        # Guidance 8-7: with a margin call, a fall in pledged assets is the reinsurer's; without one, the cedant's.
        at_risk=np.nan_to_num(1 - margin_call if path[-1] == "pledged_assets" else margin_call, nan=1.0),
    )
    return Assets(**{name: column[held] for name, column in vars(assets).items()})


def cash(amount: float) -> Assets:
    """Cash that bears no risk of default, like that at the central bank."""
    none, value, first = np.zeros(1), np.array([amount]), np.zeros(1, dtype=np.int64)
    return Assets(
        asset_class=first + AssetClass.CASH,
        market_value=value,
        book_value=value,
        nominal=none,
        coupon=none,
        maturity=none,
        floating=none > 0,
        indexed=none > 0,
        government=none == 0,
        equity_type=first,
        bond_type=first,
        step=first + ratings.UNRATED,
        issuer=np.array([""]),
        currency=first,
        duration=none,
        at_risk=none + 1,
    )


def _is(table: Table, *classes: str) -> Flags:
    return np.isin(table["class"], [list(_CLASSES).index(name) for name in classes])


def _refuse_impossible_lines(table: Table) -> None:
    is_bond, is_cash = _is(table, "bond", "floater", "linker"), _is(table, "cash")
    for name in ("nominal", "maturity"):
        table.refuse(is_bond & table.empty(name), name, f"a bond needs its {name}. Write it.")
    for name in ("market_value", "book_value", "nominal", "maturity"):
        table.refuse(
            is_bond & (table[name] == 0), name, "a bond needs a value above 0. Correct it, or remove the line."
        )
    table.refuse(
        _is(table, "bond", "linker") & (table["coupon"] < 0), "coupon", "only a floater's can be negative. Correct it."
    )
    for name in ("market_value", "book_value"):
        table.refuse(~is_cash & (table[name] < 0), name, "only cash may be negative. Correct the sign.")
    table.refuse(
        is_cash & (np.abs(table["book_value"] - table["market_value"]) > 0),
        "book_value",
        "cash has the same book and market value. Make them equal, or leave this one empty.",
    )


def _refuse_misplaced(table: Table, in_fund: bool) -> None:
    is_bond = _is(table, "bond", "floater", "linker")
    for name, lines, whose in (
        ("equity_type", _is(table, "equity", "fund"), "equity or a fund"),
        ("bond_type", is_bond, "a bond"),
        ("margin_call", np.full(table.size, not in_fund), "a pledged asset, listed outside the funds,"),
    ):
        misplaced = ~table.empty(name) & ~lines & ~np.isnan(table["class"])
        table.refuse(misplaced, name, f"only {whose} has one. Leave it empty.")


def _review_credit(reading: Reading, table: Table, exposed: Flags, has_no_issuer: Flags) -> None:
    is_bond, is_cash = _is(table, "bond", "floater", "linker"), _is(table, "cash")
    for lines, text in (
        (has_no_issuer, "have no issuer, and count as diversified"),
        (table.empty("rating") & is_bond, "are bonds with no rating, and count as unrated"),
        (table.empty("rating") & is_cash, "are cash with no rating, and count as held at an unrated bank"),
    ):
        if count := np.sum(exposed & lines):
            reading.warnings.append(f"{table.label}: {count:,} of its lines {text}.")
    if count := np.sum(table.empty("currency")):
        reading.defaults.append(f"{table.label}, column currency: EUR in {count:,} of {table.size:,} rows")


def _look_through(table: Table, book: Floats) -> tuple[Floats, Floats]:
    """Put each fund's lines in its place. Returns the factor on each line's amounts, and each line's book value.

    The lines are scaled to the fund's market value, and those other than cash share its gain or loss.
    """
    ids, parents = np.array(table.texts("id")), np.array(table.texts("part_of"))
    market, is_fund, is_cash = table["market_value"], _is(table, "fund"), _is(table, "cash")
    scale, book = np.ones(table.size), book.copy()
    table.refuse(is_fund & (parents != ""), "part_of", "a fund cannot be part of another. List its own lines instead.")
    for parent in sorted(set(parents) - {""}):
        parts, fund = parents == parent, is_fund & (ids == parent)
        if fund.sum() != 1:
            table.refuse(parts, "part_of", f"{fund.sum()} funds have the id {quoted(str(parent))}. Give it to one.")
        elif table.sound:
            factor = market[fund][0] / max(market[parts].sum(), 1e-300)
            in_cash, invested = (factor * market[parts & kind].sum() for kind in (is_cash, ~is_cash))
            if market[parts].sum() <= 0 or invested <= 0 or book[fund][0] <= in_cash:
                table.refuse(fund, "market_value", "this fund holds next to nothing but cash. List it as cash.")
                continue
            scale[parts], scale[fund] = factor, 0
            book[parts] = (market * factor * np.where(is_cash, 1, (book[fund][0] - in_cash) / invested))[parts]
    return scale, book


def _years_left(valuation_date: date, written: object) -> float:
    """Years as written, or from a date: whole years to its last anniversary, then days."""
    if values.is_number(written):
        return Number(0, LONGEST)(written)
    try:
        end = values.iso_date(written)
    except ValueError:
        message = f"{quoted(written)} is not a maturity. Write the years left, or a date as 2031-06-30."
        raise ValueError(message) from None
    if end <= valuation_date:
        raise ValueError(f"{end} is not after the valuation date, {valuation_date}. Correct it, or remove the line.")
    if end.year >= valuation_date.year + LONGEST:
        raise ValueError(f"{end} is not within {LONGEST} years after the valuation date. Correct it.")
    last_day = calendar.monthrange(end.year, valuation_date.month)[1]
    anniversary = date(end.year, valuation_date.month, min(valuation_date.day, last_day))
    return end.year - valuation_date.year + (end - anniversary).days / 366
