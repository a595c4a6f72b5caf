"""Arrays as the compiled loops take them: by their address, in packs of eight doubles."""

import ctypes
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

WIDTH = 8
PACK = 8 * WIDTH  # in bytes
BYTES_AHEAD = 64 * PACK  # at least, between what a loop reads and what it asks the memory for


def address_of(array: NDArray[Any]) -> int:
    """Whoever hands it to a loop keeps the array alive until the loop returns.

    This reads the field that NumPy's C interface puts first in an array, ten times as fast as `array.ctypes.data`.
    """
    return ctypes.c_size_t.from_address(id(array) + object.__basicsize__).value


def keep_freed_memory() -> None:
    """Each year frees a few megabytes and asks for them again, which is slow if they have gone back to the system.

    The GNU C library keeps up to twice the largest block that it has seen freed, if that was under 32 MB.
    """
    np.empty(30_000_000, dtype=np.uint8)


def aligned(*shape: int) -> NDArray[np.float64]:
    """An empty array in which each pack fills one cache line rather than straddles two."""
    size = math.prod(shape)
    room = np.empty(size + WIDTH)
    skipped = -address_of(room) % PACK // 8
    return room[skipped : skipped + size].reshape(shape)
