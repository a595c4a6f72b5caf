"""Write the traced formula as a Numba loop over one tile."""

from gpu_kernels.compounding import RATES
from gpu_kernels.factoring import ZERO, Level, factored
from gpu_kernels.tracer import Operation, Trace

_LOOP = '''\
"""Generated from gpu_kernels/cell.py."""

from gpu_kernels.memory import BYTES_AHEAD, PACK
from gpu_kernels.simd import add, add_product, add_to, fetch, load, load_one, maximum, minimum, multiply, row_of, short
from gpu_kernels.simd import spread, store, store_one, subtract, word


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
    # The same point is fetched a few packs of lanes ahead, so that no point that has ended is.
    a_pack = size * {state_fields} * PACK
    ahead = (BYTES_AHEAD + a_pack - 1) // a_pack * a_pack
{constants}
    for run in range(word(launch, 2)):
        columns = word(tile, 5) + run * word(tile, 6)
        shocked = False
        for point in range(count):
            known = room + point * {known_fields} * 8
            own_terms, own_columns = terms + point * {terms_fields} * 8, columns + point * {schedule_fields} * 4
{open_point}
        for pack in range(run * packs, (run + 1) * packs):
{open_pack}
            cell, known = state + pack * a_pack, room
            for _ in range(count):
                later = cell + ahead
{body}
                cell += {state_fields} * PACK
                known += {known_fields} * 8
{close_pack}
'''

_FIRST_RATE = 7
LAPSE_FACTOR = "year_lapse_factor"
LAPSE_SHOCK = ["multiply", "subtract", "maximum", "minimum"]
_BITS_OF_ONE = 0x3FF0_0000_0000_0000
MOST_KNOWN = 128  # values of a point, for which `launch` has room


def cpu_source(trace: Trace) -> str:
    """What is known of a point is worked out on packs like all the rest, and one lane of it is kept."""
    formula = factored(trace)
    state, terms, year = (list(trace.inputs[group].values()) for group in ("state", "terms", "year"))

    def lines(level: Level) -> list[str]:
        return list(map(_line, formula.operations[level]))

    read = set(formula.state).union(*formula.totals, *((op.left, op.right) for op in formula.operations[Level.CELL]))
    known = [name for name in (*terms, *year, *(op.name for op in formula.operations[Level.POINT])) if name in read]
    assert len(known) <= MOST_KNOWN
    open_point = [
        *(f"{name} = load_one(own_terms, {i})" for i, name in enumerate(terms)),
        *(f"{name} = load_one(calendar, short(own_columns, {i}))" for i, name in enumerate(year)),
        *(
            f"shocked |= word(calendar, short(own_columns, {i})) != {_BITS_OF_ONE}"
            for i, name in enumerate(year)
            if name == LAPSE_FACTOR
        ),
        *lines(Level.POINT),
        *(f"store_one(known, {i}, {name})" for i, name in enumerate(known)),
    ]
    open_pack = [
        *(f"{name} = load({_row(i)}, pack)" for i, name in trace.inputs["rates"].items()),
        *lines(Level.LANE),
        *(f"{total} = zero" for total in formula.totals.values()),
    ]
    body = [
        *(f"fetch(later, {i})" for i in range(len(state))),
        *(f"{name} = load(cell, {i})" for i, name in enumerate(state)),
        *(f"{name} = load_one(known, {i})" for i, name in enumerate(known)),
        *_skipping_the_lapse_shock(formula.operations[Level.CELL]),
        *(f"store(cell, {i}, {name})" for i, name in enumerate(formula.state)),
        *(f"{total} = add_product({total}, {left}, {right})" for (left, right), total in formula.totals.items()),
    ]
    close_pack = lines(Level.TOTAL) + [f"add_to({_row(RATES + i)}, pack, {name})" for i, name in formula.sums.items()]
    # A bound of -0.0 acts as 0.0 does, and keeps LLVM from making two instructions of each maximum.
    constants = [
        f"{name} = spread({value if value or name == ZERO else -0.0!r})" for name, value in formula.constants.items()
    ]
    return _LOOP.format(
        state_fields=len(state),
        terms_fields=len(terms),
        schedule_fields=len(year),
        known_fields=len(known),
        constants=_indent(constants + lines(Level.CONSTANT), 1),
        open_point=_indent(open_point, 3),
        open_pack=_indent(open_pack, 3),
        body=_indent(body, 4),
        close_pack=_indent(close_pack, 3),
    )


def _line(operation: Operation) -> str:
    return f"{operation.name} = {operation.verb}({operation.left}, {operation.right})"


def _skipping_the_lapse_shock(operations: list[Operation]) -> list[str]:
    """With a factor of 1, as in most runs, the last four operations of `cell.lapse_rate` give back the same bits."""
    lines = list(map(_line, operations))
    for at, first in reversed(list(enumerate(operations))):
        if LAPSE_FACTOR in (first.left, first.right):
            shock = operations[at : at + len(LAPSE_SHOCK)]
            assert [operation.verb for operation in shock] == LAPSE_SHOCK
            skipped = (f"    {line}" for line in lines[at : at + len(LAPSE_SHOCK)])
            lines[at : at + len(LAPSE_SHOCK)] = [f"{shock[-1].name} = {shock[1].left}", "if shocked:", *skipped]
    return lines


def _row(plane: int) -> str:
    return f"row_of(launch, {_FIRST_RATE + 2 * plane}, row)"


def _indent(lines: list[str], depth: int) -> str:
    return "\n".join("    " * depth + line for line in lines)
