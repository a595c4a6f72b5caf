"""Market and default charges on assets that back no policy, so that each is its formula."""

import math

import pytest
from pytest import approx

from tests.solvency.entities import alone, bond, line
from tests.studies import document, faults, one_fund, value

STATE = bond(900, 5, "AA", government=True)


def market(*assets, **keys):
    return alone(assets=list(assets), **keys).scr.gross.market


@pytest.mark.parametrize(
    ("held", "percent"),
    [
        (bond(100, 0.2, "AAA"), 0.9),
        (bond(100, 7, "A"), 7 + 2 * 0.7),
        (bond(100, 12, "BBB"), 20 + 2 * 1),
        (bond(100, 12), 23.5 + 2 * 1.2),
        (bond(100, 100, "CCC"), 100),
        (bond(100, 7, "AAA", bond_type="covered"), 3.5 + 2 * 0.5),
        (bond(100, 4, "BBB", bond_type="covered"), 4 * 2.5),
        (bond(100, 4, "A", bond_type="infrastructure"), 4),
        (bond(100, 4, "AA", bond_type="securitisation"), 4 * 13.4),
        (bond(100, 4, "BBB", government=True), 0),
        (bond(100, 4, "BBB", government=True, currency="MXN"), 4 * 1.4),
    ],
)
def test_spread_follows_the_rating_the_duration_and_the_kind_of_bond(held, percent):
    assert market(held).spread == approx(percent)


def test_a_bonds_duration_is_modified_and_at_its_own_yield():
    held = line("bond", 100 / 1.05**4, nominal=100, maturity=4, rating="BBB")
    assert market(held).spread == approx(held["market_value"] * 0.025 * 4 / 1.05)


def test_concentration_takes_each_names_excess_and_its_mean_step_rounded_up():
    one_name = [bond(30, 1, "AA", issuer="X"), bond(30, 1, "A", issuer="x")]
    found = market(STATE, *one_name, line("equity", 40, issuer="Y"), line("cash", 500, issuer="Bank"))
    assert found.concentration == approx(math.hypot(0.21 * (60 - 30), 0.73 * (40 - 15)))


def test_a_single_property_has_its_own_threshold_and_a_line_with_no_issuer_none():
    assert market(line("property", 300, issuer="Tower"), line("equity", 700)).concentration == approx(0.12 * 200)


def test_currencies_add_up_and_a_debt_in_one_loses_too():
    held = [line("equity", 100, currency="usd"), line("cash", -30, currency="USD"), line("cash", -20, currency="GBP")]
    assert market(*held).currency == approx(0.25 * (70 + 20))


def test_each_class_of_equity_takes_its_own_part_of_the_symmetric_adjustment():
    kinds = ("1", "long_term", "2", "strategic", "infrastructure", "infrastructure_corporate")
    found = market(
        *(line("equity", 100, equity_type=kind) for kind in kinds), economy={"equity": {"symmetric_adjustment": 0.1}}
    )
    first, others = 49 + 22, 59 + 22 + (30 + 7.7) + (36 + 9.2)
    assert found.equity == approx(math.sqrt(first**2 + 1.5 * first * others + others**2))


@pytest.mark.parametrize(("name", "fall"), [("construction_rc", 22), ("dommages_auto", 39)])
def test_duration_based_equity_needs_long_liabilities(name, fall):
    lines = {"one": {"line": name, "claims": {"reserves": 50}}}
    assert market(line("equity", 100, equity_type="duration_based"), non_life=lines).equity == approx(fall)


def test_pledged_assets_fall_on_the_cedant_unless_there_is_a_margin_call():
    pledged = [line("property", 100), line("property", 60, margin_call=1)]
    assert market(line("cash", 1), pledged_assets=pledged).property == approx(25)


def test_a_spread_shock_in_a_fund_is_absorbed_by_profit_sharing():
    policy, held = {"euro": 1000, "profit_share": 1, "term": 2}, bond(1000, 2, "AA", coupon=0.04)
    scr = value(one_fund([policy], assets=[held], economy={"curve": 0.04}, horizon=2)).entities["vie"].scr
    assert scr.gross.market.spread == approx(1000 * 2 * 0.011)
    assert scr.net.market.spread == approx(0, abs=1e-9)


@pytest.mark.parametrize(("rating", "chance", "multiple"), [("A", 0.0005, 3), ("BB", 0.012, 5), (None, 0.005, 5)])
def test_one_bank_loses_a_multiple_of_its_standard_deviation(rating, chance, multiple):
    default = alone(assets=[line("cash", 100, issuer="Bank", rating=rating)]).scr.gross.default
    assert default.type1 == approx(multiple * 100 * math.sqrt(chance * (1 - chance)))


def test_collateral_lowers_the_loss_and_the_two_types_are_correlated():
    counterparties = [
        {"name": "Bank", "type": "derivative", "rating": "CCC", "amount": 100, "mitigation": 20, "collateral": 70},
        {"type": "overdue_receivable", "amount": 10},
        {"type": "receivable", "amount": 50, "collateral": 10},
        {"type": "mortgage", "amount": 100, "collateral": 100},
    ]
    default = alone(counterparties=counterparties).scr.gross.default
    assert (default.type1, default.type2) == approx((0.9 * 50, 9 + 0.15 * (40 + 20)))
    assert default.total == approx(math.sqrt(45**2 + 1.5 * 45 * 18 + 18**2))


@pytest.mark.parametrize("written", ["BBB-", "Baa2", "bbb (high)", "BBBsf", 3, "CQS 3", "AA/BBB+/BB", "NR/Baa1"])
def test_ratings_are_read_in_each_agencys_spelling(written):
    assert market(bond(100, 1, written)).spread == approx(2.5)


@pytest.mark.parametrize(
    ("entity", "named"),
    [
        ({"assets": [bond(1, 1, "AAB")]}, "'AAB' is not a known rating"),
        ({"assets": [bond(1, 1, 7)]}, "is not a known rating"),
        ({"counterparties": [{"type": "deposit", "amount": 1, "rating": "good"}]}, "'good' is not a known rating"),
        ({"assets": [line("cash", 1, currency="USX")]}, "'USX' is not a known currency"),
        ({"non_life": {"x": {"line": "motr_liability"}}}, "not a known line or class. Did you mean 'motor_liability'"),
        ({"reinsurance": [{"reinsurer": "Re", "line": "x", "share": 0.5}]}, "a has no line 'x'"),
    ],
)
def test_an_unknown_rating_currency_or_line_is_refused_by_name(entity, named):
    (fault,) = faults(document(economy={"curve": 0}, entities={"a": entity}))
    assert named in fault
