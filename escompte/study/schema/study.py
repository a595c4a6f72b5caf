"""The keys at the top of the study file."""

from datetime import date
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, StrictBool

from escompte.study import values
from escompte.study.schema.base import (
    Section,
    Words,
    Years,
)
from escompte.study.schema.economy import Economy
from escompte.study.schema.entity import Entity
from escompte.study.schema.group import Group
from escompte.study.schema.ifrs17 import Ifrs17Keys
from escompte.study.schema.what_if import WhatIfKeys


class Outputs(Section):
    by_group: StrictBool = False
    by_scenario: StrictBool = False
    without_volatility_adjustment: StrictBool = True


class StudyFile(WhatIfKeys, Ifrs17Keys):
    format: Literal[1]
    name: Words = "Study"
    valuation_date: Annotated[date, BeforeValidator(values.iso_date)]
    unit: Literal[1, 1000, 1000000] = 1
    regime: Literal[2016, 2027] | None = None
    horizon: Years = 50
    economy: Economy = Economy()
    entities: dict[str, Entity] = Field(default_factory=dict)
    group: Group | None = None
    outputs: Outputs = Outputs()
