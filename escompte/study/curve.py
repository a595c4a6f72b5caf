"""The study's curve, without and with the volatility adjustment."""

import math
from dataclasses import replace

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import MATURITIES, interpolate
from escompte.economy.smith_wilson import ExtrapolationError, Instruments, extrapolate
from escompte.study import schema
from escompte.study.model import Curves, Entity
from escompte.study.quotes import PATH, Quotes, read_quotes
from escompte.study.reading import Reading


def read_curves(
    reading: Reading, settings: schema.StudyFile, entities: dict[str, Entity], shift: float = 0.0
) -> Curves | None:
    """`shift` is added to the quoted rates, before any extrapolation."""
    held = [fund.assets for entity in entities.values() for fund in entity.funds.values()]
    held += [entity.assets for entity in entities.values()]
    needs = [math.ceil(assets.maturity.max()) for assets in held if assets]
    needs += [settings.horizon for entity in settings.entities.values() if entity.funds]
    claims = [entity.surplus_funds for entity in entities.values() if entity.surplus_funds]
    needs += [len(claim.outflows) for claim in claims if claim.outflows is not None]
    economy = settings.economy
    if economy.curve is not None:
        return _curves(reading, economy, max(needs, default=0), shift)
    if any(needs) or economy.calibration or economy.scenario_table is not None:
        reading.refuse(PATH, "this study needs a curve. Write a flat rate, or a table (maturity, rate).")
    return None


def _curves(reading: Reading, economy: schema.Economy, longest_needed: int, shift: float) -> Curves | None:
    quotes = read_quotes(reading)
    if quotes is None:
        return None
    quotes = replace(quotes, rates=quotes.rates + shift)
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
