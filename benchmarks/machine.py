"""The cell step alone, against what this machine's memory and arithmetic allow. Prints one JSON document."""

import json
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numba import njit

import escompte
from escompte.book.exit_shock import NO_SHOCK
from escompte.book.layouts import layout
from escompte.plan.options import Options
from escompte.plan.plan import Plan
from gpu_kernels.cell import Rates
from gpu_kernels.choice import backend
from gpu_kernels.host import cores
from gpu_kernels.simd import WIDTH, add, fetch_ahead, load, multiply, spread, store

LANES = 256
ROUNDS = 20_000_000
OPERATIONS_A_ROUND = 12


@njit(nogil=True)  # type: ignore[untyped-decorator]
def _stream(values: Any, passes: int) -> None:
    """Read and write back, as the cell step does with its state, and next to no arithmetic."""
    for _ in range(passes):
        for index in range(0, len(values), WIDTH):
            fetch_ahead(values, index)
            store(values, index, add(load(values, index), spread(1.0)))


@njit(nogil=True)  # type: ignore[untyped-decorator]
def _compute(values: Any, rounds: int) -> None:
    """Twelve independent chains of additions and products, which keep every vector unit busy."""
    k = load(values, 0)
    a, b, c, d, e, f = (
        load(values, 1),
        load(values, 2),
        load(values, 3),
        load(values, 4),
        load(values, 5),
        load(values, 6),
    )
    g, h, i, j, m, n = a, b, c, d, e, f
    for _ in range(rounds):
        a, b, c, d, e, f = add(a, k), add(b, k), add(c, k), add(d, k), add(e, k), add(f, k)
        g, h, i, j, m, n = (
            multiply(g, k),
            multiply(h, k),
            multiply(i, k),
            multiply(j, k),
            multiply(m, k),
            multiply(n, k),
        )
    store(values, 0, add(add(add(add(a, b), add(c, d)), add(add(e, f), add(g, h))), add(add(i, j), add(m, n))))


def on_all_cores(prepare: Callable[[], Callable[[], object]]) -> float:
    """The best of seven times for each core to do the same work at once."""
    times = []
    for _ in range(7):
        jobs = [prepare() for _ in range(cores())]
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
        return lambda: [cells.step(year, rates, ("euro", "guaranteed", "units")).euro.sum() for year in years]

    def streaming() -> Callable[[], object]:
        values = np.ones(state_size * LANES + WIDTH)
        aligned = values[-values.ctypes.data % 64 // 8 :][: state_size * LANES]
        return lambda: _stream(aligned, 10)

    state_size = sum(segment.opening.size for segment in points.segments)
    bandwidth = cores() * 10 * state_size * LANES * 16 / on_all_cores(streaming)
    arithmetic = (
        cores() * ROUNDS * OPERATIONS_A_ROUND * WIDTH / on_all_cores(lambda: lambda: _compute(np.ones(16), ROUNDS))
    )
    cells = least = 0.0
    for segment in points.segments:
        stepped = cores() * LANES * float((segment.stops[: len(years)] - segment.tiles[:, 1]).sum())
        operations = len(segment.trace.operations) + len(segment.trace.sums)
        cells += stepped
        least += stepped * max(16 * len(segment.trace.state) / bandwidth, operations / arithmetic)
    seconds = on_all_cores(stepping)
    print(
        json.dumps(
            {"bandwidth": bandwidth, "arithmetic": arithmetic, "rate": cells / seconds, "share": least / seconds}
        )
    )


if __name__ == "__main__":
    main()
