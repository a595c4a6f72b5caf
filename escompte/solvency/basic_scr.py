"""From the losses under each shock to the basic SCR, gross and net of loss absorption by provisions."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from escompte.figures import Figure
from escompte.sheet import Sheet
from escompte.solvency.regime import Correlations, Regime

SIDES = ("gross", "net")
MODULES = ("market", "default", "life", "health", "non_life")
RATE_SCENARIOS = ("market.interest_down", "market.interest_up")
LAPSE_SCENARIOS = ("life.lapse_up", "life.lapse_down", "life.lapse_mass")
MARKET_RISKS = ("interest", "equity", "property", "spread", "concentration", "currency")
LIFE_RISKS = ("mortality", "longevity", "disability", "lapse", "expenses", "revision", "catastrophe")

# The charges that nothing else is aggregated into. They add up across funds and entities.
LEAVES = (
    *RATE_SCENARIOS,
    "market.equity_type1",
    "market.equity_type2",
    *(f"market.{risk}" for risk in MARKET_RISKS[2:]),
    "default.type1",
    "default.type2",
    *LAPSE_SCENARIOS,
    *(f"life.{risk}" for risk in LIFE_RISKS if risk != "lapse"),
    "health.total",
    "non_life.total",
    "intangibles",
)


@dataclass(frozen=True)
class Losses:
    """By the key of a leaf. A key that is absent is no loss; None is a risk that is held but not measured."""

    gross: Mapping[str, Figure]
    net: Mapping[str, Figure]
    # What given totals hold beyond their own parts, by key on the sheet. It is added with no diversification.
    undivided: Mapping[str, float] = field(default_factory=dict)


def aggregate(charges: Mapping[str, float], correlations: Correlations) -> float:
    cross = sum(rho * charges.get(a, 0.0) * charges.get(b, 0.0) for (a, b), rho in correlations.items())
    return math.sqrt(sum(charge**2 for charge in charges.values()) + 2 * cross)


def write_basic_scr(sheet: Sheet, regime: Regime, losses: Losses) -> None:
    """Fill `scr.gross` and `scr.net`. A charge is never negative (Article 83), but rate losses keep their sign."""
    for side, by_key in zip(SIDES, (losses.gross, losses.net), strict=True):
        for key in LEAVES:
            loss = by_key.get(key, 0.0)
            sheet.put(f"scr.{side}.{key}", loss if loss is None or key in RATE_SCENARIOS else max(loss, 0.0))
    rates, lapses = _worst(sheet, RATE_SCENARIOS), _worst(sheet, LAPSE_SCENARIOS)
    for side in SIDES:
        _write_totals(_Side(sheet, side, losses.undivided), regime, rates, lapses)


def mirrored(given: Mapping[str, float]) -> dict[str, float]:
    """Where a charge is given on one side only, gross or net, the other side equals it."""
    both = dict(given)
    for side, other in (SIDES, SIDES[::-1]):
        for key, figure in given.items():
            twin = key.replace(f"scr.{side}.", f"scr.{other}.")
            parts = twin.removesuffix("total").removesuffix("basic")
            if twin != key and not any(stated.startswith(parts) for stated in given):
                both[twin] = figure
    return both


def _worst(sheet: Sheet, scenarios: tuple[str, ...]) -> str:
    """Articles 165(2) and 142(7): the scenario with the largest net loss serves for the gross charge too."""
    return max(scenarios, key=lambda key: (sheet.amount(f"scr.net.{key}"), sheet.amount(f"scr.gross.{key}")))


@dataclass(frozen=True)
class _Side:
    """The gross or the net part of a sheet."""

    sheet: Sheet
    side: str
    undivided: Mapping[str, float]

    def __getitem__(self, key: str) -> float:
        return self.sheet.amount(f"scr.{self.side}.{key}")

    def put(self, key: str, charge: float) -> None:
        key = f"scr.{self.side}.{key}"
        self.sheet.put(key, max(max(charge, 0.0) + self.undivided.get(key, 0.0), 0.0))

    def put_pair(self, key: str, first: str, second: str, correlation: float) -> None:
        self.put(key, aggregate({first: self[first], second: self[second]}, {(first, second): correlation}))


def _write_totals(side: _Side, regime: Regime, rates: str, lapses: str) -> None:
    side.put("market.interest", side[rates])
    side.put_pair("market.equity", "market.equity_type1", "market.equity_type2", regime.equity_types)
    market = regime.market_if_rates_rise if rates == "market.interest_up" else regime.market_if_rates_fall
    side.put("market.total", aggregate({risk: side[f"market.{risk}"] for risk in MARKET_RISKS}, market))

    side.put_pair("default.total", "default.type1", "default.type2", regime.default_types)
    key = f"scr.{side.side}.default"
    if side.sheet[f"{key}.type1"] is None and not side["default.total"]:
        side.sheet.put(f"{key}.total", None)

    side.put("life.lapse", side[lapses])
    side.put("life.total", aggregate({risk: side[f"life.{risk}"] for risk in LIFE_RISKS}, regime.life))

    modules = {module: side[f"{module}.total"] for module in MODULES}
    undiversified, key = sum(modules.values()) + side["intangibles"], f"scr.{side.side}.diversification"
    diversified = aggregate(modules, regime.modules) + side["intangibles"]
    side.put("basic", undiversified + side.sheet.given[key] if key in side.sheet.given else diversified)
    side.sheet.put(key, side["basic"] - undiversified)
