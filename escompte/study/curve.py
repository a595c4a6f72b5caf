"""The study's curve, without and with the volatility adjustment."""

import math

import numpy as np

from escompte.economy.curve_rules import CURVE_RULES, regime_on
from escompte.economy.smith_wilson import ExtrapolationError
from escompte.economy.term_structure import Quoted, curves_of
from escompte.study import schema
from escompte.study.model import Curves, Entity
from escompte.study.quotes import PATH, Quotes, read_quotes
from escompte.study.reading import Reading
from escompte.study.regimes import regime_of
from escompte.study.volatility_adjustment import revised_adjustment


def read_curves(
    reading: Reading, settings: schema.StudyFile, entities: dict[str, Entity], shift: float = 0.0
) -> Curves | None:
    """`shift` is added to the quoted rates, before any extrapolation."""
    held = [fund.assets for entity in entities.values() for fund in entity.funds.values()]
    held += [assets for entity in entities.values() for assets in (entity.assets, entity.pledged)]
    needs = [math.ceil(assets.maturity.max()) for assets in held if assets]
    needs += [settings.horizon for entity in settings.entities.values() if entity.funds]
    needs += [1 for entity in entities.values() if entity.solvency.non_life]
    needs += [math.ceil(loan.maturity or 0) for loan in (settings.group.loans if settings.group else [])]
    claims = [entity.surplus_funds for entity in entities.values() if entity.surplus_funds]
    needs += [len(claim.outflows) for claim in claims if claim.outflows is not None]
    economy = settings.economy
    if economy.curve is not None:
        return _curves(reading, settings, max(needs, default=0), shift)
    if any(needs) or economy.calibration or economy.scenario_table is not None:
        reading.refuse(PATH, "this study needs a curve. Write a flat rate, or a table (maturity, rate).")
    return None


def _curves(reading: Reading, settings: schema.StudyFile, longest_needed: int, shift: float) -> Curves | None:
    quotes, economy = read_quotes(reading), settings.economy
    if quotes is None:
        return None
    if quotes.are_swaps and economy.extrapolation is None:
        reading.refuse(PATH, "a curve is fitted to swaps, and extrapolated. Add economy.extrapolation, with the UFR.")
        return None
    quoted, regime = _quoted(reading, settings, quotes, shift), regime_of(settings)
    if regime in quoted.finished_for and quotes.maturities[-1] < longest_needed:
        reading.warn(
            PATH,
            f"it stops at {quotes.maturities[-1]:g} years, and its last forward rate is held beyond. "
            "Set economy.extrapolation to converge to the UFR instead.",
        )
    try:
        curves = curves_of(quoted, regime)
    except ExtrapolationError as error:
        reading.refuse(("economy", "extrapolation"), f"{error}. Check the rates and these settings.")
        return None
    reading.warnings += curves.warnings
    return curves


def _quoted(reading: Reading, settings: schema.StudyFile, quotes: Quotes, shift: float) -> Quoted:
    """Rates that come with no extrapolation are the whole curve of the regime in force. A flat rate is of both."""
    economy, day, published = settings.economy, settings.valuation_date, quotes.published
    adjustments, in_force = _adjustments(reading, settings, quotes), regime_on(day)
    rule = economy.extrapolation or (published and published.extrapolation)
    rule = rule or schema.Extrapolation(ufr=CURVE_RULES.ufr_in(day.year))
    alpha: dict[int, float | None] = {
        2016: None,
        2027: CURVE_RULES.phased_in_speed.get(max(day.year, 2027)) if rule.phase_in else None,
    }
    if rule.alpha and (economy.extrapolation or not shift):
        alpha[regime_of(settings) if economy.extrapolation else in_force] = rule.alpha
    is_published = published is not None and adjustments[in_force] in (0, published.volatility_adjustment)
    finished_for: tuple[int, ...] = (in_force,)
    if economy.extrapolation or (published and (shift or not is_published)):
        finished_for = ()
    elif np.ptp(quotes.rates) == 0:
        finished_for = (2016, 2027)
    return Quoted(
        maturities=quotes.maturities,
        rates=quotes.rates + shift,
        are_swaps=quotes.are_swaps,
        ufr=rule.ufr,
        last_liquid_point=rule.last_liquid_point,
        first_smoothing_point=rule.first_smoothing_point,
        weights=rule.weights,
        alpha=alpha,
        adjustments=adjustments,
        finished_for=finished_for,
        published=published.adjusted if published and finished_for else None,
    )


def _adjustments(reading: Reading, settings: schema.StudyFile, quotes: Quotes) -> dict[int, float]:
    """By regime. One rate serves both, unless the 2027 regime is given its own."""
    economy = settings.economy
    rate, revised = economy.volatility_adjustment, economy.volatility_adjustment_2027
    if rate is True and quotes.published is None:
        message = "true takes the rate of EIOPA's workbook, and the curve is not one. Write the rate."
        reading.refuse(("economy", "volatility_adjustment"), message)
    if rate is True:
        rate = quotes.published.volatility_adjustment if quotes.published else 0.0
    if economy.reference_portfolio and revised is not None:
        message = "reference_portfolio gives this rate too. Keep one of the two."
        reading.refuse(("economy", "volatility_adjustment_2027"), message)
    elif economy.reference_portfolio:
        revised = revised_adjustment(economy.reference_portfolio)
    return {2016: rate, 2027: rate if revised is None else revised}
