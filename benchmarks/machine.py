"""The cell step alone, against what this machine's memory and arithmetic allow. Prints one JSON document."""

import json
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import escompte
from escompte.book.exit_shock import NO_SHOCK
from escompte.book.layouts import layout
from escompte.plan.options import Options
from escompte.plan.plan import Plan
from gpu_kernels.cell import Rates
from gpu_kernels.choice import backend
from gpu_kernels.compounding import compounded
from gpu_kernels.cpu_cache import loop
from gpu_kernels.cpu_source import LAPSE_FACTOR, LAPSE_SHOCK
from gpu_kernels.factoring import Level, factored
from gpu_kernels.host import cores
from gpu_kernels.memory import WIDTH, address_of, aligned

LANES = 504
ROUNDS = 20_000_000
OPERATIONS_A_ROUND = 12


def at_once(prepare: Callable[[], Callable[[], object]], threads: int) -> float:
    """The best of seven times for each thread to do the same work at once."""
    times = []
    for _ in range(7):
        jobs = [prepare() for _ in range(threads)]
        started = time.perf_counter()
        with ThreadPoolExecutor(len(jobs)) as pool:
            list(pool.map(lambda job: job(), jobs))
        times.append(time.perf_counter() - started)
    return min(times)


def main() -> None:
    (fund,) = Plan(escompte.load(sys.argv[1]), Options(compress=False)).funds.values()
    points, schedules = layout(fund.book, [NO_SHOCK], by_slice=False)
    years, rates = range(fund.book.horizon + 1), Rates(1.02, 1.01, 1.03, 0.001, 1.0, 1.0, 1.0)

    def stepping() -> Callable[[], object]:
        cells = backend("cpu").load(points, schedules, LANES)
        return lambda: [cells.step(year, rates, ("euro", "guaranteed", "units")).lapses.sum() for year in years]

    def on_ones(name: str, size: int, *numbers: int) -> Callable[[], object]:
        values, run = aligned(size), loop(Path(__file__).with_name("loops.py").read_text(), name).run
        values.fill(1)
        return lambda: run(address_of(values), *numbers)

    size = LANES * sum(len(segment.members) * len(compounded(segment.kind).state) for segment in points.segments)

    def limits(threads: int) -> tuple[float, float]:
        """Bytes, and operations, in a second."""
        moving = at_once(lambda: on_ones("stream", size, size // WIDTH, 10), threads)
        computing = at_once(lambda: on_ones("compute", 8 * WIDTH, ROUNDS, 0), threads)
        return threads * 10 * size * 16 / moving, threads * ROUNDS * OPERATIONS_A_ROUND * WIDTH / computing

    (bandwidth, arithmetic), alone = limits(cores()), limits(1)
    cells = least = 0.0
    for segment in points.segments:
        stepped = cores() * LANES * float((segment.stops[: len(years)] - segment.tiles[:, 1]).sum())
        formula = factored(compounded(segment.kind))
        skipped = len(LAPSE_SHOCK) * sum(LAPSE_FACTOR in (op.left, op.right) for op in formula.operations[Level.CELL])
        operations = len(formula.operations[Level.CELL]) - skipped + len(formula.totals)
        cells += stepped
        least += stepped * max(16 * len(formula.state) / bandwidth, operations / arithmetic)
    seconds = at_once(stepping, cores())
    machine = {"bandwidth": bandwidth, "arithmetic": arithmetic}
    gains = [bandwidth / alone[0], arithmetic / alone[1]]
    print(json.dumps({**machine, "against_one_core": gains, "rate": cells / seconds, "share": least / seconds}))


if __name__ == "__main__":
    main()
