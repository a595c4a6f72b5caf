"""The figures of the IASB's Illustrative Examples 1, 2A, 2B and 9, which are rounded to whole amounts."""

import pytest
from pytest import approx

from tests.ifrs17.closings import at, close, yearly


def term_cover(claims, risk_adjustment, premiums=0, **keys):
    return {
        "model": "gmm",
        "discount_rate": 0.05,
        "coverage_units": {"by": "time", "discounted": False},
        **({"cash_flows": yearly(premiums, claims=claims)} if claims else {"ended": True}),
        "given": {"risk_adjustment": risk_adjustment},
        **keys,
    }


def balances(group):
    return group.pv_cash_flows, group.risk_adjustment, group.csm, group.loss_component


def roughly(*figures):
    return approx(figures, abs=1)


@pytest.fixture(scope="module")
def first_year():
    inception = close(at(2020, cover=term_cover([200] * 3, 120, 900)))
    return close(at(2021, cover=term_cover([200] * 2, 80, actual={"premiums": 900, "claims": 200})), inception)


def test_example_1_has_a_csm_or_a_loss():
    found = close(at(2020, a=term_cover([200] * 3, 120, 900), b=term_cover([400] * 3, 120, 900))).ifrs17
    assert (found["a"].pv_outgo, found["b"].pv_outgo) == roughly(545, 1089)
    assert balances(found["a"]) == roughly(545 - 900, 120, 235, 0)
    assert balances(found["b"]) == roughly(1089 - 900, 120, 0, 309)
    assert (found["a"].profitability, found["b"].profitability) == ("remaining", "onerous")


def test_example_2_goes_as_expected_in_its_first_year(first_year):
    group = first_year.ifrs17["cover"]
    moved = group.roll_forward.by_component
    assert (moved.pv_cash_flows.finance, moved.csm.finance) == roughly(27, 12)
    assert (moved.risk_adjustment.release, moved.csm.release) == roughly(-40, -82)
    assert (*balances(group), group.liability) == roughly(372, 80, 165, 0, 617)


def test_example_2a_puts_a_favourable_change_in_the_csm(first_year):
    second = close(at(2022, cover=term_cover([140], 30, actual={"claims": 150})), first_year)
    third = close(at(2023, cover=term_cover([], 0, actual={"claims": 140})), second)
    moved, last = (result.ifrs17["cover"].roll_forward.by_component for result in (second, third))
    assert (moved.pv_cash_flows.finance, moved.csm.finance, moved.pv_cash_flows.experience) == roughly(19, 8, -50)
    assert (moved.pv_cash_flows.estimates, moved.risk_adjustment.estimates) == roughly(-58, -10)
    assert (moved.csm.estimates, moved.csm.release) == roughly(68, -121)
    assert balances(second.ifrs17["cover"]) == roughly(133, 30, 120, 0)
    assert (last.pv_cash_flows.finance, last.csm.finance, last.csm.release) == roughly(7, 6, -126)
    assert sum(r.ifrs17["cover"].roll_forward.income.profit for r in (first_year, second, third)) == approx(410)


def test_example_2b_wipes_out_the_csm_and_leaves_a_loss(first_year):
    second = close(at(2022, cover=term_cover([450], 88, actual={"claims": 400})), first_year)
    year = second.ifrs17["cover"].roll_forward
    assert (year.csm.estimates, year.by_component.csm.estimates, year.income.losses) == roughly(-286, -173, -113)
    assert year.by_component.risk_adjustment.estimates == approx(48)
    assert balances(second.ifrs17["cover"]) == roughly(429, 88, 0, 113)

    # The loss is 113 / (429 + 88) of what is left, and takes that share of the last year's interest and service.
    last = close(at(2023, cover=term_cover([], 0, actual={"claims": 450})), second).ifrs17["cover"].roll_forward
    losses, share = last.by_coverage.loss_component, second.ifrs17["cover"].loss_component / (450 / 1.05 + 88)
    assert (losses.finance, losses.incurred, losses.closing) == approx((share * 450 * 0.05 / 1.05, -share * 538, 0))
    assert last.income.revenue == approx((1 - share) * 538)


def unit_linked(account, lives, guarantee, risk, premiums=0, **keys):
    """Each year the account earns 10% less a charge of 2%, and one life dies. The guarantee has a time value."""
    accounts = [account * (1.1 * 0.98) ** year for year in range(1, len(risk) + 1)]
    paid = [*accounts[:-1], accounts[-1] * (lives - len(risk) + 1)]
    claims = [max(170 - amount, 0) for amount in accounts]
    units = [lives - year for year in range(len(risk))]
    value = sum(amount / 1.1**year for year, amount in enumerate(paid, start=1)) + guarantee - premiums
    return {
        "discount_rate": 0.1,
        "cash_flows": yearly(premiums, investment_components=paid, claims=claims, coverage_units=units, risk=risk),
        "coverage_units": {"discounted": False},
        "given": {"pv_cash_flows": value, "risk_adjustment": sum(risk)},
        **keys,
    }


def test_example_9_under_the_variable_fee_approach():
    """The example does not say how it values the guarantee, so that value is an input: 53, then 35, then 19."""
    one, two, three = 150 * 1.078, 150 * 1.078 * 1.08 * 0.98, 150 * 1.078**2 * 1.08 * 0.98
    assert (99 * one, 98 * two, 97 * three) == roughly(16008, 16772, 17896)
    actuals = [
        {"premiums": 15000, "claims": 170 - one, "investment_components": one, "underlying_return": 1500},
        {"investment_components": two, "underlying_return": 0.08 * 99 * one},
        {"investment_components": 98 * three, "underlying_return": 0.1 * 98 * two},
    ]
    groups = [
        unit_linked(150, 100, 53.3, [12, 8, 5], premiums=15000),
        unit_linked(one, 99, 35.3, [8, 5], actual=actuals[0]),
        unit_linked(two, 98, 19.3, [5], actual=actuals[1]),
        {"ended": True, "actual": actuals[2]},
    ]
    results = [None]
    for year, group in enumerate(groups, start=2020):
        results.append(close(at(year, savings=group), results[-1]))
    inception, *years = (result.ifrs17["savings"] for result in results[1:])
    assert (inception.pv_cash_flows + 15000, inception.csm) == roughly(14180, 795)
    adjustments = [year.csm - year.roll_forward.csm.opening - year.roll_forward.csm.release for year in years]
    releases = [-year.roll_forward.csm.release for year in years]
    assert tuple(year.csm for year in years) == roughly(592, 328, 0)
    assert (*adjustments[:2], *releases[:2]) == roughly(97, 67, 300, 331)

    # Whatever the guarantee is worth on the way, the CSM released in all is the charges, less the one claim and the
    # risk adjustment: 1,011. So the last year releases 381, after an adjustment of 53. The 386 that is often quoted is
    # that year's revenue, with the last 5 of risk adjustment.
    charges = 0.02 * (100 * one + 99 * two + 98 * three) / 0.98
    assert sum(releases) == approx(charges - (170 - one) - 25, abs=0.05)
    assert (adjustments[2], releases[2], years[2].roll_forward.income.revenue) == roughly(53, 381, 386)
    assert [year.roll_forward.income.finance for year in years] == approx([-a["underlying_return"] for a in actuals])
