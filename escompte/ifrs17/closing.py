"""A closing under IFRS 17: the runs that it needs, and its figures."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from escompte.figures import ContractGroupFigures, GroupFigures
from escompte.figures.ifrs17 import Ifrs17Totals
from escompte.figures.workings import Working
from escompte.ifrs17 import variable_fee
from escompte.ifrs17.contract_groups import shares_by_group
from escompte.projection.inputs import PackedFund
from escompte.projection.requests import Answer, FundKey, Request
from escompte.solvency.entity import Basis, ValuedEntity
from escompte.study.model import Fund
from escompte.study.study import Study


@dataclass(frozen=True)
class Closing:
    groups: dict[str, ContractGroupFigures]
    totals: Ifrs17Totals | None
    workings: dict[str, Working]
    warnings: list[str]
    given: list[str]


def requests(
    study: Study, basis: Basis, funds: Mapping[FundKey, PackedFund], pack: Callable[[Fund], PackedFund]
) -> dict[str, Request]:
    return {}


def measure(
    study: Study,
    basis: Basis,
    entities: Mapping[str, ValuedEntity],
    group: GroupFigures | None,
    answers: Mapping[str, Answer],
) -> Closing:
    named = study.ifrs17
    if named is None:
        return Closing({}, None, {}, [], [])
    shares = shares_by_group(basis, entities)
    groups = {name: variable_fee.measure(shares.get(name, []), named.get(name, {})) for name in {**shares, **named}}
    warnings = [f"ifrs17.{n}: {text}" for n, g in groups.items() for text in _on_contract_group(g, basis.with_shocks)]
    return Closing(groups, None, {}, warnings, [f"ifrs17.{name}.{key}" for name in named for key in named[name]])


def _on_contract_group(figures: ContractGroupFigures, with_shocks: bool) -> Iterator[str]:
    if figures.csm is None and with_shocks:
        yield "its CSM is null. Name it in `ifrs17_group`, or give its best_estimate, pvfp and risk_adjustment."
    if figures.pvfp is not None and figures.pvfp < 0:
        yield "its underlying items, taken as best estimate plus PVFP, fall below the best estimate."
