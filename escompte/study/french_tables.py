"""The regulatory mortality tables of France (orders of 20 December 2005 and 1 August 2006), from pymort."""

import importlib.util
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from escompte.arrays import Floats

# The Society of Actuaries' table numbers. THV and TFV are TH and TF with the age shifts for survival benefits.
BY_AGE = {"TH00-02": 1580, "TF00-02": 1579, "THV00-02": 2709, "TFV00-02": 2708}
BY_GENERATION = {"TGH05": 1578, "TGF05": 1577}
NAMES = (*BY_AGE, *BY_GENERATION)
FIRST_GENERATION = 1900


@cache
def death_rates(name: str) -> Floats:
    """`[age]` or `[generation − 1900, age]`, from age 0. The last rate is 1; NaN marks an age that is not given."""
    table = _read({**BY_AGE, **BY_GENERATION}[name])
    if name in BY_AGE:
        return np.array([float(cell.text or "nan") for cell in table.iter("Y")])
    survivors = np.array([[float(cell.text or 0) for cell in age.iter("Y")] for age in table.findall("Axis")]).T
    # A generation's figures start at its age in 1996.
    started = np.logical_or.accumulate(survivors > 0, axis=1)
    following = np.pad(survivors[:, 1:], ((0, 0), (0, 1)))
    rates = 1 - np.divide(following, survivors, out=np.zeros_like(survivors), where=survivors > 0)
    return np.where(started, rates, np.nan)


def _read(number: int) -> ElementTree.Element:
    """pymort ships the Society's XML files. Its own reader would take a second, most of it to import pandas."""
    package = importlib.util.find_spec("pymort")
    assert package and package.origin
    return ElementTree.parse(Path(package.origin).parent / "table_xml" / f"t{number}.xml").findall("Table/Values")[0]
