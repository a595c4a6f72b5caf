"""Synthetic books of French savings, one policy a row."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

# The guarantee that a contract got when it was sold, by seniority: rates fell for thirty years.
_GUARANTEES = {0: 0.0, 10: 0.0025, 14: 0.0075, 18: 0.015, 23: 0.02, 28: 0.025, 33: 0.035}

# Profit share, fee on euros and fee on units of each product.
_PRODUCTS = np.array([(0.85, 0.008, 0.0096), (0.90, 0.007, 0.0085), (0.95, 0.006, 0.0075), (1.00, 0.006, 0.006)])


@dataclass(frozen=True)
class Clientele:
    typical_savings: float  # the median
    holding_units: float  # share of policies
    typical_seniority: float
    paying_premiums: float = 0.2


def policies(random: np.random.Generator, rows: int, clientele: Clientele) -> pd.DataFrame:
    age = np.clip(random.normal(60, 14, rows), 20, 95).astype(int)
    seniority = np.minimum(random.gamma(2, clientele.typical_seniority / 2, rows), np.minimum(age - 18, 39)).astype(int)
    savings = np.clip(clientele.typical_savings * random.lognormal(0, 1.2, rows), 300, 80 * clientele.typical_savings)
    unit_share = (random.random(rows) < clientele.holding_units) * random.integers(2, 9, rows) / 10
    product = _PRODUCTS[random.choice(len(_PRODUCTS), rows, p=[0.35, 0.35, 0.2, 0.1])]
    pays = random.random(rows) < clientele.paying_premiums
    has_term = random.random(rows) < 0.1
    vintage = np.searchsorted(list(_GUARANTEES), seniority, side="right") - 1
    return pd.DataFrame(
        {
            "id": np.arange(1, rows + 1),
            "age": age,
            "sex": random.choice(["M", "F"], rows),
            "seniority": seniority,
            "euro": np.round(savings * (1 - unit_share), 2),
            "units": np.round(savings * unit_share, 2),
            "guaranteed_rate": np.array(list(_GUARANTEES.values()))[vintage],
            "profit_share": product[:, 0],
            "euro_fee": product[:, 1],
            "unit_fee": product[:, 2],
            "premium": pays * 120 * random.integers(3, 30, rows),
            "premium_years": pays * random.integers(1, 16, rows),
            "premium_load": pays * 0.02,
            "unit_share": pays * unit_share,
            "term": pd.Series(random.integers(1, 26, rows), dtype="Int64").where(has_term),
        }
    )


def lapses() -> pd.DataFrame:
    """Surrenders peak once the eight years of the tax break are up."""
    return pd.DataFrame({"seniority": [0, 4, 8, 9, 10], "rate": [0.025, 0.035, 0.08, 0.06, 0.045]})
