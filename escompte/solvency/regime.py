"""The parameters of the standard formula, as a value that the rules are given. The numbers are in `regime_2016`."""

from collections.abc import Mapping
from dataclasses import dataclass

from escompte.terms import Parameters

# Pairs of risks that are not listed are independent.
Correlations = Mapping[tuple[str, str], float]
ByMaturity = Mapping[int, float]
ByName = Mapping[str, float]
# By credit quality step, 7 being unrated: for each five years of duration, the stress at its start and for each year.
SpreadTable = Mapping[int, tuple[tuple[float, float], ...]]


@dataclass(frozen=True)
class RateShocks(Parameters):
    """The shocked rate is r × (1 ± factor) ± shift. Each table is straight between its maturities."""

    rise: ByMaturity
    fall: ByMaturity
    least_rise: float | None = None  # with it, negative rates do not fall
    rise_shift: ByMaturity | None = None
    fall_shift: ByMaturity | None = None
    floor: ByMaturity | None = None
    ufr_shift: float | None = None  # with it, a shocked curve is extrapolated again


@dataclass(frozen=True)
class Regime(Parameters):
    year: int
    modules: Correlations
    intangibles: float
    # Market risk
    market_if_rates_rise: Correlations
    market_if_rates_fall: Correlations
    rates: RateShocks
    equity_types: float
    equity_type1: float
    equity_type2: float
    equity_infrastructure: float
    infrastructure_adjustment: float
    equity_infrastructure_corporate: float
    infrastructure_corporate_adjustment: float
    strategic_equity: float
    long_term_equity: float
    duration_based_equity: float
    least_liability_duration: float
    equity_corridor: float
    property: float
    currency: float
    spread_bonds: SpreadTable
    spread_covered: SpreadTable
    spread_other_governments: SpreadTable
    spread_infrastructure: SpreadTable
    spread_infrastructure_corporate: SpreadTable
    spread_senior_sts: Mapping[int, float]
    spread_senior_securitisation: Mapping[int, float]
    spread_securitisation: Mapping[int, float]
    concentration_threshold: Mapping[int, float]
    concentration_factor: Mapping[int, float]
    concentration_other_governments: Mapping[int, float]
    concentration_unrated_step: float
    concentration_covered_threshold: float
    concentration_property_threshold: float
    concentration_property_factor: float
    # Counterparty default
    default_types: float
    default_probability: Mapping[int, float]
    default_probability_by_ratio: Mapping[float, float]
    default_probability_of_banks: float
    pool_step: float
    default_multiples: Mapping[float, float]
    default_variance: ByName
    reinsurance_loss: ByName
    derivative_loss: ByName
    margined_derivative_loss: ByName
    mortgage_cover: float
    overdue_receivables: float
    other_type2: float
    defaulted_loan_loss: float | None  # None where they stay in the spread module
    recoverable_loss: float
    # Life and health
    life: Correlations
    health: Correlations
    mortality: float
    longevity: float
    first_year_inception: float
    inception: float
    recovery: float
    health_persistency: float
    revision: float
    health_revision: float
    expenses: float
    expense_inflation: float
    lapse: float
    lapse_fall_cap: float
    mass_lapse: float
    pension_mass_lapse: float
    catastrophe: float
    persons_hit: ByName
    mass_accident_ratio: float
    pandemic_on_income: float
    pandemic_share_ill: float
    pandemic_care: ByName
    # Non-life, and health like it
    non_life: Correlations
    lines: Correlations
    health_lines: float
    premium_deviation: ByName
    reserve_deviation: ByName
    excess_of_loss: ByName
    premium_reserve_multiple: float
    long_premium_weight: float
    undiversified_volume: float
    non_life_lapse: float
    # From the basic SCR to the ratio
    operational_cap: float
    operational_on_premiums: float
    operational_on_non_life_premiums: float
    operational_premium_growth: float
    operational_on_provisions: float
    operational_on_non_life_provisions: float
    operational_on_unit_expenses: float
    cost_of_capital: float
    cost_decay: float | None
    cost_decay_floor: float | None
    mcr_life: ByName
    mcr_on_provisions: ByName
    mcr_on_premiums: ByName
    mcr_floor: float
    mcr_cap: float
    absolute_floors: ByName
    earlier_absolute_floors: ByName
    restricted_tier1_limit: float
    tier3_limit: float
    tier2_and_3_limit: float
    mcr_tier2_limit: float
    minority_after_other_items: bool  # Article 330(4a)
