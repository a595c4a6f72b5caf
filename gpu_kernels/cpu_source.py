"""Write the traced formula as a Numba loop."""

from gpu_kernels.tracer import Trace, input_names

_LOOP = '''\
"""Generated from gpu_kernels/cell.py."""

from numba import njit, uint64

from gpu_kernels.simd import WIDTH, add, load, maximum, minimum, multiply, spread, store, subtract


@njit(nogil=True, cache={cache})
def step(tiles, terms, calendar, columns, rates, state, sums):
    """state: [pack, point, field, WIDTH]. rates and sums: [field, class, lane]."""
    packs, points = state.shape[:2]
    lanes = sums.shape[2]
    plane = sums.shape[1] * lanes
{constants}
    for pack in range(packs):
        run = pack // (packs // columns.shape[0])
        for tile in range(tiles.shape[0]):
            place = tiles[tile, 0] * lanes + pack * WIDTH
{open_tile}
            for signed in range(tiles[tile, 1], tiles[tile, 2]):
                point = uint64(signed)
                cell = (pack * points + signed) * {state_fields} * WIDTH
{body}
{close_tile}
'''


def cpu_source(trace: Trace, *, cache: bool) -> str:
    """Unsigned indices spare Numba its test for negative ones."""
    sums = range(len(trace.sums))
    body = [
        *(f"{name} = load(state, cell + {i} * WIDTH)" for i, name in enumerate(input_names("state"))),
        *(f"{name} = spread(terms[point, {i}])" for i, name in enumerate(input_names("terms"))),
        *(f"{name} = spread(calendar[uint64(columns[run, point, {i}])])" for i, name in enumerate(input_names("year"))),
        *(f"{op.name} = {op.verb}({op.left}, {op.right})" for op in trace.operations),
        *(f"store(state, cell + {i} * WIDTH, {name})" for i, name in enumerate(trace.state)),
        *(f"sum{i} = add(sum{i}, {name})" for i, name in enumerate(trace.sums)),
    ]
    open_tile = [
        *(f"{name} = load(rates, {i} * plane + place)" for i, name in enumerate(input_names("rates"))),
        *(f"sum{i} = spread(0.0)" for i in sums),
    ]
    close_tile = [f"store(sums, {i} * plane + place, add(load(sums, {i} * plane + place), sum{i}))" for i in sums]
    return _LOOP.format(
        cache=cache,
        state_fields=len(trace.state),
        constants=_indent([f"{name} = spread({value!r})" for name, value in trace.constants.items()], 1),
        open_tile=_indent(open_tile, 3),
        body=_indent(body, 4),
        close_tile=_indent(close_tile, 3),
    )


def _indent(lines: list[str], depth: int) -> str:
    return "\n".join("    " * depth + line for line in lines)
