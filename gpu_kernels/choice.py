"""Find the back ends that work on this machine."""

import ctypes
import sys
from functools import cache
from importlib.util import find_spec

from gpu_kernels.backend import Backend

# Fastest first: the order in which `auto` tries them.
NAMES = ("cuda", "cpu", "numpy")


class BackendUnavailableError(RuntimeError):
    """The back end that was asked for cannot run here."""


@cache
def backend(name: str = "auto") -> Backend:
    if name == "auto":
        return backend(available()[0])
    if name == "cuda":
        return _cuda()
    if name == "cpu":
        return _cpu()
    if name == "numpy":
        from gpu_kernels.numpy_backend import NumpyBackend

        return NumpyBackend()
    raise BackendUnavailableError(f"There is no back end {name!r}. Choose auto, {', '.join(NAMES)}.")


@cache
def available() -> tuple[str, ...]:
    return tuple(name for name in NAMES if _works(name))


def _works(name: str) -> bool:
    try:
        backend(name)
    except BackendUnavailableError:
        return False
    return True


def _cuda() -> Backend:
    try:
        if sys.platform == "linux" and "cupy" not in sys.modules and find_spec("cupy"):
            ctypes.CDLL("libcuda.so.1")  # With no driver, this spares `auto` the time that CuPy takes to import.
        import cupy

        cupy.zeros(1)  # CuPy imports without a device: only an allocation tells.
    except ImportError as error:
        raise BackendUnavailableError(
            "The cuda back end needs CuPy. Install Escompte with its cuda12 or cuda13 extra, or use the cpu back end."
        ) from error
    except (OSError, RuntimeError) as error:
        raise BackendUnavailableError(
            f"The cuda back end found no usable GPU ({error}). Use the cpu back end."
        ) from error
    from gpu_kernels.cuda_backend import CudaBackend

    return CudaBackend(cupy)


def _cpu() -> Backend:
    try:
        from gpu_kernels.cpu_backend import CpuBackend
    except ImportError as error:
        raise BackendUnavailableError(
            f"The cpu back end needs Numba ({error}). Install it, or use the numpy back end."
        ) from error
    return CpuBackend()
