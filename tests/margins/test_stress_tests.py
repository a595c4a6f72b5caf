"""An FRPS's ten-year tests, against closed forms. Cash earns the study's flat 2%."""

import numpy as np
import pytest
from pytest import approx

from tests.margins.entities import bond, equity, fund, margin_of, result_of, study, warns
from tests.studies import assert_agree, value

YEARS = np.arange(1, 11)
FLAT = {"tec": {10: 0.03}, "tme": 0.03}
# By case: the coupon of new bonds, and the death rate on a table of 2%.
CASES = {
    "base": (0.03, 0.02),
    "lower_rates": (0.018, 0.02),
    "lower_returns": (0.03, 0.02),
    "lower_mortality": (0.03, 0.018),
}


def stressed(funds, settings=None, **entity):
    return margin_of("frps", funds=funds, stress_tests={**FLAT, **(settings or {})}, **entity).stress_tests


def annuity_factor(years, rate=0.01):
    """In arrears, at a death rate of 2%."""
    discount = 0.98 / (1 + rate)
    return discount * (1 - discount**years) / (1 - discount)


def price(coupon, years, rate):
    return coupon / rate + (1 - coupon / rate) * (1 + rate) ** -years


def with_interest(profits, rate):
    """What yearly profits come to when they are kept and invested."""
    return np.array([sum(profits[:year] * (1 + rate) ** (year - YEARS[:year])) for year in YEARS])


def annuity(**terms):
    return {"product": "annuity", "age": 65, "annuity": 100, "guaranteed_rate": 0.01, "term": 20, **terms}


def test_a_bond_held_to_maturity_behind_a_deferred_annuity():
    """The reserve grows, so nothing is sold. The bond pays 4% for four years, and all else earns the TEC."""
    opening = 100 * (0.98 / 1.01) ** 12 * annuity_factor(131 - 65 - 12)
    row = annuity(product="deferred_annuity", term=12)
    main = fund([row], mortality=0.02, assets=[bond(opening, 0.04, 4, market_value=0.97 * opening)])
    for case, found in stressed({"main": main}):
        coupon, deaths = CASES[case]
        reserve = opening * (1.01 * (1 - deaths) / 0.98) ** np.arange(11)
        profits = coupon * reserve[:-1] + (0.04 - coupon) * opening * (YEARS <= 4) - np.diff(reserve)
        available, required = with_interest(profits, coupon), 0.04 * reserve[1:]
        assert (found.required, found.available) == (approx(required), approx(available)), case
        assert found.ratio == approx(available / required), case
        assert found.capital_needed == approx(np.maximum(required - available, 0)), case


def test_a_bond_sold_down_to_pay_an_annuity():
    """Sales are at 98% of the risk-free price, as the bond is quoted. Their gains go to the capitalisation reserve."""
    opening = 100 * annuity_factor(20)
    quoted = bond(opening, 0.04, 15, market_value=0.98 * opening * price(0.04, 15, 0.03))
    for case, found in stressed({"main": fund([annuity()], mortality=0.02, assets=[quoted])}):
        rate, deaths = CASES[case]
        alive = 100 * (1 - deaths) ** np.arange(11)
        reserve = alive * annuity_factor(20 - np.arange(11))
        held, gains, profits = opening, [0.0], []
        for year in YEARS:
            kept = reserve[year - 1] + gains[-1]
            gain = (held - kept) * (0.98 * price(0.04, 16 - year, rate) - 1)
            profits.append(0.04 * kept + 0.02 * gain - alive[year] - (reserve[year] - reserve[year - 1]))
            held = kept
            gains.append(gains[-1] + gain)
        assert (found.required, found.guarantee_fund) == (approx(0.04 * reserve[1:]), approx(0.04 * reserve[1:] / 3))
        assert found.available == approx(with_interest(np.array(profits), rate) + gains[1:]), case


def test_the_mix_is_kept_by_book_value_and_other_assets_earn_the_tme_and_its_premium():
    """Savings grow by 1%, of which 30% buys equity, though gains make it nearly half of the market value."""
    assets = [equity(300, 600), {"class": "cash", "market_value": 700}]
    main = fund([{"euro": 1000, "units": 200, "guaranteed_rate": 0.01}], assets=assets, unit_mix={"bond": 1})
    for case, found in stressed({"main": main}):
        earned = 0.0385 if case == "lower_returns" else 0.055
        opening, mixed = 1000 * 1.01 ** (YEARS - 1), 0.3 * earned + 0.7 * 0.02
        assert found.available == approx(with_interest((mixed - 0.01) * opening + 300 * earned, mixed)), case
        assert found.required == approx(40 * 1.01**YEARS + 2 * (1 + earned) ** YEARS), case


@pytest.mark.slow
@pytest.mark.parametrize(
    ("term", "settings", "base", "lowered"),
    [
        (7, {"tec": {5: 0.02, 10: 0.03}}, 0.024, 0.0144),
        (25, {"tec": {10: 0.03, 20: 0.04}}, 0.035, 0.021),
        (10, {"tec": {10: 0.015}}, 0.015, 0.0075),
        (10, {"tec": {10: 0.07}}, 0.07, 0.035),
        (10, {"tec": {10: 0.005}}, 0.005, 0),
        (10, {"tec": {10: 0.005}, "floor_rates": False}, 0.005, -0.0025),
    ],
)
def test_new_bonds_pay_the_tec_of_their_term(term, settings, base, lowered):
    """The old bond pays nothing, so there is no profit before the new ones' first coupon."""
    main = fund([{"euro": 1000}], assets=[bond(1000, 0, 1)], reinvestment={term: 1})
    found = stressed({"main": main}, settings)
    assert (found.base.profit[1], found.lower_rates.profit[1]) == approx((1000 * base, 1000 * lowered), abs=1e-9)


def test_premiums_are_at_their_average_and_new_ones_at_the_capped_rate():
    """The cap is 60% of the TME: 1.8%, and 1.08% once rates fall. Savings already paid in keep their 3%."""
    row = {"euro": 1000, "guaranteed_rate": 0.03, "premium": 10, "premium_years": 2}
    funds = {"one": fund([row], lapses=0.1), "other": fund([{**row, "premium": 30}], lapses=0.1)}
    found = stressed(funds, {"premiums": [50, 60, 100]})
    for case, cap in ((found.base, 0.018), (found.lower_rates, 0.0108)):
        assert case.provisions == approx(0.9**YEARS * (2000 * 1.03**YEARS + 70 * np.cumsum((1 + cap) ** YEARS)))
    assert stressed(funds).base.provisions[2] == approx(0.9**3 * (2000 * 1.03**3 + 40 * (1.018**3 + 1.018**2)))


def test_premiums_into_a_deferred_annuity_buy_it_at_the_capped_rate():
    row = annuity(product="deferred_annuity", term=12, guaranteed_rate=0.03, premium=10, premium_years=12)
    opening = 100 * (0.98 / 1.03) ** 12 * annuity_factor(54, 0.03)
    found = stressed({"main": fund([row], mortality=0.02)}).base.provisions
    assert found[1] == approx(opening * 1.03**2 + 10 * 1.018**2 + 10 * 0.98 * 1.018)


def test_premiums_that_no_row_can_take_bring_a_warning():
    entity = {"funds": {"main": fund([annuity()])}, "stress_tests": {**FLAT, "premiums": [5]}}
    assert warns(result_of("frps", **entity), "start with premiums of 0.00")


def test_existing_annuities_are_reserved_anew_only_on_request():
    funds = {"main": fund([annuity(guaranteed_rate=0.03)], mortality=0.02)}
    opening, closing = 100 * annuity_factor(20, 0.03), 98 * annuity_factor(19, 0.0108)
    assert stressed(funds).lower_rates.provisions[0] == approx(98 * annuity_factor(19, 0.03))
    found = stressed(funds, {"cap_existing_annuities": True}).lower_rates
    assert (found.provisions[0], found.available[0]) == approx((closing, 1.02 * opening - 98 - closing))


def test_assets_outside_the_funds_earn_what_they_would_inside_one():
    assets = [
        bond(100, 0.04, 3, book_value=104),
        {**bond(50, 0.005, 6), "class": "floater"},
        equity(30, 45),
        {"class": "cash", "market_value": 20},
    ]
    outside = stressed({"main": fund([{"euro": 0}])}, assets=assets)
    inside = stressed({"main": fund([{"euro": 0}], assets=assets)})
    for case in CASES:
        assert getattr(outside, case).available == approx(getattr(inside, case).available)
    assert outside.base.ratio == [None] * 10


def test_tax_debt_and_losses_carried_forward():
    """A loss of 30 brought forward shelters 1 million, and half of the rest of the profit."""
    items = {"retained_earnings": -30, "perpetual_debt": 50, "debt_rate": 0.06}
    found = stressed({"main": fund([{"euro": 1000}])}, capital=80, margin_items=items, tax_rate=0.25).base
    profit = 0.02 * (1000 + 100) - 3
    kept = profit - 0.25 * (profit - 1) / 2
    assert (found.profit[0], found.available[0]) == approx((kept, 50 + kept + 20))
    assert found.profit[9] == approx(0.75 * (profit + 0.02 * sum(found.profit[:9])))


def test_the_capital_needed_is_just_enough_with_the_debt_that_it_admits():
    funds = {"main": fund([{"euro": 1000, "guaranteed_rate": 0.03}])}
    entity = {"funds": funds, "margin_items": {"perpetual_debt": 30, "debt_rate": 0.02}, "stress_tests": FLAT}
    result = result_of("frps", capital=15, **entity)
    needed = result.entities["it"].margin.stress_tests.base.capital_needed[0]
    assert needed > 0 and warns(result, "in the stress test base, its margin falls short in year 1")
    assert margin_of("frps", capital=15 + needed / 1.02, **entity).stress_tests.base.ratio[0] == approx(1)


def test_given_margins_are_where_the_projection_starts():
    given = {"margin": {"required": 45, "available": 90, "gains": 6}}
    found = stressed({"main": fund([{"euro": 1000}])}, given=given).base
    assert (found.required[0], found.available[0], found.ratio[0]) == approx((45, 110, 116 / 45))


def test_tests_that_cannot_run_are_null_with_the_reason():
    funds = {"main": fund([{"euro": 1000}])}
    for reason, result in {
        "no TEC and TME": result_of("frps", funds=funds),
        "no fund": result_of("frps", capital=5, stress_tests=FLAT),
        "Lengthen `horizon`": result_of("frps", {"horizon": 9}, funds=funds, stress_tests=FLAT),
        "only the valuation": value(study("frps", funds=funds, stress_tests=FLAT), backend="numpy", only="valuation"),
    }.items():
        assert result.entities["it"].margin.stress_tests is None
        assert any("stress_tests is null" in warning and reason in warning for warning in result.warnings)


@pytest.mark.slow
def test_compression_and_the_back_end_change_nothing():
    rows = [
        {
            "age": age,
            "euro": 10,
            "units": 4,
            "guaranteed_rate": 0.025,
            "profit_share": 0.9,
            "term": 6,
            "conversion": 0.5,
        }
        | {"premium": age % 3, "premium_years": 5}
        for age in range(45, 65)
    ]
    rules = {"mortality": 0.02, "lapses": 0.03, "crediting": {"policy": "reserve"}, "expenses": {"per_policy": 0.01}}
    main = fund(rows, assets=[bond(170, 0.03, 8), equity(30, 40)], **rules)
    whole = study("frps", capital=20, funds={"main": main}, stress_tests={**FLAT, "premiums": [25]})
    merged, apart = (
        value(whole, **options) for options in ({"backend": "cpu"}, {"backend": "numpy", "compress": False})
    )
    assert_agree(*(result.entities["it"].margin.stress_tests.model_dump() for result in (merged, apart)), 1e-9)
