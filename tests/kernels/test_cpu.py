import os
import re
import subprocess
import sys

import pytest

import escompte
from escompte.book.kinds import kinds_of
from escompte.plan.options import Options
from escompte.plan.plan import Plan
from gpu_kernels import cell, tracer
from gpu_kernels.cpu_source import cpu_source
from tests.studies import VOLATILE, assert_agree, load, one_fund, value


def test_cpu_and_numpy_agree_on_the_example_group(small_group, small_group_on_numpy):
    assert_agree(escompte.run(small_group, scenarios=3, backend="cpu"), small_group_on_numpy, 1e-11)


@pytest.mark.parametrize(("rows", "scenarios"), [(1, 1), (128, 8), (129, 9), (300, 23)])
def test_part_filled_tiles_and_packs_lose_no_cell(rows, scenarios):
    policies = [{"euro": 100 + row, "units": row, "profit_share": 0.9} for row in range(rows)]
    study = one_fund(policies, horizon=4, lapses=0.1, economy={**VOLATILE, "scenarios": scenarios})
    assert_agree(value(study, backend="cpu", compress=False), value(study, backend="numpy", compress=False), 1e-11)


def test_a_book_of_plain_savings_pays_for_no_other_product():
    (kind,), _ = kinds_of(next(iter(Plan(load(one_fund([{"euro": 1}])), Options()).funds.values())).book)
    assert (
        len(tracer.trace(kind).state) == 4 and len(tracer.trace(kind).operations) < len(tracer.trace().operations) / 2
    )


def test_the_loop_really_is_vectorised():
    scope = {}
    exec(cpu_source(tracer.trace(), cache=False), scope)
    kinds = [
        ("int64", 2),
        ("int64", 1),
        ("f8", 2),
        ("f8", 1),
        ("int32", 3),
        ("f8", 3),
        ("f8", 2),
        ("f8", 3),
        ("int64", 1),
    ]
    scope["step"].compile("(" + ", ".join(f"{kind}[{':, ' * (axes - 1)}::1]" for kind, axes in kinds) + ")")
    assembly = scope["step"].inspect_asm(scope["step"].signatures[0])
    packed, single = (len(re.findall(form, assembly)) for form in (r"mulpd|fmul\S*\s+v\d+", r"mulsd|fmul\s+d\d+"))
    assert packed > 50 and single < packed / 10


def test_a_formula_that_branches_on_a_value_is_refused(monkeypatch):
    monkeypatch.setattr(cell, "step", lambda xp, state, **_: state.euro or state.units)
    with pytest.raises(TypeError, match="may not branch"):
        tracer.trace.__wrapped__()


@pytest.mark.slow
def test_the_kernel_is_compiled_once_and_runs_even_with_nowhere_to_cache_it(small_group_folder, tmp_path):
    def run(cache):
        command = [sys.executable, "-m", "escompte", "run", small_group_folder, "--scenarios=0", "--backend=cpu"]
        environment = {**os.environ, "XDG_CACHE_HOME": str(cache), "NUMBA_DEBUG_CACHE": "1"}
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout

    assert "data saved" in run(tmp_path)
    again = run(tmp_path)
    assert "data loaded" in again and "data saved" not in again
    (tmp_path / "file").touch()
    assert "on cpu" in run(tmp_path / "file")
