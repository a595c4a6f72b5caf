"""Numba loops that do nothing but move memory, or nothing but compute. `benchmarks.machine` compiles this text."""

from gpu_kernels.memory import BYTES_AHEAD
from gpu_kernels.simd import add, fetch, load, multiply, spread, store


def stream(values: int, packs: int, passes: int) -> None:
    """Read and write back, as the cell step does with its state, and next to no arithmetic."""
    for _ in range(passes):
        for index in range(packs):
            fetch(values + BYTES_AHEAD, index)
            store(values, index, add(load(values, index), spread(1.0)))


def compute(values: int, rounds: int, _: int) -> None:
    """Twelve independent chains of additions and products, which keep every vector unit busy."""
    k, a, b, c = load(values, 0), load(values, 1), load(values, 2), load(values, 3)
    d, e, f = load(values, 4), load(values, 5), load(values, 6)
    g, h, i, j, m, n = a, b, c, d, e, f
    for _round in range(rounds):
        a, b, c, d, e, f = add(a, k), add(b, k), add(c, k), add(d, k), add(e, k), add(f, k)
        g, h, i = multiply(g, k), multiply(h, k), multiply(i, k)
        j, m, n = multiply(j, k), multiply(m, k), multiply(n, k)
    store(values, 0, add(add(add(add(a, b), add(c, d)), add(add(e, f), add(g, h))), add(add(i, j), add(m, n))))
