"""Numba loops, compiled once and kept on disk as machine code.

Starting Numba takes longer than a small study does, so a process that finds its loops on disk only links them.
"""

import ctypes
import hashlib
import os
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import llvmlite
from llvmlite import binding

_BUILDING = threading.Lock()
_SYMBOL = "escompte_loop"
_SIGNATURE = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * 3)


@dataclass(frozen=True)
class Loop:
    """A function of three integers, most of them addresses. It runs without the interpreter's lock."""

    run: Callable[[int, int, int], None]
    address: int
    linker: object  # owns the code


def loop(source: str, name: str) -> Loop:
    """The function `name` of a module's text."""
    with _BUILDING:
        return _loop(source, name)


@cache
def fixed_loop(name: str) -> Loop:
    return loop(_text("cpu_loops"), name)


def compiled(source: str, name: str) -> Any:
    """Numba's LLVM module for the function."""
    from numba import cfunc

    scope: dict[str, Any] = {}
    exec(source, scope)
    function = cfunc("void(int64, int64, int64)", error_model="numpy")(scope[name])
    module = binding.parse_assembly(function.inspect_llvm())
    module.get_function(function.native_name).name = _SYMBOL
    return module


def processor() -> Any:
    """LLVM's description of this one."""
    name, features = _host()
    return binding.Target.from_default_triple().create_target_machine(name, features, opt=3, jit=True)


@cache
def _loop(source: str, name: str) -> Loop:
    """A file is named for all that its code depends on, and begins with a digest of that code."""
    origin = (source, name, *map(_text, ("simd", "memory", "cpu_cache")), llvmlite.__version__, *_host())
    path = _cache_folder() / f"{name}-{_digest(repr(origin).encode()).hex()[:24]}.loop"
    stored = b""
    with suppress(OSError):
        stored = path.read_bytes()
    code = stored[32:]
    if stored[:32] != _digest(code):
        code = processor().emit_object(compiled(source, name))
        with suppress(OSError):  # With nowhere to write, each process compiles its own.
            _write(path, _digest(code) + code)
    linker = binding.create_mcjit_compiler(binding.parse_assembly(""), processor())
    linker.add_object_file(binding.ObjectFileRef.from_data(code))
    linker.finalize_object()
    address = linker.get_function_address(_SYMBOL)
    return Loop(_SIGNATURE(address), address, linker)


@cache
def _host() -> tuple[str, str]:
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    features = ""
    with suppress(RuntimeError):  # Some systems do not list them.
        features = binding.get_host_cpu_features().flatten()
    return binding.get_host_cpu_name(), features


@cache
def _text(module: str) -> str:
    return files("gpu_kernels").joinpath(f"{module}.py").read_text(encoding="utf-8")


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


def _cache_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "escompte"  # noqa: PTH111


def _write(path: Path, content: bytes) -> None:
    """Workers start together, and none may see half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as draft:
        draft.write(content)
    Path(draft.name).replace(path)
