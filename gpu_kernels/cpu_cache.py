"""The Numba loop of each kind of point, compiled once and kept on disk."""

import hashlib
import importlib.util
import inspect
import os
import sys
import tempfile
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from gpu_kernels import simd
from gpu_kernels.cpu_source import cpu_source
from gpu_kernels.tracer import Kind, trace

_BUILDING = threading.Lock()


def kernel(kind: Kind) -> Any:
    with _BUILDING:
        return _build(kind)


@cache
def _build(kind: Kind) -> Any:
    """Numba caches only functions that live in a file, so the loop is written to one named for its content."""
    source = cpu_source(trace(kind), cache=True)
    name = "escompte_cell_" + hashlib.sha256((source + inspect.getsource(simd)).encode()).hexdigest()[:16]
    try:
        path = _write_once(_cache_folder() / f"{name}.py", source)
    except OSError:
        scope: dict[str, Any] = {}
        exec(cpu_source(trace(kind), cache=False), scope)  # With nowhere to write, each process compiles its own.
        return scope["step"]
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec and spec.loader
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.step


def _cache_folder() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "escompte"  # noqa: PTH111


def _write_once(path: Path, text: str) -> Path:
    """Workers start together: none may see half a file, or change the date that Numba's cache depends on."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile("w", dir=path.parent) as draft:
        draft.write(text)
        draft.flush()
        with suppress(FileExistsError):
            os.link(draft.name, path)
    return path
