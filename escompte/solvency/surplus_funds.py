"""The economic value of the admissible PPB (ACPR's note on the order of 24 December 2019, step 2)."""

from collections.abc import Mapping, Sequence

import numpy as np

from escompte.arrays import Floats
from escompte.economy.curves import discount_factors
from escompte.projection import french_law
from escompte.projection.runs import Detail, Flow
from escompte.projection.valuation import ValuedFund
from escompte.sheet import Sheet
from escompte.study.model import Entity, SurplusFunds
from escompte.terms import named

_BENEFITS = [Flow.DEATHS, Flow.LAPSES, Flow.MATURITIES, Flow.ANNUITIES, Flow.TRANSFERS]


def admissible_by_fund(entity: Entity) -> dict[str, float]:
    """Funds share the entity's admissible PPB by what they hold beyond the vintage that falls due within the year."""
    later = {name: sum(fund.rules.ppb.values()) - fund.rules.ppb.get(1, 0.0) for name, fund in entity.funds.items()}
    whole = sum(later.values())
    share = min(entity.surplus_funds.admissible / whole, 1.0) if entity.surplus_funds and whole else 0.0
    return {name: share * amount for name, amount in later.items()}


def values_by_fund(
    claim: SurplusFunds | None, funds: Mapping[str, tuple[float, Detail]], curve: Floats
) -> dict[str, float]:
    """From each fund's admissible PPB and its base run."""
    if claim and claim.method == "full":
        return {name: detail.surplus_funds for name, (_, detail) in funds.items()}
    worth = _value_of_one(claim, [detail for _, detail in funds.values()], curve)
    return {name: worth * admissible for name, (admissible, _) in funds.items()}


def write_surplus_funds(sheet: Sheet, entity: Entity, funds: Mapping[str, ValuedFund], curve: Floats) -> None:
    claim, article = entity.surplus_funds, "Code des assurances, R351-21"
    stated = named("admissible", claim.admissible, "the PPB, less what is allocated or due") if claim else 0.0
    admissible = sheet.write("surplus_funds.admissible", stated, article)
    worth = _value_of_one(claim, [fund.runs.detail for fund in funds.values()], curve)
    value = admissible * named("value_of_one", worth, f"the {claim.method} method") if claim else 0.0
    sheet.write("surplus_funds.value", value, article)


def _value_of_one(claim: SurplusFunds | None, funds: Sequence[Detail], curve: Floats) -> float:
    """What 1 of the entity's admissible PPB is worth."""
    if claim is None or not claim.admissible:
        return 0.0
    if claim.method == "flat_rate":
        return french_law.SURPLUS_FUNDS_FLAT_RATE
    if claim.method == "full":
        return sum(detail.surplus_funds for detail in funds) / claim.admissible
    projected = np.sum([detail.flows[_BENEFITS].sum(axis=0) for detail in funds], axis=0)
    return simplified(projected if claim.outflows is None else claim.outflows, curve)


def simplified(outflows: Floats, curve: Floats) -> float:
    """The PPB joins the savings in year 8, and leaves at the pace of the outflows from that year on."""
    first = int(french_law.SURPLUS_FUNDS_FIRST_YEAR)
    late, factors = outflows[first - 1 :], discount_factors(curve)[first:]
    return float((late * factors[: len(late)]).sum() / late.sum() if late.sum() > 0 else factors[0])
