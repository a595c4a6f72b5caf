import os
import re
import subprocess
import sys
from unittest.mock import patch

import pytest
from hypothesis import given, settings

import escompte
from escompte.book import kinds
from escompte.book.kinds import FEWEST_POINTS, kinds_of
from escompte.plan.options import Options
from escompte.plan.plan import Plan
from gpu_kernels import cell, cpu_cache, deferred, tracer
from gpu_kernels.compounding import compounded
from gpu_kernels.cpu_source import cpu_source
from gpu_kernels.factoring import Level, factored
from tests.projection.books import figures, funds
from tests.studies import VOLATILE, assert_agree, load, one_fund, value


def test_cpu_and_numpy_agree_on_the_example_group(short_group, short_group_on_numpy):
    assert_agree(escompte.run(short_group, scenarios=3, backend="cpu"), short_group_on_numpy, 1e-11)


@pytest.mark.parametrize(("rows", "scenarios"), [(1, 1), (128, 8), (129, 9), (300, 23)])
def test_part_filled_tiles_and_packs_lose_no_cell(rows, scenarios):
    policies = [{"euro": 100 + row, "units": row, "profit_share": 0.9} for row in range(rows)]
    study = one_fund(policies, horizon=4, lapses=0.1, economy={**VOLATILE, "scenarios": scenarios})
    assert_agree(value(study, backend="cpu", compress=False), value(study, backend="numpy", compress=False), 1e-11)


def test_amounts_that_are_worked_out_agree_with_those_that_numpy_carries_under_every_shock(monkeypatch):
    monkeypatch.setattr(kinds, "FEWEST_POINTS", 1)
    rows = [
        {"euro": 100, "term": 4, "guaranteed_rate": 0.02},
        {"euro": 70, "units": 50},
        {"units": 80, "death_floor": 90, "maturity_floor": 85, "term": 6},
        {"euro": 60, "units": 20, "premium": 5, "premium_years": 3, "unit_share": 0},
    ]
    rules = {"mortality": 0.03, "lapses": 0.05, "dynamic_lapses": "acpr_max", "ppb": {2: 9}, "social_charges": 0.17}
    study = one_fund([{**row, "profit_share": 0.9} for row in rows], economy={**VOLATILE, "scenarios": 8}, **rules)
    assert_agree(value(study, backend="cpu", compress=False), value(study, backend="numpy", compress=False), 1e-11)


@pytest.mark.slow
@settings(max_examples=6)
@given(funds(scenarios=8))
def test_cpu_and_numpy_agree_on_any_book(study):
    with patch.object(deferred, "FEWEST_VALUES", 0):
        assert_agree(*(figures(value(study, backend=name, compress=False)) for name in ("cpu", "numpy")), 1e-10)


def plain_savings():
    (kind,), _ = kinds_of(next(iter(Plan(load(one_fund([{"euro": 1}])), Options()).funds.values())).book)
    return kind


def test_a_book_of_plain_savings_pays_for_no_other_product():
    kind = plain_savings()
    assert (
        len(tracer.trace(kind).state) == 4 and len(tracer.trace(kind).operations) < len(tracer.trace().operations) / 2
    )


def test_only_amounts_that_nothing_is_paid_into_leave_the_state():
    def carried(*products):
        rows = [row for product in products for row in [product] * FEWEST_POINTS]
        (fund,) = Plan(load(one_fund(rows, lapses=0.1)), Options(compress=False)).funds.values()
        return [list(compounded(kind).inputs["state"].values()) for kind in kinds_of(fund.book)[0]]

    assert carried({"euro": 1, "units": 1}) == [["state_in_force"]]
    paying = {"euro": 1, "units": 1, "premium": 1, "premium_years": 3, "unit_share": 0}
    assert carried(paying) == [["state_in_force", "state_euro", "state_guaranteed"]]
    assert compounded(tracer.EVERYTHING) == tracer.trace()


def test_the_loop_really_is_vectorised():
    formula = tracer.trace(plain_savings())
    assembly = cpu_cache.processor().emit_assembly(cpu_cache.compiled(cpu_source(formula), "step"))
    products = sum(operation.verb == "multiply" for operation in factored(formula).operations[Level.CELL])
    assert len(re.findall(r"(?:mul|fmadd\d+)pd|fm(?:ul|la)\S*\s+v\d+", assembly)) >= products > 3


def test_a_formula_that_branches_on_a_value_is_refused(monkeypatch):
    monkeypatch.setattr(cell, "step", lambda xp, state, **_: state.euro or state.units)
    with pytest.raises(TypeError, match="may not branch"):
        tracer.trace.__wrapped__()


@pytest.mark.slow
def test_loops_are_compiled_once_again_if_damaged_and_even_with_nowhere_to_cache_them(tmp_path):
    def starts_numba(cache):
        code = (
            "import sys; from tests.studies import one_fund, value;"
            "fund = value(one_fund([{'euro': 100}]), backend='cpu', only='valuation').entities['vie'].funds['general'];"
            "assert 0 < fund.best_estimate <= 100; print('numba' in sys.modules)"
        )
        environment = {**os.environ, "XDG_CACHE_HOME": str(cache)}
        return subprocess.check_output([sys.executable, "-c", code], env=environment, text=True) == "True\n"

    assert starts_numba(tmp_path) and not starts_numba(tmp_path)
    (damaged,) = tmp_path.glob("escompte/step_tiles-*")
    damaged.write_bytes(damaged.read_bytes()[:-9])
    assert starts_numba(tmp_path)
    assert starts_numba(damaged)
