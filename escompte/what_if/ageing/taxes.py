"""A year's tax, with losses carried forward, and pooled in a tax group."""

from collections.abc import Mapping

from escompte.figures.decisions import GROUP
from escompte.projection.french_law import offset_by_losses
from escompte.study.study import Study
from escompte.terms import Parameter
from escompte.what_if.payments import holders

LEAST_SHARE_IN_TAX_GROUP = Parameter(0.95, "Code général des impôts, Article 223 A")


def taxes(
    study: Study, profits: Mapping[str, float], losses: Mapping[str, float]
) -> tuple[dict[str, float], dict[str, float]]:
    """The tax by entity, and the losses still carried forward.

    The members of a tax group pay as if they were alone, and their parent keeps what pooling saves.
    """
    tax, left = {}, {}
    for name, profit in profits.items():
        taxed, left[name] = _set_off(study, profit, losses.get(name, 0.0))
        tax[name] = study.entities[name].tax_rate * taxed
    if study.group and study.group.tax_group and (parent := study.group.parent) in profits:
        members = [name for name in profits if _is_member(study, name)]
        taxed, left[GROUP] = _set_off(study, sum(profits[name] for name in members), losses.get(GROUP, 0.0))
        tax[parent] += study.entities[parent].tax_rate * taxed - sum(tax[name] for name in members)
    return tax, left


def _set_off(study: Study, profit: float, losses: float) -> tuple[float, float]:
    """The profit that is taxed, and the losses that are left."""
    if profit <= 0:
        return 0.0, losses - profit
    set_off = min(losses, offset_by_losses(profit, study.unit))
    return profit - set_off, losses - set_off


def _is_member(study: Study, name: str) -> bool:
    """As on consolidation, an entity that nobody holds belongs to the group in full."""
    shares = holders(study, name)
    within = sum(share for holder, share in shares.items() if _is_member(study, holder))
    return not shares or within >= LEAST_SHARE_IN_TAX_GROUP - 1e-12
