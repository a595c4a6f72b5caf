"""Pursue all the questions of a study, and put their answers into its result."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from escompte.figures import Valuation, decisions
from escompte.figures.decisions import GROUP, Decisions, Headline
from escompte.study.questions.model import Questions, Target, Variant
from escompte.study.study import Study
from escompte.what_if import headlines, outlook, solving, transfers
from escompte.what_if.solving import Inquiry


@dataclass(frozen=True)
class Pursuit:
    """An inquiry, and what its valuations hold beyond their own figures."""

    inquiry: Inquiry[None]
    compare: bool = False
    explained: bool = False


class Answers:
    def __init__(self, study: Study) -> None:
        assert study.questions
        self._questions: Questions = study.questions
        self._valuations: dict[str, Valuation] = {}
        self._steps: dict[str, list[tuple[str, Headline]]] = {}
        self._targets: dict[str, decisions.Target] = {}
        self._outlook: decisions.Outlook | None = None
        self._warnings: dict[str, list[str]] = {}

    def inquiries(self) -> Iterator[Pursuit]:
        """They depend on nothing but their own valuations, so they may be pursued side by side."""
        questions = self._questions
        for name, variant in questions.variants.items():
            yield Pursuit(self._vary(name, variant), variant.compares, explained=not variant.one_of_a_set)
        yield from (Pursuit(self._solve(name, target)) for name, target in questions.targets.items())
        if questions.outlook:
            yield Pursuit(self._look_ahead())

    def added_to(self, base: Valuation) -> Valuation:
        questions, brief = self._questions, headlines.headline(base)
        targets = {name: self._targets[name] for name in questions.targets}
        variants = dict(questions.variants) | {
            name: Variant(questions.targets[name].start.study, label=target.verdict, risk=name)
            for name, target in targets.items()
            if target.value is not None
        }
        found = Decisions(
            holder=GROUP if GROUP in brief.holders else next(iter(brief.holders), None),
            base=brief,
            variants={
                name: headlines.comparison(brief, variant, headlines.headline(self._valuations[name]))
                for name, variant in variants.items()
            },
            bridges={
                name: headlines.bridges(brief, self._steps[name])
                for name, variant in questions.variants.items()
                if variant.transfers and not variant.one_of_a_set
            },
            targets=targets,
            outlook=self._outlook,
        )
        facts = {key: getattr(base.run, key) for key in ("backend", "device", "input_hash", "seconds")}
        what_if = {
            name: each.model_copy(update={"run": each.run.model_copy(update=facts | {"inputs": None})})
            for name in variants
            for each in [self._valuations[name]]
        }
        return base.model_copy(update={"what_if": what_if, "decisions": found, "warnings": self._told(base, what_if)})

    def _told(self, base: Valuation, what_if: dict[str, Valuation]) -> list[str]:
        """Each warning once. One that a variant's valuation repeats with other numbers stays in that valuation."""
        places = dict.fromkeys(base.warnings, "")
        for place in sorted(self._warnings):
            for text in self._warnings[place]:
                places.setdefault(text, f"{place}: ")
        kinds = set(map(_without_numbers, places))
        for name, valuation in what_if.items():
            for text in valuation.warnings:
                if _without_numbers(text) not in kinds:
                    kinds.add(_without_numbers(text))
                    places[text] = f"what_if.{name}: "
        return [place + text for text, place in places.items()]

    def _vary(self, name: str, variant: Variant) -> Inquiry[None]:
        steps = transfers.steps(variant, self._questions.document)
        valuations = yield [step.study for step in steps]
        self._valuations[name] = valuations[-1]
        self._steps[name] = [
            (step.name, headlines.headline(each)) for step, each in zip(steps, valuations, strict=True)
        ]
        self._warnings.setdefault(f"what_if.{variant.path[-1]}", []).extend(steps[-1].study.warnings)

    def _solve(self, name: str, target: Target) -> Inquiry[None]:
        solution = yield from solving.solve(target, self._questions.document)
        self._targets[name] = solution.figures
        if solution.study:
            [self._valuations[name]] = yield [solution.study]
        else:
            self._warnings[f"targets.{name}"] = [solution.figures.verdict]

    def _look_ahead(self) -> Inquiry[None]:
        assert self._questions.outlook
        self._outlook, self._warnings["outlook"] = yield from outlook.follow(
            self._questions.outlook, self._questions.document
        )


def _without_numbers(text: str) -> str:
    return re.sub(r"(?<![\w.])-?\d[\d,.]*", "", text)
