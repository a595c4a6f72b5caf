"""Groups of contracts, and each one's share of the funds that it draws on."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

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
    """Rows go to their `ifrs17_group`, or else to a group named `entity/fund`.

    A fund is mutualised (paragraphs B67 to B70), so its groups share its figures in proportion to their savings.
    """
    groups: dict[str, list[Share]] = defaultdict(list)
    for entity_name, entity in entities.items():
        margin = entity.sheet["balance_sheet.risk_margin"]
        provisions = sum(abs(fund.figures.best_estimate) for fund in entity.funds.values())
        for fund_name, fund in entity.funds.items():
            of_entity = abs(fund.figures.best_estimate) / provisions if provisions else 1 / len(entity.funds)
            pvfp, adjustment = fund.figures.pvfp - surplus_assets(fund), risk_adjustment(basis, fund)
            for label, weight in _weights(fund).items():
                groups[label or f"{entity_name}/{fund_name}"].append(
                    Share(
                        best_estimate=weight * fund.figures.best_estimate,
                        pvfp=weight * pvfp,
                        risk_margin=None if margin is None else weight * of_entity * margin,
                        risk_adjustment=None if adjustment is None else weight * adjustment,
                    )
                )
    return dict(groups)


def surplus_assets(valued: ValuedFund) -> float:
    """The market value of the assets behind the fund's opening surplus, pro rata of book value.

    They are the shareholder's own capital: not underlying items, and so no part of the CSM.
    """
    assets, surplus = valued.packed.assets, valued.packed.surplus
    return float(assets.market_value.sum() * surplus / assets.book_value.sum()) if surplus > 0 else 0.0


def risk_adjustment(basis: Basis, fund: ValuedFund) -> Figure:
    """Paragraphs 37 and B89, by cost of capital: on the fund's net life risks, with no market or operational risk."""
    if fund.runs.shocked is None:
        return None
    sheet = Sheet({})
    write_basic_scr(sheet, basis.regime, fund_losses([fund]))
    shares = risk_margin.run_off([fund.runs.detail], basis.curves).shares
    return risk_margin.cost_of_capital(basis.regime, sheet.amount("scr.net.life.total"), shares, basis.curves)


def _weights(valued: ValuedFund) -> dict[str, float]:
    """The first premium counts as savings, so that new business has a weight."""
    sizes = valued.packed.ifrs17_sizes
    return dict(zip(valued.fund.policies.ifrs17_names, (sizes / sizes.sum()).tolist(), strict=True))
