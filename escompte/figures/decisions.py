"""What variants, targets and the outlook show beside the valuations themselves.

A *holder* is an entity, by its name, or the group, as `GROUP`.
"""

from datetime import date
from typing import Literal

from escompte.figures.base import Figure, Figures

GROUP = "(group)"


class Standing(Figures):
    """Eligible own funds against the SCR; outside Solvency II, the available margin against the required one."""

    own_funds: Figure
    requirement: Figure
    ratio: Figure

    @property
    def may_hide_a_breach(self) -> bool:
        """A ratio that is null because nothing is required hides none."""
        return self.ratio is None and self.requirement != 0


class Headline(Figures):
    """One valuation in a few figures. Amounts are summed over funds, or over IFRS 17 groups."""

    holders: dict[str, Standing]
    best_estimate: Figure
    pvfp: Figure
    csm: Figure
    equity_impact: Figure  # of the IFRS 17 transition, by the approach that each group takes


class Comparison(Headline):
    label: str  # what the variant changes, in words
    risk: str  # variants of the same risk are the two sides of one bar of a tornado
    ratio_changes: dict[str, Figure]  # by holder: the variant's ratio less the study's


class BridgeStep(Figures):
    """The two effects add up to the change in the ratio. They are null where there was no ratio before."""

    name: str
    by_own_funds: Figure
    by_requirement: Figure
    after: Standing


class Bridge(Figures):
    before: Standing
    steps: list[BridgeStep]


class Trial(Figures):
    value: float
    ratio: Figure


class Target(Figures):
    solve: Literal["capital", "share", "reverse_stress"]
    holder: str
    unknown: str  # `capital`, `share`, or the key that a reverse stress moves
    wanted: Figure  # the ratio aimed at; null where the highest is sought
    between: tuple[float, float]
    value: Figure  # null if there is no solution in the range
    ratio: Figure  # at that value
    verdict: str  # the answer, as a sentence
    trials: list[Trial]  # by rising value


class OutlookYear(Headline):
    """Year 0 is the valuation date. The three flows are by entity, and are empty in that year.

    After it, `csm` is rolled forward from the valuation date, and `equity_impact` is null.
    """

    year: int
    date: date
    regime: int | None = None
    profit: dict[str, float]  # statutory, before tax
    tax: dict[str, float]
    dividends: dict[str, float]
    breaches: list[str]  # the holders whose ratio is below their appetite


class Outlook(Figures):
    appetite: dict[str, float]  # by holder: the lowest ratio that it accepts
    paths: dict[str, list[OutlookYear]]  # `central` comes first


class Decisions(Figures):
    holder: str | None  # the one that a single chart or column follows: the group, or else the first entity
    base: Headline
    variants: dict[str, Comparison]
    bridges: dict[str, dict[str, Bridge]]  # by variant that makes transfers, then by holder that it affects
    targets: dict[str, Target]
    outlook: Outlook | None
