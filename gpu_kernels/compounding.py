"""Carry less from year to year, since moving the state to and from memory is what the cell step waits for.

An amount into which nothing is paid is always its opening value, times its class's growth so far, times the share of
its policies still in force. So the loop need not store it: it stores that share, and works the amount out again each
year. Every point is still stepped in every lane, with its own exits.
"""

from dataclasses import replace
from functools import cache

from gpu_kernels import cell
from gpu_kernels.tracer import Kind, Operation, Trace, trace

# The inputs that this adds are numbered after the formula's own: the product of each rate over the years so far, this
# one included, and the opening value of each field of the state.
COMPOUNDED = len(cell.Rates._fields)
RATES = 2 * COMPOUNDED
OPENING = len(cell.Terms._fields)

_IN_FORCE = "state_in_force"
_OPENS_AS = {"guaranteed": "euro", "guaranteed_cover": "cover"}


@cache
def compounded(kind: Kind) -> Trace:
    """The same formula to rounding error, without the state that can be worked out."""
    formula = trace(kind)
    for field in formula.fields("state"):
        formula = _without(formula, field) or formula
    return formula


def _without(formula: Trace, field: int) -> Trace | None:
    """The amount must only be multiplied by a rate, and then change as `in_force` does or not at all."""
    inputs, name = formula.inputs, formula.inputs["state"][field]
    after = dict(zip(inputs["state"].values(), formula.state, strict=True))
    readers = _readers(formula, name)
    if len(readers) != 1 or name in (*formula.state, *formula.sums.values()):
        return None
    growing, rates = readers[0], {rate: position for position, rate in inputs["rates"].items()}
    rate = _factor(formula, growing.name, name)
    if rate is None or rate not in rates:
        return None
    opens_as = _OPENS_AS.get(cell.State._fields[field], cell.State._fields[field])
    opening, so_far, staying = f"opening_{opens_as}", f"compounded_{rate}", _factor(formula, after[name], growing.name)
    if after[name] == growing.name:
        instead = [replace(growing, left=opening, right=so_far)]
    elif staying and staying == _factor(formula, after.get(_IN_FORCE), _IN_FORCE):
        instead = [Operation(name, "multiply", _IN_FORCE, opening), replace(growing, left=name, right=so_far)]
    else:
        return None
    still_read = len(_readers(formula, rate)) > 1
    return replace(
        formula,
        inputs={
            "state": {i: other for i, other in inputs["state"].items() if i != field},
            "terms": inputs["terms"] | {OPENING + cell.State._fields.index(opens_as): opening},
            "year": inputs["year"],
            "rates": {i: other for other, i in rates.items() if other != rate or still_read}
            | {COMPOUNDED + rates[rate]: so_far},
        },
        operations=[new for old in formula.operations for new in (instead if old is growing else [old])],
        state=[value for other, value in after.items() if other != name],
    )


def _readers(formula: Trace, name: str) -> list[Operation]:
    return [operation for operation in formula.operations if name in (operation.left, operation.right)]


def _factor(formula: Trace, product: str | None, known: str) -> str | None:
    """What `known` is multiplied by to give `product`, if that is how it is made."""
    for operation in _readers(formula, known):
        if operation.name == product and operation.verb == "multiply":
            return operation.right if operation.left == known else operation.left
    return None
