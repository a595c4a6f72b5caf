"""The study's curve, without and with the volatility adjustment."""

import numpy as np

from escompte.arrays import Floats
from escompte.economy import smith_wilson
from escompte.economy.curves import LONGEST, MATURITIES, interpolate
from escompte.study import schema
from escompte.study.model import Curves
from escompte.study.reading import Reading
from escompte.study.tables import Column, read_table
from escompte.study.values import INTEREST, Number, is_number

PATH = ("economy", "curve")
COLUMNS = {
    "maturity": Column(Number(0, LONGEST, above_low=True), required=True),
    "rate": Column(INTEREST, required=True),
}


def read_quotes(reading: Reading) -> tuple[Floats, Floats] | None:
    """Maturities in order, and their zero rates."""
    if is_number(reading.document.at(PATH)):
        rate = reading.number(PATH, INTEREST)
        return None if rate is None else (MATURITIES, np.full(LONGEST, rate))
    table = read_table(reading, PATH, COLUMNS)
    if table is None:
        return None
    table.refuse_repeats("maturity")
    order = np.argsort(table["maturity"])
    return (table["maturity"][order], table["rate"][order]) if table.sound else None


def read_curves(reading: Reading, economy: schema.Economy, longest_needed: int) -> Curves | None:
    quotes = read_quotes(reading)
    if quotes is None:
        return None
    maturities, rates = quotes
    if economy.extrapolation:
        return _extrapolated(reading, maturities, rates, economy.extrapolation, economy.volatility_adjustment)
    if maturities[-1] < longest_needed:
        reading.warn(
            PATH,
            f"it stops at {maturities[-1]:g} years, and its last forward rate is held beyond. "
            "Set economy.extrapolation to converge to the UFR instead.",
        )
    if economy.volatility_adjustment:
        reading.warn(("economy", "volatility_adjustment"), "with no extrapolation, it is added to every maturity.")
    basic = interpolate(maturities, rates)
    return Curves(basic, basic + economy.volatility_adjustment)


def _extrapolated(
    reading: Reading, maturities: Floats, rates: Floats, rule: schema.Extrapolation, adjustment: float
) -> Curves | None:
    """The adjustment is added to the liquid rates, which are then extrapolated again (Directive, Article 77d)."""
    path = ("economy", "extrapolation")
    liquid = maturities <= rule.last_liquid_point
    if not liquid.any():
        reading.refuse((*path, "last_liquid_point"), "the curve has no rate up to this maturity. Raise it.")
        return None

    def fit(spread: float) -> Floats:
        bonds = smith_wilson.Instruments.zero_coupons(maturities[liquid], rates[liquid] + spread)
        return smith_wilson.extrapolate(bonds, rule.ufr, rule.last_liquid_point, rule.alpha)

    try:
        basic = fit(0.0)
        return Curves(basic, fit(adjustment) if adjustment else basic)
    except (smith_wilson.ExtrapolationError, np.linalg.LinAlgError) as error:
        reading.refuse(path, f"{error}. Check the rates, the UFR and alpha.")
        return None
