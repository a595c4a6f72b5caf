"""Our own scenarios, written out as a user's table, must value a fund as they do."""

import numpy as np
import pytest

import escompte
from escompte.economy import scenarios
from escompte.projection.market import Market
from escompte.projection.runs import Run
from escompte.study.dynamics import dynamics_of
from tests.studies import VOLATILE, assert_agree, faults, load, one_fund, value

COUNT, HORIZON = 12, 6
POLICIES = [{"euro": 1000, "units": 300, "profit_share": 0.9, "guaranteed_rate": 0.015}]


def study(**economy):
    keys = {"lapses": 0.1, "dynamic_lapses": "acpr_mid", "target_mix": {"bond": 0.7, "equity": 0.2, "property": 0.1}}
    return one_fund(POLICIES, horizon=HORIZON, economy={**VOLATILE, "scenarios": COUNT, **economy}, **keys)


@pytest.fixture(scope="module")
def rows():
    loaded = load(study())
    measured = scenarios.measure(scenarios.Generator(dynamics_of(loaded.economy), 1, COUNT, HORIZON, 10))
    market = Market(np, measured, measured.block(0, COUNT), [Run(loaded.curves.basic)], [10] * (HORIZON + 1))
    equity, offices = np.full((2, COUNT), 100.0)
    columns = [(np.ones(COUNT), equity, offices, *np.full((10, COUNT), 0.02))]
    for year in market.years():
        equity, offices = equity * year.equity_growth, offices * year.property_growth
        columns.append((year.closing_deflator, equity, offices, *year.closing_prices ** (-1 / np.c_[1:11]) - 1))
    names = ["deflator", "equity", "property", *(f"rate_{term}" for term in range(1, 11))]
    return [
        {"scenario": s + 1, "year": year, **{name: values[s] for name, values in zip(names, line, strict=True)}}
        for s in range(COUNT)
        for year, line in enumerate(columns)
    ]


def test_a_table_gives_the_same_figures_under_every_shock_and_has_its_martingale_tests(rows):
    from_table, ours = value(study(scenario_table=rows, scenarios=None)), value(study())
    assert_agree({"entities": from_table.to_dict()["entities"]}, {"entities": ours.to_dict()["entities"]}, 1e-9)
    assert from_table.economy.martingale["bond"].mean == pytest.approx([1] * HORIZON)


def test_a_table_fitted_to_another_curve_is_warned_of_unless_it_is_rescaled(rows):
    as_it_is, rescaled = (value(study(scenario_table=rows, curve=0.05, rescale=choice)) for choice in (None, True))
    assert any("martingale test is off" in warning for warning in as_it_is.warnings)
    leaks = [abs(result.entities["vie"].funds["general"].leakage) for result in (as_it_is, rescaled)]
    assert leaks[1] < 0.01 < leaks[0]


def test_a_table_with_a_hole_or_too_few_scenarios_is_refused(rows):
    assert "scenario 1 has no year 3" in faults(study(scenario_table=rows[:3] + rows[4:]))[0]
    assert "already has a row" in faults(study(scenario_table=rows + rows[:1]))[0]
    with pytest.raises(escompte.UsageError, match="table has 12"):
        value(study(scenario_table=rows), scenarios=13)
