"""The layouts of SimBEL's policies and assets, and of bonds listed by price and units."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from escompte.study.schema.tables import TableFile
from escompte.study.text import folded
from escompte.study.typed_table import TEXT, Column, Table
from escompte.study.values import AMOUNT, INTEREST, SHARE, SIGNED, YES_OR_NO, Choice, Number

# For each of Escompte's columns, what it comes from and its cells; then what the user should know.
Converted = tuple[dict[str, tuple[str, object]], list[str]]


@dataclass(frozen=True)
class Layout:
    name: str
    gives: str  # a column that tells the tables for which it is meant
    needs: tuple[str, ...]  # the headers by which it is known
    kept: dict[str, str]  # the columns that only change their name
    columns: dict[str, Column]  # what `convert` reads; required, unless they have a default
    convert: Callable[[Table, TableFile], Converted]
    exactly: bool = False  # whether any other header rules it out

    def fits(self, titles: set[str]) -> bool:
        """`titles` are folded."""
        needs = set(map(folded, self.needs))
        return titles - {""} == needs if self.exactly else titles >= needs


_YEARS, _AGE = Number(0, 1000, whole=True), Number(0, 130)
_LONGEST_TERM = 130


def _savings(table: Table, settings: TableFile) -> Converted:
    """SimBEL's premium is for each contract, and is paid to the term. Each of its guarantees has an end of its own."""
    term, guarantee, remarks = np.minimum(table["terme"], _LONGEST_TERM), np.zeros(table.size), []
    for rate, end in (("tx_tech", "terme_tx_tech"), ("tmg", "terme_tmg")):
        guarantee = np.maximum(guarantee, np.where(table[end] >= term, table[rate], 0))
    highest = np.maximum(table["tx_tech"] * (table["terme_tx_tech"] > 0), table["tmg"] * (table["terme_tmg"] > 0))
    if (count := np.sum(highest > guarantee)) and "guaranteed_rate" not in settings.columns:
        remarks.append(
            f"on {count:,} rows, tmg or tx_tech ends before the policy does, and is left out: a guarantee here lasts "
            "to the term. To keep it that long, write `columns: {guaranteed_rate: tmg}`."
        )
    if "profit_share" not in settings.fill | settings.columns:
        remarks.append("SimBEL keeps profit sharing elsewhere, so it is 0. Write it as `fill: {profit_share: 90%}`.")
    made: dict[str, tuple[str, object]] = {
        "term": ("terme", term),
        "guaranteed_rate": ("tmg, tx_tech", guarantee),
        "premium": ("prime × nb_contr", table["prime"] * table["nb_contr"]),
        "premium_years": ("terme", np.where(table["prime"] > 0, term, np.nan)),
    }
    if "sex" in settings.words:
        made["sex"] = ("num_tab_mort", table.texts("num_tab_mort"))
    return made, remarks + _about_lives(settings)


def _annuities(table: Table, settings: TableFile) -> Converted:
    """SimBEL's annuity is for each contract, before its loading. Status 2 has a spouse, and 3 is the spouse alone."""
    joint, widowed, deferred = table["statut_rvs"] == 2, table["statut_rvs"] == 3, table["diff"] > 0
    annuity = table["rente"] * table["nb_contr"] / (1 + table["ch_arr"]) * np.where(widowed, table["tx_rvs"], 1)
    made: dict[str, tuple[str, object]] = {
        "product": ("diff", np.where(deferred, "deferred_annuity", "annuity")),
        "term": ("diff", np.where(deferred, table["diff"], np.nan)),
        "age": ("age, age_rvs", np.where(widowed, table["age_rvs"], table["age"])),
        "annuity": ("rente × nb_contr / (1 + ch_arr)", annuity),
        "reversion": ("tx_rvs", np.where(joint, table["tx_rvs"], np.nan)),
        "spouse_age": ("age_rvs", np.where(joint, table["age_rvs"], np.nan)),
    }
    if "sex" in settings.words:
        made["sex"] = ("num_tab_mort", np.where(widowed, table.texts("num_tab_mort_rvs"), table.texts("num_tab_mort")))
    remarks = ["the reserve pm is not read: it is computed from the annuity.", *_about_lives(settings)]
    if count := np.sum(table["echu"] == 0):
        remarks.append(f"{count:,} annuities are payable in advance (echu is false), and are valued in arrears.")
    if joint.any():
        remarks.append("a spouse is taken to be of the other sex, whatever num_tab_mort_rvs says.")
    return made, remarks


def _about_lives(settings: TableFile) -> list[str]:
    if "sex" in settings.words | settings.fill | settings.columns:
        return []
    return ["num_tab_mort is not read. If its tables are by sex, write `words: {sex: {TM1: M, TM2: F}}`."]


def _holding(kind: str) -> Callable[[Table, TableFile], Converted]:
    def convert(table: Table, _: TableFile) -> Converted:
        table.refuse(table["presence"] == 0, "presence", "this line is no longer held. Remove it.")
        made: dict[str, tuple[str, object]] = {"class": ("(the layout)", kind)}
        if kind == "bond":
            made["nominal"] = ("nominal × par × nb_unit", table["nominal"] * table["par"] * table["nb_unit"])
            made["government"] = ("type", table["type"])
        return made, []

    return convert


def _by_price(table: Table, _: TableFile) -> Converted:
    return {
        "market_value": ("Market_Price × Units", table["Market_Price"] * table["Units"]),
        "nominal": ("Notional_Amount × Units", table["Notional_Amount"] * table["Units"]),
    }, []


_POLICY = {"id": "num_mp", "count": "nb_contr"}
_HOLDING = {"id": "num_mp", "market_value": "val_marche", "book_value": "val_nc", "currency": "currency"}
_VALUES = ("num_mp", "val_marche", "val_nc")
_PRESENCE = {"presence": Column(YES_OR_NO, default=1)}

LAYOUTS = (
    Layout(
        "SimBEL's savings",
        "euro",
        ("num_mp", "pm", "nb_contr", "terme_tmg"),
        _POLICY
        | {"age": "age", "euro": "pm", "seniority": "anc", "euro_fee": "chgt_enc", "premium_load": "chgt_prime"},
        dict.fromkeys(("terme", "terme_tx_tech", "terme_tmg"), Column(_YEARS))
        | dict.fromkeys(("tx_tech", "tmg"), Column(INTEREST))
        | {"prime": Column(AMOUNT), "nb_contr": Column(AMOUNT), "num_tab_mort": TEXT},
        _savings,
    ),
    Layout(
        "SimBEL's annuities",
        "euro",
        ("num_mp", "nb_contr", "rente", "statut_rvs"),
        _POLICY | {"guaranteed_rate": "tx_tech", "frequency": "freq_rente"},
        dict.fromkeys(("rente", "nb_contr"), Column(AMOUNT))
        | dict.fromkeys(("age", "age_rvs"), Column(_AGE))
        | dict.fromkeys(("tx_rvs", "ch_arr"), Column(SHARE))
        | dict.fromkeys(("num_tab_mort", "num_tab_mort_rvs"), TEXT)
        | {"statut_rvs": Column(Number(1, 3, whole=True)), "echu": Column(YES_OR_NO), "diff": Column(_YEARS, 0)},
        _annuities,
    ),
    Layout(
        "SimBEL's bonds",
        "market_value",
        (*_VALUES, "mat_res"),
        _HOLDING | {"coupon": "tx_coupon", "maturity": "mat_res", "rating": "rating"},
        dict.fromkeys(("nominal", "par", "nb_unit"), Column(AMOUNT))
        | {"type": Column(Choice({"corp": 0, "souv": 1})), **_PRESENCE},
        _holding("bond"),
    ),
    *(
        Layout(f"SimBEL's {kind}", "market_value", (*_VALUES, income), _HOLDING, _PRESENCE, _holding(kind))
        for kind, income in (("equity", "div"), ("property", "loyer"))
    ),
    Layout("SimBEL's cash", "market_value", _VALUES, _HOLDING, _PRESENCE, _holding("cash"), exactly=True),
    Layout(
        "bonds by price and units",
        "market_value",
        ("Asset_Type", "Notional_Amount", "Units", "Market_Price"),
        {"id": "Asset_ID", "class": "Asset_Type", "coupon": "Coupon_Rate", "maturity": "Maturity_Date"},
        {"Notional_Amount": Column(AMOUNT), "Units": Column(AMOUNT), "Market_Price": Column(SIGNED)},
        _by_price,
    ),
)
