"""Policy-by-policy valuation for life insurers.

    study = escompte.load("my-study")
    result = escompte.run(study)                           # in this process
    result = escompte.Client(url).submit(study).result()   # on a service

The names in `__all__` are the public API. Submodules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from escompte.errors import EscompteError, Fault, ServiceError, StudyError, UsageError
from escompte.version import VERSION

if TYPE_CHECKING:
    from escompte.client import Client, Job
    from escompte.local import run
    from escompte.result import Result
    from escompte.study.study import Study
    from escompte.what_if.loading import load, make_study

__version__ = VERSION
__all__ = [
    "Client",
    "EscompteError",
    "Fault",
    "Job",
    "Result",
    "ServiceError",
    "Study",
    "StudyError",
    "UsageError",
    "load",
    "make_study",
    "run",
]

# Imported on first use, so that `escompte --help` does not wait for NumPy.
_LATE = {
    "Client": "client",
    "Job": "client",
    "Result": "result",
    "Study": "study.study",
    "load": "what_if.loading",
    "make_study": "what_if.loading",
    "run": "local",
}


def __getattr__(name: str) -> Any:
    if name not in _LATE:
        raise AttributeError(f"module 'escompte' has no attribute {name!r}")
    return getattr(import_module(f"escompte.{_LATE[name]}"), name)


def __dir__() -> list[str]:
    return __all__
