"""The table of policies."""

import numpy as np

from escompte.study.document import KeyPath
from escompte.study.model import Policies
from escompte.study.reading import Reading
from escompte.study.tables import TEXT, Column, Table, read_table
from escompte.study.values import AMOUNT, FEE, POSITIVE, SHARE, Choice, Number

OLDEST = 130
MALE, FEMALE = 0, 1

# Known so that a book which holds them is refused, rather than valued without them.
_NOT_PROJECTED = ("death_floor", "maturity_floor", "annuity", "sum_assured")

COLUMNS = {
    "id": TEXT,
    "product": Column(Choice({"savings": 0}), default=0),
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
    "premium": Column(AMOUNT, default=0),
    "premium_years": Column(Number(0, 200, whole=True)),
    "premium_load": Column(SHARE, default=0),
    "unit_share": Column(SHARE, default=0),
    "term": Column(Number(1, 200, whole=True)),
    **{name: Column(AMOUNT) for name in _NOT_PROJECTED},
    "ifrs17_group": TEXT,
}


def read_policy_table(reading: Reading, path: KeyPath) -> Table | None:
    table = read_table(reading, path, COLUMNS)
    if table is None:
        return None
    amounts = ("euro", "units", "premium")
    if not any(map(table.has, amounts)):
        table.refuse_header("euro", "there is no euro, units or premium column. Add one, or map yours under `columns`.")
    else:
        no_amount = np.logical_and.reduce([table.empty(name) for name in amounts])
        table.refuse(no_amount, next(filter(table.has, amounts)), "this row has no amount. Write one, even 0.")
    table.refuse(
        (table["premium"] > 0) & table.empty("premium_years"),
        "premium_years",
        "this row pays a premium. Write for how many more years.",
    )
    for name in _NOT_PROJECTED:
        table.refuse(table[name] > 0, name, "only savings without floors can be projected. Value this row elsewhere.")
    return table


def policies_of(table: Table) -> Policies:
    labels = table.texts("ifrs17_group")
    names = {name: index for index, name in enumerate(sorted(set(labels)))}
    return Policies(
        count=table["count"],
        euro=table["euro"],
        units=table["units"],
        guaranteed_rate=table["guaranteed_rate"],
        profit_share=table["profit_share"],
        euro_fee=table["euro_fee"],
        unit_fee=table["unit_fee"],
        premium=table["premium"],
        premium_years=table.integers("premium_years"),
        premium_load=table["premium_load"],
        unit_share=table["unit_share"],
        term=table.integers("term"),
        ifrs17_group=np.array([names[label] for label in labels], dtype=np.int64),
        ifrs17_names=tuple(names),
    )
