"""The ready-made sets of variants. A member that would change nothing in this study is left out."""

from collections.abc import Iterator
from dataclasses import dataclass

from escompte.study.study import Study


@dataclass(frozen=True)
class Member:
    name: str
    label: str
    risk: str
    changes: dict[str, object]


def sensitivities(study: Study) -> Iterator[Member]:
    """The sizes that European insurers commonly publish. Each comes on top of any move that the study makes."""
    economy, scale = study.economy, study.scale

    def shift(name: str, words: str, key: str, size: float) -> Member:
        label = f"{words} {size * 10_000:+g} bp".replace("-", "−")
        return Member(name, label, words, {f"economy.{key}": getattr(economy, key) + size})

    def move(name: str, words: str, key: str, size: float) -> Member:
        before = getattr(economy, key)
        return Member(name, _by(words, size), words, {f"economy.{key}": before + size * (1 + before)})

    def scaled(name: str, words: str, key: str, size: float) -> Member:
        return Member(name, _by(words, size), words, {f"scale.{key}": getattr(scale, key) * (1 + size)})

    if study.curves is None:
        return
    yield shift("rates_up", "Rates", "curve_shift", 0.005)
    yield shift("rates_down", "Rates", "curve_shift", -0.005)
    yield move("equity_up", "Equity", "equity_move", 0.25)
    yield move("equity_down", "Equity", "equity_move", -0.25)
    yield move("property_down", "Property", "property_move", -0.25)
    yield shift("spreads_up", "Corporate spreads", "spread_shift", 0.005)
    yield shift("government_spreads_up", "Government spreads", "government_spread_shift", 0.005)
    yield scaled("lapses_up", "Lapses", "lapses", 0.1)
    yield scaled("lapses_down", "Lapses", "lapses", -0.1)
    yield scaled("expenses_up", "Expenses", "expenses", 0.1)
    if study.curves.adjustment:
        words, keys = "No volatility adjustment", ("volatility_adjustment_2027", "reference_portfolio")
        changes = {"economy.volatility_adjustment": 0, **{f"economy.{key}": None for key in keys}}
        yield Member("no_volatility_adjustment", words, words, dict(changes))
    quoted = study.curves.quoted
    if quoted and (quoted.published is not None or study.regime not in quoted.finished_for):
        rule = {"ufr": quoted.ufr - 0.005, "last_liquid_point": quoted.last_liquid_point}
        yield Member("ufr_down", "UFR −50 bp", "UFR", {f"economy.extrapolation.{key}": rule[key] for key in rule})


def ifrs17_transition(study: Study) -> Iterator[Member]:
    yield from ()


def _by(words: str, size: float) -> str:
    return f"{words} {size:+.0%}".replace("-", "−")


SETS = {"sensitivities": sensitivities, "ifrs17_transition": ifrs17_transition}
