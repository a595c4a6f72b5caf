"""The limits on subordinated debt."""

from escompte.margins.form import stated
from escompte.margins.parameters import FrpsRules, Solvency1Rules
from escompte.study.schema.margins import MarginItems
from escompte.terms import Operand, Term, maximum, minimum, term


def within_total(rules: FrpsRules | Solvency1Rules, items: MarginItems, others: Operand) -> Term:
    """All debt, and dated debt, may each be a share of a total that counts them. `others` is the rest of that total."""
    perpetual, whole, dated = stated(items, "perpetual_debt"), term(rules.debt_limit), term(rules.dated_debt_limit)
    admitted_dated = minimum(stated(items, "dated_debt"), dated / (1 - dated) * (others + perpetual))
    return maximum(minimum(perpetual + admitted_dated, whole / (1 - whole) * others), 0)


def within_required(rules: FrpsRules, items: MarginItems, required: Term) -> Term:
    """The same limits, as shares of the required margin."""
    dated = minimum(stated(items, "dated_debt"), rules.dated_debt_limit * required)
    return minimum(stated(items, "perpetual_debt") + dated, rules.debt_limit * required)
