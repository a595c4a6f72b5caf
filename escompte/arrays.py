"""Array types that can stand in a dataclass and cross the network."""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray
from pydantic import GetPydanticSchema
from pydantic_core import core_schema

_AS_IT_IS = GetPydanticSchema(lambda *_: core_schema.is_instance_schema(np.ndarray))

Floats = Annotated[NDArray[np.float64], _AS_IT_IS]
Integers = Annotated[NDArray[np.int64], _AS_IT_IS]
Flags = Annotated[NDArray[np.bool_], _AS_IT_IS]

# An array of the back end's own module: NumPy's on a CPU, CuPy's on a GPU.
OnDevice = Any


def number_rows(*columns: NDArray[Any]) -> tuple[Integers, Integers]:
    """Number the distinct rows of a table in sorted order. Returns each row's number, and each number's first row."""
    number = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        values, rank = np.unique(column, return_inverse=True)
        if len(values) > 1:
            number = np.unique(number * len(values) + rank, return_inverse=True)[1]
    return number, np.unique(number, return_index=True)[1]
