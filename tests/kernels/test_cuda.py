"""The CUDA path: three checks that need no device, and one that does."""

import shutil

import numpy as np
import pytest

import escompte
from gpu_kernels import choice
from gpu_kernels.cuda_backend import CudaBackend
from gpu_kernels.cuda_source import COMPILER_OPTIONS, cuda_source
from gpu_kernels.tracer import trace
from tests.kernels.stand_in import FUNCTIONS, StandInCupy
from tests.studies import assert_agree, load, one_fund


@pytest.fixture
def device(tmp_path_factory, monkeypatch):
    if not shutil.which("c++"):
        pytest.skip("needs a C++ compiler")
    cupy = StandInCupy(tmp_path_factory.getbasetemp())
    cuda, real = CudaBackend(cupy), choice.backend
    monkeypatch.setattr(choice, "backend", lambda name: cuda if name == "cuda" else real(name))
    return cupy


@pytest.mark.parametrize("architecture", ["sm_80", "sm_90"])
def test_nvidia_compiler_takes_the_source_and_keeps_doubles(architecture):
    nvrtc = pytest.importorskip("cupy").cuda.nvrtc
    program = nvrtc.createProgram(cuda_source(trace()), "cell.cu", [], [])
    nvrtc.compileProgram(program, [f"--gpu-architecture={architecture}", *COMPILER_OPTIONS])
    assembly = nvrtc.getPTX(program).decode()
    assert len(nvrtc.getCUBIN(program)) > 1000
    assert "mul.rn.f64" in assembly
    assert not any(word in assembly for word in (".f32", "atom.", "fma."))


def test_host_build_of_the_source_values_a_group_as_numpy_does(device, small_group):
    on_device = escompte.run(small_group, scenarios=5, backend="cuda")
    assert on_device.run.device == "stand-in" and device.counts["launches"] > 0
    assert_agree(on_device, escompte.run(small_group, scenarios=5, backend="numpy"), 1e-11)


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


def test_asking_for_a_missing_gpu_is_a_clear_error(small_group):
    if "cuda" in choice.available():
        pytest.skip("this machine has a GPU")
    assert choice.backend("auto").name == "cpu"
    with pytest.raises(escompte.UsageError, match="se the cpu back end"):
        escompte.run(small_group, backend="cuda")


@pytest.mark.gpu
def test_a_real_device_agrees_with_numpy(small_group):
    if "cuda" not in choice.available():
        pytest.skip("needs a CUDA device")
    on_device = escompte.run(small_group, scenarios=200, backend="cuda")
    assert_agree(on_device, escompte.run(small_group, scenarios=200, backend="numpy"), 1e-10)
