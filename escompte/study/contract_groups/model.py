"""Groups of contracts, once they are read and found sound."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from pydantic import BaseModel, ConfigDict

from escompte.arrays import Floats, Integers
from escompte.figures.ifrs17 import Acquisition, GroupCurves, IncurredClaims, Projection
from escompte.study.schema import ifrs17 as schema

IN_ADVANCE = ("premiums", "acquisition")
SERVICE = ("claims", "expenses")
OUTGO = (*SERVICE, "investment_components")
FLOWS = (*IN_ADVANCE, *OUTGO)


@dataclass(frozen=True)
class CashFlows:
    """Each array is `[row]`. Rows may share a time, and come in any order."""

    time: Floats  # in years
    premiums: Floats
    acquisition: Floats
    claims: Floats
    expenses: Floats
    investment_components: Floats
    coverage_units: Floats
    risk: Floats  # weights by which the risk adjustment is released

    @classmethod
    def at(cls, time: Floats, **columns: Floats) -> Self:
        """A column that is not given is zero."""
        return cls(**{field.name: 0.0 * time for field in fields(cls)} | columns | {"time": time})

    @classmethod
    def joined(cls, parts: Iterable[Self]) -> Self:
        return cls(*map(np.concatenate, zip(*(vars(part).values() for part in parts), strict=True)))


NO_FLOWS = CashFlows.at(np.zeros(0))


@dataclass(frozen=True)
class ClaimsToPay:
    """Each array is `[row]`."""

    time: Floats
    claims: Floats
    year: Integers  # of occurrence
    risk_adjustment: Floats


NO_CLAIMS = ClaimsToPay(np.zeros(0), np.zeros(0), np.zeros(0, dtype=np.int64), np.zeros(0))


class Opening(BaseModel):
    """All that a closing takes from the one before, under the result's own keys."""

    model_config = ConfigDict(frozen=True, extra="ignore", allow_inf_nan=False)

    model: str
    reinsurance_held: bool
    cohort: int | None
    profitability: str | None
    underlying_items: float | None
    pv_cash_flows: float
    pv_outgo: float
    risk_adjustment: float
    csm: float
    loss_component: float
    loss_recovery: float
    unearned_premiums: float
    accumulated_oci: float
    incurred_claims: IncurredClaims
    acquisition: Acquisition
    curves: GroupCurves
    projection: Projection

    @property
    def has_contracts(self) -> bool:
        flows = (amount for name in FLOWS for amount in getattr(self.projection, name))
        return any([self.csm, self.unearned_premiums, self.risk_adjustment, self.incurred_claims.pv_cash_flows, *flows])


@dataclass(frozen=True)
class NewBusiness:
    cash_flows: CashFlows
    risk_adjustment: float


@dataclass(frozen=True)
class Elapsed:
    """The year that a closing ends."""

    actual: schema.Actual
    new_business: NewBusiness | None
    opening: Opening | None  # None for a group that began in the year


@dataclass(frozen=True)
class PastClosing:
    """The last one has no estimates of its own."""

    year: int
    elapsed: Elapsed
    cash_flows: CashFlows | None
    curve: Floats | None
    risk_adjustment: float
    incurred_claims: ClaimsToPay


@dataclass(frozen=True)
class History:
    """Each array is `[year]`, and ends with the year of the valuation date."""

    coverage_units: Floats
    margins: Floats  # those that the group's model counts
    flows: dict[str, Floats]  # by the names of `FLOWS`; empty for a history of margins


@dataclass(frozen=True)
class ContractGroup:
    name: str
    settings: schema.ContractGroup  # with its model, portfolio, cohort and profitability filled in as far as known
    year: int  # of the closing
    annual_cohorts: bool
    given: dict[str, float]
    cash_flows: CashFlows | None = None  # None if they come from policies, or are not known
    incurred_claims: ClaimsToPay = NO_CLAIMS
    curve: Floats | None = None  # None for that of the basis
    locked_in: Floats | None = None  # as at the group's first day
    elapsed: Elapsed | None = None
    history: History | None = None
    closings: tuple[PastClosing, ...] = ()
    members: tuple["ContractGroup", ...] = ()  # of a pool

    @property
    def model(self) -> str:
        return self.settings.model or "vfa"

    @property
    def is_held(self) -> bool:
        return self.settings.reinsurance is not None


@dataclass(frozen=True)
class AccountingBasis:
    """Curves are those of the valuation date, and None where they are the study's."""

    settings: schema.Ifrs17Basis
    curve: Floats | None
    fair_value_curve: Floats | None
    move: Floats | None  # the transition curve less the study's


@dataclass(frozen=True)
class ContractGroups:
    basis: AccountingBasis
    groups: dict[str, ContractGroup]
    group_of: dict[str, str]  # by the label of policies

    def in_fund(self, entity: str, fund: str, labels: Iterable[str]) -> dict[str, list[int]]:
        """By group: the positions of its labels among those of a fund's policies."""
        groups: dict[str, list[int]] = {}
        for position, written in enumerate(labels):
            groups.setdefault(self.group_of[label_of(entity, fund, written)], []).append(position)
        return groups

    def member(self, name: str) -> ContractGroup:
        """A group by the name that the study gives it, whether or not it is in a pool."""
        return next(one for group in self.groups.values() for one in group.members or [group] if one.name == name)


def label_of(entity: str, fund: str, written: str) -> str:
    return written or f"{entity}/{fund}"
