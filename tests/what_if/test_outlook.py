"""Ageing along a real-world path."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import escompte
from escompte.figures.decisions import GROUP
from tests.projection import books
from tests.studies import one_fund
from tests.what_if.support import aged, group, refusal, run


def valued(end):
    return escompte.run(end.study, backend="numpy", only="valuation").entities["vie"]


def net_assets(entity):
    return entity.balance_sheet.assets - entity.balance_sheet.best_estimate


def without_options(study):
    """Policyholders get what is guaranteed, whatever the assets earn."""
    fund = books.the_fund(study)
    fund |= {"dynamic_lapses": "none", "unit_lapses": None, "switches": None, "crediting": {"legal_minimum": False}}
    fund |= {"revaluation_fund": None, "expenses": fund["expenses"] | {"on_assets": 0}}
    for row in fund["policies"]:
        row |= dict.fromkeys(("profit_share", "crediting", "death_floor", "maturity_floor"))
        # A premium buys cover at a price that is shared with the widowed, whom ageing tells apart.
        row |= {"premium": None} if row.get("product") == "deferred_annuity" and row["reversion"] else {}
    return study | {"horizon": study["horizon"] + 2, "regime": 2016}


@pytest.mark.slow
@settings(max_examples=15)
@given(books.funds(scenarios=0).map(without_options), st.lists(books.assets, min_size=1, max_size=3))
def test_ageing_a_book_with_no_options_along_the_certainty_equivalent_keeps_its_value(study, own_assets):
    study["entities"]["vie"]["assets"] = own_assets
    ends = aged(study, years=2)
    values, curve = [net_assets(valued(end)) for end in ends], ends[0].study.curves.adjusted
    discounted = [values[1] / (1 + curve[0]), values[2] / (1 + curve[1]) ** 2]
    assert discounted == pytest.approx([values[0]] * 2, abs=1e-9 * books.size(study))


def in_whole_years(study):
    fund = books.the_fund(study)
    fund["crediting"]["target"] = 0.03
    for line in fund["assets"]:
        line |= {"maturity": np.ceil(line["maturity"])} if "maturity" in line else {}
    for row in fund["policies"]:
        row |= {"premium": None} if row.get("product") == "deferred_annuity" and row["reversion"] else {}
    study["economy"]["curve"] = [point | {"rate": abs(point["rate"])} for point in study["economy"]["curve"]]
    return study | {"horizon": study["horizon"] + 2}


@settings(max_examples=8)
@given(books.funds(scenarios=0).map(in_whole_years))
def test_an_aged_fund_goes_on_with_the_accounts_that_its_projection_foresaw(study):
    now, later = (valued(end).funds for end in aged(study))
    for line in ("profit", "provisions", "units", "ppb", "book_assets") if later else ():
        foreseen, found = (getattr(funds["general"].accounts, line) for funds in (now, later))
        assert found == pytest.approx(foreseen[1:], abs=1e-8 * books.size(study)), line


def cash_only(rate=0.04, **outlook):
    entity = {"tax_rate": 0.25, "assets": [{"class": "cash", "market_value": 1000}]}
    return one_fund([{"euro": 0}], economy={"curve": rate}, entity=entity, top={"outlook": {"years": 2, **outlook}})


def test_profit_is_taxed_and_a_share_of_the_rest_is_paid_out():
    years = run(cash_only(dividends={"vie": "50%"})).decisions.outlook.paths["central"]
    assert [year.date.isoformat() for year in years] == ["2025-12-31", "2026-12-31", "2027-12-31"]
    assert [years[1].profit["vie"], years[1].tax["vie"], years[1].dividends["vie"]] == pytest.approx([40, 10, 15])
    assert [year.holders["vie"].own_funds for year in years] == pytest.approx([1000, 1015, 1015 * 1.015])


def test_a_loss_is_set_off_against_later_profits():
    sale = {"fund": "vie/general", "policies": [{"euro": 1000, "term": 1}], "acquisition_cost": "10%"}
    study = cash_only(new_business=[sale], paths={"once": [{"year": 2, "new_business": 0}]})
    _, first, second = aged(study, 2)
    assert (first.profit["vie"], first.tax["vie"]) == pytest.approx((40 - 100, 0))
    assert second.profit["vie"] == pytest.approx(0.04 * (940 + 1000))
    assert second.tax["vie"] == pytest.approx(0.25 * (second.profit["vie"] - 60))


def test_new_business_grows_and_brings_its_own_assets():
    sale = {"fund": "vie/general", "policies": [{"euro": 100, "units": 50}], "growth": "10%"}
    fund = aged(cash_only(rate=0, new_business=[sale]))[-1].study.entities["vie"].funds["general"]
    assert (fund.policies.euro.sum(), fund.policies.units.sum()) == pytest.approx((210, 105))
    assert fund.assets.market_value.sum() == pytest.approx(210)


def test_a_path_moves_the_market_in_its_year_and_a_shift_lasts():
    own = [
        {"class": "equity", "market_value": 100},
        {"class": "bond", "market_value": 100, "nominal": 100, "maturity": 5},
    ]
    study = cash_only(rate=0.02, equity_premium="3%", paths={"crash": {"equity_move": "-30%", "curve_shift": "1%"}})
    study["entities"]["vie"] |= {"assets": own, "tax_rate": 0}
    last = aged(study)[-1].study
    assert last.curves.adjusted[:30] == pytest.approx(0.03)
    bond, equity = (
        last.entities["vie"].assets.market_value[last.entities["vie"].assets.asset_class == k] for k in (0, 1)
    )
    assert equity.sum() == pytest.approx(100 * 1.05 * 0.7 * 1.06)
    assert bond.sum() == pytest.approx(100 * 1.02**5 / 1.03**3)


def test_a_breach_of_appetite_is_told_and_paths_share_their_common_years():
    paths = {"crash": [{"year": 2, "equity_move": "-60%", "spread_shift": "4%"}]}
    result = run(group(outlook={"years": 2, "paths": paths, "appetite": {"group": "250%"}, "dividends": {"fille": 1}}))
    central, crash = result.decisions.outlook.paths.values()
    assert central[0].holders[GROUP].ratio == result.group.ratio
    assert central[:2] == crash[:2]
    assert crash[2].holders[GROUP].own_funds < central[2].holders[GROUP].own_funds
    for year in (*central, *crash):
        assert (GROUP in year.breaches) == (year.holders[GROUP].ratio < 2.5)
    assert GROUP in crash[2].breaches
    assert any("on the path crash, the ratio of the group is below 250%" in text for text in result.warnings)
    assert len(result.table("outlook")) == 2 * 3 * 3


@pytest.mark.parametrize(
    ("outlook", "said"),
    [
        ({"years": 11}, "outlook.years: 11 is out of range"),
        ({"years": 8}, "Lengthen `horizon`"),
        ({"years": 2, "paths": {"late": {"year": 3}}}, "goes to year 3"),
        ({"appetite": {"file": 1.5}}, "Did you mean 'fille'?"),
        ({"new_business": [{"fund": "vie/generl", "policies": []}]}, "Did you mean 'general'?"),
        ({"new_business": [{"fund": "vie/general", "policies": [{"euro": -1}]}]}, "new_business[1].policies[1].euro"),
    ],
)
def test_an_outlook_that_cannot_be_followed_is_refused(outlook, said):
    assert said in refusal(group(outlook=outlook))
