"""Carry out the tasks of a stage side by side on this machine.

Threads share the interpreter's lock at the fund level. So on Linux, all the threads but one hand their tasks to forked
copies of this process, which start in milliseconds and already hold the inputs and the compiled loops.
"""

import gc
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, suppress
from multiprocessing.connection import Connection, Pipe
from queue import SimpleQueue
from typing import NoReturn

from escompte.plan.tasks import Output, Task

# No copy may be made while a thread of another valuation holds a lock, which would stay held in the copy.
_ONE_STAGE_AT_A_TIME = threading.RLock()

_Compute = Callable[[int], Output]


def carry_out(
    tasks: Sequence[Task],
    compute: Callable[[Task], Output],
    deliver: Callable[[Task, Output], None],
    hands: int,
    fork: bool,
) -> None:
    """At most `hands` at a time, in their order. `deliver` is called in this thread."""

    def here(index: int) -> Output:
        return compute(tasks[index])

    def by_a_free_hand(index: int) -> Output:
        hand = free.get()
        try:
            return hand(index)
        finally:
            free.put(hand)

    free: SimpleQueue[_Compute] = SimpleQueue()
    hands = max(min(hands, len(tasks)), 1)
    with _ONE_STAGE_AT_A_TIME, ThreadPoolExecutor(hands) as pool, ExitStack() as ending:
        copies = 0
        with suppress(OSError):  # Where the system allows no more processes, threads do the rest.
            while fork and sys.platform == "linux" and copies < hands - 1:
                copy = _Copy(here)
                ending.callback(copy.stop)
                free.put(copy.compute)
                copies += 1
        for _ in range(hands - copies):
            free.put(here)
        ending.callback(pool.shutdown, wait=False, cancel_futures=True)
        running = {pool.submit(by_a_free_hand, index): task for index, task in enumerate(tasks)}
        for future in as_completed(running):
            deliver(running[future], future.result())


class _Copy:
    """A forked process that is sent the numbers of tasks. It ends when stopped, or when this process has."""

    def __init__(self, compute: _Compute) -> None:
        self._compute, self._stopped = compute, False
        self._pipe, theirs = Pipe()
        with theirs, warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # The copy uses nothing that another thread does.
            self._pid = os.fork()
            if not self._pid:
                self._serve(theirs)

    def compute(self, index: int) -> Output:
        """If the copy fails or is killed, its task is done here, where any error shows with its traceback."""
        try:
            self._pipe.send(index)
            return self._pipe.recv()
        except (EOFError, OSError):
            if self._stopped:
                raise
        return self._compute(index)

    def stop(self) -> None:
        self._stopped = True
        with suppress(ProcessLookupError, ChildProcessError):
            os.kill(self._pid, signal.SIGKILL)
            os.waitpid(self._pid, 0)

    def _serve(self, pipe: Connection) -> NoReturn:
        try:
            gc.freeze()  # A collection would write to, and so copy, every page of the objects that it inherited.
            self._pipe.close()
            while True:
                pipe.send(self._compute(pipe.recv()))
        finally:
            os._exit(1)
