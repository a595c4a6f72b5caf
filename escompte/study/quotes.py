"""The rates that the study quotes for its curve."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import LONGEST, MATURITIES
from escompte.study import schema
from escompte.study.document import KeyPath
from escompte.study.reading import Reading
from escompte.study.tables import Column, read_table
from escompte.study.text import quoted, suggestion
from escompte.study.values import INTEREST, Number, is_number

PATH = ("economy", "curve")
_SWAP_KEYS = ("swaps", "credit_adjustment")


@dataclass(frozen=True)
class Quotes:
    maturities: Floats  # in order
    rates: Floats
    are_swaps: bool = False  # par rates, net of the credit adjustment; otherwise zero rates
    published: "Published | None" = None


@dataclass(frozen=True)
class Published:
    """What EIOPA's workbook gives beside the basic curve."""

    extrapolation: schema.Extrapolation
    volatility_adjustment: float
    adjusted: Floats  # zero rates with that adjustment, for maturities 1 to 150


def read_quotes(reading: Reading) -> Quotes | None:
    written = reading.document.at(PATH)
    if is_number(written):
        rate = reading.number(PATH, INTEREST)
        return None if rate is None else Quotes(MATURITIES, np.full(LONGEST, rate))
    if not isinstance(written, dict) or "swaps" not in written:
        return _read_rates(reading, PATH, Number(0, LONGEST, above_low=True))
    for key in written.keys() - set(_SWAP_KEYS):
        reading.refuse((*PATH, key), f"unknown key {quoted(key)}. {suggestion(key, _SWAP_KEYS)}")
    adjustment = 0.0
    if "credit_adjustment" in written:
        adjustment = reading.number((*PATH, "credit_adjustment"), Number(0, 0.01, rate=True)) or 0.0
    swaps = _read_rates(reading, (*PATH, "swaps"), Number(1, LONGEST, whole=True))
    return swaps and Quotes(swaps.maturities, swaps.rates - adjustment, are_swaps=True)


def _read_rates(reading: Reading, path: KeyPath, maturity: Number) -> Quotes | None:
    table = read_table(
        reading, path, {"maturity": Column(maturity, required=True), "rate": Column(INTEREST, required=True)}
    )
    if table is None:
        return None
    table.refuse_repeats("maturity")
    order = np.argsort(table["maturity"])
    return Quotes(table["maturity"][order], table["rate"][order]) if table.sound else None
