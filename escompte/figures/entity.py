"""One entity, under any framework."""

from escompte.figures.base import Figure, Figures
from escompte.figures.funds import FundFigures, SurplusFunds
from escompte.figures.margins import Margin
from escompte.figures.solvency import BalanceSheet, OwnFunds, Scr


class EntityFigures(Figures):
    framework: str = "solvency2"
    funds: dict[str, FundFigures]
    surplus_funds: SurplusFunds
    balance_sheet: BalanceSheet
    scr: Scr
    own_funds: OwnFunds
    margin: Margin | None = None
    ratio: Figure
