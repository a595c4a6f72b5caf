"""The study's curve, without and with the volatility adjustment."""

from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import LONGEST, MATURITIES, interpolate
from escompte.economy.smith_wilson import ExtrapolationError, Instruments, extrapolate
from escompte.study import schema
from escompte.study.document import KeyPath
from escompte.study.model import Curves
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


def read_curves(reading: Reading, economy: schema.Economy, longest_needed: int) -> Curves | None:
    quotes = read_quotes(reading)
    if quotes is None:
        return None
    if economy.extrapolation:
        return _extrapolated(reading, quotes, economy.extrapolation, economy.volatility_adjustment)
    if quotes.are_swaps:
        reading.refuse(PATH, "a curve is fitted to swaps by Smith-Wilson. Add economy.extrapolation, with the UFR.")
        return None
    if quotes.maturities[-1] < longest_needed:
        reading.warn(
            PATH,
            f"it stops at {quotes.maturities[-1]:g} years, and its last forward rate is held beyond. "
            "Set economy.extrapolation to converge to the UFR instead.",
        )
    if economy.volatility_adjustment:
        reading.warn(("economy", "volatility_adjustment"), "with no extrapolation, it is added to every maturity.")
    basic = interpolate(quotes.maturities, quotes.rates)
    return Curves(basic, basic + economy.volatility_adjustment)


def _read_rates(reading: Reading, path: KeyPath, maturity: Number) -> Quotes | None:
    table = read_table(
        reading, path, {"maturity": Column(maturity, required=True), "rate": Column(INTEREST, required=True)}
    )
    if table is None:
        return None
    table.refuse_repeats("maturity")
    order = np.argsort(table["maturity"])
    return Quotes(table["maturity"][order], table["rate"][order]) if table.sound else None


def _extrapolated(reading: Reading, quotes: Quotes, rule: schema.Extrapolation, adjustment: float) -> Curves | None:
    """The adjustment is added to the liquid zero rates, which are then extrapolated again (Directive, Article 77d)."""
    path = ("economy", "extrapolation")
    liquid = quotes.maturities <= rule.last_liquid_point
    if not liquid.any():
        reading.refuse((*path, "last_liquid_point"), "the curve has no rate up to this maturity. Raise it.")
        return None

    def fit(instruments: Instruments) -> Floats:
        return extrapolate(instruments, rule.ufr, rule.last_liquid_point, rule.alpha)

    maturities, rates = quotes.maturities[liquid], quotes.rates[liquid]
    try:
        basic = fit((Instruments.swaps if quotes.are_swaps else Instruments.zero_coupons)(maturities, rates))
        if quotes.are_swaps:
            maturities, rates = MATURITIES[: int(maturities[-1])], basic[: int(maturities[-1])]
        return Curves(basic, fit(Instruments.zero_coupons(maturities, rates + adjustment)) if adjustment else basic)
    except (ExtrapolationError, np.linalg.LinAlgError) as error:
        reading.refuse(path, f"{error}. Check the rates, the UFR and alpha.")
        return None
