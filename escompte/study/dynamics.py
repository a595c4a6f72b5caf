"""The dynamics of the economy: as written, and calibrated where they are not."""

from dataclasses import replace
from functools import partial

import numpy as np

from escompte.economy.hull_white import Dynamics
from escompte.study import schema
from escompte.study.model import Curves
from escompte.study.reading import Reading
from escompte.study.tables import TEXT, Column, Table, read_table
from escompte.study.values import INTEREST, POSITIVE, Number

PATH = ("economy", "calibration")
SHORTEST_HISTORY = 8

# The section and key under `economy` of each parameter.
KEYS = {
    "mean_reversion": ("rates", "mean_reversion"),
    "rate_volatility": ("rates", "volatility"),
    "equity_volatility": ("equity", "volatility"),
    "property_volatility": ("property", "volatility"),
    **{name: ("correlations", name) for name in ("rates_equity", "rates_property", "equity_property")},
}

_YEARS = Column(Number(1, 60, whole=True), required=True)
_TABLES = {
    "swaptions": {
        "expiry": _YEARS,
        "tenor": _YEARS,
        "volatility": Column(Number(0, 0.04, rate=True, above_low=True), required=True),
    },
    "equity_options": {
        "maturity": _YEARS,
        "volatility": Column(Number(0, 0.8, rate=True, above_low=True), required=True),
    },
    "history": {"date": TEXT, "rate": Column(INTEREST), "equity": Column(POSITIVE), "property": Column(POSITIVE)},
}


def dynamics_of(economy: schema.Economy) -> Dynamics:
    return Dynamics(**{name: getattr(getattr(economy, section), key) for name, (section, key) in KEYS.items()})


def calibrate(reading: Reading, economy: schema.Economy, curves: Curves) -> tuple[schema.Economy, dict[str, float]]:
    """A parameter that the study writes is kept. Returns the economy with the others, and each fit's error."""
    if economy.calibration is None:
        return economy, {}
    from escompte.economy import calibration

    free = [name for name, (section, key) in KEYS.items() if key not in getattr(economy, section).model_fields_set]
    tables = {name: _read(reading, economy.calibration, name) for name in _TABLES}
    dynamics, errors, fitted = dynamics_of(economy), {}, set()
    if history := tables["history"]:
        series = {name: history[name] for name in ("rate", "equity", "property") if history.has(name)}
        found = calibration.from_history(series, economy.calibration.periods_a_year)
        fitted = found.keys() & set(free)
        dynamics = replace(dynamics, **{name: found[name] for name in fitted})
    if quotes := tables["swaptions"]:
        names = [name for name in free if name in ("mean_reversion", "rate_volatility")]
        if quotes.size < len(names):
            quotes.refuse_header(None, "one swaption cannot fix two parameters. Add some, or write the mean reversion.")
        expiries, tenors = quotes.integers("expiry"), quotes.integers("tenor")
        model = partial(calibration.swaption_volatilities, curve=curves.basic, expiries=expiries, tenors=tenors)
        dynamics, errors["swaptions"] = calibration.fit(dynamics, names, model, quotes["volatility"])
        fitted.update(names)
    if quotes := tables["equity_options"]:
        names = [name for name in free if name == "equity_volatility"]
        model = partial(calibration.equity_volatilities, maturities=quotes.integers("maturity"))
        dynamics, errors["equity_options"] = calibration.fit(dynamics, names, model, quotes["volatility"])
        fitted.update(names)
    if np.linalg.eigvalsh(dynamics.correlations()).min() < -1e-9:
        reading.refuse(PATH, "its correlations cannot hold together with those that are written. Write all or none.")
    for name in sorted(fitted):
        section, key = KEYS[name]
        updated = getattr(economy, section).model_copy(update={key: getattr(dynamics, name)})
        economy = economy.model_copy(update={section: updated})
        reading.assume(("economy", section, key), f"{getattr(dynamics, name):.6g}, by calibration")
    return economy, errors


def _read(reading: Reading, settings: schema.Calibration, name: str) -> Table | None:
    table = None if getattr(settings, name) is None else read_table(reading, (*PATH, name), _TABLES[name])
    if table and name == "history":
        if table.size < SHORTEST_HISTORY:
            table.refuse_header(None, f"this history is too short. Give at least {SHORTEST_HISTORY} periods.")
        for column in filter(table.has, ("rate", "equity", "property")):
            table.refuse(table.empty(column), column, "this cell is empty. Fill it in, or remove the column.")
            if table.sound and not np.diff(table[column]).std():
                table.refuse_header(column, "this series never varies. Remove it.")
    return table if table and table.sound else None
