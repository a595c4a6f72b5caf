"""Let threads take turns at the fund level, while they step their cells at the same time.

NumPy hands the interpreter's lock over at every small operation, and two threads that both run many of them spend
their time waking each other. Where the cell step is most of the work, it is quicker for one to wait.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from gpu_kernels.host import cores

_PLACES = threading.Semaphore(max(cores() // 2, 1))
_THREAD = threading.local()


@contextmanager
def in_turn() -> Iterator[None]:
    with _PLACES:
        _THREAD.has_turn = True
        try:
            yield
        finally:
            _THREAD.has_turn = False


@contextmanager
def giving_way() -> Iterator[None]:
    """Around work that does not need the interpreter. It does nothing outside `in_turn`."""
    has_turn = getattr(_THREAD, "has_turn", False)
    if has_turn:
        _PLACES.release()
    try:
        yield
    finally:
        if has_turn:
            _PLACES.acquire()
