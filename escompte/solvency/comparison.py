"""An entity or a group on other bases: without the volatility adjustment, and under each regime."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from escompte.economy.smith_wilson import ExtrapolationError
from escompte.economy.term_structure import curves_of
from escompte.errors import UsageError
from escompte.figures import Scr, figure_keys
from escompte.figures.workings import Operand, Working
from escompte.sheet import Sheet
from escompte.solvency.regime import Regime
from escompte.solvency.regime_2016 import REGIME_2016
from escompte.solvency.regime_2027 import CHANGES, REGIMES
from escompte.study.model import Curves
from escompte.study.study import Study
from escompte.terms import figure, named

WITHOUT_ADJUSTMENT = "without_volatility_adjustment"
CURRENT = "current"
CAUSES = ("extrapolation", "volatility_adjustment", *CHANGES)
BY_YEAR = {2016: CURRENT, 2027: CAUSES[-1]}
_OTHER_REGIME = "other_regime."

_POSITION = {
    "technical_provisions": "technical_provisions",
    "own_funds": "own_funds.total",
    "eligible_scr": "own_funds.eligible_scr",
    "scr": "scr.total",
    "eligible_mcr": "own_funds.eligible_mcr",
    "mcr": "mcr.total",
    "ratio": "ratio",
}
_STEP = {"own_funds": "own_funds.eligible_scr", "scr": "scr.total", "ratio": "ratio"}


@dataclass(frozen=True)
class OtherBasis:
    study: Study
    regime: Regime


def under_regime(study: Study, year: int) -> Study:
    """With that regime's curve, and the warnings that go with it."""
    if year == study.regime:
        return study
    curves, before = _curves(study, year), study.curves.warnings if study.curves else ()
    warnings = (*(text for text in study.warnings if text not in before), *(curves.warnings if curves else ()))
    return replace(study, regime=year, curves=curves, warnings=warnings)


def other_bases(study: Study, both_regimes: bool) -> Iterator[tuple[str, OtherBasis]]:
    """By name: `WITHOUT_ADJUSTMENT`; `CURRENT`, then each of `CAUSES` on top of those before it."""
    curves = study.curves
    if curves and curves.adjustment and study.outputs.without_volatility_adjustment:
        yield WITHOUT_ADJUSTMENT, OtherBasis(replace(study, curves=curves.without_adjustment()), REGIMES[study.regime])
    if not both_regimes:
        return
    current, revised, regime = under_regime(study, 2016), under_regime(study, 2027), REGIME_2016
    yield CURRENT, OtherBasis(current, regime)
    adjustment = current.curves.adjustment if current.curves else 0.0
    yield "extrapolation", OtherBasis(replace(revised, curves=_curves(study, 2027, adjustment)), regime)
    yield "volatility_adjustment", OtherBasis(revised, regime)
    for cause, changes in CHANGES.items():
        regime = replace(regime, **changes)
        yield cause, OtherBasis(revised, regime)


def write_comparisons(sheet: Sheet, others: Mapping[str, Sheet], year: int, has_adjustment: bool) -> None:
    """`others` are the sheets of the same entity or group, by the names of `other_bases`. `year` is its own regime."""
    if WITHOUT_ADJUSTMENT in others or not has_adjustment:
        basic = others.get(WITHOUT_ADJUSTMENT, sheet)
        for name, key in _position(basic):
            found = named(key, basic[key], "the valuation on the basic curve") if has_adjustment else sheet.term(key)
            sheet.write(f"{WITHOUT_ADJUSTMENT}.{name}", found, "Directive, Article 77d")
    if CURRENT not in others:
        return
    for part, of_year in ((CURRENT, 2016), ("revised", 2027)):
        other = others[BY_YEAR[of_year]]
        prefix = other.prefix if of_year == year else _OTHER_REGIME + other.prefix
        charges = ((f"{part}_scr.{key}", f"scr.{key}") for key in figure_keys(Scr))
        for name, key in (*((f"{part}.{name}", key) for name, key in _position(other)), *charges):
            sheet.write(f"regimes.{name}", figure(prefix + key, other[key]))
    for before, cause in pairwise((CURRENT, *CAUSES)):
        for name, key in _STEP.items():
            after = named("after", others[cause][key], "the valuation with this change and those before it")
            sheet.write(
                f"regimes.steps.{cause}.{name}", after - named("before", others[before][key], "the step before")
            )


def as_other_regime(workings: Mapping[str, Working]) -> dict[str, Working]:
    """Under keys of their own, so that `explain` can follow a figure of the regime that is not the study's."""

    def moved(operand: Operand) -> Operand:
        return operand.model_copy(update={"key": _OTHER_REGIME + operand.key}) if operand.key else operand

    return {
        _OTHER_REGIME + key: working.model_copy(update={"inputs": list(map(moved, working.inputs))})
        for key, working in workings.items()
    }


def _position(sheet: Sheet) -> Iterator[tuple[str, str]]:
    """A group's minimum SCR stands for the MCR."""
    return ((name, key if key in sheet else "scr.minimum") for name, key in _POSITION.items())


def _curves(study: Study, year: int, adjustment: float | None = None) -> Curves | None:
    if study.curves is None or study.curves.quoted is None:
        return study.curves
    try:
        return curves_of(study.curves.quoted, year, adjustment)
    except ExtrapolationError as error:
        raise UsageError(f"The curve has no extrapolation under the {year} regime: {error}. Check its rates.") from None
