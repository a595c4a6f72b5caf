"""Scenarios as SimBEL has them: a file for each index and for each year's curves, with a row for each scenario."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from escompte.arrays import Floats
from escompte.errors import StudyError
from escompte.study.document import KeyPath
from escompte.study.reading import Reading
from escompte.study.schema.base import Section
from escompte.study.settings import read_section
from escompte.study.values import POSITIVE, Number
from escompte.study.wide_tables import Wide, open_wide

INDICES = ("deflator", "equity", "property")
LONGEST_TERM = 60
ZERO_RATE = Number(-0.5, 0.9, rate=True)


class _Files(Section):
    deflator: Any
    equity: Any
    property: Any
    curves: Any


@dataclass(frozen=True)
class Simulated:
    indices: tuple[Floats, ...]  # [year, scenario], for each of `INDICES`
    terms: Floats
    rates: Floats  # [year, term, scenario]


def is_by_file(written: object) -> bool:
    return isinstance(written, dict) and not written.keys().isdisjoint(_Files.model_fields)


def read_scenario_files(reading: Reading, path: KeyPath, horizon: int) -> Simulated:
    """Raises `StudyError`."""
    curves = read_section(reading, path, _Files).curves
    indices = [open_wide(reading, (*path, name), POSITIVE) for name in INDICES]
    years, place = np.arange(horizon + 1), (*path, "curves")
    pattern = curves.get("file") if isinstance(curves, dict) else curves
    if isinstance(curves, list) and len(curves) > horizon:
        by_year = [open_wide(reading, (*place, year), ZERO_RATE) for year in range(horizon + 1)]
    elif isinstance(pattern, str) and "{year}" in pattern:
        by_year = [open_wide(reading, place, ZERO_RATE, pattern.replace("{year}", str(year))) for year in years]
    else:
        message = f"it needs a file for each year from 0 to {horizon}. List them, or write a name with {{year}} in it."
        raise StudyError([reading.document.fault(place, message)])
    terms = np.intersect1d(by_year[0].headers, np.arange(1.0, LONGEST_TERM + 1))
    count = indices[0].table.size
    return Simulated(
        tuple(_columns(wide, years, "year", count) for wide in indices),
        terms,
        np.stack([_columns(wide, np.union1d(terms, [1, 10]), "maturity", count) for wide in by_year]),
    )


def _columns(wide: Wide, wanted: np.ndarray, what: str, count: int) -> Floats:
    """`[column, scenario]`"""
    if len(missing := np.setdiff1d(wanted, wide.headers)):
        raise StudyError([wide.table.fault(None, None, f"it has no column for {what} {missing[0]:g}. Add it.")])
    if wide.table.size != count:
        message = f"it has {wide.table.size:,} scenarios, and the deflator {count:,}. Give each file the same ones."
        raise StudyError([wide.table.fault(None, None, message)])
    return wide.cells[:, np.searchsorted(wide.headers, wanted)].T
