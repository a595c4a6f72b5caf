"""What changed between two results: in the inputs, then in the figures, largest first."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel

from escompte.figures import Figure, Valuation
from escompte.figures.inputs import InputFile
from escompte.reports.measures import Measure, measure_of
from escompte.reports.sections.assumptions import defaults_by_key

# Two back ends differ by less than this share of a figure.
ROUNDING = 1e-9
# Not figures, or figures that stand elsewhere too.
_LEFT_OUT = {
    *("run", "workings", "what_if", "decisions", "convergence", "by_scenario", "by_group", "imbalance"),
    *("lines", "steps", "counterparties", "coverage_units", "past_coverage_units", "future_coverage_units"),
}
_DEFAULT = " (default)"
_OTHER_BASES = {"without_volatility_adjustment", "regimes"}


@dataclass(frozen=True)
class InputChange:
    key: str
    before: str | None
    after: str | None


@dataclass(frozen=True)
class FigureChange:
    """Of a list, only the place that changed the most, as `key[place]`."""

    key: str
    measure: Measure
    before: Figure
    after: Figure

    @property
    def change(self) -> Figure:
        return None if self.before is None or self.after is None else self.after - self.before

    @property
    def size(self) -> float:
        """Of a figure that appears or vanishes, all of it."""
        return abs((self.after or 0) - (self.before or 0))


@dataclass(frozen=True)
class Difference:
    """Amounts are in `unit` euros, the unit of the second result."""

    unit: int
    inputs_are_known: bool  # a result may have been stored without them
    facts: list[InputChange]
    settings: list[InputChange]
    files: list[InputChange]
    ratios: list[FigureChange]
    amounts: list[FigureChange]
    by_year: list[FigureChange]  # amounts
    others: list[FigureChange]  # rates, counts and tests
    new_warnings: list[str]
    gone_warnings: list[str]


def compare(before: Valuation, after: Valuation) -> Difference:
    changes = sorted(_figure_changes(before, after), key=lambda change: (change.change is None, -change.size))
    amounts = [change for change in changes if change.measure == "amount"]
    known = bool(before.run.inputs and after.run.inputs)
    return Difference(
        unit=after.unit,
        inputs_are_known=known,
        facts=_text_changes(_facts(before, known), _facts(after, known)),
        settings=_setting_changes(before, after) if known else [],
        files=_text_changes(_files(before), _files(after)) if known else [],
        ratios=[change for change in changes if change.measure == "ratio"],
        amounts=[change for change in amounts if not change.key.endswith("]")],
        by_year=[change for change in amounts if change.key.endswith("]")],
        others=sorted((c for c in changes if c.measure not in ("amount", "ratio")), key=_relative_size, reverse=True),
        new_warnings=[warning for warning in after.warnings if warning not in before.warnings],
        gone_warnings=[warning for warning in before.warnings if warning not in after.warnings],
    )


def _relative_size(change: FigureChange) -> float:
    return abs(change.change or 0) / (max(abs(change.before or 0), abs(change.after or 0)) or 1)


def _facts(result: Valuation, inputs_are_known: bool) -> dict[str, str]:
    """What options and releases can change, with the same files."""
    facts = {"regime": result.regime, "scenarios": result.economy.scenarios if result.economy else 0}
    facts |= {} if inputs_are_known else {"unit": result.unit}
    texts = {"version": result.run.version, "backend": result.run.backend}
    if not inputs_are_known:
        texts |= {"valuation_date": str(result.valuation_date), "input_hash": result.run.input_hash[:12]}
    return {key: str(fact) for key, fact in facts.items()} | texts


def _setting_changes(before: Valuation, after: Valuation) -> list[InputChange]:
    """What a study wrote comes before what merely follows from it."""
    changes = _text_changes(_settings(before), _settings(after))
    return sorted(changes, key=lambda one: all(text.endswith(_DEFAULT) for text in (one.before, one.after) if text))


def _settings(result: Valuation) -> dict[str, str]:
    inputs = result.run.inputs
    assert inputs
    return {key: value + _DEFAULT for key, value in defaults_by_key(inputs).items()} | inputs.settings


def _files(result: Valuation) -> dict[str, str]:
    def described(file: InputFile) -> str:
        size = f"{file.bytes:,} bytes" if file.rows is None else f"{file.rows:,} row{'s' * (file.rows != 1)}"
        return f"{size}, {file.sha256[:12]}"

    assert result.run.inputs
    return {name: described(file) for name, file in result.run.inputs.files.items()}


def _text_changes(before: Mapping[str, str], after: Mapping[str, str]) -> list[InputChange]:
    """Those that both have come first."""
    keys = sorted({**after, **before}, key=lambda key: key not in before or key not in after)
    pairs = (InputChange(key, before.get(key), after.get(key)) for key in keys)
    return [pair for pair in pairs if _meaning(pair.before) != _meaning(pair.after)]


def _meaning(setting: str | None) -> object:
    """`2.5%` is `0.025`, and a default that is written out is no change."""
    text = (setting or "").removesuffix(_DEFAULT)
    try:
        return f"{float(text.removesuffix('%')) / (100 if text.endswith('%') else 1):.14g}"
    except ValueError:
        return setting and text


def _figure_changes(before: Valuation, after: Valuation) -> Iterator[FigureChange]:
    old, new = _figures(before), _figures(after)
    for key, (measure, _) in {**old, **new}.items():
        scale = before.unit / after.unit if measure == "amount" else 1
        olds, news = (found[key][1] if key in found else None for found in (old, new))
        is_list = isinstance(olds, list) or isinstance(news, list)
        olds, news = (values if isinstance(values, list) else [values] for values in (olds, news))
        changes = []
        for place in range(max(len(olds), len(news))):
            was, now = (values[place] if place < len(values) else None for values in (olds, news))
            change = FigureChange(f"{key}[{place + 1}]" if is_list else key, measure, was and was * scale, now)
            if change.size > ROUNDING * max(abs(change.before or 0), abs(now or 0), 1):
                changes.append(change)
        if changes:
            yield max(changes, key=lambda change: change.size)


def _figures(result: Valuation) -> dict[str, tuple[Measure, Any]]:
    """Each number or list of numbers by its dotted key. Of a variant or another basis, only the ratios."""
    found = {
        key: (measure, value)
        for key, shape, value in _walk(result, "", "")
        if (measure := measure_of(shape)) == "ratio" or _OTHER_BASES.isdisjoint(shape.split("."))
    }
    for name, variant in result.what_if.items():
        found |= {f"what_if.{name}.{key}": figure for key, figure in _figures(variant).items() if figure[0] == "ratio"}
    return found


def _walk(node: Any, key: str, shape: str) -> Iterator[tuple[str, str, Any]]:
    """`shape` is the key without the names that users chose."""
    if isinstance(node, BaseModel):
        for name, branch in node:
            if name not in _LEFT_OUT:
                yield from _walk(branch, f"{key}.{name}", f"{shape}.{name}")
    elif isinstance(node, dict):
        for name, branch in node.items():
            yield from _walk(branch, f"{key}.{name}", f"{shape}.*")
    elif isinstance(node, list) and any(isinstance(branch, BaseModel) for branch in node):
        for place, branch in enumerate(node, start=1):
            yield from _walk(branch, f"{key}[{place}]", shape)
    elif isinstance(node, float) or (isinstance(node, list) and any(isinstance(value, float) for value in node)):
        yield key[1:], shape[1:], node
