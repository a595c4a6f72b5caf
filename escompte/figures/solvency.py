"""The balance sheet, the SCR, the MCR and own funds. A figure that a stored result lacks is null."""

from escompte.figures.base import Figure, Figures


class Investments(Figures):
    """Funds are looked through."""

    government_bonds: Figure
    corporate_bonds: Figure
    securitisations: Figure
    listed_equity: Figure
    unlisted_equity: Figure
    property: Figure
    cash: Figure
    units: Figure


class BalanceSheet(Figures):
    assets: Figure
    investments: Investments | None = None
    holdings: Figure
    loans: Figure = None
    recoverables: Figure = None
    default_adjustment: Figure = None
    deposits_with_cedants: Figure = None
    receivables: Figure = None
    intangibles: Figure = None
    deferred_tax_asset: Figure = None
    best_estimate: Figure
    discretionary: Figure
    as_a_whole: Figure = None
    risk_margin: Figure
    net_deferred_tax: Figure
    reinsurers_deposits: Figure = None
    subordinated: Figure = None
    borrowings: Figure = None
    other_liabilities: Figure
    excess: Figure


class Segment(Figures):
    best_estimate: Figure
    recoverables: Figure
    risk_margin: Figure


class Provisions(Figures):
    with_profit: Segment
    unit_linked: Segment
    other_life: Segment
    accepted: Segment
    health: Segment
    non_life_health: Segment
    non_life: Segment


class MarketCharges(Figures):
    interest_up: Figure
    interest_down: Figure
    interest: Figure
    equity_type1: Figure
    equity_type2: Figure
    equity_infrastructure: Figure = None
    equity_infrastructure_corporate: Figure = None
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


class LongTermCharges(Figures):
    mortality: Figure
    longevity: Figure
    disability: Figure
    lapse_up: Figure
    lapse_down: Figure
    lapse_mass: Figure
    lapse: Figure
    expenses: Figure
    revision: Figure
    total: Figure


class LifeCharges(LongTermCharges):
    catastrophe: Figure


class ShortTermCharges(Figures):
    premium_reserve: Figure = None
    lapse: Figure = None
    total: Figure


class HealthCharges(Figures):
    slt: LongTermCharges | None = None
    non_slt: ShortTermCharges | None = None
    catastrophe: Figure = None
    total: Figure


class NonLifeCharges(ShortTermCharges):
    catastrophe: Figure = None


class Charges(Figures):
    market: MarketCharges
    default: DefaultCharges
    life: LifeCharges
    health: HealthCharges
    non_life: NonLifeCharges
    intangibles: Figure
    diversification: Figure
    basic: Figure


class Scr(Figures):
    gross: Charges
    net: Charges
    operational: Figure
    lac_tp: Figure
    ring_fencing: Figure = None
    lac_dt: Figure
    total: Figure


class CounterpartyFigures(Figures):
    name: str
    loss_given_default: float
    probability: float


class ScrDetail(Figures):
    """What the supervisory templates show beside the charges."""

    asset_falls: dict[str, float]  # by the key of a charge
    counterparties: list[CounterpartyFigures]  # of type 1, the largest first
    overdue_receivables: float
    other_type2: float
    notional: dict[str, float]  # the SCR of each ring-fenced fund, then of the remaining part
    lac_dt_from_future_profits: float
    lac_dt_limit: float


class McrInputs(Figures):
    guaranteed: Figure
    discretionary: Figure
    unit_linked: Figure
    other: Figure
    capital_at_risk: Figure


class LineFigures(Figures):
    """A non-life line of business, net of reinsurance."""

    best_estimate: float
    written_premiums: float


class Mcr(Figures):
    inputs: McrInputs
    lines: dict[str, LineFigures]
    linear_life: Figure
    linear_non_life: Figure
    linear: Figure
    floor: Figure
    cap: Figure
    combined: Figure
    absolute_floor: Figure
    total: Figure
    ratio: Figure


class LowerTiers(Figures):
    tier1_restricted: Figure
    tier2: Figure
    tier3: Figure


class OwnFundItems(Figures):
    """Of the items that the tiers hold, or that they leave out."""

    share_capital: Figure
    subordinated: LowerTiers
    ancillary_tier2: Figure
    ancillary_tier3: Figure
    dividends: Figure
    own_shares: Figure
    ring_fenced: Figure


class OwnFunds(Figures):
    tier1: Figure
    tier1_restricted: Figure
    tier2: Figure
    tier3: Figure
    total: Figure
    eligible_scr: Figure
    eligible_mcr: Figure = None
    for_scr: LowerTiers | None = None
    for_mcr: LowerTiers | None = None
    items: OwnFundItems | None = None


class EquityBridge(Figures):
    """From statutory equity to own funds. The lines add up."""

    statutory_equity: Figure
    unrealised_gains: Figure
    provisions: Figure
    risk_margin: Figure
    deferred_tax: Figure
    surplus_funds: Figure
    subordinated: Figure
    ancillary: Figure
    deductions: Figure
    given: Figure
    own_funds: Figure


class FuturePremiums(Figures):
    """The expected profit in them."""

    life: Figure
    non_life: Figure


class Position(Figures):
    """The headline figures of an entity or a group, on some other basis."""

    technical_provisions: Figure
    own_funds: Figure
    eligible_scr: Figure
    scr: Figure
    eligible_mcr: Figure
    mcr: Figure
    ratio: Figure


class RegimeStep(Figures):
    """What one cause adds, after those before it."""

    own_funds: Figure
    scr: Figure
    ratio: Figure


class RegimeComparison(Figures):
    current: Position  # under the rules in force until 29 January 2027
    revised: Position
    steps: dict[str, RegimeStep]
    current_scr: Scr
    revised_scr: Scr
