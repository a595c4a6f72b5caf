"""Fulfilment cash flows on their own basis, the risk adjustment, and coverage units."""

import pytest
from pytest import approx
from scipy.stats import norm

from tests.ifrs17.closings import at, close, yearly
from tests.studies import one_fund

PROMISE = {"euro": 1000, "guaranteed_rate": 0.01, "term": 2}
FEES = {"units": 1000, "unit_fee": 0.1, "term": 2}


def measured(policies, basis, group=None, curve=0, **fund):
    top = {"ifrs17": {"vie/general": group or {}}, "ifrs17_basis": basis}
    return close(one_fund(policies, horizon=3, economy={"curve": curve}, top=top, **fund)).ifrs17["vie/general"]


@pytest.mark.parametrize("curve", [{"liquidity_premium": 0.005}, {"portfolio_yield": 0.032, "credit_risk": 0.007}])
def test_the_curve_is_built_from_the_bottom_or_the_top(curve):
    group = measured([PROMISE], {"curve": curve}, curve=0.02)
    assert (group.best_estimate, group.pv_cash_flows) == approx((1020.1 / 1.02**2, 1020.1 / 1.025**2))
    assert group.csm + group.risk_adjustment == approx(1000 - group.pv_cash_flows)


def test_only_attributable_expenses_are_fulfilment_cash_flows():
    group = measured([PROMISE], {"attributable_expenses": 0.7}, expenses={"per_policy": 10})
    assert (group.best_estimate, group.pv_cash_flows) == approx((1040.1, 1034.1))
    assert group.projection.expenses == approx([7, 7])


def test_the_boundary_takes_in_top_ups_and_their_loads():
    top_ups = {"free_rate": 0.1, "free_load": 0.05}
    group = measured([{"euro": 1000, "term": 1}], {"top_ups": True}, top_ups=top_ups)
    assert (group.best_estimate, group.pv_cash_flows, *group.projection.premiums) == approx((1000, 995, 100))


def test_real_world_returns_slow_the_release_and_leave_the_csm():
    basis = {"real_world": {"equity_premium": 0.05}}
    neutral, real = (measured([FEES], basis, {"coverage_units": {"real_world": is_real}}) for is_real in (False, True))
    assert (neutral.projection.coverage_units, real.projection.coverage_units) == (
        approx([1000, 900]),
        approx([1000, 945]),
    )
    assert real.csm == neutral.csm and real.projection.csm_release[0] == approx(real.csm * 1000 / 1945)


def test_margins_may_be_the_coverage_units():
    assert measured([FEES], {}, {"coverage_units": {"by": "margins"}}).projection.coverage_units == approx([100, 90])


def test_exempt_cohorts_form_one_group_and_others_have_their_own_flows():
    policies = [
        {**FEES, "ifrs17_group": "savings/2020"},
        {**FEES, "term": 1, "ifrs17_group": "savings/2024"},
        {**FEES, "term": 3, "ifrs17_group": "pension/2024/profitable"},
    ]
    top = {"ifrs17_basis": {"cohort_exemption": ["savings"]}}
    found = close(one_fund(policies, horizon=3, economy={"curve": 0}, top=top)).ifrs17
    savings, pension = found["savings"], found["pension/2024/profitable"]
    assert (len(found), savings.annual_cohorts, pension.cohort, pension.profitability) == (2, False, 2024, "profitable")
    assert savings.projection.investment_components == approx([900, 810])
    assert pension.projection.investment_components == approx([0, 0, 729])


def table(risk_adjustment):
    group = {"model": "gmm", "discount_rate": 0.05, "cash_flows": yearly(900, claims=[200, 200])}
    return close(at(2025, a={**group, "risk_adjustment": risk_adjustment, "given": {"risk_capital": 100}})).ifrs17["a"]


@pytest.mark.parametrize(
    ("settings", "adjustment"),
    [
        ({}, 0.06 * (100 / 1.05 + 50 / 1.05**2)),
        ({"rate": 0.04}, 0.04 * (100 / 1.05 + 50 / 1.05**2)),
        ({"method": "half_risk_margin"}, 0.03 * (100 / 1.05 + 50 / 1.05**2)),
        ({"method": "confidence_level", "level": 0.75}, 100 * norm.ppf(0.75) / norm.ppf(0.995)),
    ],
)
def test_every_risk_adjustment_comes_with_its_confidence_level(settings, adjustment):
    group = table(settings)
    assert group.risk_adjustment == approx(adjustment)
    assert group.confidence_level == approx(norm.cdf(adjustment, scale=100 / norm.ppf(0.995)))


def test_a_confidence_level_over_the_run_off_adds_up_independent_years():
    group = table({"method": "confidence_level", "level": 0.995, "horizon": "run_off"})
    assert (group.risk_adjustment, group.confidence_level) == approx(((100**2 + 50**2) ** 0.5, 0.995))


def test_discounted_units_bring_the_release_forward():
    flows = yearly(900, claims=[200] * 3, coverage_units=[1] * 3)
    group = close(at(2025, a={"model": "gmm", "discount_rate": 0.05, "cash_flows": flows})).ifrs17["a"]
    assert group.projection.csm_release == approx([group.csm / sum(1.05**-year for year in (1, 2, 3))] * 3)
