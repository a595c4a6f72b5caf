"""The regulatory numbers of the two margins. Amounts are in euros."""

from dataclasses import dataclass

from escompte.terms import Parameter, Parameters, Term, named, term

_REQUIRED, _AVAILABLE, _FUND = (f"Code des assurances R385-{number}" for number in (2, 1, 3))
_BASE, _STRESS = "Code des assurances A385-2", "Code des assurances A385-3"
_TARIFFS = "Code des assurances A132-1"
_NON_LIFE, _LIFE, _ITEMS = (f"Code de la sécurité sociale R931-10-{number} (statement C6)" for number in (4, 7, 6))


@dataclass(frozen=True)
class FrpsRules(Parameters):
    with_risk_rate: float = Parameter(0.04, _REQUIRED)
    without_risk_rate: float = Parameter(0.01, _REQUIRED)
    unit_expenses_rate: float = Parameter(0.25, _REQUIRED)
    at_risk_rate: float = Parameter(0.003, _REQUIRED)
    at_risk_term_5_rate: float = Parameter(0.0015, _REQUIRED)
    at_risk_term_3_rate: float = Parameter(0.001, _REQUIRED)
    least_reserves_retained: float = Parameter(0.85, _REQUIRED)
    least_at_risk_retained: float = Parameter(0.5, _REQUIRED)
    guarantee_fund_share: float = Parameter(1 / 3, _FUND)
    guarantee_fund_floor: float = Parameter(3_700_000, _FUND)
    debt_limit: float = Parameter(0.5, _AVAILABLE)
    dated_debt_limit: float = Parameter(0.25, _AVAILABLE)
    share_of_fund_gains: float = Parameter(0.15, "ACPR, notice on occupational pension bodies, 2017")
    test_years: float = Parameter(10, _BASE)
    longest_reinvestment: float = Parameter(15, _BASE)
    risk_premium: float = Parameter(0.025, _BASE)
    technical_rate_share: float = Parameter(0.6, _TARIFFS)
    highest_technical_rate: float = Parameter(0.035, _TARIFFS)
    relative_rate_fall: float = Parameter(0.4, _STRESS)
    least_rate_fall: float = Parameter(0.0075, _STRESS)
    highest_stressed_rate: float = Parameter(0.035, _STRESS)
    return_fall: float = Parameter(0.3, _STRESS)
    mortality_fall: float = Parameter(0.1, _STRESS)


@dataclass(frozen=True)
class Solvency1Rules(Parameters):
    premium_band: float = Parameter(10_000_000, _NON_LIFE)
    premium_rate_below: float = Parameter(0.18, _NON_LIFE)
    premium_rate_above: float = Parameter(0.16, _NON_LIFE)
    claims_band: float = Parameter(7_000_000, _NON_LIFE)
    claims_rate_below: float = Parameter(0.26, _NON_LIFE)
    claims_rate_above: float = Parameter(0.23, _NON_LIFE)
    claims_years: float = Parameter(3, _NON_LIFE)
    least_claims_retained: float = Parameter(0.5, _NON_LIFE)
    non_life_floor: float = Parameter(225_000, _NON_LIFE)
    with_risk_rate: float = Parameter(0.04, _LIFE)
    without_risk_rate: float = Parameter(0.01, _LIFE)
    at_risk_rate: float = Parameter(0.003, _LIFE)
    at_risk_term_5_rate: float = Parameter(0.0015, _LIFE)
    at_risk_term_3_rate: float = Parameter(0.001, _LIFE)
    least_reserves_retained: float = Parameter(0.85, _LIFE)
    least_at_risk_retained: float = Parameter(0.5, _LIFE)
    life_floor: float = Parameter(600_000, _LIFE)
    guarantee_fund_share: float = Parameter(1 / 3, _LIFE)
    share_in_items_a: float = Parameter(0.5, _LIFE)
    establishment_loan_share: float = Parameter(0.5, _ITEMS)
    debt_limit: float = Parameter(0.5, _ITEMS)
    dated_debt_limit: float = Parameter(0.25, _ITEMS)
    future_profit_share: float = Parameter(0.5, _ITEMS)
    most_future_years: float = Parameter(10, _ITEMS)


FRPS, SOLVENCY1 = FrpsRules(), Solvency1Rules()


def threshold(in_euros: float, setting: float | None, unit: int) -> Term:
    """An amount of the law in the study's unit, unless the study sets another."""
    legal = term(in_euros)
    if setting is not None:
        return named(legal.name, setting)
    return legal if unit == 1 else legal / named("unit", unit)
