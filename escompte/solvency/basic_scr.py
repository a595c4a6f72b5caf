"""From the losses under each shock to the basic SCR, gross and net of loss absorption by provisions."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from escompte.sheet import Sheet
from escompte.solvency.regime import Correlations, Regime
from escompte.terms import Operand, Term, maximum, named, sqrt, total

SIDES = ("gross", "net")
UNDIVIDED = "undivided"
MODULES = ("market", "default", "life", "health", "non_life")
MARKET_RISKS = ("interest", "equity", "property", "spread", "concentration", "currency")
SLT_RISKS = ("mortality", "longevity", "disability", "lapse", "expenses", "revision")
LIFE_RISKS = (*SLT_RISKS, "catastrophe")
OTHER_EQUITY = ("equity_type2", "equity_infrastructure", "equity_infrastructure_corporate")

# Each of these charges is that of the worst of its scenarios.
RATE_SCENARIOS = ("market.interest_down", "market.interest_up")
SCENARIOS = {
    "market.interest": RATE_SCENARIOS,
    **{f"{at}.lapse": tuple(f"{at}.lapse_{way}" for way in ("up", "down", "mass")) for at in ("life", "health.slt")},
}

# The charges that nothing else is aggregated into. They add up across funds and entities.
LEAVES = (
    *(scenario for scenarios in SCENARIOS.values() for scenario in scenarios),
    *(f"market.{risk}" for risk in ("equity_type1", *OTHER_EQUITY, *MARKET_RISKS[2:])),
    *("default.type1", "default.type2"),
    *(f"life.{risk}" for risk in LIFE_RISKS if risk != "lapse"),
    *(f"health.slt.{risk}" for risk in SLT_RISKS if risk != "lapse"),
    *("health.non_slt.premium_reserve", "health.non_slt.lapse", "health.catastrophe"),
    *("non_life.premium_reserve", "non_life.lapse", "non_life.catastrophe"),
    "intangibles",
)

_ARTICLES = {
    "market.interest": "Article 165",
    "market.interest_up": "Articles 83 and 166",
    "market.interest_down": "Articles 83 and 167",
    "market.equity": "Articles 168 to 172",
    "market.property": "Article 174",
    "market.spread": "Articles 175 to 180",
    "market.concentration": "Articles 182 to 187",
    "market.currency": "Article 188",
    "market.total": "Article 164",
    "default.type1": "Article 200",
    "default.type2": "Article 202",
    "default.total": "Article 189",
    **{f"life.{risk}": f"Article {n}" for risk, n in zip(LIFE_RISKS, (137, 138, 139, 142, 140, 141, 143), strict=True)},
    "life.total": "Article 136",
    **{f"health.slt.{risk}": f"Article {n}" for risk, n in zip(SLT_RISKS, (152, 153, 156, 159, 157, 158), strict=True)},
    "health.slt.total": "Article 151",
    "health.non_slt.premium_reserve": "Articles 146 to 148",
    "health.non_slt.lapse": "Article 150",
    "health.non_slt.total": "Article 145",
    "health.catastrophe": "Articles 160 to 163",
    "health.total": "Article 144",
    "non_life.premium_reserve": "Articles 115 to 117",
    "non_life.lapse": "Article 118",
    "non_life.catastrophe": "Articles 119 and 120; ACAM's guidance for QIS4, 4",
    "non_life.total": "Article 114",
    "intangibles": "Article 203",
    "basic": "Article 87",
}


@dataclass(frozen=True)
class Losses:
    """By the key of a leaf. A key that is absent is no loss; a null is a risk that is held but not measured."""

    gross: Mapping[str, Operand]
    net: Mapping[str, Operand]
    # What given totals hold beyond their own parts, by key on the sheet. It is added with no diversification.
    undivided: Mapping[str, float] = field(default_factory=dict)

    def side(self, name: str) -> Mapping[str, Operand]:
        return self.gross if name == "gross" else self.net


def variance(charges: Mapping[str, Any], correlations: Correlations) -> Any:
    """The square of the aggregated charge. Charges may be numbers, arrays by year, or terms."""
    pairs = [(rho, charges[a], charges[b]) for (a, b), rho in correlations.items() if {a, b} <= charges.keys()]
    squares = sum(charge**2 for charge in charges.values())
    return squares + 2 * sum(rho * a * b for rho, a, b in pairs) if pairs else squares


def aggregate(charges: Mapping[str, float], correlations: Correlations) -> float:
    return sqrt(variance(charges, correlations)).amount


def article_of(key: str) -> str:
    return _ARTICLES.get(key) or _ARTICLES[key.partition("_")[0]]


def write_basic_scr(sheet: Sheet, regime: Regime, losses: Losses, chosen_on: Sheet | None = None) -> None:
    """Fill `scr.gross` and `scr.net`. A charge is never negative (Article 83), but rate losses keep their sign.

    The scenarios are the worst on this sheet, or on `chosen_on`.
    """
    for side in SIDES:
        for key in LEAVES:
            loss = losses.side(side).get(key, 0.0)
            signed = key in RATE_SCENARIOS or key not in losses.side(side)
            sheet.write(f"scr.{side}.{key}", loss if signed else maximum(loss, 0), article_of(key))
    worst = {key: _worst(chosen_on or sheet, scenarios) for key, scenarios in SCENARIOS.items()}
    for side in SIDES:
        _write_totals(_Side(sheet, side, losses.undivided), regime, worst)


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

    def __getitem__(self, key: str) -> Term:
        return self.sheet.known(f"scr.{self.side}.{key}")

    def write(self, key: str, charge: Term) -> None:
        whole = f"scr.{self.side}.{key}"
        if whole in self.undivided:
            charge = maximum(charge + named(UNDIVIDED, self.undivided[whole], "totals given without their parts"), 0)
        self.sheet.write(whole, charge, article_of(key))

    def write_total(self, module: str, risks: tuple[str, ...], correlations: Correlations) -> None:
        self.write(f"{module}.total", sqrt(variance({risk: self[f"{module}.{risk}"] for risk in risks}, correlations)))


def _write_totals(side: _Side, regime: Regime, worst: Mapping[str, str]) -> None:
    for key, scenario in worst.items():
        side.write(key, maximum(side[scenario], 0))
    equity = {"type1": side["market.equity_type1"], "other": total(side[f"market.{risk}"] for risk in OTHER_EQUITY)}
    side.write("market.equity", sqrt(variance(equity, {("type1", "other"): regime.equity_types})))
    rates_rise = worst["market.interest"] == "market.interest_up"
    side.write_total("market", MARKET_RISKS, regime.market_if_rates_rise if rates_rise else regime.market_if_rates_fall)
    side.write_total("default", ("type1", "type2"), {("type1", "type2"): regime.default_types})
    side.write_total("life", LIFE_RISKS, regime.life)

    side.write_total("health.slt", SLT_RISKS, regime.life)
    side.write_total("health.non_slt", ("premium_reserve", "lapse"), {})
    parts = {part: side[f"health.{part}.total"] for part in ("slt", "non_slt")}
    side.write("health.total", sqrt(variance({**parts, "catastrophe": side["health.catastrophe"]}, regime.health)))
    side.write_total("non_life", ("premium_reserve", "lapse", "catastrophe"), regime.non_life)

    sheet, modules = side.sheet, {module: side[f"{module}.total"] for module in MODULES}
    undiversified, key = total([*modules.values(), side["intangibles"]]), f"scr.{side.side}.diversification"
    diversified = sqrt(variance(modules, regime.modules)) + side["intangibles"]
    side.write(
        "basic", undiversified + named("diversification", sheet.given[key]) if key in sheet.given else diversified
    )
    is_bare = side["basic"] and not undiversified  # it is given, and its modules are not
    sheet.write(key, None if is_bare else side["basic"] - undiversified, article_of("basic"))
