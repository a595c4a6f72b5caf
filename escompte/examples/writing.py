"""Write an example study into a folder."""

from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from string import Template

import numpy as np
import pandas as pd

from escompte.errors import UsageError
from escompte.examples import books, portfolios
from escompte.examples.books import Clientele

SEED = 20251231

# As shares of a fund's euro savings.
_PPB = {2: 0.004, 3: 0.005, 4: 0.006, 5: 0.007, 6: 0.007, 7: 0.006, 8: 0.005}
_CAPITALISATION_RESERVE = 0.012


@dataclass(frozen=True)
class _Fund:
    prefix: str  # of its files, and of its places in the study file's template
    share: float  # of the example's policies
    clientele: Clientele


@dataclass(frozen=True)
class _Entity:
    prefix: str
    capital: float  # its own assets, as a share of its policies' savings
    funds: tuple[_Fund, ...]


_RETAIL = Clientele(typical_savings=25_000, holding_units=0.45, typical_seniority=12)
_LEGACY = Clientele(typical_savings=30_000, holding_units=0.1, typical_seniority=24, paying_premiums=0.05)
_WEALTHY = Clientele(typical_savings=70_000, holding_units=0.85, typical_seniority=7, paying_premiums=0.1)
_MEMBERS = Clientele(typical_savings=15_000, holding_units=0.2, typical_seniority=14, paying_premiums=0.35)

_EXAMPLES = {
    "solo": (10_000, (_Entity("", 0.07, (_Fund("", 1.0, _RETAIL),)),)),
    "group": (
        12_000,
        (
            _Entity("vie_", 0.075, (_Fund("vie_general_", 0.5, _RETAIL), _Fund("vie_legacy_", 0.15, _LEGACY))),
            _Entity("patrimoine_", 0.055, (_Fund("patrimoine_general_", 0.15, _WEALTHY),)),
            _Entity("avenir_", 0.10, (_Fund("avenir_general_", 0.2, _MEMBERS),)),
        ),
    ),
}


def write_example(folder: Path, example: str, policies: int | None = None) -> None:
    """Assets and reserves grow with the book, so the ratios stay much the same at any size."""
    usual_size, entities = _EXAMPLES[example]
    random = np.random.default_rng(SEED)
    tables = {"curve": portfolios.curve(), "lapses": books.lapses()}
    places: dict[str, str] = {}
    funds = [fund for entity in entities for fund in entity.funds]
    ends = np.round(np.cumsum([0] + [fund.share for fund in funds]) * (policies or usual_size)).astype(int)
    rows = dict(zip(funds, np.diff(ends).tolist(), strict=True))
    for entity in entities:
        for fund in entity.funds:
            tables[f"{fund.prefix}policies"] = book = books.policies(random, rows[fund], fund.clientele)
            euro = float(book["euro"].sum())
            ppb = {year: round(share * euro) for year, share in _PPB.items()}
            reserve = round(_CAPITALISATION_RESERVE * euro)
            tables[f"{fund.prefix}assets"] = portfolios.portfolio(random, euro + sum(ppb.values()) + reserve)
            places |= {f"{fund.prefix}ppb": str(ppb), f"{fund.prefix}reserve": str(reserve)}
        book = pd.concat([tables[f"{fund.prefix}policies"] for fund in entity.funds])
        euro, units = float(book["euro"].sum()), float(book["units"].sum())
        tables[f"{entity.prefix}own_assets"] = portfolios.portfolio(random, entity.capital * (euro + units))
        places[f"{entity.prefix}past_year"] = (
            f"{{euro_premiums: {0.06 * euro:.0f}, unit_expenses: {0.003 * units:.0f}}}"
        )

    templates = resources.files("escompte.examples")
    places["economy"] = (templates / "economy.yaml").read_text(encoding="utf-8").rstrip()
    files = {f"{name}.csv": table.to_csv(index=False, lineterminator="\n") for name, table in tables.items()}
    files["study.yaml"] = Template((templates / f"{example}.yaml").read_text(encoding="utf-8")).substitute(places)
    taken = sorted(name for name in files if (folder / name).exists())
    if taken:
        raise UsageError(f"{folder} already holds {', '.join(taken)}. Choose a new or empty folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_text(content, encoding="utf-8")
