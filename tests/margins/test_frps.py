"""An FRPS's margins at the valuation date. The tables are those of Bresch's thesis."""

import numpy as np
import pytest
from pytest import approx

from tests.margins.entities import equity, fund, lines, margin_of, result_of, study, warns
from tests.studies import CARE, document, faults, value

SAVINGS = {"main": fund([{"euro": 1000}])}


@pytest.fixture(scope="module")
def thesis():
    """Table 4-1's portfolios, with 96 of capital worth 112, and the 129 of gains of table 4-9."""
    main = fund([{"euro": 1175, "units": 116}], ppb={4: 31}, capitalisation_reserve=56, assets=[equity(1262, 1375)])
    given = {
        "funds": {"main": {"best_estimate": 1322 + 156}},
        "balance_sheet": {"risk_margin": 61},
        "surplus_funds": {"value": 22},
    }
    entity = {"capital": 96, "tax_rate": 0.32, "assets": [equity(96, 112)], "funds": {"main": main}, "given": given}
    return result_of("frps", **entity).entities["it"]


def test_table_4_8_leaves_the_ppb_out_of_the_required_margin(thesis):
    found = lines(thesis.margin)
    printed = {"requirement.euro": 47, "requirement.units": 1, "required": 48, "guarantee_fund": 16, "available": 152}
    assert {key: round(found[key]) for key in printed} == printed
    assert (round(thesis.margin.required, 1), round(thesis.ratio, 2)) == (48.2, 3.16)


def test_table_4_9_gives_the_value_to_the_holder(thesis):
    found = lines(thesis.margin)
    printed = {"equity": 152, "gains": 129, "provisions": -156, "risk_margin": 61, "tax": 0, "surplus_funds": 22}
    assert {key: found[f"holder.{key}"] for key in printed} == approx(printed)
    # The table's rounded lines add up to one more than its totals, 63 and 85.
    assert (found["holder.before_surplus_funds"], thesis.margin.value_to_holder) == approx((63 + 1, 85 + 1))


def test_the_holder_bears_tax_on_gains_and_profits_to_come():
    main = fund([{"euro": 1000, "term": 1}], assets=[{"class": "cash", "market_value": 1000}])
    entity = {"capital": 53, "assets": [equity(50, 70)], "margin_items": {"intangibles": 3}, "tax_rate": 0.25}
    margin = margin_of("frps", **entity, funds={"main": main}, given={"balance_sheet": {"risk_margin": 4}})
    assert margin.value_to_holder == approx(50 + 0.75 * (20 + 1000 - 1000 / 1.02 - 4))


def test_floors_and_death_cover_raise_the_requirement():
    term = [{"product": "term", "age": 40, "sum_assured": 1000 * years, "term": years} for years in (3, 5, 6)]
    savings = [{"units": 100, "death_floor": 130}, {"units": 200, "maturity_floor": 1, "term": 9}, {"units": 400}]
    annuity = {"product": "annuity", "age": 70, "annuity": 10, "term": 5}
    funds = {"cover": fund([*term, annuity]), "units": fund(savings)}
    on_reserves, on_risk = 0.04 * (50 + 300) + 0.01 * 400, 0.001 * 3000 + 0.0015 * 5000 + 0.003 * (6000 + 30)
    assert margin_of("frps", funds=funds).required == approx(on_reserves + on_risk)
    for ceded, counted in (((0.9, 0.6), (0.9, 0.6)), ((0.2, 0.1), (0.85, 0.5))):
        requirement = {"reserves_retained": ceded[0], "at_risk_retained": ceded[1]}
        found = margin_of("frps", funds=funds, requirement=requirement).required
        assert found == approx(counted[0] * on_reserves + counted[1] * on_risk)


@pytest.mark.parametrize(
    ("requirement", "added"),
    [
        ({"management_reserve": 50}, 2),
        ({"unit_charges_fixed": False}, 0.25 * 8 - 3),
        ({"diversification_reserve": 100, "guaranteed_diversification_reserve": 200}, 1 + 8),
        ({"points_schemes": {"special_reserve": 100, "gains": 20, "theoretical_reserve": 110}}, 4.4),
        ({"points_schemes": {"special_reserve": 100, "reserve_retained": 0, "theoretical_reserve": 110}}, 3.4),
        ({"supplementary_margin": 7}, 7),
    ],
)
def test_what_the_policies_do_not_tell(requirement, added):
    funds = {"main": fund([{"euro": 1000, "units": 300}])}
    margin = margin_of("frps", funds=funds, requirement=requirement, past_year={"unit_expenses": 8})
    assert margin.required == approx(43 + added)


def test_a_holding_counts_at_book_value_in_the_margin_and_at_market_value_for_the_holder():
    holdings = [{"holder": "it", "entity": "held", "market_value": 9, "book_value": 4}]
    entities = {"it": {"framework": "frps", "assets": [equity(10, 10)]}, "held": {"framework": "frps", "capital": 9}}
    result = value(document(entities=entities, group={"parent": "it", "holdings": holdings}), backend="numpy")
    assert (result.entities["it"].margin.available, result.entities["it"].margin.value_to_holder) == approx((14, 19))


@pytest.mark.parametrize("unit", [1, 1000, 1000000])
def test_the_floor_is_in_euros_and_is_that_of_the_guarantee_fund_alone(unit):
    result = result_of("frps", {"unit": unit}, capital=3e6 / unit, funds={"main": fund([{"euro": 5e7 / unit}])})
    margin = result.entities["it"].margin
    assert (margin.required, margin.guarantee_fund) == approx((2e6 / unit, 3.7e6 / unit))
    assert warns(result, "below its guarantee fund")


def test_admitted_debt_is_the_most_that_keeps_within_its_limits():
    for capital, perpetual, dated, required in np.random.default_rng(1).uniform(0, [60, 25, 25, 80], (25, 4)).tolist():
        items, given = {"perpetual_debt": perpetual, "dated_debt": dated}, {"margin": {"required": required}}
        admitted = perpetual + dated
        for _ in range(80):
            lower = min(required, capital + admitted)
            admitted = min(perpetual + min(dated, lower / 4), lower / 2)
        assert margin_of("frps", capital=capital, margin_items=items, given=given).available == approx(
            capital + admitted
        )


def test_gains_count_only_if_approved_and_without_the_policyholders_share():
    funds = {
        "legal": fund([{"euro": 100}], assets=[equity(100, 140)]),
        "generous": fund([{"euro": 100, "profit_share": 0.95}], assets=[equity(100, 120)]),
        "at_a_loss": fund([{"euro": 100}], assets=[equity(100, 98)]),
    }
    entity = {"assets": [equity(30, 40)], "funds": funds}
    assert margin_of("frps", **entity).gains == 0
    found = result_of("frps", **entity, margin_items={"gains_approved": True, "excluded_gains": 3}).entities["it"]
    assert found.margin.gains == approx(10 + 0.15 * 40 + 0.05 * 20 - 2 - 3)
    assert (found.margin.available, found.ratio) == approx((30, (30 + 12) / 12))


def test_deductions_come_off_a_stated_capital_and_the_books_give_an_unstated_one():
    items = {"reserves": 9, "retained_earnings": -4, "intangibles": 1, "own_shares": 2, "financial_holdings": 5}
    assert margin_of("frps", capital=50, margin_items=items, funds=SAVINGS).available == approx(50 + 9 - 4 - 8)
    entity = {"assets": [equity(80, 99)], "other_liabilities": 7, "margin_items": items, "funds": SAVINGS}
    assert margin_of("frps", **entity).available == approx(80 - 7 - 5)
    assert warns(result_of("frps", capital=50, **entity), "21.00 below what its book assets leave")
    assert not warns(result_of("frps", capital=71, **entity), "what its book assets leave")


def test_given_margins_make_the_ratio_and_the_guarantee_fund():
    result = result_of("frps", given={"margin": {"required": 48, "available": 152, "gains": 18}})
    entity = result.entities["it"]
    assert (entity.ratio, entity.margin.guarantee_fund) == approx((170 / 48, 16))
    assert entity.margin.value_to_holder is None and warns(result, "margin.value_to_holder is null")


def test_an_frps_with_no_business_yet_is_worth_its_capital():
    result = value(document(entities={"it": {"framework": "frps", "capital": 1e7}}), backend="numpy")
    entity = result.entities["it"]
    assert (entity.margin.required, entity.margin.value_to_holder, entity.ratio) == (0, 1e7, None)
    assert warns(result, "its ratio is null")


def test_health_reserves_take_no_four_percent_and_are_not_dropped_silently():
    rows = [{"euro": 100}, {"product": "care", "age": 70, "annuity": 5, "euro": 20}]
    result = result_of("frps", funds={"main": fund(rows, care=CARE)})
    assert result.entities["it"].margin.required == approx(4)
    assert warns(result, "Give requirement.supplementary_margin")


@pytest.mark.parametrize(
    ("framework", "keys", "words"),
    [
        ("solvency2", {"capital": 1}, "`framework` is frps or solvency1"),
        ("solvency2", {"given": {"margin": {"required": 1}}}, "has no margin"),
        ("frps", {"statement": {"life": {"reserves": 1}}}, "`framework` is solvency1"),
        ("frps", {"margin_items": {"development_loans": 1}}, "`framework` is solvency1"),
        ("solvency1", {"stress_tests": {"tec": {10: 0.03}, "tme": 0.03}}, "`framework` is frps"),
        ("frps", {"margin_items": {"gains": 5}}, "gains_approved: true"),
        ("frps", {"requirement": {"unit_charges_fixed": False}}, "Give past_year.unit_expenses"),
        ("frps", {"stress_tests": {"tec": {}, "tme": 0.03}}, "it has no rate"),
        ("frps", {"stress_tests": {"tec": {10: 3.3}, "tme": 0.03}}, "write 3.3%"),
        ("frps", {"stress_tests": {"tec": {20: 0, 21: 0.1}, "tme": 0.03}}, "no curve gives them"),
        ("frps", {"stress_tests": {"tec": {10: 0.03}, "tme": 0.03, "premiums": [1] * 4}}, "last three years"),
        ("solvency1", {"statement": {"capitalisation": {"reserves": 1, "reserves_net": 2}}}, "above reserves"),
        ("solvency1", {"statement": {"life": {"reserve": 1}}}, "reserves"),
        ("solvency1", {"margin_items": {"future_profit": 1}}, "go together"),
        (
            "solvency1",
            {"statement": {"non_life": {"premiums": 1}}, "margin_items": {"liability_gains": 1}},
            "only a life",
        ),
    ],
)
def test_a_key_that_cannot_apply_is_refused(framework, keys, words):
    (fault,) = faults(study(framework, **keys))
    assert words in fault and "entities.it" in fault


def test_long_death_cover_near_its_end_is_not_short_cover():
    def required(seniority):
        cover = {"product": "term", "age": 50, "sum_assured": 1000, "term": 2, "seniority": seniority}
        return margin_of("frps", funds={"f": fund([cover])}).required

    assert [required(seniority) for seniority in (1, 3, 18)] == approx([1, 1.5, 3])
