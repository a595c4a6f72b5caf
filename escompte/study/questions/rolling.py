"""The year ends of a path: each one's date, regime and risk-free curve, extrapolated anew."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from escompte.economy.curve_rules import CURVE_RULES, regime_on
from escompte.economy.curves import MATURITIES, discount_factors
from escompte.economy.term_structure import Curves, Quoted, curves_of
from escompte.study.questions.model import Closing
from escompte.study.study import Study


def closings(study: Study, shifts: Iterable[float], forward: bool) -> Iterator[Closing]:
    """Each under the regime in force on its date, unless the study states one. `shifts` are from today's curve."""
    assert study.curves
    day, regime, rule = study.valuation_date, study.regime, study.economy.extrapolation
    for year, shift in enumerate(shifts, start=1):
        day, quoted = _next_year(day), _rolled(study.curves, year * forward, shift)
        market, regime = curves_of(quoted, regime), study.regime if study.written.get("regime") else regime_on(day)
        if rule and rule.phase_in and not (rule.alpha and study.regime == 2027):
            speed = CURVE_RULES.phased_in_speed.get(max(day.year, 2027))
            quoted = replace(quoted, alpha={**quoted.alpha, 2027: speed})
        yield Closing(day, regime, curves_of(quoted, regime), market)


def _next_year(day: date) -> date:
    following = day + timedelta(days=1)
    if following.day == 1:
        return following.replace(year=following.year + 1) - timedelta(days=1)
    return day.replace(year=day.year + 1)


def _rolled(today: Curves, years: int, shift: float) -> Quoted:
    """Market rates are today's forward rates in `years` years, plus `shift`. The volatility adjustment stays."""
    quoted = today.quoted
    assert quoted
    if not years and not shift:
        return quoted
    if quoted.published is not None:
        quoted = replace(quoted, published=None, finished_for=())
    if years:
        factors = discount_factors(today.smoothing.liquid if today.smoothing else today.basic)
        maturities = MATURITIES[:-years]
        if not quoted.finished_for:
            maturities = maturities[: int(np.ceil(quoted.maturities[-1]))]
        forwards = factors[years + 1 :][: len(maturities)] / factors[years]
        quoted = replace(quoted, maturities=maturities, rates=forwards ** (-1 / maturities) - 1, are_swaps=False)
    return replace(quoted, rates=quoted.rates + shift)
