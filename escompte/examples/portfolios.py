"""Synthetic portfolios of a French life insurer: mostly bonds, many of them bought when rates were lower."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from escompte.arrays import Floats

_CURVE = {1: 0.021, 2: 0.0215, 3: 0.023, 5: 0.025, 7: 0.0265, 10: 0.0285, 12: 0.03, 15: 0.031, 20: 0.032}
_BOND_SHARE = 0.80
_BOND_LINES = 60

# Rating, its spread over the curve, and its share of the corporate bonds.
_CORPORATES = (("AA", 0.004, 0.25), ("A", 0.007, 0.45), ("BBB", 0.011, 0.30))
_GOVERNMENTS = (("France", "A", 0.005), ("Germany", "AAA", 0.0), ("Belgium", "AA", 0.004))


@dataclass(frozen=True)
class _Holding:
    """Equal lines, each with an issuer of its own."""

    issuer: str
    lines: int
    asset_class: str
    share: float  # of the portfolio's book value; or, within a fund, of the fund
    gain: float = 1.0  # market over book value
    equity_type: str | None = None
    rating: str | None = None
    currency: str = "EUR"

    def rows(self, amount: float) -> Iterator[dict[str, object]]:
        for number in range(1, self.lines + 1):
            issuer, book_value = f"{self.issuer} {number}", self.share * amount / self.lines
            yield {
                "id": issuer.lower().replace(" ", "-"),
                "class": self.asset_class,
                "market_value": book_value * self.gain,
                "book_value": book_value,
                "rating": self.rating,
                "issuer": issuer,
                "equity_type": self.equity_type,
                "currency": self.currency,
            }


_LISTED = _Holding("Listed company", 5, "equity", 0.05, 1.25, "1")
_OTHERS = (
    _Holding("Mixed fund", 1, "fund", 0.03, 1.15),
    _Holding("Unlisted company", 2, "equity", 0.02, 1.10, "2"),
    _Holding("Offices", 2, "property", 0.07, 1.20),
    _Holding("Bank", 2, "cash", 0.03, rating="A"),
)
_IN_PLACE_OF_LISTED = (
    _Holding("Listed company", 1, "equity", 0.01, 1.25, "1"),
    _Holding("American company", 1, "equity", 0.01, 1.25, "1", currency="USD"),
    _Holding("Long-term stake", 1, "equity", 0.01, 1.25, "long_term"),
    _Holding("Wind farm", 1, "equity", 0.01, 1.25, "infrastructure"),
    _Holding("Grid operator", 1, "equity", 0.01, 1.25, "infrastructure_corporate"),
)
_IN_FUND = (
    _Holding("Small company", 2, "equity", 0.70, equity_type="1"),
    _Holding("Shops", 1, "property", 0.25),
    _Holding("Custodian", 1, "cash", 0.05, rating="A"),
)


def curve() -> pd.DataFrame:
    return pd.DataFrame({"maturity": list(_CURVE), "rate": list(_CURVE.values())})


def portfolio(random: np.random.Generator, book_value: float, varied: bool = False) -> pd.DataFrame:
    """A `varied` one holds more kinds of equity, and a foreign currency."""
    holdings = (*(_IN_PLACE_OF_LISTED if varied else [_LISTED]), *_OTHERS)
    others = pd.DataFrame(row for holding in holdings for row in holding.rows(book_value))
    in_fund = pd.DataFrame(row for holding in _IN_FUND for row in holding.rows(100)).assign(part_of="mixed-fund-1")
    lines = pd.concat([_bonds(random, _BOND_SHARE * book_value), others, in_fund], ignore_index=True)
    return lines.astype({"maturity": "Int64"}).round({"market_value": 2, "book_value": 2, "nominal": 2})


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
            "currency": "EUR",
        }
    )


def _price(coupon: Floats, maturity: Floats, market_yield: Floats) -> Floats:
    discount = (1 + market_yield) ** -maturity
    return coupon * (1 - discount) / market_yield + discount
