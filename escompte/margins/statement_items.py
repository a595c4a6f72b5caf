"""Statement C6 of Solvency I, part II: the items that make up the margin."""

from escompte.margins import debt
from escompte.margins.books import Books, net_gains
from escompte.margins.form import Form, stated
from escompte.margins.parameters import SOLVENCY1 as RULES
from escompte.terms import maximum, minimum, total

_IN_ITEMS_A = "margin.statement_b.in_items_a"


def write_items(form: Form, books: Books) -> None:
    """Subordinated debt is limited by a total that counts every other item, so its line is worked out last."""
    items, line, sheet = books.inputs.items, form.line, form.sheet
    is_life = _IN_ITEMS_A in sheet or not books.inputs.statement.non_life
    form.start("items", "Items of the margin", f"Code de la sécurité sociale R931-10-{6 if is_life else 3}")
    loan = RULES.establishment_loan_share * stated(items, "establishment_loan")
    reserves = stated(items, "reserves") + books.capitalisation_reserve
    held = [
        line("capital", "1. Establishment fund", books.capital),
        line("establishment_loan", "2. Half of what is still owed on the loan for it", loan),
        line("development_loans", "3. Loans for the development fund", stated(items, "development_loans")),
        line("reserves", "4. Free reserves, with the capitalisation reserve", reserves),
    ]
    retained, intangibles = stated(items, "retained_earnings"), stated(items, "intangibles")
    in_funds = (net_gains(f"{name}.gains", fund.packed.assets) for name, fund in books.funds.items())
    found = net_gains("own_gains", books.entity.assets) + total(in_funds)
    gains = maximum(stated(items, "gains", found) - stated(items, "excluded_gains"), 0)
    years = minimum(stated(items, "future_years"), RULES.most_future_years)
    future, hidden = (
        stated(items, "future_profit") * years * RULES.future_profit_share,
        stated(items, "liability_gains"),
    )

    others = total([*held, retained, sheet.write("margin.gains", gains)]) - intangibles
    if is_life:
        others += future + hidden
    elif future or hidden:
        form.warnings.append("its future profits and overstated liabilities are left out: it has no life business.")
    held.append(line("debt", "5. Subordinated debt, within its limits", debt.within_total(RULES, items, others)))
    held.append(line("retained_earnings", "6. Retained earnings", retained))
    in_books = total(held) - line("intangibles", "7. Less intangibles", intangibles)
    available = line("in_books", "Subtotal: the margin in the balance sheet", in_books)
    gains = form.figure("margin.gains", "8. Unrealised gains on assets", gains)
    items_a = line("total_a", "Total A, 1 to 8" if is_life else "Total, 1 to 8", available + gains)
    if is_life:
        line("future_profit", "9. (a) Estimated yearly profit", stated(items, "future_profit"))
        line("future_years", "9. (b) Mean years left, within the limit", years)
        on_request = line("total_b", "Total B: future profits", future)
        on_request += line("total_c", "10. C: overstated liabilities", hidden)
        line("total", "Total A + B + C", items_a + on_request)
        available += on_request
    form.figure("margin.available", "Available margin, gains aside", available)
    if _IN_ITEMS_A in sheet and items_a.value is not None and items_a.amount < sheet.amount(_IN_ITEMS_A):
        form.warnings.append("its items A do not cover the part of the guarantee fund that they must.")
