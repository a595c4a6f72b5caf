"""The move from IFRS 4 (appendix C): every approach that the study's data allow, side by side."""

from collections.abc import Sequence

from escompte.arrays import Floats
from escompte.ifrs17 import fair_value, measurement, projection, retrospective
from escompte.ifrs17.context import Context, cited, summed
from escompte.ifrs17.coverage import NOTHING
from escompte.ifrs17.discounting import a_year_before, rolled
from escompte.ifrs17.estimate import Estimate
from escompte.sheet import Sheet
from escompte.study.contract_groups.model import ContractGroup
from escompte.terms import Term, named, term, total

_IFRS4 = "transition.ifrs4."
_STATUTORY = ("savings", "ppb", "capitalisation_reserve")
_ADDITIVE = (
    *("transition.reserve_at_horizon", "transition.own_assets", *fair_value.INPUTS),
    *(_IFRS4 + name for name in (*_STATUTORY, "deferred_profit_share", "liabilities")),
)


def write_inputs(sheet: Sheet, group: ContractGroup, estimate: Estimate, context: Context) -> None:
    """The figures that add up in a pool."""
    assert group.settings.transition
    shares, stated = context.shares_of(group), group.settings.transition.ifrs4_liabilities

    def of_funds(name: str) -> Term:
        return summed(shares, name) if shares else term(None)

    for name in ("reserve_at_horizon", "own_assets"):
        sheet.write(f"transition.{name}", of_funds(name), cited("C4"))
    fair_value.write_inputs(sheet, group, estimate, context)
    savings, ppb, reserve = (sheet.write(_IFRS4 + name, of_funds(name), "IFRS 4.25") for name in _STATUTORY)
    provisions = of_funds("provisions")
    share = NOTHING if provisions.value == 0 else of_funds("shared_provisions") / provisions
    share = sheet.write(f"{_IFRS4}profit_share", share, "IFRS 4.30")
    gains = sheet.term("underlying_items") - total([savings, ppb, reserve])
    deferred = sheet.write(f"{_IFRS4}deferred_profit_share", share * gains, "IFRS 4.30")
    liabilities = total([savings, ppb, deferred]) if stated is None else named("ifrs4_liabilities", stated)
    sheet.write(f"{_IFRS4}liabilities", liabilities, "IFRS 4.25")


def write_pooled_inputs(sheet: Sheet, members: Sequence[Sheet]) -> None:
    for key in _ADDITIVE:
        sheet.write(key, total(member.term(key) for member in members), cited("C10"))
    shared = total(member.term(f"{_IFRS4}profit_share") * member.term(f"{_IFRS4}savings") for member in members)
    sheet.write(f"{_IFRS4}profit_share", shared / sheet.term(f"{_IFRS4}savings"), "IFRS 4.30")


def write(sheet: Sheet, group: ContractGroup, estimate: Estimate, context: Context) -> Floats:
    """The group's CSM is that of the approach chosen. Returns the locked-in curve that goes with it."""
    settings, history = group.settings.transition, group.history
    assert settings
    in_force = sheet.term("underlying_items") - sheet.term("pv_cash_flows") - sheet.term("risk_adjustment")
    if settings.capitalisation_reserve == "own_funds":
        in_force -= sheet.term("transition.reserve_at_horizon")
    sheet.write("transition.value_in_force", in_force, cited("C17"))
    assets = sheet.term("underlying_items") + sheet.term("transition.own_assets")
    assets = sheet.write("transition.assets", assets, "IFRS 13.9")
    sheet.write(f"{_IFRS4}equity", assets - sheet.term(f"{_IFRS4}liabilities"), "IAS 1.54")

    locked_in: dict[str, Floats] = {}  # by approach, in the order of preference of paragraph C5
    chained = retrospective.chain(sheet, group, estimate, context) if group.closings else None
    if group.closings:
        last, locked_in["full"] = chained or (None, estimate.curve)
        margin = last.term("csm") - last.term("loss_component") if last else term(None)
        margin = margin + sheet.term("loss_recovery") if group.is_held else margin
        measurement.write_margin(sheet, "transition.full.", group, margin, "C4")
    if history:
        first = _first_curve(group, estimate, len(history.margins))
        retrospective.write_modified(sheet, group, history, estimate, first)
        locked_in["modified"] = rolled(first, len(history.margins))
    fair_value.write(sheet, group, settings)
    proxy = sheet.term("underlying_items") - sheet.term("best_estimate") - sheet.term("risk_margin")
    measurement.write_margin(sheet, "transition.proxy.", group, proxy, "C20")
    locked_in |= dict.fromkeys(("fair_value", "proxy"), estimate.curve)
    for approach, curve in locked_in.items():
        _write_balance_sheet(sheet, f"transition.{approach}.", group, estimate, curve)

    preferred, *_ = locked_in
    chosen: str = settings.approach or preferred
    sheet.attach("transition.approach", chosen)
    margin = sheet.term(f"transition.{chosen}.csm") - sheet.term(f"transition.{chosen}.loss_component")
    measurement.write_margin(sheet, "", group, margin, "C5")
    past = chained[0] if chained and chosen == "full" else None
    sheet.write("unearned_premiums", NOTHING)
    unamortised = past.term("acquisition.unamortised") if past else NOTHING
    if chosen == "modified" and history and history.flows:
        paid = named("past acquisition cash flows", history.flows["acquisition"].sum(), "its history")
        unamortised = paid * sheet.term("transition.modified.share_left")
    sheet.write("acquisition.unamortised", unamortised, cited("B125"))
    kept_out = past.term("accumulated_oci") if past else NOTHING
    measurement.write_accumulated_oci(sheet, group, estimate, locked_in[chosen], kept_out)
    _review(sheet, group, estimate, list(locked_in), context)
    return locked_in[chosen]


def _first_curve(group: ContractGroup, estimate: Estimate, years: int) -> Floats:
    if group.locked_in is not None:
        return group.locked_in
    curve = estimate.curve
    for _ in range(years):
        curve = a_year_before(curve)
    return curve


def _write_balance_sheet(
    sheet: Sheet, prefix: str, group: ContractGroup, estimate: Estimate, locked_in: Floats
) -> None:
    keys = ("pv_cash_flows", "risk_adjustment", "incurred_claims.pv_cash_flows", "incurred_claims.risk_adjustment")
    owed = total(map(sheet.term, (*keys, f"{prefix}csm")))
    owed = sheet.write(f"{prefix}liabilities", -owed if group.is_held else owed, cited("40"))
    sheet.write(f"{prefix}equity", sheet.term("transition.assets") - owed, cited("C4(c)"))
    sheet.write(f"{prefix}equity_impact", sheet.term(f"{_IFRS4}liabilities") - owed, cited("C4(c)"))
    if estimate.flows is not None and sheet[f"{prefix}csm"] is not None:
        paths = projection.run_off(sheet, prefix, group, sheet.term(f"{prefix}csm"), estimate, locked_in)
        sheet.attach(f"{prefix}csm_release", paths["csm_release"].tolist())


def _review(sheet: Sheet, group: ContractGroup, estimate: Estimate, approaches: list[str], context: Context) -> None:
    needs = {
        "full": "policies or cash_flows",
        "modified": "underlying_items and future_coverage_units",
        "fair_value": "underlying_items, and its risk_margin for a negotiation or the route by obligations",
    }
    settings = group.settings.transition
    if settings and settings.capitalisation_reserve == "own_funds" and sheet["transition.reserve_at_horizon"] is None:
        context.warn(group, "its value in force and IFRS 13 results are null. Give transition.reserve_at_horizon.")
    elif sheet["risk_adjustment"] is not None:
        for approach in filter(approaches.__contains__, needs):
            if sheet[f"transition.{approach}.csm"] is None:
                context.warn(group, f"transition.{approach} is null. It needs the group's {needs[approach]}.")
    if sheet[f"{_IFRS4}liabilities"] is None:
        context.warn(group, "the effect of its transition on equity is null. Give transition.ifrs4_liabilities.")
    if group.history and (shortfall := sheet["transition.modified.shortfall"]):
        context.warn(group, f"its modified CSM falls short of zero by {shortfall:,.2f}, with no loss component (C17).")
    by = group.settings.coverage_units.by
    if group.history and by in ("margins", "financial_margins") and estimate.flows is None:
        context.warn(group, f"its past coverage units are {by}. Its given future_coverage_units must be so too.")
