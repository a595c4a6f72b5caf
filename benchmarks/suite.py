"""The measurements. Each yields lines of a table: what was measured, the figure, and its bar if it has one."""

import shutil
from collections.abc import Iterator
from functools import cache
from operator import attrgetter
from pathlib import Path
from typing import Any

from benchmarks import measuring
from benchmarks.french_csv import french_against_clean
from benchmarks.measuring import Measured, valuation
from benchmarks.service import through_service
from benchmarks.what_if import what_if_costs

Lines = Iterator[tuple[str, ...]]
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
            rate = run.cell_steps_a_second / 1e6
            yield f"Uncompressed valuation on {name}", f"{_cost(run)}, {rate:.1f} million cell-steps a second"
        for name, other, bar in (("numpy", numpy, 10), ("lifelib", peer, 150)):
            warm, new = (run.cell_steps_a_second / other.cell_steps_a_second for run in (cpu, first))
            yield f"cpu against {name}", f"{warm:.0f} times; {new:.0f} in a new process", _at_least(bar, warm)
        limit = measuring.python("-m", "benchmarks.machine", solo).output
        rates = f"{limit['bandwidth'] / 1e9:.1f} GB and {limit['arithmetic'] / 1e9:.0f} billion operations a second"
        yield "The machine", rates
        yield "Its cores against one, on those two loops", "{:.2f} and {:.2f} times".format(*limit["against_one_core"])
        alone = f"{limit['rate'] / 1e6:.0f} million a second, {limit['share']:.0%} of that limit"
        yield "The cell step alone", alone, _at_least(70, 100 * limit["share"], "%")

    def two_cores(self) -> Lines:
        """In turns, and the best of each, since a shared machine's speed drifts."""
        solo = self.study("solo", 10_000)

        def best(*options: str, one_core: bool = False) -> float:
            return measuring.python("-m", "benchmarks.repeated", solo, *options, one_core=one_core).seconds

        turns = [(best(one_core=True), best(), best("--beside-a-thread")) for _ in range(2)]
        one, processes, threads = map(min, zip(*turns, strict=True))
        for name, gain in (("as processes", one / processes), ("as threads, as in a notebook", one / threads)):
            yield f"Two cores against one, uncompressed valuation, {name}", f"{gain:.2f} times", _at_least(1.7, gain)

    def a_million(self) -> Lines:
        few, many = (valuation(self.study("solo", policies)) for policies in (10_000, 1_000_000))
        by_age = valuation(self._with_lapses_by_age(self.study("solo", 1_000_000)))
        bars = f"{_at_most(60, many.command_seconds, ' s')}; {_at_most(4, many.peak_gigabytes, ' GB')}"
        yield "10,000 policies, every shock", _closing(few)
        yield "1,000,000 policies, every shock", _closing(many), bars
        yield "The same, lapses by age", _closing(by_age)
        ratio = many.command_seconds / few.command_seconds
        yield "1,000,000 against 10,000", f"{ratio:.1f} times", _at_most(10, ratio)

    def exactness(self) -> Lines:
        study = self.study("solo", 20_000)
        merged, apart = (valuation(study, "--scenarios=200", *more).output for more in ((), ("--no-compress",)))
        pairs = zip(*(_numbers({**tree, "run": None, "workings": None}) for tree in (merged, apart)), strict=True)
        gap = max(abs(a - b) for a, b in pairs) / apart["entities"]["vie"]["balance_sheet"]["best_estimate"]
        yield "Compressed against uncompressed, widest gap", f"{gap:.0e} of the best estimate", _at_most(1e-9, gap)

    def scaling(self) -> Lines:
        solo = self.study("solo", 10_000)
        base = valuation(solo, *PLAIN)
        wider = valuation(self.study("solo", 100_000), *PLAIN)
        longer = valuation(solo, *PLAIN, "--scenarios=10000")
        for name, run in (("policies", wider), ("scenarios", longer)):
            ratio, memory = run.seconds / base.seconds, f"{run.peak_gigabytes:.2f} GB against {base.peak_gigabytes:.2f}"
            yield f"Ten times the {name}", f"{ratio:.1f} times, {memory}", _at_most(11, ratio)
        small = self._folder / "small.yaml"
        small.write_text(SMALL_STUDY)
        whole = min(valuation(small, "--scenarios=100").command_seconds for _ in range(3))
        yield "One policy, 100 scenarios, every shock, whole command", f"{whole:.1f} s", _at_most(2, whole, " s")

    def service(self) -> Lines:
        """The best of two turns of each, as above."""
        group = self.study("group", None)
        turns = [
            (valuation(group, one_core=True), valuation(group), through_service(group, 1), through_service(group, 2))
            for _ in range(2)
        ]
        alone, local, one, two = (min(each, key=attrgetter("seconds")) for each in zip(*turns, strict=True))
        cores, cost, workers = alone.seconds / local.seconds, two.seconds / local.seconds, one.seconds / two.seconds
        yield "The demo's job by run", _cost(local)
        yield "Two cores against one, the demo's job, as processes", f"{cores:.2f} times", _at_least(1.7, cores)
        yield "Two workers against run", f"{two.seconds:.1f} s, {cost:.2f} times", _at_most(1.25, cost)
        yield "Two workers against one", f"{workers:.2f} times", _at_least(1.7, workers)
        yield "Its tasks", f"{two.tasks}, of {one.seconds / one.tasks:.2f} s each"
        traffic = f"{two.megabytes_in:.0f} MB in, {two.megabytes_out:.0f} MB out, {two.commands:,} commands"
        yield "Its traffic with Redis", traffic
        yield "Redis's processor time", f"{two.redis_seconds:.2f} s"

    def french_csv(self) -> Lines:
        return french_against_clean(self.study("solo", 1_000_000))

    def what_if(self) -> Lines:
        return what_if_costs(self._folder, scenarios=100)

    def _study(self, example: str, policies: int | None) -> Path:
        """Written by another process, so that this one's memory counts in no peak; run once, to compile its loops."""
        folder = self._folder / f"{example}-{policies}"
        with measuring.started(
            "init", str(folder), f"--example={example}", *([f"--policies={policies}"] if policies else [])
        ) as init:
            init.wait()
        for options in ((), PLAIN)[: 1 + (example == "solo" and (policies or 0) <= 100_000)]:
            valuation(folder, "--scenarios=0", *options)
        return folder

    def _with_lapses_by_age(self, study: Path) -> Path:
        folder = Path(shutil.copytree(study, self._folder / "by-age"))
        rates = {20: 0.07, 40: 0.05, 60: 0.04, 75: 0.03}
        (folder / "lapses.csv").write_text("age,rate\n" + "".join(f"{age},{rate}\n" for age, rate in rates.items()))
        valuation(folder, "--scenarios=0", "--only=valuation")
        return folder


def _at_least(bar: float, figure: float, unit: str = "") -> str:
    return f"at least {bar:g}{unit}: {'met' if figure >= bar else 'MISSED'}"


def _at_most(bar: float, figure: float, unit: str = "") -> str:
    return f"at most {bar:g}{unit}: {'met' if figure <= bar else 'MISSED'}"


def _cost(run: Measured) -> str:
    return f"{run.seconds:.2f} s, {run.peak_gigabytes:.2f} GB"


def _closing(run: Measured) -> str:
    return f"{run.command_seconds:.1f} s, {run.peak_gigabytes:.2f} GB, {run.output['run']['points']:,} points"


def _numbers(tree: Any) -> Iterator[float]:
    if isinstance(tree, float):
        yield tree
    elif isinstance(tree, dict | list):
        for branch in tree.values() if isinstance(tree, dict) else tree:
            yield from _numbers(branch)
