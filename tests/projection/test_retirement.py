"""Annuities, on flat death rates so that their values are geometric sums."""

from pytest import approx

from tests.studies import fund_of, one_fund, value


def annuity(**terms):
    return {"product": "annuity", "age": 65, "sex": "M", "annuity": 100, **terms}


def factor(survival, rate, first=1, last=66):
    return sum((survival / (1 + rate)) ** year for year in range(first, last + 1))


def test_an_annuity_is_reserved_at_its_technical_rate_valued_on_the_curve_and_never_lapses():
    fund = fund_of(one_fund([annuity(guaranteed_rate=0.01)], mortality=0.1, lapses=0.5, dynamic_lapses="acpr_max"))
    assert fund.flows.annuities[:2] == approx([90, 81]) and not any(fund.flows.lapses)
    assert (fund.assets, fund.best_estimate) == approx((100 * factor(0.9, 0.01), 100 * factor(0.9, 0.02)))


def test_what_outlasts_the_horizon_is_paid_its_present_value():
    short, long = (fund_of(one_fund([annuity()], mortality="TGH05", horizon=years)) for years in (5, 70))
    assert short.best_estimate == approx(long.best_estimate) and abs(short.leakage) < 1e-12


def test_profit_sharing_raises_the_annuity_by_what_passes_the_technical_rate():
    fund = fund_of(one_fund([annuity(guaranteed_rate=0.005, profit_share=1, term=3)]))
    assert fund.flows.annuities[:4] == approx([100 * (1.02 / 1.005) ** year for year in (1, 2, 3)] + [0])
    assert (fund.guaranteed, fund.pvfp) == approx((100 * factor(1, 0.02, last=3), 0), abs=1e-9)


def test_an_indexed_annuity_is_reserved_with_its_indexation_and_takes_no_ppb():
    for revaluation in (0.03, "inflation"):
        policy = annuity(revaluation=revaluation, profit_share=1, term=2)
        fund = fund_of(one_fund([policy], ppb={1: 7}, economy={"inflation": 0.03}))
        assert fund.flows.annuities[:2] == approx([103, 106.09])
        assert (fund.assets, fund.flows.maturities[0], fund.discretionary) == approx((216.09, 7, 0))


def test_monthly_payments_add_eleven_twenty_fourths():
    yearly, monthly = (fund_of(one_fund([annuity(frequency=m)], mortality="TGH05")).best_estimate for m in (1, 12))
    assert monthly - yearly == approx(100 * 11 / 24)


def test_a_reversion_goes_to_a_spouse_of_the_other_sex_who_outlives_the_annuitant():
    fund = fund_of(one_fund([annuity(reversion=0.6, spouse_age=65)], mortality={"M": 0.2, "F": 0.1}))
    assert fund.flows.annuities[1] == approx(100 * (0.64 + 0.6 * 0.36 * 0.81))
    assert fund.best_estimate == approx(100 * (factor(0.8, 0.02) + 0.6 * (factor(0.9, 0.02) - factor(0.72, 0.02))))


def test_a_deferred_annuity_starts_after_its_term_and_each_premium_buys_more():
    policy = annuity(product="deferred_annuity", term=2, premium=50, premium_years=1, premium_load=0.1)
    fund = fund_of(one_fund([policy], mortality=0.1))
    assert fund.flows.annuities[:3] == approx([0, 0, 0.729 * (100 + 45 / factor(0.9, 0, first=3))])
    assert fund.flows.premiums[:2] == approx([50, 0]) and not any(fund.flows.deaths)


def test_a_transfer_takes_the_reserve_away_until_the_annuity_starts():
    fund = fund_of(one_fund([annuity(product="deferred_annuity", term=1)], mortality=0.1, transfers=0.25, lapses=0.5))
    assert fund.flows.transfers[:2] == approx([0.25 * 100 * factor(0.9, 0, first=2), 0])
    assert fund.flows.annuities[1] == approx(0.75 * 81)


def test_savings_convert_at_the_annuitants_table_and_the_rest_is_paid():
    policy = {"age": 63, "euro": 600, "units": 400, "term": 2, "conversion": 0.75}
    fund = fund_of(one_fund([policy], annuity_mortality=0.1, transfers=0.2, economy={"curve": 0}))
    assert (fund.flows.transfers[0], fund.flows.maturities[1]) == approx((200, 0.25 * 640))
    assert fund.flows.annuities[:3] == approx([0, 0, 0.9 * 0.75 * 640 / factor(0.9, 0)])
    assert fund.best_estimate == approx(1000)


def test_longevity_strikes_annuities_and_mortality_does_not():
    life = value(one_fund([annuity()], mortality=0.1)).entities["vie"].scr.gross.life
    assert life.longevity == approx(100 * (factor(0.92, 0.02) - factor(0.9, 0.02)))
    assert (life.mortality, life.catastrophe, life.lapse) == (0, 0, 0)
