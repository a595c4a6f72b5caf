"""A study once it is read and found sound."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from escompte.economy.paths import ScenarioTable
from escompte.study import schema
from escompte.study.contract_groups import ContractGroups
from escompte.study.model import Curves, Entity, Group
from escompte.study.questions.model import Questions
from escompte.study.reading import TableRead
from escompte.study.schema.what_if import Scale


@dataclass(frozen=True, repr=False)
class Study:
    """A validated study, from `escompte.load`.

    `name`, `valuation_date`, `warnings` and `defaults` are public; the other attributes are internal.
    """

    name: str
    valuation_date: date
    warnings: tuple[str, ...]
    defaults: tuple[str, ...]
    tables: tuple[TableRead, ...]
    unit: int
    regime: int
    horizon: int
    economy: schema.Economy
    scale: Scale
    curves: Curves | None
    calibration_errors: dict[str, float]
    scenario_table: ScenarioTable | None
    outputs: schema.Outputs
    entities: dict[str, Entity]
    group: Group | None
    ifrs17: ContractGroups | None
    main_file: str
    files: dict[str, bytes] = field(compare=False)
    written: dict[str, Any] = field(compare=False)  # the study file's keys
    table_rows: dict[str, int] = field(compare=False)
    questions: Questions | None = field(default=None, compare=False)

    def __repr__(self) -> str:
        return f"<Study {self.name!r} at {self.valuation_date}>"
