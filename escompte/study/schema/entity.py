"""The keys of an entity."""

from typing import Annotated, Literal

from pydantic import Field

from escompte.study.schema.base import Amount, Given, Section, Share, TableOrValue
from escompte.study.schema.funds import Fund
from escompte.study.schema.margins import MarginKeys
from escompte.study.schema.solvency import SolvencyKeys


class SurplusFunds(Section):
    method: Literal["full", "simplified", "flat_rate"] = "full"
    ppb: Amount | None = None
    pre_allocated: Amount = 0
    due_next_year: Amount | None = None
    envelope_used: Annotated[list[Amount], Field(max_length=2)] = Field(default_factory=list)
    outflows: TableOrValue = None


class PastYear(Section):
    """What operational risk needs from the accounts."""

    euro_premiums: Amount = 0
    euro_premiums_before: Amount | None = None
    unit_expenses: Amount = 0
    non_life_premiums: Amount | None = None
    non_life_premiums_before: Amount | None = None


class Entity(MarginKeys, SolvencyKeys):
    framework: Literal["solvency2", "frps", "solvency1"] = "solvency2"
    tax_rate: Share = 0
    assets: TableOrValue = None
    pledged_assets: TableOrValue = None
    other_liabilities: Amount = 0
    past_year: PastYear | None = None
    surplus_funds: SurplusFunds | None = None
    funds: dict[str, Fund] = Field(default_factory=dict)
    given: Given = Field(default_factory=dict)
