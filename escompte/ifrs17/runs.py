"""The runs that a fund needs on the accounting basis, beside its valuation."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from escompte.arrays import Floats
from escompte.economy.prescribed import prescribed
from escompte.economy.scenarios import ScenarioSet
from escompte.ifrs17.discounting import rolled
from escompte.ifrs17.funds import rows_of_labels, with_top_ups
from escompte.projection.holdings import pool
from escompte.projection.inputs import PackedFund
from escompte.projection.requests import FundKey, Request
from escompte.projection.runs import Run, Wanted
from escompte.solvency.basis import Basis
from escompte.study.contract_groups.model import ContractGroups
from escompte.study.model import Fund
from escompte.study.study import Study

Pack = Callable[[Fund], PackedFund]

BASE = "base"
# Each is run on top of those before it, and only if the study asks for it.
STEPS = ("revaluation", "discounting", "contract_boundary")
FAIR_VALUE, CENTRAL, ROWS, REAL_WORLD = "fair value", "central", "rows", "real world"


def name_of(key: FundKey, purpose: str, group: str = "") -> str:
    return repr((*key, purpose, group))


def requests(study: Study, basis: Basis, funds: Mapping[FundKey, PackedFund], pack: Pack) -> dict[str, Request]:
    if study.ifrs17 is None:
        return {}
    asked: dict[str, Request] = {}
    for key, packed in funds.items():
        asked |= dict(_on_the_basis(study.ifrs17, key, study.entities[key[0]].funds[key[1]], packed, pack))
    return asked


def _on_the_basis(
    accounts: ContractGroups, key: FundKey, fund: Fund, packed: PackedFund, pack: Pack
) -> Iterator[tuple[str, Request]]:
    basis, labels = accounts.basis, fund.policies.ifrs17_names
    move, wanted = 0.0 if basis.move is None else basis.move, Wanted(by_group=len(labels) > 1, detail=True)
    curve = packed.curve if basis.curve is None else basis.curve

    def request(on: PackedFund, rates: Floats, expense_factor: float = 1.0) -> Request:
        """The assets keep their market value on `rates`, and then move with the transition curve, if any."""
        if rates is not on.curve:
            on = replace(on, curve=rates, holdings=pool(on.assets, rates, on.inflation))
        return Request(on, {BASE: Run(rates + move, expense_factor=expense_factor)}, wanted)

    def central(on: PackedFund) -> Request:
        return replace(request(on, curve), wanted=Wanted(detail=True), scenarios="central")

    if basis.move is not None:
        yield name_of(key, "revaluation"), request(packed, packed.curve)
    if basis.curve is not None:
        yield name_of(key, "discounting"), request(packed, curve)
    if basis.settings.top_ups and (wider := with_top_ups(fund)):
        fund, packed = wider, pack(wider)
        yield name_of(key, "contract_boundary"), request(packed, curve)
    factor = basis.settings.fair_value.expense_factor
    if basis.fair_value_curve is not None or factor != 1:
        rates = curve if basis.fair_value_curve is None else basis.fair_value_curve
        yield name_of(key, FAIR_VALUE), request(packed, rates, factor)

    groups = accounts.in_fund(*key, labels)
    if is_apart := len(groups) > 1:
        yield name_of(key, CENTRAL), central(packed)
    for name, own in groups.items():
        real_world = accounts.member(name).settings.coverage_units.real_world
        if is_apart or real_world:
            alone = central(pack(rows_of_labels(fund, packed, own)) if is_apart else packed)
            if is_apart:
                yield name_of(key, ROWS, name), alone
            if real_world:
                yield name_of(key, REAL_WORLD, name), replace(alone, scenarios=_expected_path(accounts, alone))


def _expected_path(accounts: ContractGroups, request: Request) -> ScenarioSet:
    """Rates follow their forwards, and equity and property earn their risk premiums on top."""
    premiums, fund = accounts.basis.settings.real_world, request.fund
    assert premiums
    curves = np.array([rolled(request.runs[BASE].curve, year) for year in range(fund.book.horizon + 1)])
    cash = curves[:-1, 0]
    return prescribed(curves, cash + premiums.equity_premium, cash + premiums.property_premium, fund.longest_term)
