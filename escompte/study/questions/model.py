"""The questions of a study, once they are read and found sound."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import TYPE_CHECKING

from escompte.study.document import Document, KeyPath
from escompte.study.model import Curves, Fund
from escompte.study.schema import what_if as keys

if TYPE_CHECKING:
    from escompte.study.study import Study

CENTRAL = "central"


@dataclass(frozen=True)
class Variant:
    """`study` has the variant's settings. Its transfers are still to be made."""

    study: "Study"
    path: KeyPath = ()
    changes: tuple[tuple[str, object], ...] = ()
    transfers: tuple[keys.Transfer, ...] = ()
    label: str = ""
    risk: str = ""
    one_of_a_set: bool = False  # of a grid, or of a ready-made set: it has no bridge

    @property
    def compares(self) -> bool:
        """Whether it too is valued without the volatility adjustment, and under both regimes if the run is.

        That is free for one that changes nothing. Any other has to ask.
        """
        return not (self.changes or self.transfers) or ("outputs.without_volatility_adjustment", True) in self.changes

    @property
    def valuations(self) -> int:
        """One for each step of its bridge."""
        steps = len(list(groupby(each.step for each in self.transfers)))
        return 1 if self.one_of_a_set or not steps else steps + bool(self.changes)


@dataclass(frozen=True)
class Target:
    written: keys.Target
    path: KeyPath
    start: Variant
    holder: str
    unknown: str
    between: tuple[float, float] | None  # the search starts from the first; None for capital with no stated range
    at_least: Mapping[str, float]
    with_value: Callable[[float], "Study"] | None  # for a reverse stress: the study, read again with its key at this


@dataclass(frozen=True)
class NewBusiness:
    written: keys.NewBusiness
    entity: str
    fund: str
    sold: Fund  # only its policies and their exits count


@dataclass(frozen=True)
class Closing:
    """One year end of one path."""

    date: date
    regime: int
    curves: Curves
    market: Curves  # under the regime of the year's start: assets are repriced on it


@dataclass(frozen=True)
class Outlook:
    written: keys.Outlook
    start: Variant
    appetite: Mapping[str, float]
    new_business: tuple[NewBusiness, ...]
    paths: Mapping[str, tuple[keys.Event, ...]]  # one event for each year
    closings: Mapping[str, tuple[Closing, ...]]  # by path

    def renewal(self, entity: str, line: str) -> keys.Renewal:
        stated = self.written.non_life
        return stated.get(f"{entity}/{line}", stated.get(entity, keys.Renewal()))


@dataclass(frozen=True)
class Questions:
    document: Document  # to place a fault
    variants: Mapping[str, Variant]
    targets: Mapping[str, Target]
    outlook: Outlook | None
