"""Counterparty default risk (Articles 189 to 202)."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats
from escompte.solvency.regime import ByName, Regime
from escompte.study.model import AssetClass, Assets, BondType
from escompte.study.ratings import UNRATED
from escompte.study.schema.solvency import Counterparty, Rated
from escompte.terms import Term, applied, named, total

DIVERSIFIED = "(diversified)"


@dataclass(frozen=True)
class Exposure:
    """Of type 1."""

    name: str  # "" for many small names
    loss_given_default: float
    probability: float
    is_reinsurer: bool = False
    within_group: bool = False


def probability(regime: Regime, rated: Rated, is_bank: bool = False) -> float:
    """Article 199. An unrated insurer goes by its solvency ratio, and an unrated bank is taken to be compliant."""
    if rated.rating == UNRATED and rated.solvency_ratio is not None:
        table = regime.default_probability_by_ratio
        return float(np.interp(rated.solvency_ratio, list(table), list(table.values())))
    is_unrated_bank = rated.rating == UNRATED and is_bank
    return regime.default_probability_of_banks if is_unrated_bank else regime.default_probability[rated.rating]


def loss_given_default(factors: ByName, value: float, mitigation: float, collateral: float) -> float:
    """Articles 192 and 197."""
    exposed = factors["exposure"] * (value + factors["mitigation"] * mitigation)
    return max(exposed - factors["collateral"] * collateral, 0.0)


def in_cash(regime: Regime, assets: Assets) -> list[Exposure]:
    chances = _of_banks(regime, assets)
    return [Exposure(str(assets.issuer[at]), assets.market_value[at], chances[at]) for at in np.flatnonzero(chances)]


def of_type1(regime: Regime, counterparties: Iterable[Counterparty]) -> list[Exposure]:
    factors = {
        "deposit": {"exposure": 1.0, "mitigation": 0.0, "collateral": 1.0},
        "derivative": regime.derivative_loss,
        "margined_derivative": regime.margined_derivative_loss,
    }
    return [
        Exposure(
            one.name,
            loss_given_default(factors[one.type], one.amount, one.mitigation, one.collateral),
            probability(regime, one, is_bank=one.type != "deposit"),
        )
        for one in counterparties
        if one.type in factors
    ]


def single_names(exposures: Iterable[Exposure]) -> list[Exposure]:
    """The largest first. A name's probability is the mean of its exposures', weighted by their losses."""
    by_name: dict[str | float, list[Exposure]] = defaultdict(list)
    for exposure in exposures:
        if exposure.loss_given_default > 0:
            by_name[exposure.name.lower() or exposure.probability].append(exposure)
    names = []
    for parts in by_name.values():
        loss = sum(part.loss_given_default for part in parts)
        names.append(Exposure(parts[0].name, loss, sum(p.loss_given_default * p.probability for p in parts) / loss))
    return sorted(names, key=lambda name: -name.loss_given_default)


def type1(regime: Regime, exposures: Iterable[Exposure]) -> Term:
    """Article 200: a multiple of the standard deviation, or the whole loss where that is large."""
    names = single_names(exposures)
    if not names:
        return Term(0.0)
    losses = [
        named(f"[{one.name or DIVERSIFIED}]", one.loss_given_default, f"lost with probability {one.probability:.3%}")
        for one in names
    ]
    deviation, whole = applied("standard_deviation", math.sqrt(_variance(regime, names)), *losses), total(losses)
    for limit, multiple in regime.default_multiples.items():
        if deviation.amount <= limit * whole.amount:
            return multiple * deviation
    return whole


def type2_losses(regime: Regime, counterparties: Sequence[Counterparty], assets: Assets) -> dict[str, float]:
    """What stands to be lost on overdue receivables, on the others, and on defaulted loans."""

    def lost(kind: str, cover: float = 1.0) -> float:
        return sum(max(one.amount - cover * one.collateral, 0.0) for one in counterparties if one.type == kind)

    defaulted = float(assets.market_value[assets.bond_type == BondType.DEFAULTED].sum())
    return {
        "overdue": lost("overdue_receivable"),
        "other": lost("receivable") + lost("mortgage", regime.mortgage_cover),
        "defaulted": (regime.defaulted_loan_loss or 0.0) * defaulted,
    }


def type2(regime: Regime, losses: ByName) -> Term:
    """Article 202."""
    overdue, other, defaulted = (
        named(name, loss, "the counterparties, less collateral") for name, loss in losses.items()
    )
    return regime.overdue_receivables * overdue + regime.other_type2 * other + defaulted


def cash_falls(regime: Regime, assets: Assets) -> Floats:
    """`[line]`: one loss as large as the charge on cash, shared by each line's own standard deviation (Article 206)."""
    chances = _of_banks(regime, assets)
    risk = np.sqrt(chances * (1 - chances))
    whole = float(risk @ assets.market_value)
    return np.minimum(risk * type1(regime, in_cash(regime, assets)).amount / whole, 1) if whole else risk


def _of_banks(regime: Regime, assets: Assets) -> Floats:
    """`[line]`: the probability of default of cash at a bank, and zero for the rest."""
    by_step = [probability(regime, Rated.model_construct(rating=step), is_bank=True) for step in range(UNRATED + 1)]
    at_bank = (assets.asset_class == AssetClass.CASH) & (assets.market_value > 0) & ~assets.government
    return np.array(by_step)[assets.step] * at_bank


def _variance(regime: Regime, names: Sequence[Exposure]) -> float:
    """Article 201. Many small names share a common shock, and have no variance of their own."""
    loss, chance = np.array([[name.loss_given_default, name.probability] for name in names]).T
    risk, constants = chance * (1 - chance), regime.default_variance
    between = np.outer(risk, risk) / (constants["between"] * np.add.outer(chance, chance) - np.outer(chance, chance))
    within = constants["within"] * risk / (constants["within_divisor"] - chance) * [bool(n.name) for n in names]
    return float(loss @ between @ loss + within @ loss**2)
