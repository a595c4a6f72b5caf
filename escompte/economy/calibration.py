"""Fit the dynamics to option volatilities and to index histories."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import brentq, least_squares
from scipy.special import ndtr

from escompte.arrays import Floats, Integers
from escompte.economy.curves import discount_factors
from escompte.economy.hull_white import Dynamics, equity_variance, moments

# Where each parameter's search starts, and its bounds: those that a study may write.
_SEARCH = {
    "mean_reversion": (0.03, 0.0, 1.0),
    "rate_volatility": (0.008, 1e-6, 0.04),
    "equity_volatility": (0.2, 0.0, 0.8),
}


def swaption_volatilities(dynamics: Dynamics, curve: Floats, expiries: Integers, tenors: Integers) -> Floats:
    """The normal volatilities of at-the-money swaptions with a yearly fixed leg, by Jamshidian's decomposition."""
    factors, variances = discount_factors(curve), moments(dynamics, int(expiries.max()))[:, 0, 0]

    def volatility(expiry: int, tenor: int) -> float:
        forwards = factors[expiry + 1 : expiry + tenor + 1] / factors[expiry]
        flows = np.full(tenor, (1 - forwards[-1]) / forwards.sum())
        flows[-1] += 1
        spread = dynamics.sensitivity(np.arange(1.0, tenor + 1)) * np.sqrt(variances[expiry])
        # Under the expiry's forward measure each bond is lognormal, on one normal draw: find where the swap is at par.
        par = brentq(lambda draw: (flows * forwards * np.exp(-spread * draw - spread**2 / 2)).sum() - 1, -10, 10)
        price = (flows * forwards * ndtr(par + spread)).sum() - ndtr(par)
        return float(price / forwards.sum() * np.sqrt(2 * np.pi / expiry))

    return np.array([volatility(expiry, tenor) for expiry, tenor in zip(expiries, tenors, strict=True)])


def equity_volatilities(dynamics: Dynamics, maturities: Integers) -> Floats:
    """Black's implied volatilities, which take in the volatility of rates."""
    return np.sqrt(equity_variance(dynamics, int(maturities.max()))[maturities - 1] / maturities)


def fit(
    dynamics: Dynamics, free: Sequence[str], model: Callable[[Dynamics], Floats], quotes: Floats
) -> tuple[Dynamics, float]:
    """Least squares on the `free` parameters. Returns the dynamics, and the root mean square gap to the quotes."""

    def with_values(values: Any) -> Dynamics:
        return replace(dynamics, **dict(zip(free, map(float, values), strict=True)))

    if free:
        start, low, high = np.array([_SEARCH[name] for name in free]).T
        found = least_squares(
            lambda v: (model(with_values(v)) - quotes) / quotes.mean(), start, bounds=(low, high), x_scale=start
        )
        dynamics = with_values(found.x)
    return dynamics, float(np.sqrt(np.mean((model(dynamics) - quotes) ** 2)))


def from_history(series: dict[str, Floats], periods_a_year: float) -> dict[str, float]:
    """Volatilities and correlations from levels of `rate`, `equity` and `property`, oldest first. Any may be absent."""
    moves = {name: np.diff(levels if name == "rate" else np.log(levels)) for name, levels in series.items()}
    found = {
        f"{name}_volatility": float(moves[name].std(ddof=1) * np.sqrt(periods_a_year))
        for name in ("equity", "property")
        if name in moves
    }
    pairs = {"rates_equity": ("rate", "equity"), "rates_property": ("rate", "property")}
    for name, (first, second) in {**pairs, "equity_property": ("equity", "property")}.items():
        if first in moves and second in moves:
            found[name] = float(np.corrcoef(moves[first], moves[second])[0, 1])
    return found
