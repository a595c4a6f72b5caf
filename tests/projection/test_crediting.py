"""Each lever, on a fund of cash that yields 4%. Everyone leaves at `term`, so maturities show the rate credited."""

from unittest.mock import patch

from hypothesis import given
from pytest import approx

from escompte.projection import crediting
from escompte.projection.ppb import Ppb
from tests.projection.books import funds, size, the_fund
from tests.studies import fund_of, one_fund, value


def fund(policies, *, ppb=None, horizon=12, assets=None, expenses=None, **crediting):
    crediting = {"legal_minimum": False, **crediting}
    keys = {"ppb": ppb, "assets": assets, "expenses": expenses}
    return fund_of(one_fund(policies, horizon=horizon, economy={"curve": 0.04}, crediting=crediting, **keys))


def saver(**terms):
    return {"euro": 1000, "term": 1, **terms}


def test_the_guarantee_is_net_of_the_fee():
    assert fund([saver(profit_share=0.9, euro_fee=0.006)]).flows.maturities[0] == approx(1030)
    bound = fund([saver(profit_share=0.9, euro_fee=0.006, guaranteed_rate=0.035)])
    assert (bound.flows.maturities[0], bound.discretionary) == approx((1035, 0))


def test_only_what_is_above_the_guarantee_is_discretionary():
    figures = fund([saver(profit_share=1, guaranteed_rate=0.01, term=3)])
    assert figures.guaranteed_flows.maturities[2] == approx(1000 * 1.01**3)
    assert figures.discretionary == approx(1000 - 1000 * (1.01 / 1.04) ** 3)


def test_ppb_that_falls_due_is_guaranteed_and_shared_by_savings():
    figures = fund([saver(), saver(euro=3000, term=2, guaranteed_rate=0.02)], ppb={1: 40})
    assert figures.flows.maturities[:2] == approx([1010, 3090 * 1.02])
    assert figures.discretionary == approx(0, abs=1e-9)


def test_ppb_is_still_paid_when_no_savings_are_left_or_the_projection_stops():
    figures = fund([saver()], ppb={3: 50, 8: 20}, horizon=5)
    assert figures.flows.maturities == approx([1000, 0, 50, 0, 20])
    assert figures.discretionary == approx(0, abs=1e-9)


def test_excess_over_the_target_waits_eight_years_in_the_ppb():
    figures = fund([saver(profit_share=1)], policy="reserve", target=0.025)
    assert figures.flows.maturities[:9] == approx([1025, 0, 0, 0, 0, 0, 0, 0, 15])


def test_the_default_target_is_the_ten_year_rate():
    assert fund([saver()], ppb={5: 100}, policy="reserve").flows.maturities[0] == approx(1040)


def test_the_ppb_is_drawn_after_the_excess_and_oldest_first():
    figures = fund([saver(profit_share=0.25)], ppb={2: 12, 6: 30}, policy="reserve", target=0.03)
    assert figures.flows.maturities[:6] == approx([1030, 0, 0, 0, 0, 22])


def test_what_there_is_goes_to_each_class_by_what_it_misses():
    policies = [saver(), saver(guaranteed_rate=0.02, term=2)]
    figures = fund(policies, ppb={4: 20}, policy="reserve", target=0.03)
    assert figures.flows.maturities[:2] == approx([1015, 1025 * 1.02])


def test_the_ppb_never_pays_for_the_guarantee():
    figures = fund([saver(guaranteed_rate=0.06)], ppb={3: 100}, policy="reserve", target=0.03)
    assert figures.flows.maturities[:3] == approx([1060, 0, 100])


def test_gains_are_realised_last_and_within_their_limit():
    assets = [{"class": "equity", "market_value": 1250, "book_value": 1000}]
    steering = {"assets": assets, "policy": "reserve", "target": 0.05}
    assert fund([saver()], **steering).flows.maturities[0] == approx(1000)
    assert fund([saver()], **steering, gains_limit=0.1).flows.maturities[0] == approx(1000 + 0.1 * (1300 - 1000))
    assert fund([saver()], **steering, gains_limit=0.9).flows.maturities[0] == approx(1050)


def test_the_legal_minimum_shares_nine_tenths_of_a_technical_gain_and_all_of_a_loss():
    def credited(expenses):
        figures = fund([saver(euro_fee=0.01)], legal_minimum=True, expenses={"on_savings": expenses})
        return figures.flows.maturities[0] - 1000

    assert credited(0.004) == approx(0.85 * 40 + 0.9 * 6 - 10)
    assert credited(0.013) == approx(0.85 * 40 - 3 - 10)


def test_the_legal_minimum_covers_the_income_on_the_ppb_and_may_be_met_through_it():
    figures = fund([saver()], ppb={2: 100}, legal_minimum=True, policy="reserve", target=0.01, horizon=1)
    assert figures.flows.maturities[0] == approx(1100 + 0.85 * 0.04 * 1100)


def test_units_stay_out_of_the_legal_minimum():
    policy = saver(units=3000, unit_fee=0.01)
    figures = fund([policy], legal_minimum=True, expenses={"on_savings": 0.002})
    assert figures.flows.maturities[0] == approx(1000 + 0.85 * 40 - 2 + 3000 * 1.04 * 0.99)


def test_the_expenses_of_euro_policies_do_not_fall_on_other_peoples_units():
    policies = [saver(count=10), {"units": 9000, "term": 1}]
    assert fund(policies, legal_minimum=True, expenses={"per_policy": 2}).accounts.credited_rate[0] == approx(
        0.034 - 0.02
    )


def test_a_row_may_have_its_own_policy():
    policies = [saver(profit_share=1, crediting="contractual"), saver(profit_share=1, term=2)]
    assert fund(policies, policy="reserve", target=0.01).flows.maturities[:2] == approx([1040, 1010 * 1.01])


def test_a_target_may_weigh_market_rates_and_the_last_rate_served():
    rule = {"one_year": 0.1, "ten_year": 0.15, "last_rate": 0.5, "spread": 0.001}
    figures = fund([saver(profit_share=1, term=3)], policy="reserve", target=rule, last_rate=0.03)
    assert figures.accounts.credited_rate[:2] == approx([0.026, 0.024])


def test_margin_is_given_up_last_within_its_limit_and_the_fee_is_kept():
    def credited(**rules):
        policy = [saver(profit_share=0.5, euro_fee=0.005)]
        return fund(policy, ppb={5: 4}, target=0.05, **rules).accounts.credited_rate[0]

    assert credited(policy="reserve") == approx(0.015 + 0.004)
    assert credited(policy="reserve_and_margin", margin_limit=0.25) == approx(0.019 + 0.005)
    assert credited(policy="reserve_and_margin") == approx(0.04 - 0.005 + 0.004)


def test_the_ppb_may_wait_fifteen_years():
    figures = fund([saver(profit_share=1)], policy="reserve", target=0.025, ppb_years=15, horizon=20)
    assert (figures.flows.maturities[8], figures.flows.maturities[15]) == approx((0, 15))


def test_a_gross_guarantee_bears_the_fee():
    assert fund([saver(euro_fee=0.006)], guarantee="gross").flows.maturities[0] == approx(994)


def test_contracts_may_share_the_income_on_the_ppb():
    assert fund([saver()], ppb={8: 500}, ppb_income_share=0.9).flows.maturities[0] == approx(1018)


def test_under_shock_the_insurer_may_serve_only_the_minimum():
    def loss(under_shock):
        crediting = {"policy": "reserve_and_margin", "target": 0.04, "legal_minimum": False, "under_shock": under_shock}
        study = one_fund([saver()], economy={"curve": 0.04}, crediting=crediting)
        return value(study).entities["vie"].scr.net.market.interest_down

    assert (loss("usual"), loss("minimum")) == approx((0, 1000 / 1.01 - 1000), abs=1e-9)


@given(funds())
def test_no_lever_breaks_a_guarantee_the_law_or_the_term_of_the_ppb(study):
    rules, tolerance = the_fund(study)["crediting"], 1e-9 * size(study)
    opening, added, credit, add = the_fund(study)["ppb"], {}, crediting.credit, Ppb.add

    def adding(ppb, amount):
        added.setdefault(ppb, []).append(amount)
        add(ppb, amount)

    def checked(levers, year, asset_yield, expenses):
        book, before = levers.liabilities, levers.ppb.total
        credited = credit(levers, year, asset_yield, expenses)
        rate, change = credited.served.rate, levers.ppb.total - before
        above_guarantee = ((rate - book.terms.guaranteed_rate) * book.provisions).sum(axis=0)
        assert (rate >= book.terms.guaranteed_rate - 1e-15).all()
        assert (-change <= above_guarantee + credited.paid_out + tolerance).all()
        young = sum(added[levers.ppb][-rules["ppb_years"] :]) + sum(
            v for due, v in opening.items() if due > year.number
        )
        assert (levers.ppb.total <= young + tolerance).all()
        if rules["legal_minimum"]:
            fees = (book.terms.euro_fee * book.provisions).sum(axis=0)
            technical = fees + book.total.euro_loads + book.total.technical_result - expenses.total + expenses.on_units
            least = 0.85 * asset_yield * (book.provisions.sum(axis=0) + before) + technical - 0.1 * technical.clip(0)
            assert ((rate * book.provisions).sum(axis=0) + credited.paid_out + change >= least - fees - tolerance).all()
        return credited

    with patch.object(crediting, "credit", checked), patch.object(Ppb, "add", adding):
        fund_of(study)
    assert added
