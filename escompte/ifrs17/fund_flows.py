"""A run's flows and accounts by year, as cash flows and coverage units of IFRS 17."""

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import discount_factors
from escompte.figures import Accounts
from escompte.projection.inputs import PackedFund
from escompte.projection.runs import Detail, Flow, RunValues
from escompte.study.contract_groups.model import CashFlows
from escompte.study.model import Fund, Product

_SAVINGS_PAID = [Flow.LAPSES, Flow.MATURITIES, Flow.TRANSFERS, Flow.SOCIAL_CHARGES]


def cash_flows(values: RunValues, curve: Floats, insured_deaths: float) -> CashFlows:
    """The flows that, were they certain, would be worth what the scenarios' flows are.

    `insured_deaths` is the part of death benefits that is cover rather than savings. The cost of floors is a claim.
    """
    assert values.detail
    deflated = values.detail.deflated_flows
    times = np.arange(deflated.shape[1] + 1.0)
    discount = discount_factors(curve)[: len(times)]
    on_death = (1 - insured_deaths) * deflated[Flow.DEATHS]
    floored = on_death if on_death.any() else deflated[Flow.MATURITIES]
    floors = floored * min(values.floor_cost / floored.sum(), 1.0) if floored.sum() > 0 else 0 * floored
    in_arrears = {
        "claims": deflated[Flow.ANNUITIES] + deflated[Flow.DEATHS] - on_death + floors,
        "expenses": deflated[Flow.EXPENSES],
        "investment_components": deflated[_SAVINGS_PAID].sum(axis=0) + on_death - floors,
    }
    return CashFlows.at(
        times,
        premiums=np.append(deflated[Flow.PREMIUMS], 0.0) / discount,
        **{name: np.append(0.0, amounts) / discount for name, amounts in in_arrears.items()},
    )


def insured_deaths(fund: Fund, labels: list[int]) -> float:
    """Of the first year's death benefits on these policies, the part that is cover rather than savings."""
    policies, deaths = fund.policies, fund.decrements.deaths
    rate = deaths.rates[deaths.profile, 0] * np.isin(policies.ifrs17_group, labels)
    is_savings = policies.product == Product.SAVINGS
    savings = rate @ (is_savings * (policies.euro + policies.units + policies.premium))
    cover = rate @ (np.isin(policies.product, (Product.TERM, Product.BORROWER)) * policies.cover)
    return float(cover / (cover + savings)) if cover else 0.0


def account(detail: Detail, line: str) -> Floats:
    return np.asarray(detail.accounts[list(Accounts.model_fields).index(line)])


def at_start(opening: float, closing: Floats) -> Floats:
    """`[year]`, from a balance at the valuation date and at the end of each year."""
    return np.append(opening, closing[:-1])


def coverage_units(packed: PackedFund, detail: Detail) -> dict[str, Floats]:
    """`[year]`, by the values of `coverage_units.by` that only policies have."""
    opening = packed.book.provisions.sum() + packed.units
    savings = at_start(opening, account(detail, "provisions") + account(detail, "units"))
    in_force = detail.flows.any(axis=0) | (savings > 0)
    units = {
        "savings": savings + detail.flows[Flow.PREMIUMS] * (savings.any() or detail.flows[_SAVINGS_PAID].any()),
        "margins": account(detail, "profit"),
        "financial_margins": account(detail, "financial_income") - account(detail, "profit_sharing"),
    }
    return {name: np.maximum(amounts, 0) * in_force for name, amounts in units.items()}
