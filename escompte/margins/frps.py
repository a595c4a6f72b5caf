"""An FRPS's margins (Code des assurances R385-1 to R385-3)."""

import numpy as np

from escompte.margins import debt
from escompte.margins.books import Books, net_gains
from escompte.margins.exposure import Exposure
from escompte.margins.form import Form, stated
from escompte.margins.parameters import FRPS, threshold
from escompte.projection.valuation import ValuedFund
from escompte.study.schema.margins import FrpsPointsSchemes, MarginItems
from escompte.terms import Term, maximum, minimum, named, total


def required_parts(books: Books, exposure: Exposure) -> list[tuple[str, str, Term]]:
    """R385-2. Each part has a key and a label."""
    terms, held, past = books.inputs.requirement, exposure.term, books.entity.past_year
    retained = maximum(stated(terms, "reserves_retained"), FRPS.least_reserves_retained)
    risk_retained = maximum(stated(terms, "at_risk_retained"), FRPS.least_at_risk_retained)
    reserves = held("reserves") + stated(terms, "management_reserve")
    at_risk = (
        FRPS.at_risk_rate * held("at_risk")
        + FRPS.at_risk_term_5_rate * held("at_risk_term_5")
        + FRPS.at_risk_term_3_rate * held("at_risk_term_3")
    )
    without_risk = FRPS.without_risk_rate * held("units_without_risk") * retained
    if past and not terms.unit_charges_fixed:
        without_risk = FRPS.unit_expenses_rate * stated(past, "unit_expenses")
    units = FRPS.with_risk_rate * held("units_with_risk") * retained + without_risk
    diversification = FRPS.with_risk_rate * stated(terms, "guaranteed_diversification_reserve")
    diversification += FRPS.without_risk_rate * stated(terms, "diversification_reserve")
    return [
        ("euro", "On euro provisions", FRPS.with_risk_rate * reserves * retained),
        ("euro_at_risk", "On their capital at risk", at_risk * risk_retained),
        ("units", "On units", units),
        ("units_at_risk", "On their capital at risk", FRPS.at_risk_rate * held("units_at_risk") * risk_retained),
        ("diversification", "On diversification provisions", diversification),
        ("points_schemes", "On points schemes", _points_schemes(terms.points_schemes)),
        ("supplementary", "On incapacity and disability", stated(terms, "supplementary_margin", Term(0.0))),
    ]


def guarantee_fund(books: Books, required: Term) -> Term:
    """R385-3. The floor is that of the guarantee fund, and not of the required margin."""
    floor = threshold(FRPS.guarantee_fund_floor, books.inputs.requirement.guarantee_fund_floor, books.unit)
    return maximum(FRPS.guarantee_fund_share * required, floor)


def admitted_debt(items: MarginItems, others: Term, required: Term) -> Term:
    """R385-1: the limits are shares of the lower of the two margins."""
    if not (items.perpetual_debt or items.dated_debt):
        return Term(0.0)
    return minimum(debt.within_total(FRPS, items, others), debt.within_required(FRPS, items, required))


def write_required(form: Form, books: Books, exposure: Exposure) -> None:
    form.start("requirement", "Required margin", "Code des assurances R385-2")
    form.line("reserves", "Mathematical provisions in euros", exposure.term("reserves"))
    units = exposure.term("units_with_risk") + exposure.term("units_without_risk")
    form.line("unit_reserves", "Provisions in units", units)
    parts = total([form.line(*part) for part in required_parts(books, exposure)])
    is_unknown = books.entity.valued_elsewhere and not parts
    required = form.figure("margin.required", "Required margin", None if is_unknown else parts)
    form.start("requirement", "Required margin", "Code des assurances R385-3")
    form.figure("margin.guarantee_fund", "Guarantee fund", guarantee_fund(books, required))


def write_available(form: Form, books: Books) -> None:
    items = books.inputs.items
    form.start("items", "Available margin", "Code des assurances R385-1")
    held = [
        form.line("capital", "Capital", books.capital),
        form.line("reserves", "Reserves", stated(items, "reserves")),
        form.line("capitalisation_reserve", "Capitalisation reserve", books.capitalisation_reserve),
        form.line("retained_earnings", "Retained earnings", stated(items, "retained_earnings")),
    ]
    deducted = [
        form.line(key, f"Less {key.replace('_', ' ')}", stated(items, key))
        for key in ("intangibles", "own_shares", "financial_holdings")
    ]
    core = form.line("before_debt", "Margin before subordinated debt", total(held) - total(deducted))
    gains = form.figure("margin.gains", "Unrealised gains admitted", _admitted_gains(books))
    admitted = admitted_debt(items, core + gains, form.sheet.term("margin.required"))
    available = core + form.line("debt", "Subordinated debt admitted", admitted)
    form.figure("margin.available", "Available margin, gains aside", available)


def _points_schemes(schemes: FrpsPointsSchemes | None) -> Term:
    if schemes is None:
        return Term(0.0)
    retained = maximum(stated(schemes, "reserve_retained"), FRPS.least_reserves_retained)
    held = stated(schemes, "special_reserve") * retained + stated(schemes, "other_reserves") + stated(schemes, "gains")
    return FRPS.with_risk_rate * maximum(minimum(held, stated(schemes, "theoretical_reserve")), 0)


def _admitted_gains(books: Books) -> Term:
    """With the ACPR's approval: those on its own assets, and the part of each fund's that is not the policyholders'."""
    items = books.inputs.items
    if not items.gains_approved:
        return named("gains_not_approved", 0.0, "margin_items.gains_approved is false")
    in_funds = (_own_part(name, fund) for name, fund in books.funds.items())
    found = net_gains("own_gains", books.entity.assets) + total(in_funds)
    return maximum(stated(items, "gains", found) - stated(items, "excluded_gains"), 0)


def _own_part(name: str, fund: ValuedFund) -> Term:
    """Contracts may promise more than the law does. A net loss is the FRPS's alone."""
    book, gains = fund.packed.book, net_gains(f"{name}.gains", fund.packed.assets)
    shares = book.classes.profit_share[book.slices.in_class]
    promised = float(np.average(shares, weights=book.provisions)) if book.provisions.any() else 0.0
    share = minimum(FRPS.share_of_fund_gains, 1 - named(f"{name}.profit_share", promised, "its policies' mean"))
    return minimum(share * gains, gains)
