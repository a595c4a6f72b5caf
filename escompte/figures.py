"""The result's tree. `None` is a figure that could not be computed; a warning says why.

Amounts are in the study's unit. Lists by year start with year 1.
"""

from datetime import date
from typing import Literal

from pydantic import BaseModel, ConfigDict

Figure = float | None


class Figures(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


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


class MartingaleTest(Figures):
    """By year, the mean deflated value of what cost 1, before any rescaling. It should be 1."""

    mean: list[float]
    standard_error: list[Figure]
    worst_deviation: Figure  # in standard errors


class EconomyFigures(Figures):
    curve: list[float]
    curve_up: list[float]
    curve_down: list[float]
    scenarios: int
    parameters: dict[str, float]  # of the dynamics, as written or calibrated; none with a scenario table
    calibration_errors: dict[str, float]
    martingale: dict[str, MartingaleTest]


class Flows(Figures):
    premiums: list[float]
    deaths: list[float]
    lapses: list[float]
    maturities: list[float]
    annuities: list[float]
    transfers: list[float]
    social_charges: list[float]
    expenses: list[float]


class Accounts(Figures):
    """The statutory accounts by year: the income statement, the mean rate credited, then the closing balances."""

    financial_income: list[float]
    profit_sharing: list[float]
    technical_margin: list[float]
    expenses: list[float]
    profit: list[float]
    credited_rate: list[float]
    book_assets: list[float]
    provisions: list[float]
    units: list[float]
    ppb: list[float]
    revaluation_fund: list[float]
    capitalisation_reserve: list[float]
    liquidity_reserve: list[float]


class Fan(Figures):
    p5: list[float]
    p25: list[float]
    p50: list[float]
    p75: list[float]
    p95: list[float]


class Percentiles(Figures):
    credited_rate: Fan
    ppb: Fan
    profit: Fan


class HomogeneousGroup(Figures):
    product: str
    ifrs17_group: str
    floor: bool
    guaranteed_rate: float
    profit_share: float
    euro_fee: float
    unit_fee: float
    first_lapse_rate: float
    rows: int
    best_estimate: float


class ByScenario(Figures):
    best_estimate: list[float]
    discretionary: list[float]
    pvfp: list[float]


class Convergence(Figures):
    scenarios: int
    best_estimate: float
    standard_error: Figure


class SurplusFunds(Figures):
    admissible: float
    value: float


class FundFigures(Figures):
    policies: float
    assets: float
    best_estimate: float
    guaranteed: float
    discretionary: float
    unit_linked: float
    pvfp: float
    leakage: Figure
    standard_error: Figure
    leakage_standard_error: Figure
    time_value: float
    guarantee_cost: float
    imbalance: float
    surplus_funds: SurplusFunds
    by_product: dict[str, float]
    flows: Flows
    guaranteed_flows: Flows
    accounts: Accounts
    percentiles: Percentiles
    convergence: list[Convergence]
    by_group: list[HomogeneousGroup] | None
    by_scenario: ByScenario | None


class BalanceSheet(Figures):
    assets: Figure
    holdings: Figure
    best_estimate: Figure
    discretionary: Figure
    risk_margin: Figure
    net_deferred_tax: Figure
    other_liabilities: Figure
    excess: Figure


class MarketCharges(Figures):
    interest_up: Figure
    interest_down: Figure
    interest: Figure
    equity_type1: Figure
    equity_type2: Figure
    equity: Figure
    property: Figure
    spread: Figure
    concentration: Figure
    currency: Figure
    total: Figure


class DefaultCharges(Figures):
    type1: Figure
    type2: Figure
    total: Figure


class LifeCharges(Figures):
    mortality: Figure
    longevity: Figure
    disability: Figure
    lapse_up: Figure
    lapse_down: Figure
    lapse_mass: Figure
    lapse: Figure
    expenses: Figure
    revision: Figure
    catastrophe: Figure
    total: Figure


class ModuleCharge(Figures):
    total: Figure


class Charges(Figures):
    market: MarketCharges
    default: DefaultCharges
    life: LifeCharges
    health: ModuleCharge
    non_life: ModuleCharge
    intangibles: Figure
    diversification: Figure
    basic: Figure


class Scr(Figures):
    gross: Charges
    net: Charges
    operational: Figure
    lac_tp: Figure
    lac_dt: Figure
    total: Figure


class GroupScr(Scr):
    consolidated: Figure
    other_sectors: Figure


class OwnFunds(Figures):
    tier1: Figure
    tier1_restricted: Figure
    tier2: Figure
    tier3: Figure
    total: Figure
    eligible_scr: Figure


class EntityFigures(Figures):
    funds: dict[str, FundFigures]
    surplus_funds: SurplusFunds
    balance_sheet: BalanceSheet
    scr: Scr
    own_funds: OwnFunds
    ratio: Figure


class GroupFigures(Figures):
    own_funds: OwnFunds
    scr: GroupScr
    ratio: Figure


class ContractGroupFigures(Figures):
    """One IFRS 17 group of contracts."""

    best_estimate: Figure
    pvfp: Figure
    risk_margin: Figure
    underlying_items: Figure
    pv_cash_flows: Figure
    risk_adjustment: Figure
    csm: Figure
    loss_component: Figure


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


def figure_keys(model: type[BaseModel]) -> list[str]:
    """The dotted key of every single figure under `model`."""
    keys = []
    for name, field in model.model_fields.items():
        if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
            keys += [f"{name}.{key}" for key in figure_keys(field.annotation)]
        elif field.annotation in (float, Figure):
            keys.append(name)
    return keys
