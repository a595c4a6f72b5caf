"""The group."""

from escompte.figures.base import Figure, Figures
from escompte.figures.solvency import OwnFunds, Scr


class GroupScr(Scr):
    consolidated: Figure
    other_sectors: Figure


class GroupFigures(Figures):
    own_funds: OwnFunds
    scr: GroupScr
    ratio: Figure
