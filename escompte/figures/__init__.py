"""The result's tree. `None` is a figure that could not be computed; a warning says why.

Amounts are in the study's unit. Lists by year start with year 1.
"""

from escompte.figures.base import Figure, Figures, figure_at, figure_keys
from escompte.figures.economy import EconomyFigures, MartingaleTest
from escompte.figures.entity import EntityFigures
from escompte.figures.funds import (
    Accounts,
    ByScenario,
    Convergence,
    Fan,
    Flows,
    FundFigures,
    HomogeneousGroup,
    Percentiles,
    SurplusFunds,
)
from escompte.figures.group import GroupFigures, GroupScr
from escompte.figures.ifrs17 import ContractGroupFigures
from escompte.figures.solvency import BalanceSheet, OwnFunds, Scr
from escompte.figures.valuation import RunFacts, Valuation

__all__ = [
    "Accounts",
    "BalanceSheet",
    "ByScenario",
    "ContractGroupFigures",
    "Convergence",
    "EconomyFigures",
    "EntityFigures",
    "Fan",
    "Figure",
    "Figures",
    "Flows",
    "FundFigures",
    "GroupFigures",
    "GroupScr",
    "HomogeneousGroup",
    "MartingaleTest",
    "OwnFunds",
    "Percentiles",
    "RunFacts",
    "Scr",
    "SurplusFunds",
    "Valuation",
    "figure_at",
    "figure_keys",
]
