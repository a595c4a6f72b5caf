"""The CUDA path: three checks that need no device, and one that does."""

import re
import shutil

import numpy as np
import pytest

import escompte
from escompte.book.kinds import kinds_of
from escompte.plan import blocks
from escompte.plan.options import Options
from escompte.plan.plan import Plan
from escompte.study.model import Product
from gpu_kernels import choice
from gpu_kernels.cuda_backend import CudaBackend
from gpu_kernels.cuda_source import ADD_ROWS, COMPILER_OPTIONS, cuda_source
from gpu_kernels.tracer import EVERYTHING, trace
from tests.kernels.stand_in import FUNCTIONS, StandInCupy
from tests.studies import VOLATILE, assert_agree, load, one_fund, without_run


@pytest.fixture
def device(tmp_path_factory, monkeypatch):
    if not shutil.which("c++"):
        pytest.skip("needs a C++ compiler")
    cupy = StandInCupy(tmp_path_factory.getbasetemp())
    cuda, real = CudaBackend(cupy), choice.backend
    monkeypatch.setattr(choice, "backend", lambda name: cuda if name == "cuda" else real(name))
    return cupy


@pytest.mark.parametrize("architecture", ["sm_80", "sm_90"])
def test_nvidia_compiler_keeps_doubles_and_spills_no_register(architecture, short_group):
    nvrtc = pytest.importorskip("cupy").cuda.nvrtc
    books = [fund.book for fund in Plan(short_group, Options()).funds.values()]
    for kind in {EVERYTHING, *(kind for book in books for kind in kinds_of(book)[0])}:
        program = nvrtc.createProgram(ADD_ROWS + cuda_source(trace(kind)), "cell.cu", [], [])
        nvrtc.compileProgram(program, [f"--gpu-architecture={architecture}", "--ptxas-options=-v", *COMPILER_OPTIONS])
        assembly, log = nvrtc.getPTX(program).decode(), nvrtc.getProgramLog(program)
        assert "mul.rn.f64" in assembly and not any(word in assembly for word in (".f32", "atom.", "fma."))
        assert set(re.findall(r"(\d+) bytes spill", log)) == {"0"}
        assert max(map(int, re.findall(r"Used (\d+) registers", log))) <= (128 if len(kind) < 25 else 255)


def test_host_build_of_the_source_values_every_product_as_numpy_does(device, short_group, short_group_on_numpy):
    on_device = escompte.run(short_group, scenarios=3, backend="cuda")
    assert on_device.run.device == "stand-in" and device.counts["step_tiles"] > 0
    funds = [fund for entity in on_device.entities.values() for fund in entity.funds.values()]
    assert {name for fund in funds for name in fund.by_product} == {product.name.lower() for product in Product}
    assert_agree(on_device, short_group_on_numpy, 1e-11)


def floors_and_options(scenarios):
    policies = [{"units": 100, "death_floor": 60 + row, "maturity_floor": 90, "term": 3} for row in range(40)]
    policies.append({"euro": 500, "units": 50, "profit_share": 0.9})
    law = {"alpha": -0.3, "beta": -0.1, "gamma": 0, "delta": 0.2, "min": -0.02, "max": 0.2}
    rules = {"mortality": 0.02, "lapses": 0.05, "unit_lapses": law, "exits": "mid_year", "ppb": {2: 9}}
    return load(one_fund(policies, horizon=4, economy={**VOLATILE, "scenarios": scenarios}, **rules))


def test_blocks_share_launches_without_changing_a_bit(device, monkeypatch):
    monkeypatch.setattr(blocks, "MOST_LANES", 8)
    study = floors_and_options(24)
    together, launches = escompte.run(study, backend="cuda"), device.counts.pop("step_tiles")
    assert_agree(together, escompte.run(study, backend="numpy"), 1e-11)
    monkeypatch.setattr(blocks, "GPU_WIDTH", 1)
    assert without_run(escompte.run(study, backend="cuda")) == without_run(together)
    assert device.counts["step_tiles"] > 8 * launches


def test_out_of_device_memory_a_task_retries_with_fewer_lanes_and_the_same_bits(device, monkeypatch):
    monkeypatch.setattr(blocks, "MOST_LANES", 8)
    study = floors_and_options(16)
    roomy = escompte.run(study, backend="cuda")
    device.most_lanes = 10
    assert without_run(escompte.run(study, backend="cuda")) == without_run(roomy)
    assert device.counts["out_of_memory"] > 0
    device.most_lanes = 7
    with pytest.raises(MemoryError):
        escompte.run(study, backend="cuda")


def test_the_book_goes_to_the_device_once_and_stays_between_tasks(device, monkeypatch):
    monkeypatch.setattr(blocks, "MOST_LANES", 8)
    monkeypatch.setattr(blocks, "GPU_WIDTH", 1)

    def bytes_a_task(rows):
        study, sent = load(one_fund([{"euro": 1}] * rows, horizon=2, economy=VOLATILE)), []
        for scenarios in (8, 16):
            escompte.run(study, scenarios=scenarios, backend="cuda", only="valuation", compress=False)
            sent.append(device.counts.pop("uploaded_bytes"))
        return sent[1] - sent[0]

    assert bytes_a_task(500) == bytes_a_task(5) > 0


def test_no_year_waits_on_the_host(device):
    transfers = []
    for horizon in (3, 30):
        device.counts.clear()
        escompte.run(load(one_fund([{"euro": 100}], horizon=horizon)), backend="cuda", only="valuation")
        transfers.append((device.counts["uploads"], device.counts["downloads"]))
    assert transfers[0] == transfers[1]


def test_the_stand_in_is_as_strict_as_cupy(device):
    array = device.ones(3)
    for mistake in (lambda: array + np.ones(3), lambda: np.ones(3) * array, lambda: np.sum(np.asarray(array))):
        with pytest.raises(TypeError):
            mistake()


def test_the_stand_in_offers_nothing_that_cupy_lacks():
    cupy = pytest.importorskip("cupy")
    assert [name for name in FUNCTIONS if not hasattr(cupy, name)] == []


def test_asking_for_a_missing_gpu_is_a_clear_error(short_group):
    if "cuda" in choice.available():
        pytest.skip("this machine has a GPU")
    assert choice.backend("auto").name == "cpu"
    with pytest.raises(escompte.UsageError, match="se the cpu back end"):
        escompte.run(short_group, backend="cuda")


@pytest.mark.gpu
def test_a_real_device_agrees_with_numpy(short_group):
    if "cuda" not in choice.available():
        pytest.skip("needs a CUDA device")
    on_device = escompte.run(short_group, scenarios=200, backend="cuda")
    assert_agree(on_device, escompte.run(short_group, scenarios=200, backend="numpy"), 1e-10)
