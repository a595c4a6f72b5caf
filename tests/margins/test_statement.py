"""Statement C6, worked line by line. Amounts are in millions."""

import re
from pathlib import Path

import pytest
from pytest import approx

import escompte
from escompte.reports.tables import TABLES
from tests.margins.entities import equity, fund, lines, margin_of, result_of, warns
from tests.studies import CARE

NON_LIFE = {"premiums": 30, "claims_gross": 20, "claims_net": 16}


@pytest.mark.parametrize(("paid", "higher"), [(21, 1.8 + 0.16 * 20), (72, 1.82 + 0.23 * 18)])
def test_statement_a_takes_the_higher_result(paid, higher):
    business = {**NON_LIFE, "claims_paid_3_years": paid, "reserves_closing": 13, "reserves_opening": 10}
    margin = margin_of("solvency1", statement={"non_life": business})
    assert (margin.required, margin.guarantee_fund) == approx((0.8 * higher, 0.8 * higher / 3))


def test_statement_b_adds_its_six_titles():
    statement = {
        "life": {"reserves": 100, "reserves_net": 90, "at_risk": 200, "at_risk_term_5": 400, "at_risk_term_3": 900}
        | {"at_risk_net": 300},
        "supplementary": {"premiums": 5, "claims_gross": 4, "claims_net": 1},
        "capitalisation": {"reserves": 50, "reserves_net": 10},
        "unit_linked": {"with_risk": 20, "without_risk": 80, "reserves_net": 95, "at_risk": 10, "at_risk_net": 7},
        "collective_funds": {"with_risk": 5, "without_risk": 30},
        "points_schemes": {"special_reserve": 40, "theoretical_reserve": 45},
    }
    results = {
        "i_first": 4 * 0.9,
        "i_second": (0.6 + 0.6 + 0.9) * 0.5,
        "ii": 0.9 * 0.5,
        "iii": 2 * 0.85,
        "iv_first": (0.8 + 0.8) * 0.95,
        "iv_second": 0.03 * 0.7,
        "v": 0.2 + 0.3,
        "vi": 1.6,
    }
    margin = margin_of("solvency1", statement=statement)
    found, required = lines(margin), sum(results.values())
    assert {title: found[f"statement_b.title_{title}"] for title in results} == approx(results)
    assert (margin.required, margin.guarantee_fund) == approx((required, required / 3))
    assert found["statement_b.in_items_a"] == approx(required / 6)


def test_amounts_come_from_the_funds_unless_they_are_typed():
    rows = [
        {"euro": 100, "units": 50},
        {"units": 20, "death_floor": 30},
        {"product": "term", "age": 40, "sum_assured": 1000, "term": 2},
    ]
    funds, others = {"main": fund(rows)}, 0.5 + 0.8 + 0.03 + 1
    assert margin_of("solvency1", funds=funds).required == approx(4 + others)
    assert margin_of("solvency1", funds=funds, statement={"life": {"reserves_net": 90}}).required == approx(
        3.6 + others
    )
    assert margin_of("solvency1", funds=funds, statement={"life": {"reserves": 200}}).required == approx(8 + others)
    assert warns(result_of("solvency1", funds=funds, statement={"life": {"reserves_net": 101}}), "above its gross")


def test_a_fund_of_health_rows_alone_makes_no_life_institution():
    care = fund([{"product": "care", "age": 70, "annuity": 5}], care=CARE)
    entity = {"statement": {"non_life": NON_LIFE}, "margin_items": {"liability_gains": 1}, "funds": {"main": care}}
    result = result_of("solvency1", capital=9, **entity)
    margin = result.entities["it"].margin
    assert (margin.guarantee_fund, margin.available) == approx((4 / 3, 9)) and warns(result, "no life business")


def test_thresholds_are_settings_and_the_old_ones_bring_a_warning():
    statement = {"non_life": NON_LIFE, "life": {"reserves": 10}}
    old = result_of("solvency1", statement=statement)
    assert old.entities["it"].margin.guarantee_fund == approx(4 / 3 + 0.6) and warns(old, "later law raised them")
    thresholds = {"premium_band": 61.3, "claims_band": 42.9, "non_life_floor": 1.9, "life_floor": 2.8}
    new = result_of("solvency1", statement={**statement, "thresholds": thresholds})
    margin = new.entities["it"].margin
    assert (margin.required, margin.guarantee_fund) == approx((0.18 * 30 * 0.8 + 0.4, 1.9 + 2.8))
    assert not warns(new, "later law raised them")


@pytest.mark.parametrize(
    ("perpetual", "dated", "admitted"), [(5, 5, 10), (0, 90, 20), (30, 90, 60), (15, 90, 40), (90, 0, 60)]
)
def test_items_and_the_limits_on_debt(perpetual, dated, admitted):
    """The other items come to 60: half of a total of 120, or three quarters of one of 80."""
    items = {"establishment_loan": 8, "development_loans": 3, "reserves": 10, "retained_earnings": -2, "intangibles": 1}
    items |= {"future_profit": 3, "future_years": 14, "liability_gains": 2}
    entity = result_of(
        "solvency1",
        capital=20,
        margin_items={**items, "perpetual_debt": perpetual, "dated_debt": dated},
        funds={"main": fund([{"euro": 100}], capitalisation_reserve=4, assets=[equity(104, 109)])},
    ).entities["it"]
    found = lines(entity.margin)
    assert (found["items.debt"], found["items.total_b"], entity.margin.gains) == approx((admitted, 15, 5))
    assert (found["items.in_books"], found["items.total"]) == approx((38 + admitted, 60 + admitted))
    assert entity.ratio == approx((60 + admitted) / 4)


def test_future_profits_cannot_stand_in_for_items_a():
    entity = {"margin_items": {"future_profit": 2, "future_years": 10}, "statement": {"life": {"reserves": 150}}}
    assert warns(result_of("solvency1", capital=0.9, **entity), "items A do not cover")
    assert not warns(result_of("solvency1", capital=1.1, **entity), "items A do not cover")


def test_what_is_not_stated_is_null_and_not_zero():
    result = result_of("solvency1", statement={"non_life": NON_LIFE})
    assert result.entities["it"].ratio is None and warns(result, "margin.available is null")
    result = result_of("solvency1", capital=5)
    assert result.entities["it"].ratio is None and warns(result, "margin.required is null")


def test_the_manual_s_examples_run_and_fill_their_sheets(tmp_path):
    results = []
    for example in re.findall(r"```yaml\n(.*?)```", (Path(__file__).parents[2] / "docs/margins.md").read_text(), re.S):
        (tmp_path / "study.yaml").write_text(example)
        results.append(escompte.run(escompte.load(tmp_path), backend="numpy"))
    frps, institution = results

    by_year = TABLES["stress_tests"](frps)
    last = dict(zip(by_year.columns, by_year.rows[-1], strict=True))
    assert (len(by_year.rows), last["case"], last["year"]) == (40, "lower_mortality", 10)
    assert last["ratio"] == approx((last["available"] + last["gains"]) / last["required"])

    rows = TABLES["statement_c6"](institution).rows
    titles = [part.split()[2].rstrip(":") for part in dict.fromkeys(row[1] for row in rows) if "Title" in part]
    assert titles == ["I", "II", "III", "IV", "V", "VI"]
    assert {row[4]: row[3] for row in rows}["margin.required"] == approx(0.26 * 3200 * 0.8 + 480 + 54)
    assert not TABLES["statement_c6"](frps).rows and not TABLES["frps_margin"](institution).rows
    assert institution.workings["entities.prevoyance.margin.life.result"].formula.endswith("× with_risk_rate")
