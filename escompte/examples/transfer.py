"""A group of two insurers that moves its retirement business to a new FRPS."""

from importlib import resources
from string import Template

import numpy as np
import pandas as pd

from escompte.examples import books, portfolios
from escompte.examples.books import Maker, Random, Savers
from escompte.study.loading import read_study
from escompte.study.source import Source
from escompte.what_if.books import provisions

_SEED, _POLICIES = 20191231, 8000
_SAVINGS: dict[Maker, float] = {Savers(25_000, holding_units=0.4, typical_seniority=12, paying_premiums=0.24): 1}
_PENSIONS: dict[Maker, float] = {books.pension_savers: 0.3, books.deferred_annuitants: 0.3, books.annuitants: 0.4}
# By entity: its savings and its pensions, as shares of the example's policies; its own assets, of its provisions.
_ENTITIES = {"vie": (0.4, 0.25, 0.11), "avenir": (0.1, 0.25, 0.11)}
# As shares of euro provisions.
_PPB, _RESERVE = {3: 0.008, 5: 0.012, 7: 0.01}, 0.012
_FRPS_CAPITAL, _OF_WHICH_DEBT = 0.055, 0.15


def files(name: str, policies: int | None) -> dict[str, bytes]:
    """The reserves of annuities come from the model itself, so the study is first read with assets only sketched."""
    random, rows = np.random.default_rng(_SEED), policies or _POLICIES
    tables = {"curve": portfolios.curve(), "lapses": books.lapses()}
    for entity, (savings, pensions, _) in _ENTITIES.items():
        parts = [
            books.book(random, max(round(share * rows), 1), mix).assign(retirement=mark)
            for share, mix, mark in ((savings, _SAVINGS, "no"), (pensions, _PENSIONS, "yes"))
        ]
        book = pd.concat(parts, ignore_index=True)
        tables[f"{entity}_policies"] = book.assign(id=book.index + 1)
    sizes = dict.fromkeys(_ENTITIES, (1e6, 0.0, 0.0))
    sketch = read_study(Source("study.yaml", _files(random, tables, sizes).__getitem__))
    for entity in _ENTITIES:
        fund = sketch.entities[entity].funds["general"]
        euro = provisions(fund, sketch.horizon)
        sizes[entity] = euro.sum(), fund.policies.units.sum(), euro[fund.policies.retirement == 1].sum()
    return _files(random, tables, sizes)


def _files(
    random: Random, tables: dict[str, pd.DataFrame], sizes: dict[str, tuple[float, float, float]]
) -> dict[str, bytes]:
    """From each entity's euro provisions, its units, and the euro provisions of its pensions."""
    templates, tables = resources.files("escompte.examples"), dict(tables)
    capital = _FRPS_CAPITAL * sum(pensions for *_, pensions in sizes.values())
    amounts = {"capital": capital, "loan": _OF_WHICH_DEBT * capital, "shares": (1 - _OF_WHICH_DEBT) * capital}
    places = {"economy": (templates / "economy.yaml").read_text(encoding="utf-8").rstrip()}
    for entity, (euro, units, pensions) in sizes.items():
        ppb, reserve = {year: round(share * euro) for year, share in _PPB.items()}, round(_RESERVE * euro)
        tables[f"{entity}_assets"] = portfolios.portfolio(random, euro + sum(ppb.values()) + reserve)
        tables[f"{entity}_own_assets"] = portfolios.portfolio(random, _ENTITIES[entity][2] * (euro + units))
        amounts |= {f"{entity}_reserve": reserve, f"{entity}_capital": _FRPS_CAPITAL * pensions}
        places[f"{entity}_ppb"] = str(ppb)
        places[f"{entity}_past_year"] = f"{{euro_premiums: {0.05 * euro:.0f}, unit_expenses: {0.003 * units:.0f}}}"
    places |= {key: f"{amount:.0f}" for key, amount in amounts.items()}
    written = {f"{name}.csv": table.to_csv(index=False, lineterminator="\n") for name, table in tables.items()}
    written["study.yaml"] = Template((templates / "transfer.yaml").read_text(encoding="utf-8")).substitute(places)
    return {name: text.encode() for name, text in written.items()}
