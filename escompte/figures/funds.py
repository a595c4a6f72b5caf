"""One fund's valuation."""

from escompte.figures.base import Figure, Figures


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
