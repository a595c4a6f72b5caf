"""Write the traced formula as a Numba loop over one tile."""

from gpu_kernels.compounding import RATES
from gpu_kernels.factoring import Level, factored
from gpu_kernels.tracer import Trace

_LOOP = '''\
"""Generated from gpu_kernels/cell.py."""

from gpu_kernels.memory import PACK
from gpu_kernels.simd import add, fetch_ahead, load, maximum, minimum, multiply, number, put, short, spread, store
from gpu_kernels.simd import add_product, first, subtract, word


def step(tile, count, launch):
    """Take the first `count` points of a tile through a year. `tile` and `launch` are the addresses of these words:

    tile: this loop; its class; its points; its state [pack, point, field, lane of the pack]; its terms [point, field];
        its columns [run, point, field]; and the bytes between two runs of those.
    launch: the number of tiles; the year's calendar; the runs; the packs in a run; room for what is known of a tile;
        a list of the places of the sums in use, and its length. Then the place of each rate and of each sum.

    A place is the address of the first class, and the bytes from one class to the next.
    """
    row, size, state, terms = word(tile, 1), word(tile, 2), word(tile, 3), word(tile, 4)
    calendar, packs, room = word(launch, 1), word(launch, 3), word(launch, 4)
{constants}
    for run in range(word(launch, 2)):
        columns = word(tile, 5) + run * word(tile, 6)
        for point in range(count):
            known = room + point * {known_fields} * 8
{open_point}
        for pack in range(run * packs, (run + 1) * packs):
{open_pack}
            cell, known = state + pack * size * {state_fields} * PACK, room
            for _ in range(count):
{body}
                cell += {state_fields} * PACK
                known += {known_fields} * 8
{close_pack}
'''

_FIRST_RATE = 7
MOST_KNOWN = 128  # values of a point, for which `launch` has room


def cpu_source(trace: Trace) -> str:
    """What is known of a point is worked out on packs like all the rest, and one lane of it is kept."""
    formula = factored(trace)
    state, terms, year = (list(trace.inputs[group].values()) for group in ("state", "terms", "year"))

    def lines(level: Level) -> list[str]:
        return [f"{op.name} = {op.verb}({op.left}, {op.right})" for op in formula.operations[level]]

    read = set(formula.state).union(*formula.totals, *((op.left, op.right) for op in formula.operations[Level.CELL]))
    known = [name for name in (*terms, *year, *(op.name for op in formula.operations[Level.POINT])) if name in read]
    assert len(known) <= MOST_KNOWN
    open_point = [
        *(f"{name} = spread(number(terms, point * {len(terms)} + {i}))" for i, name in enumerate(terms)),
        *(
            f"{name} = spread(number(calendar, short(columns, point * {len(year)} + {i})))"
            for i, name in enumerate(year)
        ),
        *lines(Level.POINT),
        *(f"put(known, {i}, first({name}))" for i, name in enumerate(known)),
    ]
    open_pack = [
        *(f"{name} = load({_row(i)}, pack)" for i, name in trace.inputs["rates"].items()),
        *lines(Level.LANE),
        *(f"{total} = zero" for total in formula.totals.values()),
    ]
    body = [
        *(f"fetch_ahead(cell, {i})" for i in range(len(state))),
        *(f"{name} = load(cell, {i})" for i, name in enumerate(state)),
        *(f"{name} = spread(number(known, {i}))" for i, name in enumerate(known)),
        *lines(Level.CELL),
        *(f"store(cell, {i}, {name})" for i, name in enumerate(formula.state)),
        *(f"{total} = add_product({total}, {left}, {right})" for (left, right), total in formula.totals.items()),
    ]
    close_pack = lines(Level.TOTAL)
    for i, name in formula.sums.items():
        close_pack += f"at = {_row(RATES + i)}", f"store(at, pack, add(load(at, pack), {name}))"
    constants = [f"{name} = spread({value!r})" for name, value in formula.constants.items()]
    return _LOOP.format(
        state_fields=len(state),
        known_fields=len(known),
        constants=_indent(constants + lines(Level.CONSTANT), 1),
        open_point=_indent(open_point, 3),
        open_pack=_indent(open_pack, 3),
        body=_indent(body, 4),
        close_pack=_indent(close_pack, 3),
    )


def _row(plane: int) -> str:
    return f"word(launch, {_FIRST_RATE + 2 * plane}) + row * word(launch, {_FIRST_RATE + 2 * plane + 1})"


def _indent(lines: list[str], depth: int) -> str:
    return "\n".join("    " * depth + line for line in lines)
