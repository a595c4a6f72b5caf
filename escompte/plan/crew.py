"""Carry out the tasks of a stage side by side on this machine.

Threads share the interpreter's lock at the fund level. So where it is safe, all the threads but one hand their tasks to
forked copies of this process, which start in milliseconds and already hold the inputs and the compiled loops.
"""

import ctypes
import gc
import os
import signal
import sys
import warnings
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import NoReturn

from escompte.plan.tasks import Output, Task
from gpu_kernels.memory import keep_freed_memory

_Compute = Callable[[int], Output]


def carry_out(
    tasks: Sequence[Task],
    compute: Callable[[Task], Output],
    deliver: Callable[[Task, Output], None],
    hands: int,
    fork: bool,
) -> None:
    """At most `hands` at a time, in their order. `deliver` is called in this thread.

    The threads share only a deque and a simple queue: Ctrl-C can leave the locks of `concurrent.futures` held for ever.
    """
    waiting, done = deque(range(len(tasks))), SimpleQueue[tuple[int, Output | BaseException]]()

    def here(index: int) -> Output:
        return compute(tasks[index])

    def work(hand: _Compute) -> None:
        with suppress(IndexError):
            while True:
                index = waiting.popleft()
                try:
                    done.put((index, hand(index)))
                except BaseException as error:  # noqa: BLE001 - raised in the caller's thread
                    done.put((index, error))

    hands = max(min(hands, len(tasks)), 1)
    with ExitStack() as threads, ExitStack() as copies:
        crew: list[_Compute] = []
        with suppress(OSError):  # Where the system allows no more processes, threads do the rest.
            for _ in range(hands - 1 if fork and safe_to_fork() else 0):
                copy = _Copy(here)
                copies.callback(copy.stop)
                crew.append(copy.compute)
        copies.callback(waiting.clear)
        # The first task is done here, so that later copies inherit the loops that it loads.
        for hand in [here] * (hands - len(crew)) + crew:
            thread = Thread(target=work, args=(hand,), daemon=True)
            thread.start()
            threads.callback(thread.join)
        for _ in tasks:
            index, output = done.get()
            if isinstance(output, BaseException):
                raise output
            deliver(tasks[index], output)


def safe_to_fork() -> bool:
    """Not beside another thread, as in a notebook or a server: a lock that it holds would stay held in the copy.

    Nor once anything in this process has loaded CUDA's driver, which does not survive a fork.
    """
    if sys.platform != "linux" or len(sys._current_frames()) > 1:
        return False
    return b"/libcuda.so" not in Path("/proc/self/maps").read_bytes()


class _Copy:
    """A forked process that is sent the numbers of tasks. It ends when stopped, or when this process has."""

    def __init__(self, compute: _Compute) -> None:
        self._compute, self._stopped = compute, False
        self._pipe, theirs = Pipe()
        # Free memory goes back to the system first: both processes would copy each page of it as they reused it.
        getattr(ctypes.CDLL(None), "malloc_trim", int)(0)
        # The copy must never run the caller's handlers: Ctrl-C is for this process, which then stops it.
        handled = [number for number in signal.valid_signals() if callable(signal.getsignal(number))]
        with theirs, warnings.catch_warnings(), ExitStack() as after:
            after.callback(
                signal.pthread_sigmask, signal.SIG_SETMASK, signal.pthread_sigmask(signal.SIG_BLOCK, handled)
            )
            warnings.simplefilter("ignore", DeprecationWarning)  # It counts the idle threads of NumPy and Arrow.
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
            keep_freed_memory()  # NumPy asks for huge pages there, which spares thousands of faults.
            while True:
                pipe.send(self._compute(pipe.recv()))
        finally:
            os._exit(1)
