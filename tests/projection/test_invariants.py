"""What holds for any book in any economy."""

import copy

import numpy as np
import pytest
from hypothesis import given
from pytest import approx

import escompte
from escompte.examples.writing import write_example
from escompte.plan.options import Options
from escompte.plan.plan import Plan
from escompte.plan.tasks import execute
from escompte.projection.bonds import BoughtBonds
from escompte.projection.engine import project
from escompte.projection.runs import Run, Wanted
from gpu_kernels.choice import backend
from tests.projection.books import AMOUNTS, funds, size, the_fund
from tests.studies import fund_of, load, one_fund

HEADLINE = ("best_estimate", "discretionary", "pvfp", "guarantee_cost")


def every_run(study):
    plan, outputs = Plan(load(study), Options()), {}
    for stage in plan.stages(outputs):
        outputs |= {task.id: execute(task, plan.inputs, backend("cpu")) for task in stage}
    return [run for output in outputs.values() for run in output.runs]


def headline(study):
    fund = fund_of(study)
    return np.array([getattr(fund, key) for key in HEADLINE])


@given(funds())
def test_the_books_balance_in_every_scenario_year_and_shock(study):
    assert max(run.imbalance for run in every_run(study)) < 1e-9 * size(study)


def test_the_balance_check_sees_income_that_no_asset_earned(monkeypatch):
    earn = BoughtBonds.earn
    monkeypatch.setattr(BoughtBonds, "earn", lambda *arguments: np.add(earn(*arguments), [[0], [1]]))
    assert fund_of(one_fund([{"euro": 100}], horizon=3)).imbalance == approx(3)


@given(funds(scenarios=0))
def test_nothing_leaks_on_the_certainty_equivalent_under_any_shock(study):
    for run in every_run(study):
        assert run.best_estimate[0] + run.pvfp[0] == approx(run.assets, abs=1e-10 * size(study))


@given(funds())
def test_splitting_and_reordering_rows_changes_nothing(study):
    other = copy.deepcopy(study)
    the_fund(other)["policies"] = [
        {key: value * share if key in (*AMOUNTS, "count") else value for key, value in row.items()}
        for share in (0.3, 0.7)
        for row in reversed(the_fund(study)["policies"])
    ]
    assert headline(other) == approx(headline(study), abs=1e-9 * size(study))


@given(funds())
def test_scaling_all_amounts_scales_the_result(study):
    in_money = (*AMOUNTS, "market_value", "book_value", "nominal", "per_policy", "amount", *range(1, 9))

    def scaled(tree, key=None):
        if isinstance(tree, dict):
            return {name: tree[name] if name == "reinvestment" else scaled(tree[name], name) for name in tree}
        if isinstance(tree, list):
            return [scaled(item) for item in tree]
        return tree * 1000 if tree and (key in in_money or str(key).endswith("_reserve")) else tree

    assert headline(scaled(study)) / 1000 == approx(headline(study), abs=1e-9 * size(study))


@pytest.mark.parametrize(("lapses", "term"), [(0.3, None), (1, None), (0.05, 3)])
def test_a_fund_that_runs_out_of_assets_or_policies_moves_continuously_with_the_shock(lapses, term):
    policy = {"euro": 1000, "profit_share": 0.9, "guaranteed_rate": 0.01, "term": term}
    assets = [{"class": "equity", "market_value": 1400, "book_value": 1000}]
    keys = {"lapses": lapses, "ppb": {6: 50}, "crediting": {"policy": "reserve"}, "dynamic_lapses": "acpr_mid"}
    plan = Plan(load(one_fund([policy], horizon=30, assets=assets, **keys)), Options())
    (fund,), still = plan.funds.values(), plan.scenario_set({})
    # Close in on the steepest step: a slope vanishes with the step, and a jump would not.
    ends = (0, 0.99)
    for _ in range(4):
        falls = np.linspace(*ends, 200)
        runs = [Run(fund.curve, holdings=fund.shocked(np.array([fall]))) for fall in falls]
        steps = np.abs(
            np.diff([run.best_estimate[0] for run in project(backend("cpu"), fund, still, [range(1)], runs, Wanted())])
        )
        ends = falls[steps.argmax() : steps.argmax() + 2]
    assert 0 < steps.max() < 1e-4


@pytest.mark.slow
def test_every_fund_of_the_example_group_leaks_under_a_thousandth_on_five_seeds(tmp_path):
    write_example(tmp_path, "group")
    text = (tmp_path / "study.yaml").read_text()
    for seed, scenarios, most in [(1, 0, 1e-9), *((seed, 1000, 1e-3) for seed in range(1, 6))]:
        (tmp_path / "study.yaml").write_text(text.replace("seed: 1", f"seed: {seed}"))
        result = escompte.run(escompte.load(tmp_path), scenarios=scenarios, only="valuation")
        assert max(abs(fund.leakage) for entity in result.entities.values() for fund in entity.funds.values()) < most


# EIOPA's euro rates at 1, 5, 10, 15 and 20 years, and its UFR.
YEAR_ENDS = {
    2020: ([-0.00623, -0.00558, -0.00367, -0.00174, -0.00093], 0.0375),
    2025: ([0.02076, 0.02479, 0.02863, 0.03107, 0.03209], 0.033),
}


@pytest.mark.parametrize("year", YEAR_ENDS)
def test_the_example_leaks_within_three_standard_errors_on_low_and_high_curves(year, tmp_path):
    rates, ufr = YEAR_ENDS[year]
    write_example(tmp_path, "solo", 100)
    rows = "".join(f"{maturity},{rate}\n" for maturity, rate in zip((1, 5, 10, 15, 20), rates, strict=True))
    (tmp_path / "curve.csv").write_text("maturity,rate\n" + rows)
    (tmp_path / "study.yaml").write_text((tmp_path / "study.yaml").read_text().replace("ufr: 3.3%", f"ufr: {ufr}"))
    study = escompte.load(tmp_path)
    central, fund = (
        escompte.run(study, scenarios=count, only="valuation").entities["vie"].funds["general"] for count in (0, 1000)
    )
    assert abs(central.leakage) < 1e-9
    assert 0 < abs(fund.leakage) < 3 * fund.leakage_standard_error
    assert fund.time_value == approx(fund.best_estimate - central.best_estimate) and fund.time_value > 0
