"""The files of the `solo` and `group` examples."""

import re
from dataclasses import dataclass, field
from importlib import resources
from string import Template

import numpy as np
import pandas as pd

from escompte.book.book import pack
from escompte.examples import books, portfolios, protection
from escompte.examples.books import Maker, Savers
from escompte.study.loading import read_study
from escompte.study.source import Source

SEED = 20251231

# As shares of a fund's euro provisions.
_PPB = {2: 0.004, 3: 0.005, 4: 0.006, 5: 0.007, 6: 0.007, 7: 0.006, 8: 0.005}
_CAPITALISATION_RESERVE = 0.012
_REVALUATION_FUND = 0.03


@dataclass(frozen=True, eq=False)
class _Fund:
    entity: str
    name: str
    share: float  # of the example's policies
    mix: dict[Maker, float]
    is_protection: bool = False


@dataclass(frozen=True)
class _Example:
    policies: int
    funds: tuple[_Fund, ...]
    capital: dict[str, float]  # each entity's own assets, as a share of its provisions and units
    without_funds: dict[str, float] = field(default_factory=dict)  # all the assets of each such entity


_RETAIL: dict[Maker, float] = {
    Savers(25_000, holding_units=0.4, typical_seniority=12, paying_premiums=0.24): 0.80,
    books.annuitants: 0.10,
    books.floors_on_units: 0.08,
    books.floors_on_mixed_savings: 0.02,
}
_LEGACY: dict[Maker, float] = {Savers(30_000, holding_units=0.1, typical_seniority=24, paying_premiums=0.05): 1}
_WEALTHY: dict[Maker, float] = {Savers(70_000, holding_units=0.85, typical_seniority=7, paying_premiums=0.1): 1}
_RETIREMENT: dict[Maker, float] = {books.pension_savers: 0.4, books.deferred_annuitants: 0.3, books.annuitants: 0.3}
_PROTECTION: dict[Maker, float] = {
    protection.term_covers: 0.3,
    protection.borrowers: 0.3,
    protection.care_policies: 0.25,
    protection.disabled: 0.1,
    protection.off_work: 0.05,
}

_EXAMPLES = {
    "solo": _Example(10_000, (_Fund("vie", "general", 1.0, _RETAIL),), {"vie": 0.065}),
    "group": _Example(
        12_000,
        (
            _Fund("vie", "general", 0.45, _RETAIL),
            _Fund("vie", "legacy", 0.15, _LEGACY),
            _Fund("patrimoine", "general", 0.1, _WEALTHY),
            _Fund("avenir", "retraite", 0.15, _RETIREMENT),
            _Fund("avenir", "prevoyance", 0.1, _PROTECTION, is_protection=True),
            _Fund("pensions", "collectif", 0.05, _RETIREMENT),
        ),
        {"vie": 0.05, "patrimoine": 0.065, "avenir": 0.12, "pensions": 0.22},
        {"dommages": 34e6},
    ),
}


def files(name: str, policies: int | None) -> dict[str, bytes]:
    """Assets and reserves grow with the book, so the ratios stay much the same at any size."""
    example, random = _EXAMPLES[name], np.random.default_rng(SEED)
    scale = (policies or example.policies) / example.policies
    ends = np.round(np.cumsum([0] + [fund.share for fund in example.funds]) * scale * example.policies)
    tables = {"curve": portfolios.curve(), "lapses": books.lapses()}
    for fund, rows in zip(example.funds, np.diff(ends).astype(int).tolist(), strict=True):
        tables[_prefix(example, fund.entity, fund.name) + "policies"] = books.book(random, rows, fund.mix)
        tables |= protection.tables() if fund.is_protection else {}
    written = _as_csv(tables)

    # The reserves of annuities come from the model itself: read the study once, with assets that are only sketched.
    sketch = written | _balance_sheets(name, random, dict.fromkeys(example.funds, (1e6, 0.0)), scale)
    study = read_study(Source("study.yaml", sketch.__getitem__))
    packed = {f: pack(study.entities[f.entity].funds[f.name], study.horizon, compress=False)[0] for f in example.funds}
    sizes = {fund: (max(book.provisions.sum(), 1e3), book.units.sum()) for fund, book in packed.items()}
    return written | _balance_sheets(name, random, sizes, scale)


def _balance_sheets(
    name: str, random: books.Random, sizes: dict[_Fund, tuple[float, float]], scale: float
) -> dict[str, bytes]:
    """The assets and the study file, from each fund's euro provisions and units.

    In the study file's template, an amount after `@` is that of the example at its usual size.
    """
    example, templates = _EXAMPLES[name], resources.files("escompte.examples")
    tables, places = {}, {"economy": (templates / "economy.yaml").read_text(encoding="utf-8").rstrip()}
    for fund, (euro, _) in sizes.items():
        prefix, reserve = _prefix(example, fund.entity, fund.name), round(_CAPITALISATION_RESERVE * euro)
        ppb = {year: round(share * euro) for year, share in _PPB.items()}
        set_aside = round(_REVALUATION_FUND * euro) if fund.is_protection else sum(ppb.values())
        tables[f"{prefix}assets"] = portfolios.portfolio(random, euro + set_aside + reserve)
        places |= {f"{prefix}ppb": str(ppb), f"{prefix}reserve": str(reserve), f"{prefix}set_aside": str(set_aside)}
    for entity, capital in example.capital.items():
        euro, units = np.sum([size for fund, size in sizes.items() if fund.entity == entity], axis=0)
        prefix = _prefix(example, entity)
        tables[f"{prefix}own_assets"] = portfolios.portfolio(random, capital * (euro + units), varied=bool(prefix))
        places[f"{prefix}past_year"] = f"{{euro_premiums: {0.06 * euro:.0f}, unit_expenses: {0.003 * units:.0f}}}"
        places[f"{prefix}capital"] = f"{capital * (euro + units):.0f}"
    for entity, assets in example.without_funds.items():
        tables[f"{entity}_assets"] = portfolios.portfolio(random, scale * assets)
    study = Template((templates / f"{name}.yaml").read_text(encoding="utf-8")).substitute(places)
    study = re.sub(r"@([\d_]+)", lambda amount: f"{scale * int(amount[1]):.0f}", study)
    return _as_csv(tables) | {"study.yaml": study.encode()}


def _prefix(example: _Example, *names: str) -> str:
    """Of files, and of places in the study file's template. A lone fund needs none."""
    return "".join(f"{name}_" for name in names) if len(example.funds) > 1 else ""


def _as_csv(tables: dict[str, pd.DataFrame]) -> dict[str, bytes]:
    return {f"{name}.csv": table.to_csv(index=False, lineterminator="\n").encode() for name, table in tables.items()}
