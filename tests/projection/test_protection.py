from pytest import approx

from tests.studies import CARE, CONTINUATION, fund_of, load, one_fund, value

TERM = {"product": "term", "sum_assured": 1000, "premium": 30, "term": 2}


def test_term_cover_may_have_a_negative_best_estimate_and_has_no_reserve():
    fund = fund_of(one_fund([TERM], mortality=0.01, lapses=0.1))
    assert fund.flows.deaths[:3] == approx([10, 8.91, 0]) and fund.flows.premiums[:3] == approx([30, 26.73, 0])
    assert fund.best_estimate == approx((10 / 1.02 - 30) * (1 + 0.891 / 1.02)) and fund.assets == 0


def test_a_given_reserve_runs_off_with_the_claims_and_changes_no_flow():
    fund = fund_of(one_fund([{**TERM, "euro": 199}], mortality=0.01))
    assert fund.accounts.provisions[:2] == approx([99, 0])
    assert fund.best_estimate == approx(fund_of(one_fund([TERM], mortality=0.01)).best_estimate)


def test_profitable_cover_is_struck_by_deaths_and_by_a_mass_lapse():
    entity = value(one_fund([{**TERM, "term": 1}], mortality=0.01, economy={"curve": 0})).entities["vie"]
    life = entity.scr.gross.life
    assert (life.mortality, life.catastrophe, life.lapse_mass, life.longevity) == approx((1.5, 1.5, 8, 0))


def test_borrower_cover_follows_what_is_owed():
    instalment = 1000 * 0.1 / (1 - 1.1**-2)
    fund = fund_of(one_fund([{**TERM, "product": "borrower", "loan_rate": 0.1}], mortality=0.01))
    assert fund.flows.deaths[:3] == approx([10, 0.99 * 0.01 * (1100 - instalment), 0])


def test_the_mortality_result_enters_the_legal_minimum():
    policies = [{**TERM, "term": 1}, {"euro": 1000, "term": 1}]
    fund = fund_of(one_fund(policies, mortality=0.01, crediting={"legal_minimum": True}, economy={"curve": 0}))
    assert fund.accounts.profit_sharing[0] == approx(0.9 * (30 - 10))
    assert "1 of them cannot be credited" in load(one_fund(policies, crediting={})).warnings[0]


def claim(product, **terms):
    return {"product": product, "age": 52, "seniority": 1, "annuity": 120, **terms}


def test_disability_follows_its_table_from_the_claims_duration_to_the_tables_end():
    fund = fund_of(one_fund([claim("disability")], continuation=CONTINUATION, mortality=0.5, lapses=0.5))
    assert fund.flows.annuities[:3] == approx([60, 30, 0]) and fund.assets == approx(90)


def test_incapacity_is_paid_monthly_on_a_table_in_months():
    fund = fund_of(one_fund([claim("incapacity", seniority=2)], continuation=CONTINUATION, economy={"curve": 0}))
    assert fund.best_estimate == approx(sum(10 * (1 - month / 24) for month in range(1, 13)))


def test_the_revaluation_fund_raises_claims_while_it_lasts_and_is_discretionary():
    rules = {"continuation": CONTINUATION, "revaluation_fund": {"amount": 10.5, "rate": 0.1}, "economy": {"curve": 0}}
    fund = fund_of(one_fund([claim("disability")], **rules))
    assert fund.flows.annuities[:2] == approx([66, 34.5]) and fund.accounts.revaluation_fund[:2] == approx([1.5, 0])
    assert (fund.guaranteed, fund.discretionary) == approx((90, 10.5))


def test_care_takes_premiums_from_the_healthy_and_pays_the_dependent():
    policy = {"product": "care", "age": 70, "annuity": 1000, "premium": 100}
    fund = fund_of(one_fund([policy], care=CARE, mortality=0.1, lapses=0.05))
    healthy = 0.9 * 0.98 * 0.95
    assert fund.flows.premiums[:2] == approx([100, 100 * healthy])
    assert fund.flows.annuities[:2] == approx([18, 18 * 0.75 + 18 * healthy])
    assert fund.assets == approx(0, abs=1e-9) and fund.accounts.provisions[0] == approx(18 * 3, rel=1e-3)
