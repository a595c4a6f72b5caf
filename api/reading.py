"""Check an uploaded study in a process of its own, so that neither its time nor its memory holds up the API."""

import multiprocessing
import multiprocessing.forkserver
import multiprocessing.resource_tracker
import resource
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection
from pathlib import Path

from werkzeug.exceptions import RequestEntityTooLarge, TooManyRequests

from api.limits import Limits
from escompte.errors import StudyError, UsageError
from escompte.plan.options import Options
from escompte.plan.plan import scenario_count
from escompte.study import source
from escompte.study.loading import read_study
from escompte.study.study import Study
from escompte.what_if.loading import rehearsed, workload
from worker.jobs import Submission

ZIP = "study.zip"
WORKBOOKS = {
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet": "study.xlsx",
    "application/vnd.oasis.opendocument.spreadsheet": "study.ods",
    "application/vnd.ms-excel": "study.xls",
}
MOST_SUBMISSIONS = 16  # being read or waiting to be; fewer than the API has threads
_LARGE_BYTES = 2**20
_LONGEST_NAME = 200  # in a status; the result has it whole
_RUNS_WITH_SHOCKS = 12


class _LimitError(Exception):
    """Its text says which limit, and what to do."""


class Reader:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._places = threading.BoundedSemaphore(MOST_SUBMISSIONS)
        # Large studies are read one at a time, for memory's sake, and small ones do not wait behind them.
        self._large, self._small = threading.Semaphore(1), threading.Semaphore(3)
        self._context = multiprocessing.get_context("forkserver")
        self._context.set_forkserver_preload([__name__])
        # Starting the tracker unblocks SIGINT, which `serve` blocks so that Ctrl-C reaches it alone.
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, ())
        multiprocessing.resource_tracker.ensure_running()
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked)
        multiprocessing.forkserver.ensure_running()

    def read(self, upload: Path, options: Options) -> Submission:
        """`upload` is named `ZIP`, or as the study file that it is. Raises `StudyError` or an HTTP error."""
        with self._turn(upload.stat().st_size):
            outcome = self._read_apart(upload, options)
        if isinstance(outcome, _LimitError):
            raise RequestEntityTooLarge(str(outcome))
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    @contextmanager
    def _turn(self, size: int) -> Iterator[None]:
        if not self._places.acquire(blocking=False):
            message = f"The service is at its limit of {MOST_SUBMISSIONS} studies being checked. Try again shortly."
            raise TooManyRequests(message, retry_after=2)
        try:
            with self._large if size > _LARGE_BYTES else self._small:
                yield
        finally:
            self._places.release()

    def _read_apart(self, upload: Path, options: Options) -> Submission | Exception:
        limits, (receiver, sender) = self._limits, self._context.Pipe(duplex=False)
        process = self._context.Process(target=_report, args=(sender, upload, options, limits), daemon=True)
        with receiver:
            with sender:
                process.start()
            try:
                if not receiver.poll(limits.max_reading_seconds):
                    seconds = limits.cite("max_reading_seconds")
                    return _LimitError(f"Reading the study took more seconds than {seconds}. Split the study.")
                outcome: Submission | Exception = receiver.recv()
            except EOFError:
                return _out_of_memory(limits)
            finally:
                process.kill()
                process.join()
        return outcome


class _RowCounter:
    """Counts a table's lines as it is opened, before any is parsed. A table that is named twice counts twice."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._rows = 0

    def __call__(self, rows: int) -> None:
        self._rows += rows
        _check_rows(self._rows, self._limits)


def _report(sender: Connection, upload: Path, options: Options, limits: Limits) -> None:
    outcome: Submission | Exception
    try:
        _cap_memory(limits.max_reading_bytes)
        outcome = _read(upload, options, limits)
    except (StudyError, UsageError, _LimitError) as error:
        outcome = error
    except MemoryError:
        outcome = _out_of_memory(limits)
    except Exception:  # noqa: BLE001 - a bug of ours, for the API to log.
        outcome = RuntimeError(traceback.format_exc())
    sender.send(outcome)


def _cap_memory(most: int) -> None:
    if sys.platform == "linux":
        hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
        resource.setrlimit(resource.RLIMIT_DATA, (most if hard == resource.RLIM_INFINITY else min(most, hard), hard))


def _read(upload: Path, options: Options, limits: Limits) -> Submission:
    if upload.name == ZIP:
        files = source.from_zip(upload.read_bytes(), most_bytes=limits.max_unpacked_bytes)
    else:
        files = source.from_document(upload.name, upload.read_bytes(), limits.max_unpacked_bytes)
    files.watch_rows = _RowCounter(limits)
    study = rehearsed(read_study(files))
    _check_rows(max(_rows(each) for each, _ in workload(study)), limits)
    archive = source.to_zip(study.main_file, study.files)
    return Submission(study.name[:_LONGEST_NAME], archive, _size(study, options))


def _rows(study: Study) -> int:
    return sum(len(fund.policies.count) for entity in study.entities.values() for fund in entity.funds.values())


def _size(study: Study, options: Options) -> int:
    """With every variant, each trial of a target, and each year of the outlook."""
    return (_RUNS_WITH_SHOCKS if options.with_shocks else 1) * sum(
        valuations * _rows(each) * max(scenario_count(each, options), 1) * each.horizon
        for each, valuations in workload(study)
    )


def _check_rows(rows: int, limits: Limits) -> None:
    if rows > limits.max_rows:
        raise _LimitError(f"The study has more rows than {limits.cite('max_rows')}. Split the study.")


def _out_of_memory(limits: Limits) -> _LimitError:
    return _LimitError(
        f"Reading the study takes more bytes of memory than the API has, or than {limits.cite('max_reading_bytes')}. "
        "Split the study."
    )
