"""`python -m benchmarks.soak`: a batch of different jobs on a real service whose processes are killed at random.

The seed fixes the studies, the order of the kills and the pauses between them; where each kill lands is left to chance.
"""

import argparse
import json
import os
import random
import signal
import statistics
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

import redis

import escompte
from escompte.cli.embedded import Service, embedded_service
from escompte.examples.writing import write_example
from worker.database import Database, key

VICTIMS = ("pool process", "worker", "worker", "API", "Redis")
WORKERS = 3
SCENARIOS = 16
PAUSE_SECONDS = (0.5, 2.5)
STUCK_SECONDS = 120  # with no step finished


class Saboteur:
    def __init__(self, service: Service, chance: random.Random) -> None:
        self.kills: Counter[str] = Counter()
        self.resumptions: list[float] = []
        self.database = Database(service.redis_url, retries=30)
        self._service = service
        self._chance = chance
        self._round: list[str] = []

    def strike(self) -> None:
        """Each round kills every kind of victim, in a random order."""
        time.sleep(self._chance.uniform(*PAUSE_SECONDS))
        self._round = self._round or self._chance.sample(VICTIMS, len(VICTIMS))
        victim, draw = self._round.pop(), self._chance.random()
        owners = sorted(owner.decode() for owner in self.database.redis.hkeys(key("busy")))
        if victim in ("API", "Redis"):
            part = self._service.api if victim == "API" else self._service.redis
            assert part
            part.process.kill()
            part.process.wait()
            time.sleep(3 * draw)
        elif not owners:
            return
        elif victim == "worker":
            self._kill_worker(owners[int(draw * len(owners))])
        else:
            with suppress(ProcessLookupError):
                os.kill(int(owners[int(draw * len(owners))].rpartition("/")[2]), signal.SIGKILL)
        self.kills[victim] += 1
        self._service.revive(lambda _: None)

    def _kill_worker(self, owner: str) -> None:
        """Times the step that it held, from the kill until another process has taken it."""
        pid = int(owner.rpartition("/")[0].rpartition("-")[2])
        (worker,) = (part for part in self._service.workers if part.process.pid == pid)
        worker.process.kill()
        worker.process.wait()
        killed = time.monotonic()
        worker.start()
        time.sleep(0.1)
        if step := self.database.redis.hget(key("busy"), owner):
            while time.monotonic() - killed < STUCK_SECONDS:
                work, holder = self.database.redis.hmget(key("step", step.decode()), "work", "owner")
                if work is None or holder not in (None, owner.encode()):
                    break
                time.sleep(0.05)
            self.resumptions.append(round(time.monotonic() - killed, 1))


def write_studies(folder: Path, count: int, chance: random.Random) -> list[escompte.Study]:
    """Each has its own seed, so that they share hardly any task."""
    write_example(folder, "solo", 40)
    file = folder / "study.yaml"
    text, studies = file.read_text(encoding="utf-8"), []
    for seed in chance.sample(range(2, 10**6), count):
        file.write_text(text.replace("seed: 1\n", f"seed: {seed}\n"), encoding="utf-8")
        studies.append(escompte.load(folder))
    if len({study.economy.seed for study in studies}) < count:
        raise SystemExit("The example's seed was not found, so the studies would be the same.")
    return studies


def figures(result: escompte.Result) -> dict[str, Any]:
    return {name: branch for name, branch in result.to_dict().items() if name != "run"}


def soak(count: int, seed: int, scratch: Path) -> dict[str, Any]:
    chance = random.Random(seed)
    studies = write_studies(scratch / "study", count, chance)
    with embedded_service(0, WORKERS, log=scratch / "service.log") as service, ThreadPoolExecutor(1) as sender:
        service.wait_until_ready()
        client, saboteur, started = service.client(STUCK_SECONDS), Saboteur(service, chance), time.monotonic()
        sending = [sender.submit(client.submit, study, scenarios=SCENARIOS) for study in studies]
        finished, moved = 0, time.monotonic()
        while time.monotonic() - moved < STUCK_SECONDS:
            saboteur.strike()
            with suppress(redis.RedisError):
                if sending[-1].done() and not saboteur.database.redis.scard(key("live")):
                    break
                if (now := saboteur.database.counts().get("steps_finished", 0)) > finished:
                    finished, moved = now, time.monotonic()
        seconds, jobs = time.monotonic() - started, [sent.result() for sent in sending]
        states = {job["id"]: job["state"] for job in client.jobs()}
        results = {job.id: figures(job.result()) for job in jobs if states.get(job.id) == "done"}
        counts = saboteur.database.counts()
    different = sum(
        results[job.id] != figures(escompte.run(study, scenarios=SCENARIOS))
        for job, study in zip(jobs, studies, strict=True)
        if job.id in results
    )
    waits = saboteur.resumptions
    return {
        "jobs": count,
        "seconds": round(seconds),
        "kills": saboteur.kills,
        "steps": {name: counts.get(f"steps_{name}", 0) for name in ("started", "finished", "lost")},
        "seconds_to_resume": waits and {"times": len(waits), "median": statistics.median(waits), "most": max(waits)},
        "faults": {
            "lost": sum(job.id not in states for job in jobs),
            "doubled": len(states.keys() - {job.id for job in jobs}),
            "stuck": sum(state in ("queued", "running") for state in states.values()),
            "failed": sum(state == "failed" for state in states.values()),
            "different": different,
        },
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="escompte-") as scratch:
        report = soak(arguments.jobs, arguments.seed, Path(scratch))
    print(json.dumps(report, indent=2))
    raise SystemExit(any(report["faults"].values()))


if __name__ == "__main__":
    main()
