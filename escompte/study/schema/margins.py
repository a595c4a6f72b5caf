"""The keys of an entity that only an FRPS or an institution under Solvency I has."""

from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, StrictBool, model_validator

from escompte.economy.prescribed import LONGEST_PAR_TERM, par_rates, zero_curve
from escompte.study.schema.base import Amount, Interest, Section, Share, Signed
from escompte.study.values import Number


class MarginItems(Section):
    """What makes up the available margin, beside `capital` and the funds' capitalisation reserves."""

    reserves: Amount = 0
    retained_earnings: Signed = 0
    intangibles: Amount = 0
    perpetual_debt: Amount = 0
    dated_debt: Amount = 0
    gains: Amount | None = None
    excluded_gains: Amount = 0
    # An FRPS only:
    gains_approved: StrictBool = False
    own_shares: Amount = 0
    financial_holdings: Amount = 0
    debt_rate: Interest = 0
    # Solvency I only:
    establishment_loan: Amount = 0
    development_loans: Amount = 0
    future_profit: Amount = 0
    future_years: Annotated[float, BeforeValidator(Number(0, 100))] = 0
    liability_gains: Amount = 0


class _Reinsured(Section):
    """A net amount that is absent equals the gross one."""

    @model_validator(mode="after")
    def _net_within_gross(self) -> Self:
        amounts = dict(self)
        for net, parts in (
            ("reserves_net", ("reserves", "with_risk", "without_risk")),
            ("at_risk_net", ("at_risk", "at_risk_term_5", "at_risk_term_3")),
        ):
            gross = {part: amounts[part] for part in parts if part in amounts}
            if None not in gross.values() and (amounts.get(net) or 0) > sum(gross.values()) * (1 + 1e-12):
                raise ValueError(f"{net} is above {' + '.join(gross)}. Write what is left after reinsurance.")
        return self


class Supplementary(Section):
    premiums: Amount = 0
    claims_gross: Amount = 0
    claims_net: Amount | None = None


class NonLife(Supplementary):
    claims_paid_3_years: Amount = 0
    reserves_closing: Amount = 0
    reserves_opening: Amount = 0


class Life(_Reinsured):
    """A gross amount that is absent is that of the funds."""

    reserves: Amount | None = None
    reserves_net: Amount | None = None
    at_risk: Amount | None = None
    at_risk_term_5: Amount | None = None
    at_risk_term_3: Amount | None = None
    at_risk_net: Amount | None = None


class Capitalisation(_Reinsured):
    reserves: Amount = 0
    reserves_net: Amount | None = None


class UnitLinked(_Reinsured):
    """A gross amount that is absent is that of the funds."""

    with_risk: Amount | None = None
    without_risk: Amount | None = None
    reserves_net: Amount | None = None
    at_risk: Amount | None = None
    at_risk_net: Amount | None = None


class CollectiveFunds(_Reinsured):
    with_risk: Amount = 0
    without_risk: Amount = 0
    reserves_net: Amount | None = None


class PointsSchemes(Section):
    special_reserve: Amount
    theoretical_reserve: Amount


class Thresholds(Section):
    """In the study's unit. Those that are absent are the statement's own."""

    premium_band: Amount | None = None
    claims_band: Amount | None = None
    non_life_floor: Amount | None = None
    life_floor: Amount | None = None


class Statement(Section):
    non_life: NonLife | None = None
    life: Life | None = None
    supplementary: Supplementary | None = None
    capitalisation: Capitalisation | None = None
    unit_linked: UnitLinked | None = None
    collective_funds: CollectiveFunds | None = None
    points_schemes: PointsSchemes | None = None
    thresholds: Thresholds = Thresholds()

    @property
    def has_life_titles(self) -> bool:
        return any(part is not None for name, part in self if name not in ("non_life", "thresholds"))


class FrpsPointsSchemes(PointsSchemes):
    reserve_retained: Share = 1
    other_reserves: Amount = 0
    gains: Signed = 0


class Requirement(Section):
    """What an FRPS's required margin needs, and its funds do not tell."""

    management_reserve: Amount = 0
    reserves_retained: Share = 1
    at_risk_retained: Share = 1
    unit_charges_fixed: StrictBool = True
    diversification_reserve: Amount = 0
    guaranteed_diversification_reserve: Amount = 0
    points_schemes: FrpsPointsSchemes | None = None
    supplementary_margin: Amount | None = None
    guarantee_fund_floor: Amount | None = None


def _make_a_curve(rates: dict[int, float]) -> dict[int, float]:
    if not rates:
        raise ValueError("it has no rate. Write rates by maturity, such as {5: 2.7%, 10: 3.3%}.")
    zero_curve(par_rates(rates))
    return rates


def _three_years(premiums: list[float]) -> list[float]:
    if not 1 <= len(premiums) <= 3:
        raise ValueError("write the premiums of the last three years, or of fewer if the FRPS is younger.")
    return premiums


class StressTests(Section):
    tec: Annotated[
        dict[Annotated[int, BeforeValidator(Number(1, LONGEST_PAR_TERM, whole=True))], Interest],
        AfterValidator(_make_a_curve),
    ]
    tme: Interest
    premiums: Annotated[list[Amount], AfterValidator(_three_years)] | None = None
    floor_rates: StrictBool = True
    cap_existing_annuities: StrictBool = False


class MarginKeys(Section):
    capital: Amount | None = None
    margin_items: MarginItems = MarginItems()
    statement: Statement = Statement()
    requirement: Requirement = Requirement()
    stress_tests: StressTests | None = None
