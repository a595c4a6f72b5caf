"""The Numba loops that are the same for every book. `cpu_cache` compiles them from this text."""

from gpu_kernels import simd
from gpu_kernels.simd import add_to, load, load_one, spread, store, word

WORD = 8  # in bytes
TILE_WORDS = 7


def step_tiles(tiles: int, counts: int, launch: int) -> None:
    """Step each tile with the loop of its kind. `cpu_source` describes `tiles` and `launch`.

    Tiles come class by class. The table of sums is cleared as it is reached, and a sum that is wanted by class is added
    to its total, in the row before its first class, while it is still in cache.
    """
    sums, fields, packs, index = word(launch, 5), word(launch, 6), word(launch, 2) * word(launch, 3), 0
    for field in range(fields):
        total = word(sums, 2 * field) - word(sums, 2 * field + 1)
        for pack in range(packs):
            store(total, pack, spread(0.0))
    for row in range(word(tiles, (word(launch, 0) - 1) * TILE_WORDS + 1) + 1):
        for field in range(fields):
            address, stride = word(sums, 2 * field), word(sums, 2 * field + 1)
            for pack in range(packs if stride else 0):
                store(address + row * stride, pack, spread(0.0))
        while index < word(launch, 0) and word(tiles, index * TILE_WORDS + 1) == row:
            if word(counts, index):
                tile = tiles + index * TILE_WORDS * WORD
                simd.call(word(tile, 0), tile, word(counts, index), launch)
            index += 1
        for field in range(fields):
            address, stride = word(sums, 2 * field), word(sums, 2 * field + 1)
            for pack in range(packs if stride else 0):
                add_to(address - stride, pack, load(address + row * stride, pack))


def evaluate(program: int, arrays: int, classes: int) -> None:
    """Run every instruction on a stretch of lanes of one class, then go on to the next. See `programs`."""
    packs, stretch = word(program, 1), word(program, 2)
    for row in range(classes):
        for first in range(0, packs, stretch):
            count = min(stretch, packs - first)
            for index in range(word(program, 0)):
                at = program + (3 + 16 * index) * WORD
                verb, a_step, b_step = word(at, 0), word(at, 10), word(at, 15)
                to = word(arrays, word(at, 1)) + word(at, 2) + row * word(at, 3) + first * word(at, 4)
                a = word(arrays, word(at, 6)) + word(at, 7) + row * word(at, 8) + first * word(at, 9)
                b = word(arrays, word(at, 11)) + word(at, 12) + row * word(at, 13) + first * word(at, 14)
                if verb == 0:
                    for i in range(count):
                        store(to, i, simd.add(load(a, i * a_step), load(b, i * b_step)))
                elif verb == 1:
                    for i in range(count):
                        store(to, i, simd.subtract(load(a, i * a_step), load(b, i * b_step)))
                elif verb == 2:
                    for i in range(count):
                        store(to, i, simd.multiply(load(a, i * a_step), load(b, i * b_step)))
                elif verb == 3:
                    for i in range(count):
                        store(to, i, simd.divide(load(a, i * a_step), load(b, i * b_step)))
                elif verb == 4:
                    for i in range(count):
                        store(to, i, simd.minimum(load(a, i * a_step), load(b, i * b_step)))
                elif verb == 5:
                    for i in range(count):
                        store(to, i, simd.maximum(load(a, i * a_step), load(b, i * b_step)))
                else:
                    store(to, 0, load_one(a, 0))
