"""The measurements. Each yields lines of a table: what was measured, and the figure."""

import shutil
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from benchmarks import measuring
from benchmarks.measuring import Measured, valuation
from benchmarks.service import through_service

Lines = Iterator[tuple[str, str]]
PLAIN = ("--only=valuation", "--no-compress")

SMALL_STUDY = """\
format: 1
valuation_date: 2025-12-31
economy: {curve: 3%, rates: {mean_reversion: 0.03, volatility: 0.7%}}
entities: {vie: {funds: {general: {policies: [{euro: 1000, profit_share: 90%}], mortality: 1%, lapses: 5%}}}}
"""


class Suite:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.study = cache(self._study)

    def against_peers(self) -> Lines:
        solo = self.study("solo", 10_000)
        cpu, first = measuring.python("-m", "benchmarks.repeated", solo), valuation(solo, *PLAIN)
        numpy = valuation(solo, *PLAIN, "--backend=numpy")
        peer = measuring.python("-m", "benchmarks.peer")
        for name, run in (("cpu", cpu), ("cpu, in a new process", first), ("numpy", numpy), ("lifelib", peer)):
            yield (
                f"Uncompressed valuation on {name}",
                f"{_cost(run)}, {run.cell_steps_a_second / 1e6:.1f} million a second",
            )
        for name, other in (("numpy", numpy), ("lifelib", peer)):
            warm, new = (run.cell_steps_a_second / other.cell_steps_a_second for run in (cpu, first))
            yield f"cpu against {name}", f"{warm:.0f} times; {new:.0f} in a new process"
        limit = measuring.python("-m", "benchmarks.machine", solo).output
        yield (
            "The machine",
            f"{limit['bandwidth'] / 1e9:.1f} GB and {limit['arithmetic'] / 1e9:.0f} billion operations a second",
        )
        yield "The cell step alone", f"{limit['rate'] / 1e6:.0f} million a second, {limit['share']:.0%} of that limit"

    def a_million(self) -> Lines:
        few, many = (valuation(self.study("solo", policies)) for policies in (10_000, 1_000_000))
        by_age = valuation(self._with_lapses_by_age(self.study("solo", 1_000_000)))
        for name, run in (("10,000 policies", few), ("1,000,000 policies", many), ("The same, lapses by age", by_age)):
            points = run.output["run"]["points"]
            yield f"{name}, every shock", f"{run.command_seconds:.1f} s, {run.peak_gigabytes:.2f} GB, {points:,} points"
        yield "1,000,000 against 10,000", f"{many.command_seconds / few.command_seconds:.1f} times"

    def exactness(self) -> Lines:
        study = self.study("solo", 20_000)
        merged, apart = (valuation(study, "--scenarios=200", *more).output for more in ((), ("--no-compress",)))
        pairs = zip(*(_numbers({**tree, "run": None}) for tree in (merged, apart)), strict=True)
        gap = max(abs(a - b) for a, b in pairs) / apart["entities"]["vie"]["balance_sheet"]["best_estimate"]
        yield "Compressed against uncompressed, widest gap", f"{gap:.0e} of the best estimate"

    def scaling(self) -> Lines:
        solo = self.study("solo", 10_000)
        # In turns, and the best of each, since a shared machine's speed drifts.
        times = [measuring.python("-m", "benchmarks.repeated", solo, one_core=one).seconds for one in (False, True) * 2]
        yield "Two threads against one, uncompressed valuation", f"{min(times[1::2]) / min(times[::2]):.2f} times"
        base = valuation(solo, *PLAIN)
        wider = valuation(self.study("solo", 100_000), *PLAIN)
        longer = valuation(solo, *PLAIN, "--scenarios=10000")
        for name, run in (("policies", wider), ("scenarios", longer)):
            yield f"Ten times the {name}", f"{run.seconds / base.seconds:.1f} times, {run.peak_gigabytes:.2f} GB"
        small = self._folder / "small.yaml"
        small.write_text(SMALL_STUDY)
        whole = min(valuation(small, "--scenarios=100").command_seconds for _ in range(3))
        yield "One policy, 100 scenarios, every shock, whole command", f"{whole:.1f} s"

    def service(self) -> Lines:
        group = self.study("group", None)
        local, alone = valuation(group), valuation(group, one_core=True)
        one, two = (through_service(group, workers) for workers in (1, 2))
        yield "The demo's job by run", _cost(local)
        yield "Two threads against one, the demo's job", f"{alone.seconds / local.seconds:.2f} times"
        yield "Two workers against run", f"{two.seconds:.1f} s, {two.seconds / local.seconds:.2f} times"
        yield "Two workers against one", f"{one.seconds / two.seconds:.2f} times"
        yield "Its tasks", f"{two.tasks}, of {one.seconds / one.tasks:.2f} s each"
        yield (
            "Its traffic with Redis",
            f"{two.megabytes_in:.0f} MB in, {two.megabytes_out:.0f} MB out, {two.commands:,} commands",
        )
        yield "Redis's processor time", f"{two.redis_seconds:.2f} s"

    def _study(self, example: str, policies: int | None) -> Path:
        """Written by another process, so that this one's memory counts in no peak; run once, to compile its loops."""
        folder = self._folder / f"{example}-{policies}"
        with measuring.started(
            "init", str(folder), f"--example={example}", *([f"--policies={policies}"] if policies else [])
        ) as init:
            init.wait()
        for options in (("--only=valuation",), PLAIN)[: 1 + ((policies or 0) <= 100_000)]:
            valuation(folder, "--scenarios=0", *options)
        return folder

    def _with_lapses_by_age(self, study: Path) -> Path:
        folder = Path(shutil.copytree(study, self._folder / "by-age"))
        rates = {20: 0.07, 40: 0.05, 60: 0.04, 75: 0.03}
        (folder / "lapses.csv").write_text("age,rate\n" + "".join(f"{age},{rate}\n" for age, rate in rates.items()))
        valuation(folder, "--scenarios=0", "--only=valuation")
        return folder


def _cost(run: Measured) -> str:
    return f"{run.seconds:.1f} s, {run.peak_gigabytes:.2f} GB"


def _numbers(tree: Any) -> Iterator[float]:
    if isinstance(tree, float):
        yield tree
    elif isinstance(tree, dict | list):
        for branch in tree.values() if isinstance(tree, dict) else tree:
            yield from _numbers(branch)
