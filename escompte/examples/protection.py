"""A synthetic book of protection, and tables of the usual shapes. They are not the regulatory ones."""

import numpy as np
import pandas as pd

from escompte.examples.books import Random, amounts, lives


def term_covers(random: Random, rows: int) -> pd.DataFrame:
    age, capital = random.integers(30, 60, rows), amounts(random, rows, 60_000)
    return lives(random, "term", age).assign(
        sum_assured=capital, term=np.minimum(65 - age, 10), premium=_premium(capital, age + 5)
    )


def borrowers(random: Random, rows: int) -> pd.DataFrame:
    age, capital, term = random.integers(28, 55, rows), amounts(random, rows, 120_000), random.integers(3, 21, rows)
    return lives(random, "borrower", age).assign(
        sum_assured=capital, term=term, loan_rate=0.03, premium=_premium(0.6 * capital, age + term / 3)
    )


def disabled(random: Random, rows: int) -> pd.DataFrame:
    age = random.integers(40, 62, rows)
    return lives(random, "disability", age).assign(
        annuity=amounts(random, rows, 7000), seniority=random.integers(0, 10, rows), guaranteed_rate=0.005, frequency=12
    )


def off_work(random: Random, rows: int) -> pd.DataFrame:
    return lives(random, "incapacity", random.integers(30, 60, rows)).assign(
        annuity=amounts(random, rows, 9000), seniority=random.integers(0, 3, rows), guaranteed_rate=0.005
    )


def care_policies(random: Random, rows: int) -> pd.DataFrame:
    age, annuity = random.integers(55, 80, rows), amounts(random, rows, 7000, spread=0.3)
    return lives(random, "care", age).assign(
        annuity=annuity,
        premium=np.round(annuity * 0.02 * 1.05 ** (age - 55)),
        euro=np.round(annuity * 0.012 * (age - 54)),
        guaranteed_rate=0.01,
        frequency=12,
    )


def tables() -> dict[str, pd.DataFrame]:
    """Disability runs in years up to 62; incapacity in months up to 36."""
    ages = np.arange(50, 111)
    return {
        "disability": pd.DataFrame(
            {"age": age, "duration": years, "survivors": round(10_000 * 0.975**years)}
            for age in range(30, 62)
            for years in range(63 - age)
        ),
        "incapacity": pd.DataFrame(
            {"age": age, "duration": months, "survivors": round(10_000 / (1 + months) ** (1.3 - age / 120))}
            for age in range(25, 62)
            for months in (0, 1, 2, 3, 6, 9, 12, 18, 24, 30, 36)
        ),
        "care_incidence": _closed(ages, np.minimum(0.001 * 1.14 ** (ages - 60), 0.25)),
        "care_mortality": _closed(ages, 0.2 + 0.002 * (ages - 50)),
    }


def _premium(capital: np.ndarray, age: np.ndarray) -> np.ndarray:
    return np.round(20 + capital * 0.0014 * 1.08 ** (age - 35))


def _closed(ages: np.ndarray, rates: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame({"age": ages, "rate": np.where(ages < ages[-1], rates.round(5), 1)})
