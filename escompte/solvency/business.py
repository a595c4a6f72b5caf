"""The insurance business that an entity carries: its own, less what it cedes, and with what it accepts."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from escompte.projection.runs import Flow
from escompte.projection.valuation import ValuedFund
from escompte.solvency.basis import Basis
from escompte.solvency.non_life import LineShare
from escompte.solvency.non_life_provisions import Payments, value_line
from escompte.solvency.shocks import HEALTH_PRODUCTS
from escompte.study.model import Product
from escompte.study.schema.group import GroupTreaty
from escompte.study.schema.solvency import Cession
from escompte.study.study import Study

LIFE_SEGMENTS = ("with_profit", "unit_linked", "other_life", "health")
_PROTECTION = (Product.TERM, Product.BORROWER, Product.CARE)


@dataclass(frozen=True)
class FundShare:
    """The part of a fund, its own or another entity's, that an entity carries before and after reinsurance."""

    name: str
    key: str  # of the fund's figures in the result
    fund: ValuedFund
    own: bool
    gross: float
    net: float


@dataclass(frozen=True)
class Business:
    funds: list[FundShare]
    lines: list[LineShare]
    ceded: list[Cession]
    accepted: list[GroupTreaty]  # by their stated amounts; a quota share is among `funds` or `lines`

    def duration(self, basis: Basis) -> float:
        """Of its liabilities. A French class counts for the guidance's reference duration (section 5)."""
        curve = basis.curves.adjusted
        parts = [(share.gross * share.fund.figures.best_estimate, duration(share.fund)) for share in self.funds]
        for share in self.lines:
            payments: Payments = share.line.payments
            years = share.line.stated.market.reference_duration or payments.duration(curve)
            parts.append((share.gross * payments.value(curve), years))
        whole = sum(max(value, 0.0) for value, _ in parts)
        return sum(max(value, 0.0) * years for value, years in parts) / whole if whole else 0.0


def business_of(study: Study, name: str, funds: Mapping[str, Mapping[str, ValuedFund]]) -> Business:
    """`funds` are those of every entity. The figures of an entity valued elsewhere already hold its treaties."""
    entity, within = study.entities[name], study.group.reinsurance if study.group else ()
    treaties = [] if entity.valued_elsewhere else list(within)
    ceded: list[Cession] = [*entity.solvency.reinsurance, *(one for one in treaties if one.cedant == name)]
    accepted = [one for one in treaties if one.reinsurer == name]

    def kept(kind: str, part: str) -> float:
        return max(1 - sum(one.share or 0.0 for one in ceded if getattr(one, kind) == part), 0.0)

    shares = [
        FundShare(own, f"entities.{name}.funds.{own}", fund, True, 1.0, kept("fund", own))
        for own, fund in funds[name].items()
    ]
    lines = [
        LineShare(own, value_line(line), True, 1.0, kept("line", own)) for own, line in entity.solvency.non_life.items()
    ]
    for one in accepted:
        label, share = f"{one.cedant}/{one.fund or one.line}", one.share or 0.0
        if one.fund:
            key = f"entities.{one.cedant}.funds.{one.fund}"
            shares.append(FundShare(label, key, funds[one.cedant][one.fund], False, share, share))
        elif one.line:
            line = value_line(study.entities[one.cedant].solvency.non_life[one.line])
            lines.append(LineShare(label, line, False, share, share))
    return Business(shares, lines, ceded, [one for one in accepted if one.ceded is not None])


def by_segment(fund: ValuedFund) -> dict[str, float]:
    """Its best estimate, by `LIFE_SEGMENTS`."""
    by_product, whole = fund.runs.detail.by_product, fund.figures.best_estimate
    parts = dict.fromkeys(LIFE_SEGMENTS, 0.0)
    if fund.packed.rules.health:
        return parts | {"health": whole}
    parts |= {
        "unit_linked": fund.figures.unit_linked,
        "other_life": float(by_product[list(_PROTECTION)].sum()),
        "health": float(by_product[list(HEALTH_PRODUCTS)].sum()),
    }
    parts["with_profit" if is_with_profit(fund) else "other_life"] += whole - sum(parts.values())
    return parts


def is_with_profit(fund: ValuedFund) -> bool:
    """Whether it has savings or annuities, and shares its profits with them."""
    rules, classes = fund.packed.rules, fund.packed.book.classes
    saving = ~np.isin(classes.product, (*_PROTECTION, *HEALTH_PRODUCTS))
    for_all = rules.crediting.legal_minimum or bool(rules.ppb)
    return not rules.health and bool(np.any(saving & (for_all | (classes.profit_share > 0) | (classes.crediting > 0))))


def own_capital(fund: ValuedFund) -> float:
    """The market value of the assets behind its opening surplus and its capitalisation reserve, pro rata."""
    packed = fund.packed
    capital, book = packed.surplus + packed.rules.capitalisation_reserve, packed.assets.book_value.sum()
    return float(packed.assets.market_value.sum() * capital / book) if min(capital, book) > 0 else 0.0


def deposit(fund: ValuedFund) -> float:
    """A quota share leaves the assets with the cedant, who owes the reinsurer its share of these."""
    return fund.figures.assets - own_capital(fund)


def duration(fund: ValuedFund) -> float:
    """Of its benefits and expenses."""
    flows = fund.runs.detail.deflated_flows
    outgo = flows.sum(axis=0) - flows[Flow.PREMIUMS]
    return float(outgo @ np.arange(1, len(outgo) + 1) / outgo.sum()) if outgo.sum() > 0 else 0.0
