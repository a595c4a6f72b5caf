"""One entity, under any framework."""

from pydantic import Field

from escompte.figures import solvency
from escompte.figures.base import Figure, Figures
from escompte.figures.funds import FundFigures, SurplusFunds
from escompte.figures.margins import Margin


class Solvent(Figures):
    """What an entity and a group both have."""

    scr_detail: solvency.ScrDetail | None = None
    allocation: dict[str, float] = Field(default_factory=dict)  # of the SCR, by risk
    own_funds: solvency.OwnFunds
    ratio: Figure
    ratio_without_surplus_funds: Figure = None
    without_volatility_adjustment: solvency.Position | None = None
    regimes: solvency.RegimeComparison | None = None


class EntityFigures(Solvent):
    framework: str = "solvency2"
    funds: dict[str, FundFigures]
    surplus_funds: SurplusFunds
    balance_sheet: solvency.BalanceSheet
    provisions: solvency.Provisions | None = None
    future_premiums: solvency.FuturePremiums | None = None
    scr: solvency.Scr
    mcr: solvency.Mcr | None = None
    bridge: solvency.EquityBridge | None = None
    margin: Margin | None = None
