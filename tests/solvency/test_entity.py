import pytest
from pytest import approx

from tests.solvency.entities import SAVER
from tests.studies import document, one_fund, value


def life_charge(mass_lapse, catastrophe):
    return (mass_lapse**2 + catastrophe**2 + 0.5 * mass_lapse * catastrophe) ** 0.5


def from_given(unit=1, **given):
    return value(document(unit=unit, entities={"vie": {"tax_rate": 0.25, "given": given}}))


def entity_of(result):
    return result.entities["vie"]


def test_a_published_basic_scr_is_reproduced():
    """Groupama Assicurazioni's solvency report for 2024, in thousands of euros."""
    modules = {"market": 249_791, "default": 46_156, "life": 50_376, "health": 48_746, "non_life": 278_151}
    gross = {module: {"total": charge} for module, charge in modules.items()}
    scr = entity_of(
        from_given(1000, scr={"gross": gross, "operational": 58_031, "lac_tp": -8899, "lac_dt": -69_933})
    ).scr
    assert (scr.gross.diversification, scr.total) == approx((-208_413, 444_007), abs=2)
    assert scr.net == scr.gross


@pytest.mark.parametrize(("net_up", "interest", "correlation"), [(50, 60, 0), (10, 90, 0.5)])
def test_the_rate_scenario_is_chosen_on_net_losses_and_sets_the_correlation(net_up, interest, correlation):
    gross = {"market": {"interest_up": 60, "interest_down": 90, "property": 100}}
    net = {"market": {"interest_up": net_up, "interest_down": 20}}
    market = entity_of(from_given(scr={"gross": gross, "net": net})).scr.gross.market
    assert market.interest == interest
    assert market.total == approx((interest**2 + 100**2 + 2 * correlation * interest * 100) ** 0.5)


def test_life_risks_follow_the_matrix_of_article_136():
    risks = {
        "mortality": 1,
        "longevity": 2,
        "disability": 3,
        "expenses": 4,
        "revision": 5,
        "lapse": 6,
        "catastrophe": 7,
    }
    cross = 0.25 * (-2 + 3 + 4 + 7 + 8 + 10 + 12 + 21 + 28 + 42) + 0.5 * (12 + 20 + 24)
    assert entity_of(from_given(scr={"gross": {"life": risks}})).scr.gross.life.total == approx(
        (140 + 2 * cross) ** 0.5
    )


@pytest.mark.parametrize(("discretionary", "absorbed"), [(500, -70), (30, -30)])
def test_provisions_absorb_no_more_than_the_discretionary_benefits(discretionary, absorbed):
    scr = {"gross": {"basic": 100}, "net": {"basic": 30}}
    assert entity_of(from_given(scr=scr, balance_sheet={"discretionary": discretionary})).scr.lac_tp == absorbed


@pytest.mark.parametrize(("tax", "absorbed"), [(100, -27.5), (10, -10), (-40, 0)])
def test_taxes_absorb_no_more_than_the_deferred_liability(tax, absorbed):
    scr = entity_of(
        from_given(scr={"gross": {"basic": 100}, "operational": 10}, balance_sheet={"net_deferred_tax": tax})
    ).scr
    assert (scr.lac_dt, scr.total) == approx((absorbed, 110 + absorbed))


@pytest.mark.parametrize(
    ("past", "wanted"),
    [
        ({}, 0.0045 * 902.5),
        ({"euro_premiums": 200, "euro_premiums_before": 150, "unit_expenses": 8}, 0.04 * 220 + 2),
        ({"euro_premiums": 9000}, 0.3 * life_charge(0.4 * 97.5, 0.0015 * 47.5)),
    ],
)
def test_operational_risk_takes_the_larger_base_up_to_its_cap(past, wanted):
    study = one_fund([SAVER, {"units": 5000}], economy={"curve": 0}, unit_mix={"cash": 1}, entity={"past_year": past})
    assert entity_of(value(study)).scr.operational == approx(wanted)


def test_the_balance_sheet_runs_from_the_risk_margin_through_tax_to_the_ratio():
    own = [{"class": "cash", "market_value": 300}]
    entity = entity_of(value(one_fund([SAVER], entity={"tax_rate": 0.25, "assets": own, "other_liabilities": 40})))
    best_estimate = 902.5 / 1.02**2
    capital = life_charge(0.4 * (1000 - best_estimate), 0.0015 * (950 / 1.02 - best_estimate)) + 0.0045 * best_estimate
    margin = 0.06 * capital * (1 / 1.02 + 1.02 / 1.02**2)
    tax = 0.25 * (1000 - best_estimate - margin)
    sheet = entity.balance_sheet
    assert (sheet.assets, sheet.risk_margin, sheet.net_deferred_tax) == approx((1300, margin, tax))
    assert entity.own_funds.total == sheet.excess == approx(1300 - best_estimate - margin - tax - 40)
    assert entity.ratio == approx(sheet.excess / entity.scr.total)


def test_a_deferred_tax_asset_is_reported_but_not_counted():
    sheet = entity_of(value(one_fund([{**SAVER, "guaranteed_rate": 0.08}], entity={"tax_rate": 0.25}))).balance_sheet
    assert sheet.net_deferred_tax < 0
    assert sheet.excess == approx(sheet.assets - sheet.best_estimate - sheet.risk_margin)


def test_a_negative_best_estimate_still_has_a_positive_risk_margin():
    result = value(one_fund([{"premium": 100, "premium_years": 9, "premium_load": 0.1}], lapses=0.1))
    sheet = entity_of(result).balance_sheet
    assert sheet.best_estimate < 0 < sheet.risk_margin
    assert any("risk margin follows" in warning for warning in result.warnings)


def test_lower_tiers_count_up_to_their_limits():
    tiers = {"tier1": 400, "tier1_restricted": 130, "tier2": 20, "tier3": 90}
    entity = entity_of(from_given(scr={"total": 400}, own_funds=tiers))
    assert (entity.own_funds.total, entity.own_funds.eligible_scr) == approx((640, 400 + 100 + 50 + 60))
    assert entity_of(from_given(scr={"total": 400}, own_funds={**tiers, "tier2": 300})).ratio == approx(700 / 400)


def test_a_given_figure_replaces_a_computed_one_and_all_downstream_follows():
    given = {"funds": {"general": {"best_estimate": 700}}, "scr": {"gross": {"market": {"spread": 500}}}}
    result = value(one_fund([SAVER], entity={"given": given}))
    entity = entity_of(result)
    assert entity.balance_sheet.best_estimate == entity.funds["general"].guaranteed == 700
    assert entity.scr.net.market.total > 500
    assert set(result.given) == {"entities.vie.funds.general.best_estimate", "entities.vie.scr.gross.market.spread"}


def test_what_cannot_be_computed_is_null_with_a_warning():
    result = from_given(scr={"gross": {"basic": 10}})
    assert entity_of(result).own_funds.total is None and entity_of(result).ratio is None
    assert any("ratio is null" in warning for warning in result.warnings)
    unshocked = value(one_fund([SAVER]), only="valuation")
    assert entity_of(unshocked).scr.total is None and entity_of(unshocked).own_funds.total is None
    assert any("No shock was run" in warning for warning in unshocked.warnings)


def test_a_balance_sheet_given_in_part_makes_no_silent_zero():
    assert entity_of(from_given(balance_sheet={"assets": 1000}, scr={"total": 100})).ratio is None
    assets = [{"class": "property", "market_value": 1000, "book_value": 900}]
    entity = {"assets": assets, "tax_rate": 0.25, "given": {"balance_sheet": {"best_estimate": 700}}}
    result = value(document(entities={"vie": entity}))
    assert entity_of(result).balance_sheet.net_deferred_tax == 25
    assert any("without balance_sheet.risk_margin" in warning for warning in result.warnings)
    unshocked = value(one_fund([SAVER], entity={"given": {"scr": {"gross": {"basic": 50}}}}), only="valuation")
    assert entity_of(unshocked).balance_sheet.risk_margin is None


@pytest.mark.parametrize(
    ("given", "warning"),
    [
        ({"scr": {"gross": {"basic": 100}, "lac_tp": -150}}, "its SCR is zero, so its ratio is null. Check its given"),
        ({"own_funds": {"total": 400, "tier1": 300}}, "its tiers add up to 300.00"),
        ({"own_funds": {"total": 10, "tier2": 300}}, "leaves tier 1 negative"),
    ],
)
def test_given_figures_that_cannot_all_be_right_get_a_warning(given, warning):
    assert any(warning in text for text in from_given(**given).warnings)


def test_a_negative_input_of_the_mcr_counts_as_zero():
    given = from_given(scr={"total": 100}, mcr={"inputs": {"guaranteed": 1000, "other": -500}})
    assert entity_of(given).mcr.linear == approx(37)
