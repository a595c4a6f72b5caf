"""Write the traced formula as a Numba loop."""

from gpu_kernels.tracer import Trace

_LOOP = '''\
"""Generated from gpu_kernels/cell.py."""

from numba import njit, uint64

from gpu_kernels.simd import WIDTH, add, fetch_ahead, load, maximum, minimum, multiply, spread, store, subtract


@njit(nogil=True, cache={cache}, error_model="numpy", no_cfunc_wrapper=True)
def step(tiles, stops, terms, calendar, columns, rates, state, sums, rows):
    """state: tile after tile, each [pack, point, field, WIDTH]. rates and sums: [field, class, lane].

    rows: for each sum, 1 to keep classes apart, or 0 to add them all up in the first row.
    """
    lanes = sums.shape[2]
    packs, plane = lanes // WIDTH, sums.shape[1] * lanes
    packs_a_run = packs // columns.shape[0]
{constants}
    for tile in range(tiles.shape[0]):
        first, size = tiles[tile, 1], tiles[tile, 2]
        for pack in range(packs if stops[tile] > first else 0):
            run = uint64(pack // packs_a_run)
            row, place = tiles[tile, 0] * lanes, pack * WIDTH
{open_tile}
            for signed in range(first, stops[tile]):
                point = uint64(signed)
                cell = (first * packs + pack * size + signed - first) * {state_fields} * WIDTH
{body}
{close_tile}
'''


def cpu_source(trace: Trace, *, cache: bool) -> str:
    """Unsigned indices spare Numba its test for negative ones."""
    state, terms, year = (list(enumerate(trace.inputs[group].values())) for group in ("state", "terms", "year"))
    body = [
        *(f"fetch_ahead(state, cell + {i} * WIDTH)" for i, _ in state),
        *(f"{name} = load(state, cell + {i} * WIDTH)" for i, name in state),
        *(f"{name} = spread(terms[point, {i}])" for i, name in terms),
        *(f"{name} = spread(calendar[uint64(columns[run, point, {i}])])" for i, name in year),
        *(f"{op.name} = {op.verb}({op.left}, {op.right})" for op in trace.operations),
        *(f"store(state, cell + {i} * WIDTH, {name})" for i, name in enumerate(trace.state)),
        *(f"sum{i} = add(sum{i}, {name})" for i, name in trace.sums.items()),
    ]
    open_tile = [
        *(f"{name} = load(rates, {i} * plane + row + place)" for i, name in trace.inputs["rates"].items()),
        *(f"sum{i} = spread(0.0)" for i in trace.sums),
    ]
    close_tile = [
        line
        for i in trace.sums
        for line in (f"at = {i} * plane + rows[{i}] * row + place", f"store(sums, at, add(load(sums, at), sum{i}))")
    ]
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
