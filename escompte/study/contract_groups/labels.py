"""From the labels of policies to groups: portfolios, annual cohorts and profitability (paragraphs 14 to 22)."""

import re
from dataclasses import dataclass

import numpy as np

from escompte.study.contract_groups.basis import BASIS
from escompte.study.contract_groups.model import label_of
from escompte.study.model import Entity
from escompte.study.reading import Reading
from escompte.study.schema import StudyFile
from escompte.study.text import quoted, suggestion

_STRUCTURED = re.compile(r"(.+?)(?:/((?:19|20|21)[0-9]{2}))?(?:/(onerous|profitable|remaining))?", re.DOTALL)


@dataclass(frozen=True)
class Label:
    portfolio: str
    cohort: int | None
    profitability: str | None

    @classmethod
    def parse(cls, text: str) -> "Label":
        found = _STRUCTURED.fullmatch(text)
        return cls(found[1], int(found[2]) if found[2] else None, found[3]) if found else cls(text, None, None)

    @property
    def without_cohort(self) -> str:
        return "/".join(filter(None, (self.portfolio, self.profitability)))


def group_labels(reading: Reading, settings: StudyFile, entities: dict[str, Entity]) -> dict[str, str]:
    """The name of the group that each label of the policies is in."""
    exempt, participates = settings.ifrs17_basis.cohort_exemption, _participation(entities)
    is_whole = not reading.faults  # or some policies were not read
    group_of = {}
    for text, shares_profits in participates.items():
        label = Label.parse(text)
        group_of[text] = label.without_cohort if label.portfolio in exempt else text
        if label.portfolio in exempt and not shares_profits:
            reading.refuse(
                (BASIS, "cohort_exemption"),
                f"the contracts of {quoted(text)} share in no profits, so they keep their annual cohorts. "
                "Put them in another portfolio.",
            )
    claimed: dict[str, str] = {}
    for name, group in (settings.ifrs17 or {}).items():
        for position, text in enumerate(group.labels):
            path = ("ifrs17", name, "labels", position)
            if text in claimed:
                reading.refuse(path, f"{quoted(text)} is already in the group {quoted(claimed[text])}. Keep it in one.")
            elif text in participates:
                claimed[text] = name
            elif is_whole:
                reading.refuse(path, f"no policy has the label {quoted(text)}. {suggestion(text, participates)}")
    return group_of | claimed


def _participation(entities: dict[str, Entity]) -> dict[str, bool]:
    """By label: whether any of its rows shares in profits or holds units."""
    found: dict[str, bool] = {}
    for entity_name, entity in entities.items():
        for fund_name, fund in entity.funds.items():
            policies = fund.policies
            shares = (policies.profit_share > 0) | (policies.units > 0) | (policies.unit_share > 0)
            for written, count in zip(policies.ifrs17_names, np.bincount(policies.ifrs17_group, shares), strict=True):
                label = label_of(entity_name, fund_name, written)
                found[label] = found.get(label, False) or bool(count)
    return found
