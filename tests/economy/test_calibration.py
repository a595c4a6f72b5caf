"""Quotes come from QuantLib's prices under known parameters, which calibration must find again."""

import numpy as np
import QuantLib as ql  # noqa: N813
from pytest import approx

from escompte.economy.curves import discount_factors
from escompte.economy.hull_white import Dynamics
from tests.economy import quantlib
from tests.studies import document, faults, value

TRUE = Dynamics(0.06, 0.009, 0.21, 0, 0.3, 0, 0)
CURVE = np.full(150, 0.02)
FACTORS = discount_factors(CURVE)


def swaptions():
    rows = []
    for expiry, tenor in [(1, 5), (5, 5), (5, 20), (10, 10), (20, 10)]:
        price = quantlib.payer_swaption(CURVE, TRUE, expiry, tenor, 0.02)
        annuity = FACTORS[expiry + 1 : expiry + tenor + 1].sum()
        rows.append({"expiry": expiry, "tenor": tenor, "volatility": price / annuity * (2 * np.pi / expiry) ** 0.5})
    return rows


def equity_options():
    def implied(years):
        forward, price = 1 / FACTORS[years], quantlib.put(CURVE, TRUE, years, 1.0)
        return ql.blackFormulaImpliedStdDev(ql.Option.Put, 1.0, forward, price, FACTORS[years]) / years**0.5

    return [{"maturity": years, "volatility": implied(years)} for years in (1, 5, 15)]


def study(calibration, **economy):
    return document(economy={"curve": 0.02, "calibration": calibration, **economy}, entities={"vie": {}})


def test_swaptions_and_equity_options_give_back_the_known_parameters():
    quotes = {"swaptions": swaptions(), "equity_options": equity_options()}
    economy = value(study(quotes, correlations={"rates_equity": 0.3})).economy
    assert economy.parameters == approx(vars(TRUE), rel=1e-4)
    assert max(economy.calibration_errors.values()) < 1e-5


def test_a_written_parameter_is_kept_and_the_misfit_is_reported():
    economy = value(study({"swaptions": swaptions()}, rates={"mean_reversion": 0.01})).economy
    assert economy.parameters["mean_reversion"] == 0.01 and economy.calibration_errors["swaptions"] > 1e-4


def test_histories_give_back_volatilities_and_correlations():
    correlations = np.array([[1, 0.2, -0.3], [0.2, 1, 0.5], [-0.3, 0.5, 1]])
    moves = np.random.default_rng(1).multivariate_normal(np.zeros(3), correlations, 4000) * [1e-4, 0.1, 0.04]
    rows = [{"rate": r, "equity": np.exp(e), "property": np.exp(p)} for r, e, p in np.cumsum(moves, axis=0).tolist()]
    found = value(study({"history": rows, "periods_a_year": 4})).economy.parameters
    assert (found["equity_volatility"], found["property_volatility"]) == approx((0.2, 0.08), rel=0.04)
    assert (found["rates_equity"], found["rates_property"], found["equity_property"]) == approx(
        (0.2, -0.3, 0.5), abs=0.04
    )


def test_quotes_that_cannot_fix_the_parameters_are_refused():
    assert "cannot fix two parameters" in faults(study({"swaptions": swaptions()[:1]}))[0]
    assert "too short" in faults(study({"history": [{"property": 100}, {"property": 103}]}))[0]
