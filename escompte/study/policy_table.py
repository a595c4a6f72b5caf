"""The columns of the table of policies, and the rows that cannot be."""

import numpy as np

from escompte.arrays import Flags
from escompte.study import schema
from escompte.study.document import KeyPath
from escompte.study.model import Product
from escompte.study.reading import Reading
from escompte.study.tables import TEXT, Column, Table, read_table
from escompte.study.values import AMOUNT, FEE, POSITIVE, SHARE, YES_OR_NO, Choice, Number, is_number

OLDEST = 130
MALE, FEMALE = 0, 1
BY_PROFITS, BY_INFLATION = -1, -2


def _revaluation(written: object) -> float:
    if is_number(written):
        return Number(0, 0.1, rate=True)(written)
    return Choice({"profit_share": BY_PROFITS, "inflation": BY_INFLATION})(written)


COLUMNS = {
    "id": TEXT,
    "product": Column(Choice({product.name.lower(): product for product in Product}), default=Product.SAVINGS),
    "count": Column(POSITIVE, default=1),
    "age": Column(Number(0, OLDEST)),
    "sex": Column(Choice({"M": MALE, "F": FEMALE, "H": MALE})),
    "seniority": Column(Number(0, OLDEST), default=0),
    "euro": Column(AMOUNT, default=0),
    "units": Column(AMOUNT, default=0),
    "guaranteed_rate": Column(Number(-0.05, 0.09, rate=True), default=0),
    "profit_share": Column(SHARE, default=0),
    "euro_fee": Column(FEE, default=0),
    "unit_fee": Column(FEE, default=0),
    "crediting": Column(Choice({name: index for index, name in enumerate(schema.POLICIES)})),
    "premium": Column(AMOUNT, default=0),
    "top_up": Column(AMOUNT),
    "premium_years": Column(Number(0, 200, whole=True)),
    "premium_load": Column(SHARE, default=0),
    "unit_share": Column(SHARE, default=0),
    "term": Column(Number(1, OLDEST, whole=True)),
    "death_floor": Column(AMOUNT),
    "maturity_floor": Column(AMOUNT),
    "conversion": Column(SHARE),
    "annuity": Column(AMOUNT),
    "reversion": Column(SHARE),
    "spouse_age": Column(Number(0, OLDEST)),
    "frequency": Column(Number(1, 12, whole=True)),
    "revaluation": Column(_revaluation),
    "sum_assured": Column(AMOUNT),
    "loan_rate": Column(Number(0, 0.2, rate=True)),
    "ifrs17_group": TEXT,
    "segment": TEXT,
    "retirement": Column(YES_OR_NO),
}

LIFE_ANNUITIES = (Product.ANNUITY, Product.DEFERRED_ANNUITY)
DEATH_COVERS = (Product.TERM, Product.BORROWER)
CLAIMS = (Product.DISABILITY, Product.INCAPACITY)
PROTECTION = (*DEATH_COVERS, Product.CARE)
_ANNUITIES = (*LIFE_ANNUITIES, *CLAIMS, Product.CARE)

# The products for which a column may be above zero. Elsewhere it would be ignored, so it is refused.
_APPLIES_TO = {
    "euro": (Product.SAVINGS, *PROTECTION),
    **dict.fromkeys(
        ("units", "unit_share", "top_up", "death_floor", "maturity_floor", "conversion"), (Product.SAVINGS,)
    ),
    "premium": (Product.SAVINGS, Product.DEFERRED_ANNUITY, *PROTECTION),
    "annuity": _ANNUITIES,
    "reversion": (Product.SAVINGS, *LIFE_ANNUITIES),
    "sum_assured": DEATH_COVERS,
    "loan_rate": (Product.BORROWER,),
}
_NEEDED_BY = {
    "annuity": _ANNUITIES,
    "sum_assured": DEATH_COVERS,
    "age": _ANNUITIES,
    "term": (Product.DEFERRED_ANNUITY, Product.BORROWER),
    "loan_rate": (Product.BORROWER,),
    "seniority": CLAIMS,
}


def read_policy_table(reading: Reading, path: KeyPath) -> Table | None:
    table = read_table(reading, path, COLUMNS)
    if table is not None:
        _refuse_misplaced(table)
        _refuse_incomplete(table)
    return table


def among(table: Table, *products: Product) -> Flags:
    return np.logical_or.reduce([table["product"] == product for product in products])


def _refuse_misplaced(table: Table) -> None:
    def product(row: int) -> str:
        return Product(int(table["product"][row])).name.lower()

    known = ~np.isnan(table["product"])
    for name, products in _APPLIES_TO.items():
        if table.has(name):
            misplaced = (table[name] > 0) & known & ~among(table, *products)
            table.refuse(misplaced, name, lambda row: f"this does not apply to {product(row)}. Leave it empty.")
    for name, products in _NEEDED_BY.items():
        table.refuse(
            among(table, *products) & table.empty(name), name, lambda row: f"{product(row)} needs it. Give it."
        )
    indexed = (table["revaluation"] > 0) | (table["revaluation"] == BY_INFLATION)
    message = "only an annuity can be indexed. Leave it empty."
    table.refuse(indexed & known & ~among(table, *_ANNUITIES), "revaluation", message)


def _refuse_incomplete(table: Table) -> None:
    savings, deferred = among(table, Product.SAVINGS), among(table, Product.DEFERRED_ANNUITY)
    amounts = ("euro", "units", "premium")
    if any(map(table.has, amounts)):
        no_amount = savings & np.logical_and.reduce([table.empty(name) for name in amounts])
        table.refuse(no_amount, next(filter(table.has, amounts)), "this row has no amount. Write one, even 0.")
    elif savings.any():
        table.refuse_header("euro", "there is no euro, units or premium column. Add one, or map yours under `columns`.")
    pays, converts = (table["premium"] > 0) | (table["top_up"] > 0), table["conversion"] > 0
    needs = {
        "premium_years": (pays & (savings | deferred), "this row pays premiums. Write for how many more years."),
        "term": ((table["maturity_floor"] > 0) | converts, "a maturity floor or a conversion needs a term. Give it."),
        "age": (
            converts | (among(table, Product.TERM) & table.empty("term")),
            "a benefit for life needs an age. Give it.",
        ),
        "spouse_age": (table["reversion"] > 0, "a reversion needs the spouse's age. Give it."),
        "conversion": (savings & (table["reversion"] > 0), "savings have a reversion only if they convert. Give it."),
    }
    for name, (rows, message) in needs.items():
        table.refuse(rows & table.empty(name), name, message)
    unfounded = (
        among(table, *PROTECTION) & (table["euro"] > 0) & ((table["sum_assured"] == 0) | (table["annuity"] == 0))
    )
    table.refuse(unfounded, "euro", "this is a reserve for a cover of nothing. Give the cover, or empty this cell.")
    late = deferred & pays & (table["premium_years"] > table["term"])
    table.refuse(late, "premium_years", "premiums end when the annuity starts. Keep this within `term`.")
    start = table["age"] + table["term"]
    table.refuse((deferred | converts) & (start >= 110), "term", "the annuity would start after 109. Check the term.")
