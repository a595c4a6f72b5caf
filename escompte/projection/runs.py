"""What the rules ask of the projection, and what they get back."""

from dataclasses import dataclass
from enum import IntEnum

from escompte.arrays import Floats
from escompte.book.exit_shock import NO_SHOCK, ExitShock
from escompte.projection.holdings import Holdings


@dataclass(frozen=True)
class Run:
    """One revaluation of a fund. Book values never move; the falls are in market values."""

    curve: Floats
    holdings: Holdings | None = None  # in place of the fund's own: the same lines, at shocked market values
    unit_equity_fall: float = 0.0
    unit_property_fall: float = 0.0
    expense_factor: float = 1.0
    extra_expense_inflation: float = 0.0  # on expenses per policy, from year 2
    exits: ExitShock = NO_SHOCK
    minimum_crediting: bool = False  # only what the contracts and the law require, whatever the policy


@dataclass(frozen=True)
class Wanted:
    """What to keep of a run beyond its values."""

    by_group: bool = False
    detail: bool = False

    @property
    def attributes(self) -> bool:
        """Whether values are also followed class by class."""
        return self.by_group or self.detail


class Flow(IntEnum):
    PREMIUMS = 0
    DEATHS = 1
    LAPSES = 2
    MATURITIES = 3
    ANNUITIES = 4
    TRANSFERS = 5
    SOCIAL_CHARGES = 6
    EXPENSES = 7


@dataclass(frozen=True)
class Detail:
    """Years start with year 1. Arrays with no scenario axis hold means over the scenarios."""

    flows: Floats  # [Flow, year]
    discretionary_flows: Floats
    deflated_flows: Floats
    accounts: Floats  # [field of `figures.Accounts`, year]
    paths: Floats  # [field of `figures.Percentiles`, year, scenario]
    by_product: Floats  # [Product] best estimates
    unit_linked: float  # the part of the best estimate that comes from units
    left_at_horizon: float  # the part of the best estimate that is settled only because the projection stops
    surplus_funds: float  # the value of the admissible PPB


@dataclass(frozen=True)
class RunValues:
    """One run over some scenarios."""

    assets: float  # market value at the valuation date, units included
    best_estimate: Floats  # [scenario]
    discretionary: Floats  # [scenario]
    pvfp: Floats  # [scenario]
    floor_cost: float
    imbalance: float  # the widest gap in the books, in any scenario and year
    by_group: Floats  # [homogeneous group] best estimates; empty unless wanted
    detail: Detail | None

    @property
    def net_assets(self) -> float:
        return self.assets - float(self.best_estimate.mean())
