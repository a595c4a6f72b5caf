"""Turn formulas on `[class, lane]` into instructions for `cpu_loops.evaluate`.

A program is three words (its instructions, the packs in a class, and the packs in a stretch), then sixteen for each
instruction: a verb, and the places of its result and of its two operands.
"""

from enum import StrEnum
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from gpu_kernels.memory import PACK, WIDTH, address_of

VERBS = ("add", "subtract", "multiply", "divide", "minimum", "maximum", "spread")

# Packs that go through all the instructions together: few enough for intermediate values to stay in the first cache.
STRETCH = 64


class Axes(StrEnum):
    """What an array varies with."""

    NEITHER = "neither"
    CLASS = "class"
    LANE = "lane"
    BOTH = "both"


# The axes of an array, or a verb and the forms of its two operands.
Form = Any


class _Place(NamedTuple):
    array: int  # among those given to the loop: the room for intermediate values, the results, then the inputs
    offset: int  # in bytes, as are the next two
    next_class: int
    next_stretch: int  # for each pack
    next_pack: int  # in packs


class Program(NamedTuple):
    words: Any
    address: int
    room: int  # doubles


@lru_cache(maxsize=1024)
def program(forms: tuple[Form, ...], inputs: tuple[int, ...], lanes: int, *, total: bool) -> Program:
    """`inputs` numbers the array at each leaf, from left to right. With `total`, classes are added to one row."""
    leaves, steps = iter(inputs), dict[tuple[str, Any, Any], int]()

    def visit(form: Form) -> _Place | int:
        """Returns an input's place, or the number of the step that gives the value. No step is made twice."""
        if isinstance(form, tuple):
            return steps.setdefault((form[0], visit(form[1]), visit(form[2])), len(steps))
        array = 1 + len(forms) + next(leaves)
        if form in (Axes.LANE, Axes.BOTH):
            return _Place(array, 0, 8 * lanes * (form == Axes.BOTH), PACK, 1)
        single = _Place(array, 0, 8 * (form == Axes.CLASS), 0, 0)
        return steps.setdefault(("spread", single, single), len(steps))

    places: dict[int, _Place] = {}
    for index, form in enumerate(forms, 1):
        value, result = visit(form), _Place(index, 0, 8 * lanes * (not total), PACK, 1)
        if total or not isinstance(form, tuple) or value in places:
            # The least of a value and itself is a copy.
            value = steps.setdefault(("add", result, value) if total else ("minimum", value, value, index), len(steps))  # type: ignore[arg-type]
        places[value] = result  # type: ignore[index]
    instructions, stretches = _allocate([step[:3] for step in steps], places)
    words = np.array([len(steps), lanes // WIDTH, STRETCH, *instructions], dtype=np.int64)
    return Program(words, address_of(words), stretches * STRETCH * WIDTH)


def _allocate(steps: list[tuple[str, Any, Any]], places: dict[int, _Place]) -> tuple[list[int], int]:
    """Give each intermediate value a stretch of the room, which is free again after it is last read."""
    last_read = {operand: step for step, (_, *operands) in enumerate(steps) for operand in operands}
    words: list[int] = []
    free: list[int] = []
    stretches = 0
    for step, (verb, left, right) in enumerate(steps):
        if step not in places:
            if not free:
                free.append(stretches * STRETCH * PACK)
                stretches += 1
            places[step] = _Place(0, free.pop(), 0, 0, int(verb != "spread"))
        words += (VERBS.index(verb), *places[step], *places.get(left, left), *places.get(right, right))
        done = {places[operand] for operand in (left, right) if operand in places and last_read[operand] == step}
        free += sorted(place.offset for place in done if place.array == 0)
    return words, stretches
