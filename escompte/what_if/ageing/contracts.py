"""IFRS 17 along a path: the groups to measure at each year end, and their CSM rolled forward between two of them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from escompte import terms
from escompte.arrays import Floats
from escompte.figures import ContractGroupFigures, Figure
from escompte.ifrs17.coverage_units import release_shares
from escompte.projection.requests import FundKey
from escompte.study.contract_groups.labels import Label
from escompte.study.contract_groups.model import ContractGroup, ContractGroups, label_of
from escompte.study.model import Fund
from escompte.study.schema import ifrs17 as schema
from escompte.study.study import Study
from escompte.what_if import books

# The settings that say how a group's future is measured. The others tell of a past that the outlook leaves behind.
_LASTING = ("model", "portfolio", "risk_adjustment", "coverage_units")


def by_group(study: Study, key: FundKey, fund: Fund, amount: float) -> Iterator[tuple[str, float]]:
    """An amount of a fund, shared among its groups by provisions and units."""
    if study.ifrs17:
        policies = fund.policies
        sizes = np.bincount(policies.ifrs17_group, books.provisions(fund, study.horizon) + policies.units)
        shares = sizes / sizes.sum() if sizes.any() else np.full(len(sizes), 1 / len(sizes))
        for written, share in zip(policies.ifrs17_names, shares, strict=True):
            yield _group_of(study.ifrs17, label_of(*key, written)), amount * float(share)


def groups_a_year_on(before: Study, later: Study) -> ContractGroups | None:
    """Those that still have policies, each to be measured afresh. Their curves keep their gap to the study's."""
    accounts = before.ifrs17
    if accounts is None or before.curves is None or later.curves is None:
        return None
    group_of = {
        label: _group_of(accounts, label)
        for name, entity in later.entities.items()
        for key, fund in entity.funds.items()
        for label in (label_of(name, key, written) for written in fund.policies.ifrs17_names)
    }
    moved = later.curves.adjusted - before.curves.adjusted

    def rolled(curve: Floats | None) -> Floats | None:
        return None if curve is None else curve + moved

    basis = accounts.basis
    basis = replace(basis, curve=rolled(basis.curve), fair_value_curve=rolled(basis.fair_value_curve), move=None)
    groups = {name: _afresh(name, accounts.groups.get(name), later.valuation_date.year) for name in group_of.values()}
    return replace(accounts, basis=basis, groups=groups, group_of=group_of)


class Margins:
    """Each group's CSM less its loss component, at one year end of one path."""

    def __init__(self, study: Study, measured: Mapping[str, ContractGroupFigures]) -> None:
        self._study, self._measured = study, measured
        issued = {name: group for name, group in measured.items() if not group.reinsurance_held}
        self._balances = {name: (terms.term(group.csm) - group.loss_component).value for name, group in issued.items()}
        with_policies = {_group_of(study.ifrs17, label) for label in study.ifrs17.group_of} if study.ifrs17 else set()
        # No market move reaches these groups' CSM, which runs off as first expected.
        self._expected = {
            name: group.projection.csm if group.projection else None
            for name, group in issued.items()
            if group.model != "vfa" or name not in with_policies
        }

    @property
    def csm(self) -> Figure:
        balances = [terms.maximum(balance, 0) for balance in self._balances.values()]
        return terms.total(balances).value if balances else None

    def a_year_on(
        self, study: Study, measured: Mapping[str, ContractGroupFigures], emerged: Mapping[str, float]
    ) -> "Margins":
        """`emerged` is what each group's contracts have paid the shareholder in the year."""
        later = Margins(study, measured)
        later._expected = {name: path and path[1:] for name, path in self._expected.items()}
        for name, path in self._expected.items():
            later._balances[name] = None if path is None else next(iter(path), 0.0)
        for name in measured.keys() - self._expected.keys():
            if name in self._measured:
                later._balances[name] = self._rolled(name, measured[name], emerged.get(name, 0.0))
        return later

    def _rolled(self, name: str, now: ContractGroupFigures, emerged: float) -> Figure:
        """Paragraph 45: the CSM takes the change in the variable fee, and then releases the year's coverage."""
        then, accounts = self._measured[name], self._study.ifrs17
        if then.projection is None or then.curves is None or accounts is None:
            return None
        risk_released = terms.term(then.risk_adjustment) - then.projection.risk_adjustment[0]
        balance = (self._balances[name] + _margin(now) - _margin(then) + emerged - risk_released).value
        units, curve = np.array(then.projection.coverage_units), np.array(then.curves.current)
        return balance and balance * (1 - float(release_shares(accounts.groups[name], units, curve)[0]))


def _margin(group: ContractGroupFigures) -> terms.Term:
    return terms.term(group.underlying_items) - group.pv_cash_flows - group.risk_adjustment


def _group_of(accounts: ContractGroups, label: str) -> str:
    """A pool stands for its members. New business may bring a label of its own."""
    parsed = Label.parse(label)
    is_exempt = parsed.portfolio in accounts.basis.settings.cohort_exemption
    name = accounts.group_of.get(label, parsed.without_cohort if is_exempt else label)
    return next((pool.name for pool in accounts.groups.values() if any(one.name == name for one in pool.members)), name)


def _afresh(name: str, group: ContractGroup | None, year: int) -> ContractGroup:
    implied = {"model": "vfa", "portfolio": Label.parse(name).portfolio}
    kept = {key: getattr(group.settings, key) for key in _LASTING} if group else implied
    settings = schema.ContractGroup(**kept)
    if own := settings.coverage_units.own:
        units = settings.coverage_units.model_copy(update={"own": own[1:] or [0.0]})
        settings = settings.model_copy(update={"coverage_units": units})
    return ContractGroup(name, settings, year, annual_cohorts=group.annual_cohorts if group else True, given={})
