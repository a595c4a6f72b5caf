"""A stand-in for CuPy, so that the CUDA path runs with no device.

Its arrays are as strict as CuPy's: they refuse to mix with host arrays, or to turn into them unasked. Its
`RawKernel` builds the CUDA source with the host's C++ compiler, and runs every thread of the grid in turn.
"""

import ctypes
import hashlib
import re
import subprocess
from collections import Counter
from types import SimpleNamespace

import numpy as np

from gpu_kernels.absent import ABSENT
from gpu_kernels.backend import Arrays

_SHIM = """
#include <cmath>
struct Index { unsigned x, y; };
static thread_local Index blockIdx, blockDim, threadIdx;
#define __global__
"""

_LAUNCHER = """
extern "C" void launch_{name}(unsigned blocks_x, unsigned blocks_y, unsigned threads, {parameters}) {{
    blockDim.x = threads;
    for (blockIdx.x = blocks_x; blockIdx.x-- > 0;)
        for (blockIdx.y = 0; blockIdx.y < blocks_y; ++blockIdx.y)
            for (threadIdx.x = 0; threadIdx.x < threads; ++threadIdx.x) {name}({arguments});
}}
"""

_TYPES = {"double": np.float64, "long long": np.int64, "int": np.int32}

FUNCTIONS = (*(name for name in Arrays.FUNCTIONS if name != "asarray"), "ascontiguousarray", "empty")


def _inner(value):
    if isinstance(value, DeviceArray):
        return value.values
    if isinstance(value, np.ndarray):
        raise TypeError("a host array was mixed with device arrays")
    return type(value)(map(_inner, value)) if type(value) in (list, tuple) else value


class DeviceArray:
    __array_ufunc__ = None

    def __init__(self, values):
        self.values = np.asarray(values)

    def _refuse(self, *_, **__):
        raise TypeError("a device array was read on the host")

    __array__ = __bool__ = __float__ = _refuse

    shape = property(lambda self: self.values.shape)

    def __len__(self):
        return len(self.values)

    def __iter__(self):
        return map(DeviceArray, self.values)

    def __setitem__(self, index, value):
        self.values[_inner(index)] = _inner(value)


def _forward(name):
    def method(self, *arguments, **options):
        if any(argument is ABSENT for argument in arguments) and not name.startswith("__i"):
            return NotImplemented  # as CuPy does for an operand whose __array_ufunc__ is None
        return DeviceArray(getattr(self.values, name)(*_inner(arguments), **options))

    return method


for _name in ("add", "sub", "mul", "truediv", "pow"):
    for _form in ("__{}__", "__r{}__", "__i{}__"):
        setattr(DeviceArray, _form.format(_name), _forward(_form.format(_name)))
for _name in ("__neg__", "__gt__", "__ge__", "__lt__", "__le__", "__getitem__", "reshape"):
    setattr(DeviceArray, _name, _forward(_name))


class StandInCupy:
    def __init__(self, folder):
        self.counts = Counter()
        self.cuda = SimpleNamespace(
            runtime=SimpleNamespace(getDevice=lambda: 0, getDeviceProperties=lambda _: {"name": b"stand-in"})
        )
        self.most_lanes = None  # with more, it is out of memory
        self._folder = folder
        for name in FUNCTIONS:
            setattr(self, name, self._function(getattr(np, name)))

    def _function(self, function):
        def on_device(*arguments, **options):
            values = function(*_inner(arguments), **options)
            if function is np.empty:
                values.fill(np.nan)
                if self.most_lanes and values.shape[-1] > self.most_lanes:
                    self.counts["out_of_memory"] += 1
                    raise MemoryError
            return DeviceArray(values)

        return on_device

    def asarray(self, values):
        self.counts["uploads"] += 1
        self.counts["uploaded_bytes"] += values.nbytes
        return DeviceArray(np.array(values))

    def asnumpy(self, array):
        self.counts["downloads"] += 1
        return array.values.copy()

    def RawKernel(self, source, name, options):  # noqa: N802
        assert "--fmad=false" in options
        signatures = dict(re.findall(r"__global__ void (\w+)\(([^)]*)\)", source))
        parameters = [" ".join(part.split()) for part in signatures[name].split(",")]
        function = getattr(self._build(source, signatures), f"launch_{name}")

        def launch(grid, block, arguments):
            grid = (*grid, 1)[:2]
            assert 0 < grid[0] < 2**31 and 0 < grid[1] <= 65535 and 0 < block[0] <= 1024
            self.counts[name] += 1
            function(*grid, *block, *(_argument(p, a) for p, a in zip(parameters, arguments, strict=True)))

        return launch

    def _build(self, source, signatures):
        library = self._folder / f"{hashlib.sha256(source.encode()).hexdigest()[:16]}.so"
        if not library.exists():
            launchers = (
                _LAUNCHER.format(name=n, parameters=p, arguments=", ".join(re.findall(r"(\w+)\s*(?:,|$)", p)))
                for n, p in signatures.items()
            )
            command = ["c++", "-O1", "-ffp-contract=off", "-shared", "-fPIC", "-x", "c++", "-", "-o", str(library)]
            subprocess.run(command, input=_SHIM + source + "".join(launchers), text=True, check=True)
        return ctypes.CDLL(str(library))


def _argument(parameter, value):
    """CuPy checks nothing here: a wrong type or a strided array would be read as garbage."""
    kind = _TYPES[re.match(r"(?:const )?(double|long long|int)", parameter)[1]]
    if "*" not in parameter:
        assert type(value) is kind, parameter
        return np.ctypeslib.as_ctypes_type(kind)(value)
    assert value.values.dtype == kind and value.values.flags.c_contiguous, parameter
    return ctypes.c_void_p(value.values.ctypes.data)
