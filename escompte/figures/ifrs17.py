"""IFRS 17. Balances are liabilities, but those of reinsurance held, which are assets."""

from pydantic import Field

from escompte.figures.base import Figure, Figures


class Projection(Figures):
    """What is expected of the remaining coverage: each year's flows and movements, and its closing balances."""

    premiums: list[float]
    acquisition: list[float]
    claims: list[float]
    expenses: list[float]
    investment_components: list[float]
    coverage_units: list[float]
    pv_cash_flows: list[float]
    pv_outgo: list[float]
    locked_in_cash_flows: list[float]
    non_performance: list[float]
    risk_adjustment: list[float]
    csm_interest: list[float]
    csm_release: list[float]
    csm: list[float]
    loss_component: list[float]


class IncurredClaims(Figures):
    pv_cash_flows: Figure
    risk_adjustment: Figure
    expected_interest: Figure  # over the coming year


class Acquisition(Figures):
    unamortised: Figure  # of the contracts recognised
    prepaid: Figure  # for contracts still to come, before any impairment
    asset: Figure


class GroupCurves(Figures):
    """Zero rates from the valuation date, for maturities 1 to 150."""

    current: list[float]
    locked_in: list[float]
    by_claim_year: dict[str, list[float]]


class CsmMovements(Figures):
    """Paragraphs 44, 45 and 66. The closing CSM is the sum of the other lines."""

    opening: Figure
    new_business: Figure
    interest: Figure
    entity_share: Figure
    experience: Figure
    estimates: Figure
    losses: Figure
    release: Figure
    closing: Figure


class Income(Figures):
    """Paragraphs 80 and 106. Income is positive and expenses are negative."""

    expected_claims: Figure
    risk_release: Figure
    csm_release: Figure
    acquisition_recovery: Figure
    allocated_to_losses: Figure
    revenue: Figure
    incurred: Figure
    amortisation: Figure
    past_service: Figure
    losses: Figure
    impairment: Figure
    service_expenses: Figure
    service_result: Figure
    finance: Figure
    investment_income: Figure
    profit: Figure
    oci: Figure


class CoverageMovements(Figures):
    """Paragraphs 103 and 105. The closing balance is the sum of the other lines."""

    opening: Figure
    revenue: Figure
    incurred: Figure
    amortisation: Figure
    past_service: Figure
    losses: Figure
    investment_components: Figure
    finance: Figure
    premiums: Figure
    acquisition: Figure
    paid: Figure
    closing: Figure


class ByCoverage(Figures):
    """Paragraph 100."""

    remaining_coverage: CoverageMovements
    loss_component: CoverageMovements
    incurred_claims: CoverageMovements
    incurred_risk_adjustment: CoverageMovements


class ComponentMovements(Figures):
    """Paragraphs 104 and 105. The closing balance is the sum of the other lines."""

    opening: Figure
    new_contracts: Figure
    estimates: Figure
    losses: Figure
    release: Figure
    experience: Figure
    past_service: Figure
    finance: Figure
    cash_flows: Figure
    closing: Figure


class ByComponent(Figures):
    """Paragraph 101."""

    pv_cash_flows: ComponentMovements
    risk_adjustment: ComponentMovements
    csm: ComponentMovements


class RollForward(Figures):
    release_share: Figure
    income: Income
    by_coverage: ByCoverage
    # The premium allocation approach has neither.
    csm: CsmMovements | None = None
    by_component: ByComponent | None = None


class Approach(Figures):
    csm: Figure
    loss_component: Figure
    liabilities: Figure
    equity: Figure
    equity_impact: Figure
    csm_release: list[float] | None = None


class Modified(Approach):
    past_margins: Figure
    inception_risk_adjustment: Figure
    inception_csm: Figure
    past_coverage_units: Figure
    shortfall: Figure


class FairValue(Approach):
    best_estimate: Figure
    own_credit: Figure
    obligations: Figure
    results: Figure
    negotiation: Figure
    value: Figure


class Ifrs4(Figures):
    savings: Figure
    ppb: Figure
    capitalisation_reserve: Figure
    profit_share: Figure
    deferred_profit_share: Figure
    liabilities: Figure
    equity: Figure


class Transition(Figures):
    """An approach is absent if the study lacks its history."""

    approach: str
    reserve_at_horizon: Figure
    value_in_force: Figure
    own_assets: Figure
    assets: Figure
    ifrs4: Ifrs4
    full: Approach | None = None
    modified: Modified | None = None
    fair_value: FairValue
    proxy: Approach


class ContractGroupFigures(Figures):
    """One IFRS 17 group of contracts."""

    model: str = "vfa"
    reinsurance_held: bool = False
    portfolio: str = ""
    cohort: int | None = None
    annual_cohorts: bool = True
    profitability: str | None = None
    best_estimate: Figure
    pvfp: Figure
    risk_margin: Figure
    underlying_items: Figure
    pv_cash_flows: Figure
    risk_adjustment: Figure
    csm: Figure
    loss_component: Figure
    liability: Figure = None
    risk_capital: Figure = None
    confidence_level: Figure = None
    future_coverage_units: Figure = None
    pv_outgo: Figure = None  # claims and expenses, without investment components
    non_performance: Figure = None
    loss_recovery: Figure = None
    unearned_premiums: Figure = None
    accumulated_oci: Figure = None
    incurred_claims: IncurredClaims | None = None
    acquisition: Acquisition | None = None
    curves: GroupCurves | None = None
    projection: Projection | None = None
    roll_forward: RollForward | None = None
    transition: Transition | None = None


class Bridge(Figures):
    """From Solvency II own funds to IFRS equity plus the CSM: `equity_and_csm` is the sum of the lines above it."""

    own_funds: Figure
    subordinated: Figure
    ancillary: Figure
    restrictions: Figure
    other_rules: Figure
    scope: Figure
    surplus_funds: Figure
    risk_margin: Figure
    risk_adjustment: Figure
    revaluation: Figure
    discounting: Figure
    contract_boundary: Figure
    unattributable_expenses: Figure
    other_cash_flows: Figure
    reinsurance: Figure
    acquisition_asset: Figure
    deferred_tax: Figure
    unexplained: Figure
    equity_and_csm: Figure


class IfrsBalanceSheet(Figures):
    assets: Figure
    contracts: Figure
    other_liabilities: Figure
    deferred_tax: Figure
    equity: Figure
    minority_interests: Figure  # within equity


class Totals(Figures):
    """Of contracts issued, but for the two lines of reinsurance held."""

    pv_cash_flows: Figure
    risk_adjustment: Figure
    csm: Figure
    loss_component: Figure
    liability: Figure
    acquisition_asset: Figure
    reinsurance_asset: Figure
    reinsurance_csm: Figure
    csm_release: list[float] | None = None
    income: Income | None = None
    reinsurance_result: Figure = None
    by_coverage: ByCoverage | None = None
    by_component: ByComponent | None = None  # without the groups under premium allocation
    balance_sheet: IfrsBalanceSheet | None = None
    bridge: Bridge | None = None


class Ifrs17Totals(Figures):
    """Over the groups of contracts. `total` is consolidated if the study has a group."""

    total: Totals
    entities: dict[str, Totals] = Field(default_factory=dict)
    portfolios: dict[str, Totals] = Field(default_factory=dict)
