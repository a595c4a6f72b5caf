"""Solve for a target. Every trial is a full valuation, on the same random numbers."""

from collections.abc import Callable, Generator
from dataclasses import dataclass, replace
from typing import TypeVar

from escompte.figures import Valuation, decisions
from escompte.figures.decisions import GROUP, Headline, Standing, Trial
from escompte.study.document import Document
from escompte.study.questions.model import Target
from escompte.study.study import Study
from escompte.what_if import payments, searching, transfers
from escompte.what_if.headlines import headline

T = TypeVar("T")
# It yields studies, is sent their valuations, and ends with its answer.
Inquiry = Generator[list[Study], list[Valuation], T]

MOST_TRIALS = searching.SCAN_STEPS + searching.MOST_REFINEMENTS + 2
# A ratio may jump, as when another shock becomes the worst. Within this much of the target, it is still met.
_MET = 1e-4
_PENALTY = 1000.0  # on each point of ratio by which a holder falls short of `at_least`


@dataclass(frozen=True)
class Solution:
    figures: decisions.Target
    study: Study | None


def solve(target: Target, document: Document) -> Inquiry[Solution]:
    study_at, tried = _studies(target, document), dict[float, Headline]()
    between = target.between
    if between is None:
        tried[0.0] = headline((yield [study_at(0.0)])[0])
        between = _range_of_capital(target, tried[0.0].holders[target.holder])
    between = _within_means(target, between, study_at)
    search = _Peak(target, tried) if target.written.solve == "share" else _Root(target, tried)
    while len(tried) < MOST_TRIALS and (points := search.next(between)):
        valuations = yield [study_at(point) for point in points]
        tried.update(zip(points, map(headline, valuations), strict=True))
    value, verdict = search.answer(between)
    figures = decisions.Target(
        solve=target.written.solve,
        holder=target.holder,
        unknown=target.unknown,
        wanted=None if isinstance(search, _Peak) else search.wanted,
        between=between,
        value=value,
        ratio=None if value is None else search.ratio(value),
        verdict=verdict,
        trials=[Trial(value=point, ratio=search.ratio(point)) for point in sorted(tried)],
    )
    return Solution(figures, None if value is None else study_at(value))


def rehearse(target: Target, document: Document) -> None:
    """Raises `StudyError` if its variant's transfers cannot be made at an end of the range."""
    if target.start.transfers and target.written.solve != "capital":
        for end in target.between or ():
            _studies(target, document)(end)


@dataclass(frozen=True)
class _Search:
    target: Target
    tried: dict[float, Headline]

    def ratio(self, point: float, holder: str = "") -> float | None:
        return self.tried[point].holders[holder or self.target.holder].ratio

    @property
    def whose(self) -> str:
        return "the group's ratio" if self.target.holder == GROUP else f"the ratio of {self.target.holder}"

    def shown(self, point: float) -> str:
        if self.target.unknown == "capital":
            return f"{point:,.2f}"
        return f"{point:.1%}" if self.target.unknown == "share" else f"{point:.4g}"

    def none_in(self, between: tuple[float, float], reason: str) -> tuple[None, str]:
        if all(self.ratio(point) is None for point in self.tried):
            reason = f"{self.whose} is null"
        start, end = map(self.shown, between)
        return None, f"There is no solution for {self.target.unknown} from {start} to {end}: {reason}."


class _Root(_Search):
    @property
    def wanted(self) -> float:
        return self.target.written.ratio or 1.0

    def next(self, between: tuple[float, float]) -> list[float]:
        gaps = {point: None if (ratio := self.ratio(point)) is None else ratio - self.wanted for point in self.tried}
        if None in gaps.values() or self._is_already_below(between):
            return []
        return searching.towards_a_root(gaps, *between)

    def answer(self, between: tuple[float, float]) -> tuple[float | None, str]:
        ratios = {point: ratio for point in self.tried if (ratio := self.ratio(point)) is not None}
        best = min(ratios, key=lambda point: abs(ratios[point] - self.wanted), default=None)
        if best is None:
            return self.none_in(between, "")
        if abs(ratios[best] - self.wanted) <= _MET:
            return best, f"With {self.target.unknown} at {self.shown(best)}, {self.whose} is {ratios[best]:.1%}."
        if self._is_already_below(between):
            return self.none_in(between, f"{self.whose} is already {ratios[between[0]]:.1%}")
        low, high = min(ratios.values()), max(ratios.values())
        if low < self.wanted < high:
            return self.none_in(between, f"{self.whose} jumps over {self.wanted:.1%} near {self.shown(best)}")
        return self.none_in(between, f"{self.whose} stays from {low:.1%} to {high:.1%}, and never is {self.wanted:.1%}")

    def _is_already_below(self, between: tuple[float, float]) -> bool:
        """A reverse stress takes a ratio down."""
        first = self.ratio(between[0]) if between[0] in self.tried else None
        return self.target.written.solve == "reverse_stress" and first is not None and first < self.wanted


class _Peak(_Search):
    def next(self, between: tuple[float, float]) -> list[float]:
        scores = {point: self._score(point) for point in self.tried}
        return searching.towards_a_peak(scores, *between)

    def answer(self, between: tuple[float, float]) -> tuple[float | None, str]:
        allowed = [
            point for point in sorted(self.tried) if not self._shortfall(point) and self.ratio(point) is not None
        ]
        if not allowed:
            return self.none_in(between, "no share keeps every ratio of `at_least`")
        best = max(allowed, key=self._score)
        return best, f"A share of {self.shown(best)} serves best: {self.whose} is {self.ratio(best):.1%}."

    def _score(self, point: float) -> float:
        ratio = self.ratio(point)
        return (-_PENALTY if ratio is None else ratio) - _PENALTY * self._shortfall(point)

    def _shortfall(self, point: float) -> float:
        """A holder with nothing required of it has no ratio, and falls short of none."""
        standings = {name: self.tried[point].holders[name] for name in self.target.at_least}
        return sum(
            max(least - (standings[name].ratio or 0.0), 0.0)
            for name, least in self.target.at_least.items()
            if standings[name].requirement != 0
        )


def _studies(target: Target, document: Document) -> Callable[[float], Study]:
    start, written = target.start, target.written
    if target.with_value:
        read = target.with_value
        return lambda value: transfers.outcome(replace(start, study=read(value)), document)
    if written.solve == "share":
        number = written.transfer or 1 + [each.kind for each in start.transfers].index("policies")

        def with_share(share: float) -> Study:
            asked = list(start.transfers)
            asked[number - 1] = asked[number - 1].model_copy(update={"share": share})
            return transfers.outcome(replace(start, transfers=tuple(asked)), document)

        return with_share
    before, in_cash = transfers.outcome(start, document), written.paid_in == "cash"

    def with_capital(amount: float) -> Study:
        if amount >= 0:
            return payments.inject(before, written.from_, target.holder, amount, in_cash)
        return payments.distribute(before, target.holder, written.from_, -amount, in_cash)

    return with_capital


def _range_of_capital(target: Target, now: Standing) -> tuple[float, float]:
    """Four times what is missing at today's requirement. Above its target, an entity pays capital back."""
    return 0.0, searching.SCAN_STEPS * ((target.written.ratio or 0) * (now.requirement or 0) - (now.own_funds or 0))


def _within_means(
    target: Target, between: tuple[float, float], study_at: Callable[[float], Study]
) -> tuple[float, float]:
    """Paid in assets, capital goes no further than those that its payer holds."""
    written = target.written
    if written.solve != "capital" or written.paid_in == "cash":
        return between
    entities = study_at(0.0).entities

    def most(name: str | None) -> float:
        return (
            float("inf") if name is None or entities[name].valued_elsewhere else max(payments.means(entities[name]), 0)
        )

    start, end = (min(max(amount, -most(target.holder)), most(written.from_)) for amount in between)
    return start + 0.0, end + 0.0
