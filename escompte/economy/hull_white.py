"""One-factor Hull-White rates with correlated Black-Scholes equity and property, simulated without time steps.

The short rate is r = x + phi, with dx = -a x dt + sigma dW and phi fitted to the curve. Everything here is written
as a factor of mean 1 on the curve's own forward values, so one set of paths serves every curve: a rate shock
refits the scenarios by multiplying them by another curve's discount factors.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from escompte.arrays import Floats
from escompte.economy.paths import Paths
from escompte.economy.sampling import lower_root


@dataclass(frozen=True)
class Dynamics:
    mean_reversion: float
    rate_volatility: float
    equity_volatility: float
    property_volatility: float
    rates_equity: float  # correlations of the Brownian motions
    rates_property: float
    equity_property: float

    def sensitivity(self, terms: Floats) -> Floats:
        """B(term): the fall in a zero-coupon bond's log price when x rises by 1."""
        a = self.mean_reversion
        return -np.expm1(-a * terms) / a if a > 0 else np.asarray(terms, dtype=float)

    def correlations(self) -> Floats:
        """Between rates, equity and property."""
        return np.array(
            [
                [1.0, self.rates_equity, self.rates_property],
                [self.rates_equity, 1.0, self.equity_property],
                [self.rates_property, self.equity_property, 1.0],
            ]
        )


def simulate(dynamics: Dynamics, draws: Floats) -> Paths:
    """`draws` are standard normal, `[draw, year, scenario]`. The one factor of the paths is x."""
    _, years, count = draws.shape
    # Summed term by term: a matrix product may round differently with the number of threads.
    to_x, to_integral, to_equity, to_property = (
        np.sum(row[:, None, None] * draws, axis=0) for row in lower_root(_yearly_covariance(dynamics))
    )
    decay, sensitivity = np.exp(-dynamics.mean_reversion), dynamics.sensitivity(np.ones(1))[0]
    x, integral = np.zeros((2, years + 1, count))
    for year in range(years):
        x[year + 1] = decay * x[year] + dynamics.rate_volatility * to_x[year]
        integral[year + 1] = integral[year] + sensitivity * x[year] + dynamics.rate_volatility * to_integral[year]
    return Paths(
        factors=x[:, None],
        deflator=np.exp(-integral - moments(dynamics, years)[:, 1, 1, None] / 2),
        equity=_deflated_index(dynamics.equity_volatility, to_equity),
        property=_deflated_index(dynamics.property_volatility, to_property),
    )


def moments(dynamics: Dynamics, years: int) -> Floats:
    """`[year, 2, 2]`: the covariance of x and its integral, from year 0."""
    carry = np.array([[np.exp(-dynamics.mean_reversion), 0.0], [dynamics.sensitivity(np.ones(1))[0], 1.0]])
    yearly = dynamics.rate_volatility**2 * _yearly_covariance(dynamics)[:2, :2]
    covariance = np.zeros((years + 1, 2, 2))
    for year in range(years):
        covariance[year + 1] = carry @ covariance[year] @ carry.T + yearly
    return covariance


def bond_convexity(dynamics: Dynamics, years: int, terms: Floats) -> Floats:
    """`[year, term]`: the mean of deflator × exp(−B x), so that P(t, T) = P(0, T) / P(0, t) × exp(−B x) / this."""
    covariance, sensitivity = moments(dynamics, years), dynamics.sensitivity(terms)
    return np.exp(sensitivity**2 * covariance[:, 0, 0, None] / 2 + sensitivity * covariance[:, 0, 1, None])


def equity_variance(dynamics: Dynamics, years: int) -> Floats:
    """`[year]`, from year 1: the variance of the logarithm of the equity index, to which rates contribute."""
    nodes, weights = np.polynomial.legendre.leggauss(12)
    within = np.arange(years)[:, None] + (nodes + 1) / 2
    exposure = np.cumsum((dynamics.sensitivity(within) * weights / 2).sum(axis=1))
    cross = 2 * dynamics.rates_equity * dynamics.equity_volatility * dynamics.rate_volatility * exposure
    return dynamics.equity_volatility**2 * np.arange(1, years + 1) + cross + moments(dynamics, years)[1:, 1, 1]


def _deflated_index(volatility: float, shocks: Floats) -> Floats:
    logs = np.cumsum(volatility * shocks - volatility**2 / 2, axis=0)
    return np.exp(np.concatenate([np.zeros((1, shocks.shape[1])), logs]))


@lru_cache(maxsize=16)
def _yearly_covariance(dynamics: Dynamics) -> Floats:
    """Of a year's shocks to x, to its integral, to equity and to property, for volatilities of 1.

    Each shock is the integral of a smooth weight against a Brownian motion. Gauss-Legendre gives their products'
    integrals to rounding error, also where the closed forms cancel badly, near a mean reversion of zero.
    """
    nodes, weights = np.polynomial.legendre.leggauss(12)
    left = (nodes + 1) / 2
    loads = np.stack([np.exp(-dynamics.mean_reversion * left), dynamics.sensitivity(left), *np.ones((2, len(left)))])
    motions = [0, 0, 1, 2]
    overlap = (loads[:, None] * loads[None] * weights / 2).sum(axis=-1)
    return np.asarray(overlap * dynamics.correlations()[np.ix_(motions, motions)])
