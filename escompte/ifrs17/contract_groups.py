"""Groups of contracts, and each one's share of the funds that it draws on."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from escompte.arrays import Floats
from escompte.figures import Figure
from escompte.projection.valuation import ValuedFund
from escompte.sheet import Sheet
from escompte.solvency import risk_margin
from escompte.solvency.basic_scr import write_basic_scr
from escompte.solvency.entity import Basis, ValuedEntity
from escompte.solvency.losses import fund_losses


@dataclass(frozen=True)
class Share:
    """A group's part of one fund."""

    best_estimate: float
    pvfp: float  # without the shareholder's own capital
    risk_margin: Figure
    risk_adjustment: Figure


def shares_by_group(basis: Basis, entities: Mapping[str, ValuedEntity]) -> dict[str, list[Share]]:
    """Rows go to their `ifrs17_group`, or else to a group named `entity/fund`."""
    groups: dict[str, list[Share]] = defaultdict(list)
    for entity_name, entity in entities.items():
        margin, capital = entity.sheet["balance_sheet.risk_margin"], entity.sheet["scr.net.life.total"]
        for (fund_name, fund), of_entity in zip(entity.funds.items(), _shares_of_risk(basis, entity), strict=True):
            adjustment = (
                None if capital is None or not basis.with_shocks else risk_adjustment(basis, fund, of_entity * capital)
            )
            weights = fund.packed.ifrs17_sizes / fund.packed.ifrs17_sizes.sum()
            best_estimates, underlying_items = _split(fund, weights)
            for index, label in enumerate(fund.fund.policies.ifrs17_names):
                groups[label or f"{entity_name}/{fund_name}"].append(
                    Share(
                        best_estimate=best_estimates[index],
                        pvfp=underlying_items[index] - best_estimates[index],
                        risk_margin=None if margin is None else weights[index] * of_entity * margin,
                        risk_adjustment=None if adjustment is None else weights[index] * adjustment,
                    )
                )
    return dict(groups)


def surplus_assets(valued: ValuedFund) -> float:
    """The market value of the assets behind the fund's opening surplus, pro rata of book value.

    They are the shareholder's own capital: not underlying items, and so no part of the CSM.
    """
    assets, surplus = valued.packed.assets, valued.packed.surplus
    return float(assets.market_value.sum() * surplus / assets.book_value.sum()) if surplus > 0 else 0.0


def risk_adjustment(basis: Basis, fund: ValuedFund, capital: float) -> float:
    """Paragraphs 37 and B89, by cost of capital: on net life risks alone, with no market or operational risk."""
    shares = risk_margin.run_off([fund.runs.detail], basis.curves).shares
    return risk_margin.cost_of_capital(basis.regime, capital, shares, basis.curves)


def _shares_of_risk(basis: Basis, entity: ValuedEntity) -> list[float]:
    """Funds share their entity's life risk, diversification included (B88), by the charge that each has alone."""
    alone = []
    for fund in entity.funds.values():
        sheet = Sheet({})
        write_basic_scr(sheet, basis.regime, fund_losses([fund]))
        alone.append(sheet.amount("scr.net.life.total"))
    return [charge / sum(alone) if any(alone) else 1 / len(alone) for charge in alone]


def _split(valued: ValuedFund, weights: Floats) -> tuple[Floats, Floats]:
    """`[group]`: each has its own cash flows and units, and shares the other assets by its euro provisions."""
    slices, book, figures = valued.packed.book.slices, valued.packed.book, valued.figures
    units, provisions = (np.bincount(slices.ifrs17_group, amounts) for amounts in (book.units, book.provisions))
    own = np.zeros(1)
    if len(weights) > 1:
        label = slices.ifrs17_group[np.unique(slices.in_group, return_index=True)[1]]
        own = np.bincount(label, valued.runs.base.by_group).astype(float)
    on_euro = figures.best_estimate + figures.pvfp - surplus_assets(valued) - units.sum()
    by_provisions = provisions / provisions.sum() if provisions.any() else weights
    return own + (figures.best_estimate - own.sum()) * weights, units + on_euro * by_provisions
