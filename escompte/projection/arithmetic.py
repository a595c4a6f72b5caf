"""Division on lanes that may have run out of assets or of policies."""

from typing import Any

from escompte.arrays import OnDevice

# Below this an amount is nothing, and dividing by it could overflow.
NOTHING = 1e-100


def per(xp: Any, amount: OnDevice, base: OnDevice) -> OnDevice:
    """`amount / base`, or zero where the base is not positive."""
    return amount * (base > NOTHING) / xp.maximum(base, NOTHING)
