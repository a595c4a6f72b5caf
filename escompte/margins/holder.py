"""What an entity outside Solvency II is worth to a holder under it: its own funds, as Solvency II would value them."""

from escompte.margins.books import Books
from escompte.margins.form import Form, stated
from escompte.terms import Term, maximum, named, total


def write_value_to_holder(form: Form, books: Books) -> None:
    """From book equity. Gains on holdings are untaxed, and a deferred tax asset is not counted."""
    sheet, line, items = form.sheet, form.line, books.inputs.items
    form.start("holder", "Value to its holder", "Article 13")
    if sheet.gives("balance_sheet.excess") or books.capital.value is None:
        given = named("balance_sheet.excess", sheet.given.get("balance_sheet.excess"))
        form.figure("margin.value_to_holder", "Value to its holder", given)
        return

    kept = total([books.capital, stated(items, "reserves"), stated(items, "retained_earnings")])
    equity = line("equity", "Book equity", kept + books.capitalisation_reserve - stated(items, "own_shares"))
    on_assets = sheet.term("balance_sheet.assets") - sheet.known("balance_sheet.holdings") - books.assets
    gains = line("gains", "Unrealised gains", on_assets if books.lists_assets else stated(items, "gains", Term(0.0)))
    # The balance sheet's best estimate is already net of surplus funds, which bear no deferred tax.
    surplus_funds = sheet.known("surplus_funds.value") if "surplus_funds.value" in sheet else Term(0.0)
    released = books.provisions - sheet.term("balance_sheet.best_estimate") - surplus_funds
    released = line("provisions", "Book provisions less the best estimate", released if books.funds else 0.0)
    risk_margin = line("risk_margin", "Less the risk margin", _risk_margin(form, books))
    due = named("tax_rate", books.entity.tax_rate) * (gains + released - risk_margin)
    if sheet.gives("balance_sheet.net_deferred_tax"):
        due = sheet.term("balance_sheet.net_deferred_tax")
    tax = line("tax", "Less deferred tax", maximum(due, 0))
    intangibles = line("intangibles", "Less intangibles", stated(items, "intangibles"))
    on_holdings = sheet.term("balance_sheet.holdings") - named("holdings_book_value", books.holdings)
    before = equity + gains + line("holdings", "Gains on holdings", on_holdings) + released - risk_margin - tax
    before = line("before_surplus_funds", "Own funds before surplus funds", before - intangibles)
    whole = before + line("surplus_funds", "Surplus funds", surplus_funds)
    form.figure("margin.value_to_holder", "Value to its holder", whole)


def _risk_margin(form: Form, books: Books) -> Term:
    sheet, key = form.sheet, "balance_sheet.risk_margin"
    is_known, matters = key in sheet and sheet[key] is not None, not sheet.gives("margin.value_to_holder")
    if matters and books.funds and not is_known:
        form.warnings.append(f"margin.value_to_holder is before any risk margin, and so too high. Give {key}.")
    if matters and not books.funds and sheet["margin.required"]:
        form.warnings.append("it has no fund, so margin.value_to_holder takes its provisions at their book value.")
    return sheet.term(key) if is_known else Term(0.0)
