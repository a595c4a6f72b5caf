"""A fund as the accounts see it: with a wider contract boundary, or cut by the labels of its policies."""

from dataclasses import replace

import numpy as np

from escompte.arrays import Floats
from escompte.projection.inputs import PackedFund
from escompte.study.fund_rows import taken
from escompte.study.model import Fund


def with_top_ups(fund: Fund) -> Fund | None:
    """Paragraph 34. None if the fund leaves no top-up out."""
    policies, top_ups = fund.policies, fund.rules.top_ups
    if top_ups.within_boundary or not (top_ups.free_rate or policies.top_up.any()):
        return None
    return replace(
        fund,
        policies=replace(policies, premium=policies.premium + policies.top_up, top_up=0 * policies.top_up),
        rules=fund.rules.model_copy(update={"top_ups": top_ups.model_copy(update={"within_boundary": True})}),
    )


def sizes(packed: PackedFund) -> Floats:
    """`[label]`: each one's share of the fund's provisions, units and first premiums."""
    return np.asarray(packed.ifrs17_sizes / packed.ifrs17_sizes.sum())


def by_label(packed: PackedFund, by_slice: Floats) -> Floats:
    return np.bincount(packed.book.slices.ifrs17_group, by_slice).astype(float)


def euro_shares(packed: PackedFund) -> Floats:
    """`[label]`: the key by which the fund's assets and reserves are shared."""
    provisions = by_label(packed, packed.book.provisions)
    return provisions / provisions.sum() if provisions.any() else sizes(packed)


def rows_of_labels(fund: Fund, packed: PackedFund, labels: list[int]) -> Fund:
    """Their policies, with their share of the fund's assets and reserves."""
    fund = taken(fund, np.isin(fund.policies.ifrs17_group, labels))
    policies, rules, share = fund.policies, fund.rules, euro_shares(packed)[labels].sum()
    assets, for_claims = fund.assets if share else None, rules.revaluation_fund
    reserves = {
        "ppb": {year: share * amount for year, amount in rules.ppb.items()},
        "capitalisation_reserve": share * rules.capitalisation_reserve,
        "liquidity_reserve": rules.liquidity_reserve and share * rules.liquidity_reserve,
        "revaluation_fund": for_claims and for_claims.model_copy(update={"amount": share * for_claims.amount}),
    }
    return replace(
        fund,
        policies=replace(policies, ifrs17_group=0 * policies.ifrs17_group, ifrs17_names=("",)),
        assets=assets
        and replace(
            assets,
            market_value=share * assets.market_value,
            book_value=share * assets.book_value,
            nominal=share * assets.nominal,
        ),
        rules=rules.model_copy(update=reserves),
    )
