"""The year's income statement (paragraph 80), and the reconciliations of paragraphs 100 and 101."""

from collections.abc import Mapping

from escompte.figures.ifrs17 import ComponentMovements, CoverageMovements
from escompte.ifrs17 import incurred_claims
from escompte.ifrs17.context import cited
from escompte.ifrs17.coverage import NOTHING, Coverage, allocated_acquisition
from escompte.ifrs17.roll_forward import Changes
from escompte.ifrs17.year import Year
from escompte.sheet import Sheet
from escompte.study.contract_groups.model import ContractGroup
from escompte.terms import Term, total

Columns = Mapping[str, Mapping[str, Term]]  # a line that a column lacks is zero


def write_income(
    sheet: Sheet, group: ContractGroup, year: Year, coverage: Coverage, claims: incurred_claims.Movements
) -> None:
    """For reinsurance held every sign turns: revenue is the premiums allocated, and expenses are recoveries."""

    def gain(name: str, amount: Term, paragraph: str) -> Term:
        return line(name, -amount if group.is_held else amount, "86" if group.is_held else paragraph)

    def cost(name: str, amount: Term, paragraph: str) -> Term:
        return line(name, amount if group.is_held else -amount, "86" if group.is_held else paragraph)

    def line(name: str, amount: Term, paragraph: str) -> Term:
        return sheet.write(f"roll_forward.income.{name}", amount, cited(paragraph))

    revenue = [
        gain("expected_claims", coverage.expected_claims, "B126" if group.model == "paa" else "B124(a)"),
        gain("risk_release", coverage.risk_release, "B124(b)"),
        gain("csm_release", coverage.csm_release, "B124(c)"),
        gain("acquisition_recovery", coverage.acquisition_recovery, "B125"),
        cost("allocated_to_losses", coverage.allocated_to_losses, "49"),
    ]
    impaired = sheet.term("acquisition.prepaid") - sheet.term("acquisition.asset")
    expenses = [
        cost("incurred", claims.incurred + claims.incurred_risk - coverage.allocated_to_losses, "103(b)(i)"),
        cost("amortisation", coverage.amortisation, "103(b)(ii)"),
        cost("past_service", claims.past_service + claims.past_service_risk, "103(b)(iii)"),
        cost("losses", coverage.losses, "103(b)(iv)"),
        line("impairment", year.opening("acquisition.prepaid") - year.opening("acquisition.asset") - impaired, "28E"),
    ]
    service = line("revenue", total(revenue), "83") + line("service_expenses", total(expenses), "84")
    to_oci = sheet.term("accumulated_oci") - year.opening("accumulated_oci")
    earned = year.actual("underlying_income" if group.settings.oci else "underlying_return")
    parts = [
        line("service_result", service, "80(a)"),
        cost("finance", coverage.finance + claims.finance - to_oci, "87"),
        line("investment_income", earned, "110"),
    ]
    line("profit", total(parts), "80")
    cost("oci", to_oci, "90")


def write_by_coverage(
    sheet: Sheet, group: ContractGroup, year: Year, coverage: Coverage, claims: incurred_claims.Movements
) -> None:
    loss = "loss_recovery" if group.is_held else "loss_component"
    revenue, deposits = sheet.term("roll_forward.income.revenue"), year.actual("investment_components")
    columns = {
        "remaining_coverage": {
            "opening": coverage.opening - year.opening(loss),
            "revenue": revenue if group.is_held else -revenue,
            "amortisation": coverage.amortisation,
            "investment_components": -deposits,
            "finance": coverage.finance - coverage.finance_on_losses,
            "premiums": year.actual("premiums"),
            "acquisition": -(year.actual("acquisition") + allocated_acquisition(group)),
            "closing": coverage.closing - sheet.term(loss),
        },
        "loss_component": {
            "opening": year.opening(loss),
            "incurred": -coverage.allocated_to_losses,
            "losses": coverage.losses,
            "finance": coverage.finance_on_losses,
            "closing": sheet.term(loss),
        },
        "incurred_claims": {
            "opening": year.opening("incurred_claims.pv_cash_flows"),
            "incurred": claims.incurred,
            "past_service": claims.past_service,
            "investment_components": deposits,
            "finance": claims.finance,
            "paid": -(claims.paid + deposits),
            "closing": sheet.term("incurred_claims.pv_cash_flows"),
        },
        "incurred_risk_adjustment": {
            "opening": year.opening("incurred_claims.risk_adjustment"),
            "incurred": claims.incurred_risk,
            "past_service": claims.past_service_risk,
            "closing": sheet.term("incurred_claims.risk_adjustment"),
        },
    }
    _write(sheet, "by_coverage", list(CoverageMovements.model_fields), columns, "100")


def write_by_component(
    sheet: Sheet,
    group: ContractGroup,
    year: Year,
    coverage: Coverage,
    changes: Changes,
    claims: incurred_claims.Movements,
) -> None:
    def csm(name: str) -> Term:
        return sheet.term(f"roll_forward.csm.{name}")

    def balances(key: str) -> dict[str, Term]:
        keys = (key, f"incurred_claims.{key}")
        return {"opening": total(map(year.opening, keys)), "closing": total(map(sheet.term, keys))}

    paid = total(
        [claims.paid, *map(year.actual, ("investment_components", "acquisition")), allocated_acquisition(group)]
    )
    columns = {
        "pv_cash_flows": {
            **balances("pv_cash_flows"),
            "new_contracts": changes.new_contracts,
            "estimates": changes.future_service - changes.losses,
            "losses": changes.losses,
            "experience": claims.incurred - coverage.expected_claims,
            "past_service": claims.past_service,
            "finance": changes.finance + claims.finance,
            "cash_flows": year.actual("premiums") - paid,
        },
        "risk_adjustment": {
            **balances("risk_adjustment"),
            "new_contracts": year.new("risk_adjustment"),
            "estimates": changes.risk_estimates,
            "release": -coverage.risk_release,
            "experience": claims.incurred_risk,
            "past_service": claims.past_service_risk,
        },
        "csm": {
            "opening": csm("opening"),
            "new_contracts": csm("new_business"),
            "estimates": csm("experience") + csm("estimates") + changes.losses,
            "losses": csm("losses") if group.is_held else NOTHING,
            "release": csm("release"),
            "finance": csm("interest") + csm("entity_share"),
            "closing": csm("closing"),
        },
    }
    _write(sheet, "by_component", list(ComponentMovements.model_fields), columns, "101")


def _write(sheet: Sheet, table: str, lines: list[str], columns: Columns, paragraph: str) -> None:
    for column, amounts in columns.items():
        for line in lines:
            sheet.write(f"roll_forward.{table}.{column}.{line}", amounts.get(line, NOTHING), cited(paragraph))
