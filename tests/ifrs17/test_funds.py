import pytest
from pytest import approx

from tests.studies import document, one_fund, value

FEES = {"units": 1000, "unit_fee": 0.1, "term": 2}


def groups(policies, **fund):
    return value(one_fund(policies, economy={"curve": 0}, top={"ifrs17": {}}, **fund)).ifrs17


def test_the_csm_is_the_fees_less_the_cost_of_capital_on_life_risks():
    group = groups([FEES])["vie/general"]
    mass_lapse, catastrophe = 0.4 * 190, 0.0015 * 90
    adjustment = 0.06 * (mass_lapse**2 + catastrophe**2 + 0.5 * mass_lapse * catastrophe) ** 0.5 * 2
    assert (group.underlying_items, group.pv_cash_flows, group.risk_adjustment) == approx((1000, 810, adjustment))
    assert (group.csm, group.loss_component) == approx((190 - adjustment, 0))


def test_the_shareholders_own_capital_never_enters_the_csm():
    def csm(book_value):
        assets = [{"class": "property", "book_value": book_value, "market_value": 1.2 * book_value}]
        return groups([{"euro": 1000, "term": 1}], assets=assets)["vie/general"].csm

    assert csm(1000) == approx(200) == csm(1500)


def test_an_onerous_group_has_a_loss_component_and_no_csm():
    group = groups([{"euro": 1000, "guaranteed_rate": 0.03, "term": 1}])["vie/general"]
    assert (group.csm, group.loss_component) == approx((0, 30))


def test_groups_share_a_fund_by_their_savings():
    split = groups([{**FEES, "ifrs17_group": "old"}, {**FEES, "units": 3000, "ifrs17_group": "new"}])
    whole = groups([{**FEES, "units": 4000}])["vie/general"]
    assert (split["old"].csm, split["new"].csm) == approx((whole.csm / 4, whole.csm * 3 / 4))


def test_an_onerous_group_is_not_hidden_by_a_profitable_one_of_the_same_fund():
    old = {"euro": 1000, "guaranteed_rate": 0.03, "term": 1, "ifrs17_group": "old"}
    found = groups([old, {**FEES, "term": 1, "ifrs17_group": "new"}])
    assert (found["old"].pv_cash_flows, found["new"].pv_cash_flows) == approx((1030, 900))
    assert found["old"].loss_component > 30 and 90 < found["new"].csm < 100


SHORT_AND_LONG = [{"euro": 1000, "profit_share": 1, "term": term, "ifrs17_group": str(term)} for term in (1, 5)]


@pytest.mark.parametrize("surplus", [0, 500])
def test_a_group_that_leaves_early_has_no_share_of_later_coupons(surplus):
    """It is credited with all of the 5% that its savings earn, so it has no margin, whatever the bonds are worth."""
    nominal = 2000 + surplus
    price = 0.05 * sum(1.02**-year for year in range(1, 6)) + 1.02**-5
    bond = {"class": "bond", "nominal": nominal, "coupon": 0.05, "maturity": 5, "book_value": nominal}
    study = one_fund(SHORT_AND_LONG, top={"ifrs17": {}}, assets=[{**bond, "market_value": nominal * price}])
    short, long = value(study, only="valuation").ifrs17.values()
    assert (short.underlying_items, short.pv_cash_flows) == approx((1050 / 1.02,) * 2)
    assert short.underlying_items + long.underlying_items == approx(2000 * price)


def test_the_ppb_goes_with_the_group_that_will_be_paid_it():
    short, long = groups(SHORT_AND_LONG, ppb={3: 200}).values()
    assert (short.underlying_items, long.underlying_items, long.pv_cash_flows) == approx((1000, 1200, 1200))


def test_a_given_life_charge_reaches_the_risk_adjustment():
    given = {"given": {"scr": {"gross": {"life": {"total": 500}}}}}
    assert groups([FEES], entity=given)["vie/general"].risk_adjustment == approx(0.06 * 500 * 2)


def test_a_group_may_be_known_by_given_figures_alone():
    given = {"best_estimate": 900, "pvfp": 70, "pv_cash_flows": 880}
    result = value(document(ifrs17={"whole": {"given": {**given, "risk_adjustment": 15}}, "short": {"given": given}}))
    assert (result.ifrs17["whole"].csm, result.ifrs17["short"].csm) == (75, None)
    assert any(warning.startswith("ifrs17.short") for warning in result.warnings)
    moved = value(document(ifrs17={"short": {"given": given, "transition": {}}}))
    assert any("its CSM is null" in warning for warning in moved.warnings)


def test_assets_that_earn_only_the_risk_free_rate_move_nothing_between_groups():
    """Whatever their fees, premiums, units and claims, each keeps the provisions that it brought."""
    policies = [
        {"euro": 1000, "euro_fee": 0.01, "profit_share": 0.9, "term": 2},
        {"euro": 300, "units": 500, "unit_fee": 0.02, "premium": 80, "premium_years": 4, "unit_share": 0.5},
        {"product": "term", "sum_assured": 9000, "premium": 200, "term": 3},
    ]
    rows = [{**row, "age": 50, "ifrs17_group": str(number)} for number, row in enumerate(policies)]
    study = one_fund(rows, top={"ifrs17": {}}, mortality=0.01, lapses=0.05, expenses={"per_policy": 5})
    found = value(study, only="valuation").ifrs17.values()
    assert [group.underlying_items for group in found] == approx([1000, 800, 0], abs=1e-6)
