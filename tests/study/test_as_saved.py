"""What people's files hold beside plain figures, and what could be read two ways."""

import io
import zipfile
from datetime import date

import pytest

from tests.study.files import WORKBOOKS, fund, load_table, ods, refusal, xlsx


@pytest.mark.parametrize(
    ("content", "column", "wanted"),
    [
        ("sep=;\nPM;TMG\n1 234,5 €;1,5 %\n", "euro", [1234.5]),
        ("age euro\n50 1,5\n", "euro", [1.5]),
        ("PM euro\n1 234,5\n", "euro", [1234.5]),
        ("PM;PM UC\n1;-\n2; -   € \n3;NA\n", "units", [0, 0, 0]),
        ("PM;TMG\n1,234;0,015\n", "euro", [1.234]),
        ("PM;TMG (%)\n1;1,125\n1;0\n", "guaranteed_rate", [0.01125, 0]),
        ("PM;Âge\n1;54 ans\n", "age", [54]),
        ("PM;Né(e) le\n1;31 déc. 1970\n1;1er janvier 1971\n", "age", [55, 54]),
        ("PM;Année de naissance\n1;1971\n", "age", [54]),
        ("PM;Date d'effet\n1;31/12/2017\n", "seniority", [8]),
        ("PM;Date d'échéance\n1;31/12/2035\n1;01/01/2036\n", "term", [10, 11]),
        ("id;PM\na;1\nb;2\nTotal général;3\n\nSource : gestion\n", "euro", [1, 2]),
        (xlsx(a=[["id", "PM"], ["a", 1], ["b", 2], ["Total", "=SUM(B2:B3)"]]), "euro", [1, 2]),
        (xlsx(notes=[["Read me"]], book=[["Âge", "PM"], [date(1971, 4, 3), 5]]), "age", [54]),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_what_has_one_reading_is_read(content, column, wanted):
    assert getattr(fund(load_table(content)).policies, column).tolist() == wanted


@pytest.mark.parametrize(
    ("content", "said", "settings", "column", "wanted"),
    [
        ("age;euro\n54;1,234\n", "`decimal`", {"decimal": "comma"}, "euro", 1.234),
        ("age;euro\n54;1,234\n", "1234 or 1.234", {"decimal": "point"}, "euro", 1234),
        ("euro;age\n1;03/04/1971\n", "`dates`", {"dates": "day_first"}, "age", 54),
        ("PM;TMG\n1;1,5\n", "`percent: [guaranteed_rate]`", {"percent": ["guaranteed_rate"]}, "guaranteed_rate", 0.015),
        ("PM;TMG (%)\n1;0,05\n", "0.05% or 5%", {"percent": []}, "guaranteed_rate", 0.05),
        ("PM;PM euro\n1;2\n", "could each be euro", {"columns": {"euro": "PM euro"}}, "euro", 2),
        ("PM;Produit\n1;EV\n", "`words: {product:", {"words": {"product": {"EV": "savings"}}}, "euro", 1),
        ("euro;guarantee_rate\n1;1%\n", "`ignore`", {"ignore": ["guarantee_rate"]}, "guaranteed_rate", 0),
        ("age;euro\n54;\n", "no amount", {"fill": {"euro": 7}}, "euro", 7),
        ("Ancienneté;PM\n3;1\n".encode("mac-roman"), "`encoding`", {"encoding": "mac-roman"}, "seniority", 3),
        (xlsx(a=[["age", "PM"], [1, 1]], b=[["age", "PM"], [1, 2]]), "`sheet`", {"sheet": "B"}, "euro", 2),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_what_is_in_doubt_names_the_setting_that_settles_it(content, said, settings, column, wanted):
    assert said in refusal(load_table, content)
    assert getattr(fund(load_table(content, **settings)).policies, column).tolist() == [wanted]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("PM;Date de naissance\n1;26026\n", "how a spreadsheet stores 1971-04-03"),
        ("PM;Année de naissance\n1;71\n", "is not a date, though its header says so"),
        ("PM;Date de naissance\n1;30/06/71\n", "does not give its century"),
        ("PM;Date de naissance\n1;30/06/1971\n1;06/30/1971\n", "among dates in the other order"),
        ("PM;Terme\n1;2035\n", "looks like a calendar year"),
        ("PM;Terme\n1;2025-12-31\n", "not after the valuation date"),
        ("PM;TMG\n€;%\n1;1,5\n", "row 2: this row holds units"),
        ("PM (k€);TMG\n1;0\n", "Set `unit: 1000`"),
        ("id;PM\na;1\nb;2\n;3\n", "row 4: this row is the sum of those above"),
        ("id;Produit;PM\na;Épargne;1\nb;Épargne;2\nTotal;Épargne;3\n", "row 4: this row is the sum of those above"),
        ("id;PM\na;1\nSous-total;1\nb;2\n", "row 3, column id: this looks like a subtotal"),
        ("40;1\nage;PM\n50;2\n", "row 1: this looks like a row of the table"),
        ("PM;TMG\n1;n/a\n", "'n/a' is not a number"),
        ("id;PM\na;NA\n", "no amount. Write one, even 0. Its 'NA' counts as an empty cell."),
        ("id;PM\na;#DIV/0!\n", "the spreadsheet left '#DIV/0!'"),
        (xlsx(a=[["PM", "TMG"], [1, "=1/100"]]), "row 2, column TMG: the spreadsheet left '#NOT COMPUTED!'"),
        (b"PAR1 and no more", "Parquet file is damaged"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_what_would_be_misread_is_refused_with_its_cause(content, said):
    assert said in refusal(load_table, content)


def ods_in_error(rows):
    """As LibreOffice marks the cell."""
    source, buffer = zipfile.ZipFile(io.BytesIO(ods(rows))), io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in source.namelist():
            marked = b'office:string-value="" xmlns:calcext="urn:calcext" calcext:value-type="error"'
            archive.writestr(name, source.read(name).replace(b'office:string-value="#N/A"', marked))
    return buffer.getvalue()


@pytest.mark.parametrize("save", [WORKBOOKS["xlsx"], WORKBOOKS["xls"], ods_in_error], ids=["xlsx", "xls", "ods"])
def test_a_cell_in_error_is_not_an_empty_cell(save):
    found = refusal(load_table, save([["PM", "TMG"], [1, 0.01], [2, "#N/A"]]))
    assert "row 3, column TMG: the spreadsheet left '#N/A'" in found


def test_an_empty_cell_that_changes_the_figures_is_warned_of():
    (rate, count) = load_table("count;PM;TMG\n;1;1%\n2;1;\n").warnings
    assert "guaranteed_rate is empty, and taken as 0, on 1" in rate and "count is empty, and taken as 1, on 1" in count
    bond = "class,market_value,nominal,coupon,maturity\nbond,1,1,,5\n"
    assert any("coupon is empty" in warning for warning in load_table(bond, "assets").warnings)


def test_an_inventory_of_assets_in_french_is_the_english_one():
    english = (
        "issuer,class,market_value,nominal,coupon,maturity,rating,currency,bond_type,duration,equity_type\n"
        "Banque,bond,1000.5,1000,0.025,2031-06-30,AA-,USD,covered,4.5,\n"
        "Total,equity,20.5,,,,,EUR,,,strategic\n"
    )
    french = (
        "Émetteur;Classe;VM;Nominal;Taux facial;Échéance;Notation;Devise;Type d'obligation;Sensibilité;Type d'action\n"
        "Banque;Obligation;1 000,50 €;1 000;2,5 %;30/06/2031;AA-;usd;Sécurisée;4,5;\n"
        "Total;Actions;20,50 €;0;0;0;-;€;;0;Stratégique\n"
    )
    wanted, found = (vars(fund(load_table(content, "assets")).assets) for content in (english, french.encode("cp1252")))
    assert {name: found[name].tolist() for name in found} == {name: wanted[name].tolist() for name in wanted}
    assert found["market_value"].tolist() == [1000.5, 20.5] and found["duration"].tolist() == [4.5, 0]


@pytest.mark.parametrize("content", ["Terme;Taux (%)\n1 an;2,125\n2 ans;2,250\n", "term,rate\n12M,2.125%\n2Y,22.5‰\n"])
def test_a_curve_may_spell_out_its_units(content):
    assert load_table(content, "curve").curves.basic[:2] == pytest.approx([0.02125, 0.0225], abs=1e-15)
