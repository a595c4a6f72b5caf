"""Synthetic books of French life business, one policy a row."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from escompte.arrays import Floats, Integers

Random = np.random.Generator
Maker = Callable[[Random, int], pd.DataFrame]

# The guarantee that a contract got when it was sold, by seniority: rates fell for thirty years.
_GUARANTEES = {0: 0.0, 10: 0.0025, 13: 0.005, 16: 0.01, 20: 0.015, 24: 0.02, 29: 0.025, 34: 0.035}

# Profit share, fee on euros and fee on units of each contract on sale.
_CONTRACTS = np.array([(0.85, 0.008, 0.0096), (0.90, 0.007, 0.0085), (0.95, 0.006, 0.0075), (1.00, 0.006, 0.006)])


def book(random: Random, rows: int, mix: dict[Maker, float]) -> pd.DataFrame:
    """Each maker writes its share of the rows, and at least one if there is room."""
    sizes = np.diff(np.round(np.cumsum([0, *mix.values()]) * max(rows - len(mix), 0))).astype(int)
    sizes[:rows] += 1
    parts = [maker(random, size) for maker, size in zip(mix, sizes.tolist(), strict=True) if size]
    table = pd.concat(parts, ignore_index=True).iloc[random.permutation(rows)]
    whole_numbers = ("seniority", "premium", "top_up", "premium_years", "term", "spouse_age", "frequency")
    table = table.astype({name: "Int64" for name in whole_numbers if name in table}).round(4)
    return pd.concat([pd.Series(np.arange(1, rows + 1), name="id"), table.reset_index(drop=True)], axis=1)


def lives(random: Random, product: str, age: Integers) -> pd.DataFrame:
    return pd.DataFrame({"product": product, "age": age, "sex": random.choice(["M", "F"], len(age))})


def amounts(random: Random, rows: int, median: float, spread: float = 0.7) -> Floats:
    return np.round(median * np.clip(random.lognormal(0, spread, rows), 0.008, 100), 2)


@dataclass(frozen=True)
class Savers:
    typical_savings: float  # the median
    holding_units: float  # share of policies
    typical_seniority: float
    paying_premiums: float

    def __call__(self, random: Random, rows: int) -> pd.DataFrame:
        age = np.clip(random.normal(60, 15, rows), 20, 95).astype(int)
        seniority = np.minimum(random.gamma(2, self.typical_seniority / 2, rows), np.minimum(age - 18, 39)).astype(int)
        savings = amounts(random, rows, self.typical_savings, spread=1.3)
        unit_share = (random.random(rows) < self.holding_units) * random.integers(2, 9, rows) / 10
        contract = _CONTRACTS[random.choice(len(_CONTRACTS), rows, p=[0.35, 0.35, 0.2, 0.1])]
        pays = random.random(rows) < self.paying_premiums
        vintage = np.searchsorted(list(_GUARANTEES), seniority, side="right") - 1
        return lives(random, "savings", age).assign(
            seniority=seniority,
            euro=np.round(savings * (1 - unit_share), 2),
            units=np.round(savings * unit_share, 2),
            guaranteed_rate=np.array(list(_GUARANTEES.values()))[vintage],
            profit_share=contract[:, 0],
            euro_fee=contract[:, 1],
            unit_fee=contract[:, 2],
            premium=pays * 120 * random.integers(3, 30, rows),
            premium_years=pays * random.integers(1, 16, rows),
            premium_load=pays * 0.02,
            unit_share=pays * unit_share,
            term=np.where(random.random(rows) < 0.1, random.integers(1, 26, rows), np.nan),
        )


def floors_on_units(random: Random, rows: int) -> pd.DataFrame:
    """Contracts with no euro fund."""
    table = _with_floors(random, Savers(25_000, 0, 8, 0)(random, rows))
    return table.assign(units=table["euro"], euro=0.0, guaranteed_rate=0.0, profit_share=0.0, euro_fee=0.0)


def floors_on_mixed_savings(random: Random, rows: int) -> pd.DataFrame:
    return _with_floors(random, Savers(25_000, 1, 8, 0.4)(random, rows))


def _with_floors(random: Random, table: pd.DataFrame) -> pd.DataFrame:
    """The floor is what was paid in. All have it on death, and two in five at a term too."""
    rows = len(table)
    paid_in = np.round((table["euro"] + table["units"]) * random.uniform(0.55, 1.05, rows), 2)
    at_term = random.random(rows) < 0.4
    return table.assign(
        death_floor=paid_in,
        maturity_floor=np.round(0.9 * paid_in, 2).where(at_term),
        term=np.where(at_term, random.integers(1, 16, rows), table["term"]),
    )


def annuitants(random: Random, rows: int) -> pd.DataFrame:
    age = np.clip(62 + random.gamma(2, 6, rows), 62, 95).astype(int)
    reverts = random.random(rows) < 0.3
    return lives(random, "annuity", age).assign(
        annuity=amounts(random, rows, 1800),
        guaranteed_rate=np.array([0.0, 0.01, 0.02])[np.digitize(age, [72, 82])],
        profit_share=0.9,
        euro_fee=0.006,
        reversion=np.where(reverts, 0.6, np.nan),
        spouse_age=np.where(reverts, age + random.integers(-4, 5, rows), np.nan),
        frequency=random.choice([4, 12], rows),
    )


def deferred_annuitants(random: Random, rows: int) -> pd.DataFrame:
    age = random.integers(48, 64, rows)
    return lives(random, "deferred_annuity", age).assign(
        annuity=amounts(random, rows, 900),
        term=65 - age,
        guaranteed_rate=random.choice([0.0, 0.01], rows),
        profit_share=0.9,
        euro_fee=0.007,
        premium=600,
        premium_years=np.minimum(65 - age, 5),
        premium_load=0.03,
        frequency=4,
    )


def pension_savers(random: Random, rows: int) -> pd.DataFrame:
    """Half their savings become an annuity at 65. Their scheduled top-ups are outside the contract boundary."""
    age = random.integers(46, 64, rows)
    table = Savers(15_000, 0.6, 5, 0)(random, rows)
    return table.assign(age=age, term=65 - age, conversion=0.5, frequency=12, top_up=1200, premium_years=65 - age)


def lapses() -> pd.DataFrame:
    """Surrenders peak once the eight years of the tax break are up."""
    return pd.DataFrame({"seniority": [0, 4, 8, 9, 10], "rate": [0.025, 0.035, 0.08, 0.06, 0.045]})
