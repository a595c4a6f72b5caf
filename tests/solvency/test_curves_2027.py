from pytest import approx

from tests.studies import document, value


def revised(**economy):
    return value(document(regime=2027, economy=economy, entities={"vie": {}})).economy


def test_the_curve_and_its_shocks_are_those_of_eiopas_worked_example():
    percents = (2.176, 2.2621, 2.3795, 2.48, 2.569, 2.651, 2.732, 2.8, 2.8631, 2.927, 2.979, 3.027, 3.0779)
    swaps = {**dict(enumerate(percents, start=1)), 15: 3.143, 20: 3.233, 25: 3.25, 30: 3.2431, 40: 3.206, 50: 3.131}
    curve = {"swaps": [{"maturity": m, "rate": rate / 100} for m, rate in swaps.items()], "credit_adjustment": 0.001}
    basic, adjusted = (revised(curve=curve, extrapolation={"ufr": 0.033}, volatility_adjustment=a) for a in (0, 0.0034))
    for found, printed in (
        (basic.curve, (2.076, 3.209, 3.287)),
        (basic.curve_up, (5.482, 4.891, 3.682)),
        (basic.curve_down, (-0.288, 1.105, 2.745)),
        (adjusted.curve, (2.423, 3.560, 3.340)),
    ):
        assert [100 * found[maturity - 1] for maturity in (1, 20, 150)] == approx(printed, abs=0.001)


def test_the_volatility_adjustment_corrects_each_layer_of_the_spread():
    portfolio = {"other": {"weight": 0.5, "spread": 0.03, "long_term_average": 0.012}, "sensitivity_ratio": 0.8}
    corrected = 0.03 - (0.5 * 0.012 + 0.4 * 0.012 + 0.3 * 0.006)
    assert revised(curve=0, reference_portfolio=portfolio).curve[0] == approx(round(0.85 * 0.8 * 0.5 * corrected, 4))


def test_a_curve_derived_from_zero_rates_says_so():
    study = document(economy={"curve": 0.02, "extrapolation": {"ufr": 0.033}}, entities={"vie": {}})
    assert any("derived from zero rates with default weights" in text for text in value(study, regime="both").warnings)
