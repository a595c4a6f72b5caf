"""What the rules ask of the projection, and what they get back."""

from dataclasses import dataclass
from typing import NamedTuple

from escompte.arrays import Floats


@dataclass(frozen=True)
class ExitShock:
    """A change in deaths or lapses."""

    mortality_factor: float = 1.0
    first_year_deaths: float = 0.0  # added to the death rate of year 1
    lapse_factor: float = 1.0  # on the whole rate, its dynamic part included
    lapse_fall_cap: float = 1.0
    mass_lapse: float = 0.0  # paid out at the valuation date
    groups: tuple[int, ...] | None = None  # the homogeneous groups that it strikes; None for all


@dataclass(frozen=True)
class Run:
    """One revaluation of a fund. Book values never move; the falls are in market values."""

    curve: Floats
    equity_type1_fall: float = 0.0
    equity_type2_fall: float = 0.0
    property_fall: float = 0.0
    expense_factor: float = 1.0
    extra_expense_inflation: float = 0.0  # from year 2
    exits: ExitShock | None = None


class FlowKinds(NamedTuple):
    """The order of the `kind` axis of flows."""

    premiums: int = 0
    deaths: int = 1
    lapses: int = 2
    maturities: int = 3
    expenses: int = 4


FLOW = FlowKinds()


@dataclass(frozen=True)
class RunValues:
    """One run over some scenarios. Arrays with no scenario axis hold means over those scenarios."""

    assets: float  # market value at the valuation date, units included
    best_estimate: Floats  # [scenario]
    discretionary: Floats  # [scenario]
    pvfp: Floats  # [scenario]
    unit_linked: float  # the part of the best estimate that comes from units
    left_at_horizon: float  # the part of the best estimate that is paid only because the projection stops
    imbalance: float  # the widest gap in the books, in any scenario and year
    flows: Floats  # [kind, year], from year 1
    discretionary_flows: Floats  # [kind, year]
    deflated_flows: Floats  # [kind, year]
    by_group: Floats  # [homogeneous group] best estimates; empty unless asked for

    @property
    def net_assets(self) -> float:
        return self.assets - float(self.best_estimate.mean())

    @property
    def assets_less_guaranteed(self) -> float:
        return self.net_assets + float(self.discretionary.mean())
