"""What holds for any book in any economy."""

import copy

import pytest
from hypothesis import given
from pytest import approx

import escompte
from escompte.examples.writing import write_example
from escompte.plan.options import Options
from escompte.plan.plan import Plan
from escompte.plan.tasks import execute
from escompte.projection.bonds import Bonds
from gpu_kernels.choice import backend
from tests.projection.books import funds
from tests.studies import fund_of, load, one_fund


def every_run(study):
    plan, outputs = Plan(load(study), Options()), {}
    for stage in plan.stages(outputs):
        outputs |= {task.id: execute(task, plan.inputs, backend("cpu")) for task in stage}
    return [run for output in outputs.values() for run in output.runs]


def size(study):
    fund = study["entities"]["vie"]["funds"]["general"]
    return sum(
        row.get(key, 0) for row in fund["policies"] + fund["assets"] for key in ("euro", "units", "market_value")
    )


@given(funds())
def test_the_books_balance_in_every_scenario_year_and_shock(study):
    assert max(run.imbalance for run in every_run(study)) < 1e-10 * size(study)


def test_the_balance_check_sees_income_that_no_asset_earned(monkeypatch):
    earn = Bonds.earn
    monkeypatch.setattr(
        Bonds, "earn", lambda bonds, *more: tuple(map(sum, zip(earn(bonds, *more), (0, 1), strict=True)))
    )
    assert fund_of(one_fund([{"euro": 100}], horizon=3)).imbalance == approx(3)


@given(funds(scenarios=0))
def test_nothing_leaks_on_the_certainty_equivalent_under_any_shock(study):
    for run in every_run(study):
        assert run.best_estimate[0] + run.pvfp[0] == approx(run.assets, abs=1e-10 * size(study))


@given(funds())
def test_homogeneous_groups_add_up_to_the_fund(study):
    probes = [run for run in every_run(study) if len(run.by_group)]
    assert probes
    for run in probes:
        assert run.by_group.sum() == approx(run.best_estimate.mean(), abs=1e-10 * size(study))


@given(funds())
def test_splitting_and_reordering_rows_changes_nothing(study):
    other = copy.deepcopy(study)
    fund = other["entities"]["vie"]["funds"]["general"]
    amounts = ("count", "euro", "units", "premium")
    fund["policies"] = [
        {key: value * share if key in amounts else value for key, value in row.items()}
        for share in (0.3, 0.7)
        for row in reversed(fund["policies"])
    ]
    found, wanted = fund_of(other), fund_of(study)
    for key in ("best_estimate", "discretionary", "pvfp"):
        assert getattr(found, key) == approx(getattr(wanted, key), abs=1e-9 * size(study))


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
