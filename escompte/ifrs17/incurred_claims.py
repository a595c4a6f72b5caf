"""The liability for incurred claims (paragraph 40(b)), and its movements in a year."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from escompte.arrays import Flags, Floats
from escompte.ifrs17.context import cited
from escompte.ifrs17.discounting import factors, rolled
from escompte.ifrs17.year import Year
from escompte.sheet import Sheet
from escompte.study.contract_groups.model import ClaimsToPay, ContractGroup
from escompte.terms import Term, named

_TABLE = "its incurred claims"


@dataclass(frozen=True)
class Movements:
    incurred: Term  # the year's claims and expenses, paid or not
    past_service: Term
    finance: Term
    paid: Term  # but for investment components
    incurred_risk: Term
    past_service_risk: Term


def write(sheet: Sheet, claims: ClaimsToPay, curve: Floats) -> None:
    value = _value(claims, curve)
    later = claims.time > 1
    in_a_year = _value(claims, curve, later) * (1 + curve[0]) + claims.claims[~later].sum()
    sheet.write("incurred_claims.pv_cash_flows", named("value of claims to pay", value, _TABLE), cited("40(b)"))
    adjustment = named("their risk adjustment", claims.risk_adjustment.sum(), _TABLE)
    sheet.write("incurred_claims.risk_adjustment", adjustment, cited("40(b)"))
    sheet.write("incurred_claims.expected_interest", named("their unwinding", in_a_year - value, _TABLE), cited("87"))


def movements(sheet: Sheet, group: ContractGroup, year: Year, curve: Floats) -> Movements:
    """Paragraph 42. Earlier years' claims are set against last year's estimate at last year's rates."""
    claims = group.incurred_claims
    old = claims.year < group.year
    now = named("value of earlier years' claims", _value(claims, curve, old), _TABLE)
    then = named("their value at last year's rates", _value(claims, rolled(year.current), old), _TABLE)
    risk = named("risk adjustment of earlier years' claims", claims.risk_adjustment[old].sum(), _TABLE)
    interest, service = (
        year.opening("incurred_claims.expected_interest"),
        year.actual("claims") + year.actual("expenses"),
    )
    return Movements(
        incurred=service + (sheet.term("incurred_claims.pv_cash_flows") - now),
        past_service=year.actual("past_claims") + then - year.opening("incurred_claims.pv_cash_flows") - interest,
        finance=interest + now - then,
        paid=service + year.actual("past_claims"),
        incurred_risk=sheet.term("incurred_claims.risk_adjustment") - risk,
        past_service_risk=risk - year.opening("incurred_claims.risk_adjustment"),
    )


def curves_by_year(group: ContractGroup, curve: Floats) -> dict[str, Floats]:
    """Paragraph B133: each year's claims keep the rates of the first closing that knew them."""
    if not (group.model == "paa" and group.settings.oci):
        return {}
    opening = group.elapsed and group.elapsed.opening
    known = opening.curves.by_claim_year if opening else {}
    years = map(str, np.unique(group.incurred_claims.year))
    return {year: rolled(np.array(known[year])) if year in known else curve for year in years}


def at_locked_in_rates(claims: ClaimsToPay, locked_in: Floats, by_year: Mapping[str, Floats]) -> Term:
    years = np.unique(claims.year)
    value = sum(_value(claims, by_year.get(str(year), locked_in), claims.year == year) for year in years)
    return named("incurred claims at locked-in rates", value, _TABLE)


def _value(claims: ClaimsToPay, curve: Floats, rows: Flags | bool = True) -> float:
    return float((claims.claims * rows) @ factors(curve, claims.time))
