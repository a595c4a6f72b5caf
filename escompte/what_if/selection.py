"""Which rows a transfer's filter picks. Raises `ValueError`, with the remedy."""

import numpy as np

from escompte.arrays import Flags, Integers
from escompte.study.model import Policies, Product
from escompte.study.questions.names import one_of
from escompte.study.schema.what_if import Bounds, Filter

# A rate net of a fee differs from the one that is written by a rounding error.
_ROUNDING = 1e-12


def matching(policies: Policies, where: Filter | None) -> Flags:
    chosen = np.ones(len(policies.count), dtype=bool)
    if where is None:
        return chosen
    for name, wanted, labels, column in (
        ("product", where.product, tuple(product.name.lower() for product in Product), policies.product),
        ("segment", where.segment, policies.segment_names, policies.segment),
        ("ifrs17_group", where.ifrs17_group, policies.ifrs17_names, policies.ifrs17_group),
    ):
        if wanted is not None:
            chosen &= _among(name, wanted, labels, column)
    if where.retirement is not None:
        chosen &= (policies.retirement == 1) == where.retirement
    for name, bounds in where:
        if isinstance(bounds, Bounds):
            chosen &= _within(name, policies, chosen, bounds)
    if not chosen.any():
        raise ValueError("no policy of the fund matches `where`. Widen it.")
    return chosen


def _among(name: str, wanted: list[str], labels: tuple[str, ...], column: Integers) -> Flags:
    known = [label for label in labels if label]
    return np.isin(column, [labels.index(one_of(name, label, known)) for label in wanted])


def _within(name: str, policies: Policies, chosen: Flags, bounds: Bounds) -> Flags:
    values = getattr(policies, name)
    if unknown := np.sum(np.isnan(values) & chosen):
        raise ValueError(f"`where` reads {name}, which {unknown:,} of the fund's rows lack. Give it.")
    if name == "term":
        values = np.where(values > 0, values, np.inf)
    low, high = -np.inf if bounds.min is None else bounds.min, np.inf if bounds.max is None else bounds.max
    return (values >= low - _ROUNDING) & (values <= high + _ROUNDING)
