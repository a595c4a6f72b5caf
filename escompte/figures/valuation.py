"""The top of the tree."""

from datetime import date
from typing import Literal

from pydantic import Field

from escompte.figures.base import Figures
from escompte.figures.decisions import Decisions
from escompte.figures.economy import EconomyFigures
from escompte.figures.entity import EntityFigures
from escompte.figures.group import GroupFigures
from escompte.figures.ifrs17 import ContractGroupFigures, Ifrs17Totals
from escompte.figures.inputs import Inputs
from escompte.figures.workings import Working


class RunFacts(Figures):
    """All that may differ between two valuations of the same study."""

    backend: str
    device: str
    version: str
    input_hash: str
    seconds: float
    cell_years: int
    tasks: int
    rows: int
    points: int
    inputs: Inputs | None = None


class Valuation(Figures):
    format: Literal[1] = 1
    name: str
    valuation_date: date
    regime: int
    unit: int
    warnings: list[str]
    given: list[str]
    run: RunFacts
    economy: EconomyFigures | None
    entities: dict[str, EntityFigures]
    group: GroupFigures | None
    ifrs17: dict[str, ContractGroupFigures]
    ifrs17_totals: Ifrs17Totals | None = None
    what_if: dict[str, "Valuation"] = Field(default_factory=dict)
    decisions: Decisions | None = None
    workings: dict[str, Working] = Field(default_factory=dict)  # by dotted key
