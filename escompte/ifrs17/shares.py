"""Each group's share of the funds that it draws on."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from escompte.arrays import Floats
from escompte.ifrs17 import entity_lines, fund_flows, mutualisation, runs
from escompte.ifrs17.discounting import factors, present_value
from escompte.ifrs17.fund_risk import FundRisk, fund_risks
from escompte.ifrs17.funds import by_label, euro_shares, sizes
from escompte.projection.inputs import PackedFund
from escompte.projection.requests import Answer, FundKey
from escompte.projection.runs import Detail, Flow, Run, RunValues
from escompte.projection.valuation import ValuedFund
from escompte.sheet import Sheet
from escompte.solvency import risk_margin
from escompte.solvency.basis import Basis
from escompte.solvency.entity import ValuedEntity
from escompte.study.contract_groups.model import CashFlows, ContractGroups
from escompte.terms import Term, named

CHANGES_OF_BASIS = ("discounting", "contract_boundary", "unattributable_expenses")


@dataclass(frozen=True)
class Share:
    """A group's part of one fund."""

    fund: FundKey
    size: float
    amounts: dict[str, Term]  # each adds up over a group's shares
    flows: CashFlows
    units: dict[str, Floats]  # by the values of `coverage_units.by` that only policies have
    run_off: Floats  # [year]: the part of today's risk that is left at its start


@dataclass(frozen=True)
class _Valued:
    """One run of a fund, or of some of its rows."""

    packed: PackedFund
    values: RunValues

    @property
    def detail(self) -> Detail:
        assert self.values.detail
        return self.values.detail

    @property
    def best_estimates(self) -> Floats:
        """`[label]`."""
        slices, whole = self.packed.book.slices, float(self.values.best_estimate.mean())
        if len(self.packed.ifrs17_sizes) == 1:
            return np.full(1, whole)
        label = slices.ifrs17_group[np.unique(slices.in_group, return_index=True)[1]]
        return np.bincount(label, self.values.by_group).astype(float)

    @property
    def worth(self) -> float:
        return float(self.values.best_estimate.mean() + self.values.pvfp.mean())


def shares_by_group(
    accounts: ContractGroups,
    basis: Basis,
    entities: Mapping[str, ValuedEntity],
    answers: Mapping[str, Answer],
    risks: Mapping[str, Sheet],
) -> dict[str, list[Share]]:
    """`risks` has a sheet for each entity, on which the risk of its funds is worked out."""
    groups: dict[str, list[Share]] = defaultdict(list)
    for entity_name, entity in entities.items():
        for fund_name, risk in fund_risks(basis, entity, risks[entity_name]).items():
            fund = _Fund((entity_name, fund_name), entity, accounts, basis, answers)
            for name, share in fund.shares(risk):
                groups[name].append(share)
    return dict(groups)


class _Fund:
    """Arrays are `[label]`."""

    def __init__(
        self, key: FundKey, entity: ValuedEntity, accounts: ContractGroups, basis: Basis, answers: Mapping[str, Answer]
    ) -> None:
        self.key, self.entity, self.accounts, self.basis, self.answers = key, entity, accounts, basis, answers
        self.valued: ValuedFund = entity.funds[key[1]]
        self.packed = packed = self.valued.packed
        self.move = 0.0 if accounts.basis.move is None else accounts.basis.move
        self.curve = (packed.curve if accounts.basis.curve is None else accounts.basis.curve) + self.move
        self.steps = [_Valued(packed, self.valued.runs.base)]
        for step in runs.STEPS:
            self.steps.append(self._answer(step) or self.steps[-1])
        run = Run(packed.curve + self.move)
        self.units = by_label(packed, packed.book.units) * packed.unit_value(run)
        # The assets behind the opening surplus, pro rata of book value, are the shareholder's own capital.
        surplus = packed.surplus / packed.assets.book_value.sum() if packed.surplus > 0 else 0.0
        self.own_capital = float(surplus * (packed.market_value(run) - self.units.sum()))

    def shares(self, risk: FundRisk) -> Iterator[tuple[str, Share]]:
        """Each with the name of its group."""
        last, fund, place = self.steps[-1], self.valued.fund, "/".join(self.key)
        groups = self.accounts.in_fund(*self.key, fund.policies.ifrs17_names)
        weights = {name: sizes(self.packed)[labels].sum() for name, labels in groups.items()}
        patterns = {name: self._answer(runs.ROWS, name) or last for name in groups}
        flows = {
            name: fund_flows.cash_flows(patterns[name].values, self.curve, fund_flows.insured_deaths(fund, labels))
            for name, labels in groups.items()
        }
        expenses = {name: present_value(found, self.curve, ["expenses"]) for name, found in flows.items()}
        in_all, attributable = sum(expenses.values()), self.accounts.basis.settings.attributable_expenses
        scale = last.detail.deflated_flows[Flow.EXPENSES].sum() / in_all if in_all else 0.0
        by_labels = self._values()
        by_labels |= self._statutory(by_labels["best_estimate"] + by_labels["pvfp"])
        first = np.array([euro_shares(self.packed)[labels].sum() for labels in groups.values()])
        moved, at_horizon = self._mutualised(list(patterns.values()), first)
        left = fund_flows.account(last.detail, "capitalisation_reserve")
        reserve = left[-1] * factors(self.curve, np.full(1, len(left)))[0]
        for index, (name, run) in enumerate(patterns.items()):
            label = name if name == place else f"{name} in {place}"
            amounts = {key: values[groups[name]].sum() for key, values in by_labels.items()}
            amounts["pvfp"] += moved[index]
            amounts["reserve_at_horizon"] = reserve * at_horizon[index]
            amounts["unattributable_expenses"] = (attributable - 1) * scale * expenses[name]
            terms = {key: named(f"{key} of {label}", amount, "the fund's runs") for key, amount in amounts.items()}
            of_risk = named(f"share of risk of {label}", risk.share * weights[name], "the fund's shocks, by size")
            terms["risk_capital"] = of_risk * risk.capital
            if risk.risk_margin is not None:
                terms["risk_margin"] = of_risk * risk.risk_margin
            served = self._answer(runs.REAL_WORLD, name) or run
            share = Share(
                fund=self.key,
                size=float(self.packed.ifrs17_sizes[groups[name]].sum()),
                amounts=terms,
                flows=replace(flows[name], expenses=attributable * scale * flows[name].expenses),
                units=fund_flows.coverage_units(served.packed, served.detail),
                run_off=risk_margin.run_off([run.detail], replace(self.basis.curves, adjusted=self.curve)).shares,
            )
            yield name, share

    def _answer(self, purpose: str, group: str = "") -> _Valued | None:
        answer = self.answers.get(runs.name_of(self.key, purpose, group))
        return None if answer is None else _Valued(answer.fund, answer.runs[runs.BASE])

    def _mutualised(self, alone: Sequence[_Valued], first: Floats) -> tuple[Floats, Floats]:
        """`[group]`: what it gains as its share of the euro provisions moves from the `first`, and its last share."""
        central = self._answer(runs.CENTRAL)
        if central is None:
            return 0 * first, first
        provisions = [
            fund_flows.at_start(run.packed.book.provisions.sum(), fund_flows.account(run.detail, "provisions"))
            for run in alone
        ]
        keys = mutualisation.keys_by_year(np.array(provisions), first)
        units, whole = float(self.units.sum()), central.worth - self.own_capital
        excess = mutualisation.excess_by_year(central.packed, central.detail, self.curve, units, whole)
        return (keys - first[:, None]) @ excess, keys[:, -1]

    def _values(self) -> dict[str, Floats]:
        """Each label has its own cash flows and units, and starts with the other assets by its euro provisions."""
        packed, figures, (base, revalued, *_) = self.packed, self.valued.figures, self.steps
        values = [step.best_estimates for step in self.steps]
        changes = dict(zip(runs.STEPS, np.diff(values, axis=0), strict=True))
        given = (figures.best_estimate - values[0].sum()) * sizes(packed)
        whole = figures.best_estimate + figures.pvfp + revalued.worth - base.worth - self.own_capital
        fair = self._answer(runs.FAIR_VALUE) or self.steps[-1]
        return {
            **changes,
            "best_estimate": values[1] + given,
            "pvfp": self.units + (whole - self.units.sum()) * euro_shares(packed) - values[1] - given,
            "fair_best_estimate": fair.best_estimates + given,
            "revaluation_of_assets": (revalued.values.assets - base.values.assets) * euro_shares(packed),
        }

    def _statutory(self, underlying_items: Floats) -> dict[str, Floats]:
        """What the transition needs of the French accounts."""
        packed, policies = self.packed, self.valued.fund.policies
        provisions, on_euro = by_label(packed, packed.book.provisions), euro_shares(packed)
        shared = by_label(
            packed, packed.book.provisions * packed.book.classes.profit_share[packed.book.slices.in_class]
        )
        of_entity = sum(fund.packed.provisions for fund in self.entity.funds.values())
        entity, funds = self.entity, self.entity.funds.values()
        owed = entity_lines.other_liabilities(entity) + entity_lines.provisions_outside_funds(entity)
        outside = (entity_lines.assets(entity) - owed).amount - sum(fund.figures.assets for fund in funds)
        outside *= packed.provisions / of_entity if of_entity else 1 / len(funds)
        within = self.valued.figures.assets + self.steps[1].values.assets - self.steps[0].values.assets
        return {
            "savings": provisions + np.bincount(policies.ifrs17_group, policies.units),
            "ppb": (packed.provisions - provisions.sum()) * on_euro,
            "capitalisation_reserve": packed.rules.capitalisation_reserve * on_euro,
            "provisions": provisions,
            "shared_provisions": shared,
            "own_assets": (outside + within - underlying_items.sum()) * on_euro,
        }
