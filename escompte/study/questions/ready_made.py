"""The ready-made sets of variants. A member that would change nothing in this study is left out."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from escompte.study.schema.ifrs17 import RISK_GAP
from escompte.study.study import Study

_RESERVE, _NEGOTIATION = "transition.capitalisation_reserve", "transition.negotiation"


@dataclass(frozen=True)
class Member:
    name: str
    label: str
    risk: str
    changes: dict[str, object]
    may_lack_data: bool = False  # if the study cannot be read with it, it is left out with a warning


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
    """Each choice in turn, under the approach that it bears on, for all the groups that have a transition."""
    wholes = study.ifrs17.groups.values() if study.ifrs17 else ()
    groups = [one for whole in wholes for one in whole.members or [whole]]
    transitions = {group.name: group.settings.transition for group in groups if group.settings.transition}
    with_history = [name for name, transition in transitions.items() if transition.history is not None]
    with_closings = [name for name, transition in transitions.items() if transition.closings]
    projected = [name for name in with_history if study.ifrs17 and name in study.ifrs17.group_of.values()]
    modified, fair_value = {"transition.approach": "modified"}, {"transition.approach": "fair_value"}
    every, several = list(transitions), list(transitions) * (len(transitions) > 1)
    choices: list[tuple[str, str, str, list[str], Mapping[str, object]]] = [
        ("full", "Approach", "full retrospective", with_closings, {"transition.approach": "full"}),
        ("modified", "Approach", "modified retrospective", with_history, modified),
        ("fair_value", "Approach", "fair value", every, fair_value),
        *(
            (f"by_{by}", "Coverage units", by.replace("_", " "), projected, {**modified, "coverage_units.by": by})
            for by in ("savings", "margins", "financial_margins")
        ),
        (
            "undiscounted",
            "Coverage units",
            "not discounted",
            projected,
            {**modified, "coverage_units.discounted": False},
        ),
        ("short_history", "History", "the last 3 years", with_history, {**modified, "transition.history_years": 3}),
        ("pooled", "Grouping", "one pool", several, {"transition.pool": "(pool)"}),
        ("apart", "Grouping", "each group apart", [n for n in every if transitions[n].pool], {"transition.pool": None}),
        *(
            (f"reserve_in_{at}", "Capitalisation reserve", f"in {at.replace('_', ' ')}", others, {_RESERVE: at})
            for at in ("own_funds", "future_profits")
            for others in [[name for name in every if transitions[name].capitalisation_reserve != at]]
        ),
        ("negotiated", "Negotiation margin", "−30% of the results", every, {**fair_value, _NEGOTIATION: -0.3}),
        (
            "risk_gap",
            "Negotiation margin",
            "risk margin less adjustment",
            every,
            {**fair_value, _NEGOTIATION: RISK_GAP},
        ),
    ]
    for name, risk, words, concerned, keys in choices:
        if concerned:
            changes = {f"ifrs17.{group}.{key}": value for group in concerned for key, value in keys.items()}
            yield Member(name, f"{risk}: {words}", risk, changes, may_lack_data=True)
    if transitions and study.ifrs17 and study.ifrs17.basis.move is not None:
        yield Member("study_curve", "Curve: the study's", "Curve", {"ifrs17_basis.transition_curve": None})


def _by(words: str, size: float) -> str:
    return f"{words} {size:+.0%}".replace("-", "−")


SETS = {"sensitivities": sensitivities, "ifrs17_transition": ifrs17_transition}
