"""A worker's watch over its own pool processes. It renews their leases, since computing may hold up their threads."""

import logging
import os
import signal
import time
from contextlib import suppress
from typing import Any

import billiard
import redis

from worker import roster
from worker.database import Database
from worker.schedule import Lease, Schedule, owner_name

# A task that nobody wants has this long to end by itself, which spares its process's compiled kernels.
GRACE_SECONDS = 2
LONGEST_STEP_SECONDS = 2 * 3600

log = logging.getLogger(__name__)


class Keeper:
    def __init__(self, database: Database, me: roster.Worker) -> None:
        self._database = database
        self._me = me
        self._schedule = Schedule(database)
        self._processes: dict[str, Any] = {}
        self._since: dict[Lease, float] = {}
        self._causes: dict[str, str] = {}  # of the deaths that were dealt here; "" blames no step

    def beat(self) -> None:
        leases = self._schedule.renew(self._me.name)
        living = {owner_name(self._me.name, process.pid): process for process in billiard.active_children()}
        known, now = self._processes | living, time.monotonic()
        self._since = {lease: self._since.get(lease, now) for lease in leases}
        for lease, since in self._since.items():
            if lease.owner not in living:
                cause = self._causes.get(lease.owner, _cause_of_death(known.get(lease.owner)))
                self._schedule.hand_back(lease.owner, lease.step, cause)
            elif not lease.wanted and now - since > GRACE_SECONDS:
                log.info("stopping a step that no job needs", extra={"step": lease.step})
                self._kill(lease.owner, living[lease.owner].pid, "")
            elif now - since > LONGEST_STEP_SECONDS:
                self._kill(lease.owner, living[lease.owner].pid, f"it ran for {LONGEST_STEP_SECONDS:,} seconds.")
        self._processes = living
        self._causes = {owner: cause for owner, cause in self._causes.items() if owner in living}
        roster.report(self._database, self._me)

    def retire(self) -> None:
        """Hand back every step at once. The processes are frozen first, so that they take no other."""
        processes = billiard.active_children()
        for process in processes:
            _signal(process.pid, signal.SIGSTOP)
        with suppress(redis.RedisError):  # Then the leases run out.
            for lease in self._schedule.renew(self._me.name):
                self._schedule.hand_back(lease.owner, lease.step)
            roster.leave(self._database, self._me)
        for process in processes:
            _signal(process.pid, signal.SIGKILL)

    def _kill(self, owner: str, pid: int, cause: str) -> None:
        self._causes[owner] = cause
        _signal(pid, signal.SIGKILL)


def _signal(pid: int, number: signal.Signals) -> None:
    with suppress(ProcessLookupError):
        os.kill(pid, number)


def _cause_of_death(process: Any) -> str:
    status = process and process.exitcode
    if status == -signal.SIGKILL:
        return "its process was killed by SIGKILL, which often means a lack of memory. Give the workers more."
    if status and status < 0:
        return f"its process died of signal {-status} ({signal.strsignal(-status)}). Check the workers' logs."
    return f"its process died{f' with status {status}' if status else ''}. Check the workers' logs."
