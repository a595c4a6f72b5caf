"""Array types that can stand in a dataclass and cross the network."""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import GetPydanticSchema
from pydantic_core import core_schema

_AS_IT_IS = GetPydanticSchema(lambda *_: core_schema.is_instance_schema(np.ndarray))

Floats = Annotated[NDArray[np.floating[Any]], _AS_IT_IS]
Integers = Annotated[NDArray[np.int64], _AS_IT_IS]
Flags = Annotated[NDArray[np.bool_], _AS_IT_IS]
Texts = Annotated[NDArray[np.str_], _AS_IT_IS]

# An array of the back end's own module: NumPy's on a CPU, CuPy's on a GPU.
OnDevice = Any


def number_rows(*columns: NDArray[Any]) -> tuple[Integers, Integers]:
    """Number the distinct rows of a table in sorted order. Returns each row's number, and each number's first row."""
    key, room = np.zeros(len(columns[0]), dtype=np.int64), 1
    for column in columns:
        if len(column) and column.min() != column.max():
            rank, size = _ranks(column)
            if room * size >= 2**62:
                key, room = _ranks(key)
            key, room = key * size + rank, room * size
    number, size = _ranks(key)
    first = np.empty(size, dtype=np.int64)
    first[number[::-1]] = np.arange(len(number))[::-1]
    return number, first


def _ranks(column: NDArray[Any]) -> tuple[Integers, int]:
    """Each value's place among the distinct values, and their number. Small integers need no sorting."""
    if column.dtype.kind in "bi" and len(column) and int(column.max()) - int(column.min()) <= 4 * len(column):
        offsets = column - np.int64(column.min())
        places = np.cumsum(np.bincount(offsets) > 0)
        return places[offsets] - 1, int(places[-1])
    values = np.unique(column)
    return np.searchsorted(values, column), len(values)
