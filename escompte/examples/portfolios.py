"""Synthetic portfolios of a French life insurer: mostly bonds, many of them bought when rates were lower."""

import numpy as np
import pandas as pd

from escompte.arrays import Floats

_CURVE = {1: 0.021, 2: 0.0215, 3: 0.023, 5: 0.025, 7: 0.0265, 10: 0.0285, 12: 0.03, 15: 0.031, 20: 0.032}
_BOND_SHARE = 0.80
_BOND_LINES = 60

# Rating, its spread over the curve, and its share of the corporate bonds.
_CORPORATES = (("AA", 0.004, 0.25), ("A", 0.007, 0.45), ("BBB", 0.011, 0.30))
_GOVERNMENTS = (("France", "A", 0.005), ("Germany", "AAA", 0.0), ("Belgium", "AA", 0.004))

# Id, class, equity type, share of the book value, and market over book value.
_OTHER_LINES = (
    ("listed-equity", "equity", 1, 0.05, 1.25),
    ("mixed-fund", "fund", None, 0.03, 1.15),
    ("private-equity", "equity", 2, 0.02, 1.10),
    ("offices", "property", None, 0.07, 1.20),
    ("bank", "cash", None, 0.03, 1.0),
)


def curve() -> pd.DataFrame:
    return pd.DataFrame({"maturity": list(_CURVE), "rate": list(_CURVE.values())})


def portfolio(random: np.random.Generator, book_value: float) -> pd.DataFrame:
    others = pd.DataFrame(
        {"id": name, "class": kind, "equity_type": type_, "book_value": share * book_value}
        | {"market_value": share * book_value * gain}
        for name, kind, type_, share, gain in _OTHER_LINES
    )
    in_fund = pd.DataFrame(
        {
            "id": f"mixed-fund-{kind}",
            "class": kind,
            "equity_type": type_,
            "market_value": share,
            "part_of": "mixed-fund",
        }
        for kind, type_, share in (("equity", 1, 70), ("property", None, 25), ("cash", None, 5))
    )
    lines = pd.concat([_bonds(random, _BOND_SHARE * book_value), others, in_fund], ignore_index=True)
    whole_numbers = {"maturity": "Int64", "equity_type": "Int64"}
    return lines.astype(whole_numbers).round({"market_value": 2, "book_value": 2, "nominal": 2})


def _bonds(random: np.random.Generator, book_value: float) -> pd.DataFrame:
    government = np.arange(_BOND_LINES) % 2 == 0
    states = random.choice(len(_GOVERNMENTS), _BOND_LINES, p=[0.7, 0.15, 0.15])
    ratings = random.choice(len(_CORPORATES), _BOND_LINES, p=[share for *_, share in _CORPORATES])
    issuers = [
        _GOVERNMENTS[state] if is_state else (f"Company {line // 2 + 1}", *_CORPORATES[rating][:2])
        for line, (is_state, state, rating) in enumerate(zip(government, states, ratings, strict=True))
    ]
    maturity = np.where(government, random.integers(1, 21, _BOND_LINES), random.integers(1, 11, _BOND_LINES))
    coupon = np.round(random.uniform(0.01, 0.042, _BOND_LINES) * 800) / 800
    cost = random.uniform(0.5, 1.5, _BOND_LINES)
    cost *= book_value / cost.sum()
    nominal = cost / random.uniform(0.98, 1.03, _BOND_LINES)
    market_yield = np.interp(maturity, list(_CURVE), list(_CURVE.values())) + [spread for *_, spread in issuers]
    price = _price(coupon, maturity, market_yield)
    # One government bond in ten is linked to inflation, and one corporate bond in ten floats. Both are near par.
    kind = np.array(["linker", "floater", *["bond"] * 18])[np.arange(_BOND_LINES) % 20]
    coupon = np.select([kind == "linker", kind == "floater"], [0.01, [spread for *_, spread in issuers]], coupon)
    return pd.DataFrame(
        {
            "id": [f"bond-{line + 1}" for line in range(_BOND_LINES)],
            "class": kind,
            "market_value": nominal * np.where(kind == "bond", price, 1),
            "book_value": cost,
            "nominal": nominal,
            "coupon": coupon,
            "maturity": maturity,
            "rating": [rating for _, rating, _ in issuers],
            "issuer": [name for name, *_ in issuers],
            "government": np.where(government, "true", "false"),
        }
    )


def _price(coupon: Floats, maturity: Floats, market_yield: Floats) -> Floats:
    discount = (1 + market_yield) ** -maturity
    return coupon * (1 - discount) / market_yield + discount
