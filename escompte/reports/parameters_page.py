"""`python -m escompte.reports.parameters_page` prints `docs/parameters.md`, from the data that the rules read."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import astuple
from importlib import resources

from escompte.economy.curve_rules import CURVE_RULES
from escompte.margins.parameters import FRPS, SOLVENCY1
from escompte.projection import french_law
from escompte.solvency.regime_2016 import REGIME_2016
from escompte.solvency.regime_2027 import CHANGES
from escompte.study.lines_of_business import FRENCH_CLASSES, MARKET_LOSSES
from escompte.study.ratings import UNRATED
from escompte.terms import Parameter, Parameters, Schedule

_BY_STEP = ("spread_", "concentration_", "default_probability")


def page() -> str:
    revised = {name: value for changes in CHANGES.values() for name, value in changes.items()}
    classes = ([f"`{name}`", *map(_value, astuple(market))] for name, market in FRENCH_CLASSES.items())
    text = (resources.files("escompte.reports") / "parameters_page.md").read_text(encoding="utf-8")
    return text.format(
        regime_2016=_parameters(vars(REGIME_2016)),
        regime_2027=_parameters(revised),
        curve=_parameters(vars(CURVE_RULES)),
        french_law=_parameters({name.lower(): value for name, value in vars(french_law).items()}),
        frps=_parameters(vars(FRPS)),
        solvency1=_parameters(vars(SOLVENCY1)),
        classes=_table(["Class", "Line", "Reference duration", "Duration", "Paid to date", "Loss ratio"], classes),
        market_losses=_value(MARKET_LOSSES),
    )


def _parameters(values: Mapping[str, object]) -> str:
    return _table(["Name", "Value", "Source"], _rows(values))


def _rows(values: Mapping[str, object], prefix: str = "") -> Iterator[list[str]]:
    for name, value in values.items():
        if isinstance(value, Parameters):
            yield from _rows(vars(value), f"{name}.")
        elif isinstance(value, Parameter | Schedule):
            shown: object = value
            if isinstance(value, Schedule) and name.startswith(_BY_STEP):
                shown = {"unrated" if step == UNRATED else step: entry for step, entry in value.items()}
            yield [f"`{prefix}{name}`", _value(shown), value.article + ("" if value.checked else " **(unchecked)**")]


def _value(value: object) -> str:
    match value:
        case Mapping():
            keys = (" with ".join(key) if isinstance(key, tuple) else _value(key) for key in value)
            return "; ".join(f"{key}: {_value(entry)}" for key, entry in zip(keys, value.values(), strict=True))
        case tuple():
            return ", ".join(f"({_value(part)})" if isinstance(part, tuple) else _value(part) for part in value)
        case float() | int():
            return f"{value:,.0f}" if value >= 1e4 else f"{value:.6g}"
    return "" if value is None else str(value)


def _table(header: list[str], rows: Iterable[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (header, ["---"] * len(header), *rows))


if __name__ == "__main__":
    print(page(), end="")
