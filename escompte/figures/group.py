"""The group."""

from pydantic import Field

from escompte.figures.base import Figure, Figures
from escompte.figures.entity import Solvent
from escompte.figures.solvency import Scr


class GroupScr(Scr):
    consolidated: Figure
    other_sectors: Figure
    non_controlled: Figure = None
    minimum: Figure = None


class Unavailable(Figures):
    """Own funds that cannot cover losses elsewhere in the group."""

    surplus_funds: Figure
    subordinated: Figure
    deferred_tax: Figure
    ancillary: Figure
    minority_interests: Figure


class GroupBridge(Figures):
    """From the sum of the entities' own funds to the group's. The lines add up."""

    solo_own_funds: Figure
    outside_shares: Figure
    holdings: Figure
    loans: Figure
    reinsurance: Figure
    deferred_tax: Figure
    unavailable: Figure
    given: Figure
    own_funds: Figure


class Contribution(Figures):
    treatment: str  # consolidated, non_controlled or other_sector
    share: float  # the parent's, directly or not
    own_funds: Figure
    solo_requirement: Figure
    alone: Figure  # the requirement that the group counts for it, without holdings and loans within the group
    contribution: Figure
    unavailable: Figure


class Alternative(Figures):
    own_funds: Figure
    scr: Figure
    ratio: Figure


class GroupFigures(Solvent):
    scr: GroupScr
    minimum_ratio: Figure = None
    surplus_funds: Figure = None
    minority_interests: Figure = None
    other_sectors_own_funds: Figure = None
    unavailable: Unavailable | None = None
    bridge: GroupBridge | None = None
    contributions: dict[str, Contribution] = Field(default_factory=dict)
    diversification: Figure = None
    method_2: Alternative | None = None
    funds_ring_fenced: Alternative | None = None
