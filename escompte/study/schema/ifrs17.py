"""The keys that the study has for IFRS 17."""

from typing import Literal

from pydantic import Field

from escompte.study.schema.base import Given, Section


class ContractGroup(Section):
    model: Literal["vfa"] = "vfa"
    given: Given = Field(default_factory=dict)


class Ifrs17Keys(Section):
    ifrs17: dict[str, ContractGroup] | None = None
