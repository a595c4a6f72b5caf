"""Valuations in brief, side by side, and the bridge of each ratio from one to the next."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise

from escompte import terms
from escompte.figures import Figure, Valuation, figure_at
from escompte.figures.decisions import GROUP, Bridge, BridgeStep, Comparison, Headline, Standing
from escompte.study.questions.model import Variant
from escompte.what_if.transfers import SETTINGS

_ABSENT = Standing(own_funds=None, requirement=None, ratio=None)


def headline(valuation: Valuation) -> Headline:
    holders = {}
    for name, entity in valuation.entities.items():
        if margin := entity.margin:
            cover = (terms.term(margin.available) + (margin.gains or 0.0)).value
            holders[name] = Standing(own_funds=cover, requirement=margin.required, ratio=entity.ratio)
        else:
            eligible = entity.own_funds.eligible_scr
            holders[name] = Standing(own_funds=eligible, requirement=entity.scr.total, ratio=entity.ratio)
    if group := valuation.group:
        eligible = group.own_funds.eligible_scr
        holders[GROUP] = Standing(own_funds=eligible, requirement=group.scr.total, ratio=group.ratio)
    funds = [fund for entity in valuation.entities.values() for fund in entity.funds.values()]
    issued = [contracts for contracts in valuation.ifrs17.values() if not contracts.reinsurance_held]
    transitions = [contracts.transition for contracts in issued if contracts.transition]
    return Headline(
        holders=holders,
        best_estimate=_total(fund.best_estimate for fund in funds),
        pvfp=_total(fund.pvfp for fund in funds),
        csm=_total(contracts.csm for contracts in issued),
        equity_impact=_total(figure_at(each, f"{each.approach}.equity_impact") for each in transitions),
    )


def comparison(base: Headline, variant: Variant, found: Headline) -> Comparison:
    changes = {
        name: (terms.term(after.ratio) - base.holders.get(name, _ABSENT).ratio).value
        for name, after in found.holders.items()
    }
    return Comparison(**dict(found), label=variant.label, risk=variant.risk, ratio_changes=changes)


def bridges(base: Headline, steps: Sequence[tuple[str, Headline]]) -> Mapping[str, Bridge]:
    """For each holder whose figures move. Settings that only add an entity make no step."""
    found = {}
    if len(steps) > 1 and steps[0][0] == SETTINGS and base.holders.items() <= steps[0][1].holders.items():
        steps = steps[1:]
    for holder in steps[-1][1].holders:
        path = [each.holders.get(holder, _ABSENT) for each in (base, *(after for _, after in steps))]
        if any(standing != path[0] for standing in path):
            moves = [_step(name, *pair) for (name, _), pair in zip(steps, pairwise(path), strict=True)]
            found[holder] = Bridge(before=path[0], steps=moves)
    return found


def _step(name: str, before: Standing, after: Standing) -> BridgeStep:
    """Own funds move first, against the requirement as it was. The rest of the change is the requirement's."""
    whole = terms.term(after.ratio) - before.ratio
    by_own_funds = (terms.term(after.own_funds) - before.own_funds) / before.requirement
    return BridgeStep(
        name=name,
        by_own_funds=None if whole.value is None else by_own_funds.value,
        by_requirement=(whole - by_own_funds).value,
        after=after,
    )


def _total(figures: Iterable[Figure]) -> Figure:
    """Null if there is nothing to add up, or if a part is null."""
    parts = list(figures)
    return terms.total(parts).value if parts else None
