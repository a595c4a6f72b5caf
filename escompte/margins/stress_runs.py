"""The runs of an FRPS's stress tests: each of its funds, in each case, on one prescribed path."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from statistics import fmean

import numpy as np

from escompte.book.exit_shock import ExitShock
from escompte.economy.prescribed import prescribed, zero_curve
from escompte.margins.parameters import FRPS
from escompte.margins.stress_cases import YEARS, Case, cases
from escompte.margins.stress_policies import at_average_premiums, at_capped_rates
from escompte.projection.holdings import pool
from escompte.projection.inputs import PackedFund
from escompte.projection.requests import FundKey, Request
from escompte.projection.runs import Run, Wanted
from escompte.study import schema
from escompte.study.model import AssetClass, Fund
from escompte.study.schema.funds import Mix, MixFromYear, TopUps
from escompte.study.schema.margins import StressTests
from escompte.study.study import Study

RUN = "path"


def request_name(entity: str, fund: str, case: str) -> str:
    """Distinct whatever the user's names hold."""
    return repr((entity, fund, case))


def obstacle(study: Study, name: str) -> str | None:
    """Why an FRPS cannot be tested, if so."""
    entity = study.entities[name]
    if not (entity.margin and entity.margin.stress_tests):
        return "it has no TEC and TME rates. Give them under `stress_tests`"
    if not entity.funds:
        return "it has no fund to project"
    return f"they last {YEARS} years. Lengthen `horizon`" if study.horizon < YEARS else None


def requests(
    study: Study, funds: Mapping[FundKey, PackedFund], pack: Callable[[Fund], PackedFund]
) -> dict[str, Request]:
    found = {}
    for name, entity in study.entities.items():
        settings = entity.margin and entity.margin.stress_tests
        if not settings or obstacle(study, name):
            continue
        averaged = at_average_premiums(entity.funds, fmean(settings.premiums)) if settings.premiums else entity.funds
        for fund_name, fund in averaged.items():
            for case, request in _of_fund(settings, fund, funds[name, fund_name], pack).items():
                found[request_name(name, fund_name, case)] = request
    return found


def _of_fund(
    settings: StressTests, fund: Fund, opening: PackedFund, pack: Callable[[Fund], PackedFund]
) -> dict[str, Request]:
    """Whatever a case does to its reserves, the fund starts with the assets that it has."""
    every, assets = cases(settings), opening.assets
    capped = cache(lambda highest: pack(at_capped_rates(fund, highest, settings.cap_existing_annuities)))
    quoted = pool(assets, zero_curve(every["base"].coupons), opening.inflation)
    promised = pool(assets, None, opening.inflation)
    rules = _rules(opening, has_average=settings.premiums is not None)
    return {
        name: _on_its_path(
            case,
            replace(
                capped(case.highest_technical_rate), assets=assets, holdings=quoted, promised=promised, rules=rules
            ),
        )
        for name, case in every.items()
    }


def _on_its_path(case: Case, fund: PackedFund) -> Request:
    """Rates stand still, and equity and property pay out all their return."""
    curve, years = zero_curve(case.coupons), fund.book.horizon
    returns = np.full(years, case.other_return)
    return Request(
        replace(fund, dividend_yield=case.other_return, rent_yield=case.other_return),
        {RUN: Run(curve, exits=ExitShock(mortality_factor=case.mortality_factor))},
        Wanted(detail=True),
        prescribed(np.tile(curve, (years + 1, 1)), returns, returns, fund.longest_term),
    )


def _rules(fund: PackedFund, has_average: bool) -> schema.FundRules:
    """A385-2 3° to 5°. A fund with no assets has no mix to keep, and follows its own target."""
    reinvestment: dict[int, float] = {}
    for term, share in fund.rules.reinvestment.items():
        allowed = min(term, int(FRPS.longest_reinvestment))
        reinvestment[allowed] = reinvestment.get(allowed, 0.0) + share
    changes: dict[str, object] = {"reinvestment": reinvestment, "unit_mix": Mix(equity=1)}
    held = np.bincount(fund.assets.asset_class, fund.assets.book_value, minlength=len(AssetClass))
    if held.any():
        shares = {kind.name.lower(): held[kind] / held.sum() for kind in AssetClass}
        changes["target_mix"] = [MixFromYear.model_validate(shares)]
    if has_average:
        changes["top_ups"] = TopUps()
    return fund.rules.model_copy(update=changes)
