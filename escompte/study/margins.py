"""What an FRPS, or an institution under Solvency I, states of its margin."""

from dataclasses import dataclass

from escompte.study import schema
from escompte.study.document import KeyPath
from escompte.study.reading import Reading
from escompte.study.schema.margins import MarginItems, MarginKeys, Requirement, Statement, StressTests
from escompte.study.settings import list_defaults

_ONLY_UNDER = {
    "frps": {"requirement", "stress_tests", "gains_approved", "own_shares", "financial_holdings", "debt_rate"},
    "solvency1": {"statement", "establishment_loan", "development_loans"}
    | {"future_profit", "future_years", "liability_gains"},
}


@dataclass(frozen=True)
class MarginInputs:
    capital: float | None  # None for what the listed assets leave
    items: MarginItems
    statement: Statement
    requirement: Requirement
    stress_tests: StressTests | None


def read_margin(reading: Reading, path: KeyPath, entity: schema.Entity) -> MarginInputs | None:
    _refuse_other_frameworks(reading, path, entity)
    if entity.framework == "solvency2":
        return None
    if entity.capital is None and (entity.funds or entity.assets is not None):
        reading.assume((*path, "capital"), "what its book assets leave after its liabilities and reserves")
    (_review_frps if entity.framework == "frps" else _review_statement)(reading, path, entity)
    return MarginInputs(entity.capital, entity.margin_items, entity.statement, entity.requirement, entity.stress_tests)


def _refuse_other_frameworks(reading: Reading, path: KeyPath, entity: schema.Entity) -> None:
    written = [(key,) for key in MarginKeys.model_fields if key in entity.model_fields_set]
    items = [("margin_items", key) for key in sorted(entity.margin_items.model_fields_set)]
    for keys in written + items * (entity.framework != "solvency2"):
        allowed = [name for name, own in _ONLY_UNDER.items() if keys[-1] in own] or list(_ONLY_UNDER)
        if entity.framework not in allowed:
            reading.refuse(
                (*path, *keys),
                f"this is for an entity whose `framework` is {' or '.join(allowed)}, and this one's is "
                f"{entity.framework}. Remove it, or change the framework.",
            )
    if entity.framework == "solvency2" and "margin" in entity.given:
        message = "an entity under Solvency II has no margin. Set `framework` to frps or solvency1."
        reading.refuse((*path, "given", "margin"), message)


def _review_frps(reading: Reading, path: KeyPath, entity: schema.Entity) -> None:
    items, tests = entity.margin_items, entity.stress_tests
    if entity.funds:
        names = ("reserves_retained", "at_risk_retained", "unit_charges_fixed")
        list_defaults(reading, entity.requirement, (*path, "requirement"), names)
        list_defaults(reading, items, (*path, "margin_items"), ("gains_approved",))
    if items.gains and not items.gains_approved:
        message = "gains count only once the ACPR approves them. Set `gains_approved: true`, or remove this."
        reading.refuse((*path, "margin_items", "gains"), message)
    if not entity.requirement.unit_charges_fixed and not (entity.past_year and entity.past_year.unit_expenses):
        message = "the margin on units is then a share of their expenses. Give past_year.unit_expenses."
        reading.refuse((*path, "requirement", "unit_charges_fixed"), message)
    if tests:
        list_defaults(reading, tests, (*path, "stress_tests"))
        if tests.premiums is None:
            reading.assume((*path, "stress_tests", "premiums"), "those that the policies are due to pay")
        if (items.perpetual_debt or items.dated_debt) and "debt_rate" not in items.model_fields_set:
            reading.warn((*path, "margin_items"), "it has no `debt_rate`, so debt costs nothing in the stress tests.")


def _review_statement(reading: Reading, path: KeyPath, entity: schema.Entity) -> None:
    items, statement = entity.margin_items, entity.statement
    for title, part in statement:
        for key in (key for key, amount in part or () if amount is None and key.endswith("_net")):
            reading.assume((*path, "statement", title, key), "the gross amount")
    if bool(items.future_profit) != bool(items.future_years):
        reading.refuse((*path, "margin_items"), "`future_profit` and `future_years` go together. Give both.")
    if statement.non_life and not statement.has_life_titles and not entity.funds:
        for key in (key for key in ("future_profit", "liability_gains") if getattr(items, key)):
            reading.refuse((*path, "margin_items", key), "only a life institution may count this. Remove it.")
