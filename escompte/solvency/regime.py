"""The parameters of the standard formula. Each number stands once, with its article."""

from collections.abc import Mapping
from dataclasses import dataclass

# Pairs of risks that are not listed are independent.
Correlations = Mapping[tuple[str, str], float]


@dataclass(frozen=True)
class Regime:
    year: int
    modules: Correlations
    market_if_rates_rise: Correlations
    market_if_rates_fall: Correlations
    life: Correlations
    equity_types: float
    default_types: float
    rate_rise: Mapping[int, float]
    least_rate_rise: float
    rate_fall: Mapping[int, float]
    equity_type1: float
    equity_type2: float
    strategic_equity: float
    property: float
    mortality: float
    longevity: float
    expenses: float
    expense_inflation: float
    lapse: float
    lapse_fall_cap: float
    mass_lapse: float
    catastrophe: float
    operational_cap: float
    operational_on_premiums: float
    operational_premium_growth: float
    operational_on_provisions: float
    operational_on_unit_expenses: float
    cost_of_capital: float
    restricted_tier1_limit: float
    tier3_limit: float
    tier2_and_3_limit: float


def _by_maturity(*percents: int) -> dict[int, float]:
    """Maturities 1 to 20, then 90."""
    return {maturity: percent / 100 for maturity, percent in zip([*range(1, 21), 90], percents, strict=True)}


_MARKET = {
    ("equity", "property"): 0.75,
    ("equity", "spread"): 0.75,
    ("property", "spread"): 0.5,
    **{(risk, "currency"): 0.25 for risk in ("interest", "equity", "property", "spread")},
}

REGIME_2016 = Regime(
    year=2016,
    # Directive, Annex IV
    modules={
        **{("market", module): 0.25 for module in ("default", "life", "health", "non_life")},
        ("default", "life"): 0.25,
        ("default", "health"): 0.25,
        ("default", "non_life"): 0.5,
        ("life", "health"): 0.25,
    },
    # Article 164
    market_if_rates_rise=_MARKET,
    market_if_rates_fall={**_MARKET, **{("interest", risk): 0.5 for risk in ("equity", "property", "spread")}},
    # Article 136
    life={
        ("mortality", "longevity"): -0.25,
        **{("mortality", risk): 0.25 for risk in ("disability", "expenses", "catastrophe")},
        **{("longevity", risk): 0.25 for risk in ("expenses", "revision", "lapse")},
        **{("expenses", risk): 0.5 for risk in ("disability", "revision", "lapse")},
        **{("catastrophe", risk): 0.25 for risk in ("disability", "expenses", "lapse")},
    },
    equity_types=0.75,  # Article 168
    default_types=0.75,  # Article 189
    # Articles 166 and 167
    rate_rise=_by_maturity(70, 70, 64, 59, 55, 52, 49, 47, 44, 42, 39, 37, 35, 34, 33, 31, 30, 29, 27, 26, 20),
    least_rate_rise=0.01,
    rate_fall=_by_maturity(75, 65, 56, 50, 46, 42, 39, 36, 33, 31, 30, 29, 28, 28, 27, 28, 28, 28, 29, 29, 20),
    # Article 169
    equity_type1=0.39,
    equity_type2=0.49,
    strategic_equity=0.22,
    property=0.25,  # Article 174
    mortality=0.15,  # Article 137
    longevity=0.20,  # Article 138
    # Article 140
    expenses=0.10,
    expense_inflation=0.01,
    # Article 142
    lapse=0.50,
    lapse_fall_cap=0.20,
    mass_lapse=0.40,
    catastrophe=0.0015,  # Article 143
    # Article 204
    operational_cap=0.30,
    operational_on_premiums=0.04,
    operational_premium_growth=1.2,
    operational_on_provisions=0.0045,
    operational_on_unit_expenses=0.25,
    cost_of_capital=0.06,  # Article 39
    # Article 82
    restricted_tier1_limit=0.20,
    tier3_limit=0.15,
    tier2_and_3_limit=0.50,
)

REGIMES = {2016: REGIME_2016, 2027: REGIME_2016}
