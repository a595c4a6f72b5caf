"""Some rows of a fund's policies."""

from dataclasses import replace
from typing import Any

import numpy as np

from escompte.arrays import Flags, Integers
from escompte.study.model import Decrements, Fund


def taken(fund: Fund, rows: Flags | Integers) -> Fund:
    """Each keeps its own exits, and may be taken twice. The fund's assets stay whole."""
    columns: dict[str, Any] = {
        name: values[rows] for name, values in vars(fund.policies).items() if isinstance(values, np.ndarray)
    }
    tables = {name: replace(table, profile=table.profile[rows]) for name, table in vars(fund.decrements).items()}
    return replace(fund, policies=replace(fund.policies, **columns), decrements=Decrements(**tables))
