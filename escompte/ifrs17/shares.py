"""Each group's share of the funds that it draws on."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from escompte.arrays import Floats
from escompte.ifrs17 import entity_lines, fund_flows, runs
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
from escompte.study.contract_groups.model import CashFlows, ContractGroups, label_of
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
            for label, share in zip(fund.valued.fund.policies.ifrs17_names, fund.shares(risk), strict=True):
                groups[accounts.group_of[label_of(entity_name, fund_name, label)]].append(share)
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

    def shares(self, risk: FundRisk) -> Iterator[Share]:
        last, weights, fund = self.steps[-1], sizes(self.packed), self.valued.fund
        apart = [self._answer(runs.ROWS, label) for label in range(len(weights))]
        patterns = [(rows or last, 1.0 if rows else weight) for rows, weight in zip(apart, weights, strict=True)]
        flows = [
            fund_flows.cash_flows(run.values, self.curve, fund_flows.insured_deaths(fund, label), part)
            for label, (run, part) in enumerate(patterns)
        ]
        expenses = np.array([present_value(found, self.curve, ["expenses"]) for found in flows])
        scale = last.detail.deflated_flows[Flow.EXPENSES].sum() / expenses.sum() if expenses.any() else 0.0
        attributable = self.accounts.basis.settings.attributable_expenses
        amounts = {**self._values(), "unattributable_expenses": (attributable - 1) * scale * expenses}
        amounts |= self._statutory(amounts["best_estimate"] + amounts["pvfp"])
        source = f"the runs of {'/'.join(self.key)}"
        for label, (run, part) in enumerate(patterns):
            text = label_of(*self.key, fund.policies.ifrs17_names[label])
            of_risk = named(f"share of risk of {text}", risk.share * weights[label], source)
            terms = {name: named(f"{name} of {text}", values[label], source) for name, values in amounts.items()}
            terms["risk_capital"] = of_risk * risk.capital
            if risk.risk_margin is not None:
                terms["risk_margin"] = of_risk * risk.risk_margin
            served = self._answer(runs.REAL_WORLD, label) or run
            yield Share(
                fund=self.key,
                size=float(self.packed.ifrs17_sizes[label]),
                amounts=terms,
                flows=replace(flows[label], expenses=attributable * scale * flows[label].expenses),
                units=fund_flows.coverage_units(served.packed, served.detail, part),
                run_off=risk_margin.run_off([run.detail], replace(self.basis.curves, adjusted=self.curve)).shares,
            )

    def _answer(self, purpose: str, label: int = 0) -> _Valued | None:
        answer = self.answers.get(runs.name_of(self.key, purpose, label))
        return None if answer is None else _Valued(answer.fund, answer.runs[runs.BASE])

    def _values(self) -> dict[str, Floats]:
        """Each label has its own cash flows and units, and shares the other assets by its euro provisions."""
        packed, figures, (base, revalued, *_) = self.packed, self.valued.figures, self.steps
        values = [step.best_estimates for step in self.steps]
        changes = dict(zip(runs.STEPS, np.diff(values, axis=0), strict=True))
        given = (figures.best_estimate - values[0].sum()) * sizes(packed)
        run = Run(packed.curve + self.move)
        units = by_label(packed, packed.book.units) * packed.unit_value(run)
        # The assets behind the opening surplus, pro rata of book value, are the shareholder's own capital.
        surplus = packed.surplus / packed.assets.book_value.sum() if packed.surplus > 0 else 0.0
        own = surplus * (packed.market_value(run) - units.sum())
        on_euro = figures.best_estimate + figures.pvfp + revalued.worth - base.worth - own - units.sum()
        fair = self._answer(runs.FAIR_VALUE) or self.steps[-1]
        return {
            **changes,
            "best_estimate": values[1] + given,
            "pvfp": units + on_euro * euro_shares(packed) - values[1] - given,
            "fair_best_estimate": fair.best_estimates + given,
            "revaluation_of_assets": (revalued.values.assets - base.values.assets) * euro_shares(packed),
        }

    def _statutory(self, underlying_items: Floats) -> dict[str, Floats]:
        """What the transition needs of the French accounts."""
        packed, policies, detail = self.packed, self.valued.fund.policies, self.steps[-1].detail
        provisions, on_euro = by_label(packed, packed.book.provisions), euro_shares(packed)
        shared = by_label(
            packed, packed.book.provisions * packed.book.classes.profit_share[packed.book.slices.in_class]
        )
        left = fund_flows.account(detail, "capitalisation_reserve")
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
            "reserve_at_horizon": left[-1] * factors(self.curve, np.full(1, len(left))) * on_euro,
            "own_assets": (outside + within - underlying_items.sum()) * on_euro,
        }
