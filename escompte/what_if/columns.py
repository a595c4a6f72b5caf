"""Cut and join tables that are held as one array a column: policies, their exits, and lines of assets."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from escompte.arrays import Flags, Floats
from escompte.study.model import Assets, Decrements, Fund, Policies, YearlyRates

Columns = TypeVar("Columns", Policies, Assets)

# The columns that are totals, and so are shared out with their row.
_AMOUNTS = ("count", "euro", "units", "cover", "premium", "top_up", "death_floor", "maturity_floor")
_VALUES = ("market_value", "book_value", "nominal")
# The columns that are positions in a list of names, and that list.
_LABELS = {"ifrs17_group": "ifrs17_names", "segment": "segment_names"}


def some_rows(fund: Fund, shares: Floats) -> Fund:
    """The fund with this share of each row, and none of those whose share is zero. Its assets stay whole."""
    if np.all(shares == 1):
        return fund
    kept = shares > 0
    policies = _taken(fund.policies, kept)
    policies = replace(policies, **{name: getattr(policies, name) * shares[kept] for name in _AMOUNTS})
    if kept.all():
        return replace(fund, policies=policies)
    tables = {name: YearlyRates(table.rates, table.profile[kept]) for name, table in vars(fund.decrements).items()}
    return replace(fund, policies=policies, decrements=Decrements(**tables))


def all_rows(funds: Sequence[Fund]) -> Fund:
    """The first fund, with the rows of all. Each row keeps its own exits."""
    tables = {
        name: _joined_rates([getattr(fund.decrements, name) for fund in funds], holds_on=name == "lapses")
        for name in vars(funds[0].decrements)
    }
    return replace(
        funds[0],
        policies=_joined([fund.policies for fund in funds]),
        decrements=Decrements(**tables),
        has_transfers=any(fund.has_transfers for fund in funds),
    )


def some_lines(assets: Assets | None, shares: Floats | float) -> Assets | None:
    """This share of each line, with its unrealised gain. None if nothing is left."""
    if assets is None or np.all(shares == 1):
        return assets
    shares = np.broadcast_to(shares, len(assets.market_value))
    kept = shares > 0
    lines = _taken(assets, kept)
    return replace(lines, **{name: getattr(lines, name) * shares[kept] for name in _VALUES}) if kept.any() else None


def all_lines(*portfolios: Assets | None) -> Assets | None:
    held = [assets for assets in portfolios if assets]
    return _joined(held) if held else None


def _taken(table: Columns, kept: Flags) -> Columns:
    if kept.all():
        return table
    columns: dict[str, Any] = {name: values[kept] for name, values in vars(table).items() if _is_column(values)}
    for name in _LABELS.keys() & columns.keys():
        used, columns[name] = np.unique(columns[name], return_inverse=True)
        columns[_LABELS[name]] = tuple(getattr(table, _LABELS[name])[position] for position in used)
    return replace(table, **columns)


def _joined(tables: Sequence[Columns]) -> Columns:
    columns: dict[str, Any] = {}
    for name in (name for name, values in vars(tables[0]).items() if _is_column(values)):
        parts = [getattr(table, name) for table in tables]
        if name in _LABELS:
            lists = [getattr(table, _LABELS[name]) for table in tables]
            columns[_LABELS[name]] = names = tuple(sorted(set().union(*lists)))
            place = {label: position for position, label in enumerate(names)}
            parts = [np.array([place[label] for label in own])[part] for own, part in zip(lists, parts, strict=True)]
        columns[name] = np.concatenate(parts)
    return replace(tables[0], **columns)


def _joined_rates(tables: Sequence[YearlyRates], holds_on: bool) -> YearlyRates:
    """Rows with the same future rates share a profile again, as homogeneous groups require.

    No row of a shorter table is still in force past its end, so any rate serves there.
    """
    years = max(table.rates.shape[1] for table in tables)
    rates: list[Floats] = []
    profiles = []
    for table in tables:
        used, profile = np.unique(table.profile, return_inverse=True)
        profiles.append(profile + sum(map(len, rates)))
        padding = ((0, 0), (0, years - table.rates.shape[1]))
        rates.append(np.pad(table.rates[used], padding, "edge") if holds_on else np.pad(table.rates[used], padding))
    distinct, same = np.unique(np.concatenate(rates), axis=0, return_inverse=True)
    return YearlyRates(distinct, same.reshape(-1)[np.concatenate(profiles)])


def _is_column(values: object) -> bool:
    return isinstance(values, np.ndarray)
