import numpy as np
import pytest

import escompte
from escompte import codec
from escompte.plan import blocks
from escompte.plan.options import Options
from escompte.plan.plan import Plan
from escompte.plan.tasks import Input, Output, Task, execute
from gpu_kernels.choice import backend
from tests.studies import VOLATILE, assert_agree, load, one_fund, value

STUDY = one_fund(
    [{"euro": 100, "units": 50, "profit_share": 0.9, "guaranteed_rate": rate} for rate in (0, 0.02)],
    lapses=0.1,
    mortality=0.01,
    economy={**VOLATILE, "scenarios": 150},
)


def test_the_size_of_blocks_changes_only_rounding(monkeypatch):
    whole = value(STUDY)
    monkeypatch.setattr(blocks, "MOST_LANES", 16)
    cut = value(STUDY)
    assert cut.run.tasks > 5 * whole.run.tasks and cut.run.cell_years == whole.run.cell_years
    assert_agree(cut, whole, 1e-11)


def test_skipping_the_shocks_keeps_the_bits_of_the_valuation():
    result = value(STUDY, only="valuation")
    assert result.entities["vie"].funds == value(STUDY).entities["vie"].funds
    assert result.run.cell_years == 2 * (150 + 1) * 10


def test_the_size_announced_bounds_the_work_and_progress_ends_at_one():
    shares = []
    result = value(STUDY, progress=shares.append)
    assert 0 < result.run.cell_years <= Plan(load(STUDY), Options()).size().cell_years
    assert shares == sorted(shares) and shares[-1] == 1 and len(set(shares)) > 3


def test_tasks_inputs_and_outputs_cross_msgpack_unchanged():
    plan, outputs = Plan(load(STUDY), Options()), {}
    for stage in plan.stages(outputs):
        for task in stage:
            sent = codec.decode(Task, codec.encode(task))
            inputs = {digest: codec.decode(Input, codec.encode(plan.inputs[digest])) for digest in sent.inputs}
            outputs[task.id] = execute(task, plan.inputs, backend("cpu"))
            back = codec.decode(Output, codec.encode(execute(sent, inputs, backend("cpu"))))
            assert all(np.array_equal(a.pvfp, b.pvfp) for a, b in zip(back.runs, outputs[task.id].runs, strict=True))
    assert len(outputs) > 3


def test_the_standard_error_counts_pairs_and_matches_the_spread_over_seeds():
    def fund(seed):
        study = {**STUDY, "economy": {**STUDY["economy"], "seed": seed}}
        return value(study, only="valuation").entities["vie"].funds["general"]

    figures = [fund(seed) for seed in range(12)]
    spread = np.std([figure.best_estimate for figure in figures], ddof=1)
    assert 0 < spread < 1.5 * np.mean([figure.standard_error for figure in figures])


@pytest.mark.parametrize("options", [{"scenarios": -1}, {"scenarios": 2.5}, {"backend": "gpu"}, {"only": "scr"}])
def test_a_bad_option_is_a_usage_error(options):
    with pytest.raises(escompte.UsageError):
        value(STUDY, **options)
