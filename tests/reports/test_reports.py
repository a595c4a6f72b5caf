"""The summary, the workbook, and results in a notebook."""

import io
import json
import subprocess
import sys

import openpyxl
import pytest

import escompte
from escompte.reports.notebook import as_frame
from escompte.reports.table import Percent, Table
from escompte.reports.tables import TABLES
from escompte.reports.workbook import workbook
from tests.reports.results import NAMES, awkward, stated
from tests.studies import document, one_fund, value


def sheets_of(result, language="en"):
    return openpyxl.load_workbook(io.BytesIO(workbook(result, language)))


def test_the_summary_is_short_and_shows_ratios_and_csm(small_group_result):
    lines = str(small_group_result).splitlines()
    assert len(lines) <= 45 and max(map(len, lines)) <= 80 and str(small_group_result).isascii()
    assert any(line.startswith("Group ") and f"{small_group_result.group.ratio:.0%}" in line for line in lines)
    assert "CSM" in str(small_group_result)


def test_a_long_list_of_entities_is_cut_aloud():
    text = str(value(document(entities={f"e{n}": {} for n in range(30)}, group={"parent": "e0"})))
    assert "(24 more)" in text and "Group" in text


def test_a_summary_needs_no_matplotlib(tmp_path):
    (tmp_path / "study.json").write_text(json.dumps(one_fund([{"euro": 100}], horizon=2)))
    code = (
        "import sys, escompte as e; print(e.run(e.load('.'), backend='numpy')); sys.exit('matplotlib' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True).returncode == 0


def test_saved_files_hold_the_result(tmp_path):
    result = stated(vie=(150, 100))
    paths = result.save(tmp_path / "new", "fr")
    assert [path.name for path in paths] == ["result.json", "result.xlsx", "report.html"]
    assert escompte.Result.read(tmp_path / "new") == result
    assert "Rapport de valorisation" in paths[2].read_text(encoding="utf-8")


def test_the_workbook_has_its_summary_first_then_real_numbers_under_frozen_headers(small_group_result):
    book = sheets_of(small_group_result)
    assert book.sheetnames[0] == "summary" and all(sheet.freeze_panes for sheet in book)
    group = next(row for row in book["summary"] if row[0].value == "Group")
    ratio = next(cell for cell in group if cell.value == pytest.approx(small_group_result.group.ratio))
    assert ratio.number_format == "0.0%"
    header, *rows = book["scr"].values
    total = next(row for row in rows if row[-1] == "total")
    assert total[header.index("vie")] == pytest.approx(small_group_result.entities["vie"].scr.total, rel=1e-15)
    header, first, *_ = book["accounts"].rows
    formats = {title.value: cell.number_format for title, cell in zip(header, first, strict=True)}
    assert (formats["Year"], formats["Credited rate"], formats["Profit"]) == ("0", "0.000%", "#,##0")
    assert set(small_group_result.warnings) <= {note for _, note in book["notes"].values}
    links = {row[0].value for row in book["summary"] if row[0].hyperlink}
    assert links == set(book.sheetnames[1:])


def test_a_table_may_mix_text_amounts_and_rates_under_a_templates_name(monkeypatch):
    table = Table(["row", "title", "C0010"], [["R0010", "=1+1", 5.0], ["R0020", None, Percent(1.5)]])
    monkeypatch.setitem(TABLES, "S.99.01", lambda _: table)
    result = stated(vie=(150, 100))
    assert result.table("S.99.01").loc["R0010"].tolist() == ["=1+1", 5.0]
    assert result.table("S.99.01")["C0010"].dtype == "float64"
    sheet = sheets_of(result)["S.99.01"]
    assert (sheet["C1"].value, sheet["B2"].data_type, sheet["C3"].number_format) == ("C0010", "s", "0.00%")


def test_a_result_explains_its_figures():
    assert "entities.vie.ratio" in stated(vie=(150, 100)).explain("ratio")


def test_every_table_is_a_pandas_table(small_group_result):
    assert small_group_result.table("scr").loc["total", "vie"] == small_group_result.entities["vie"].scr.total
    for result in (small_group_result, awkward()):
        assert [len(result.table(name)) for name in TABLES] == [len(build(result).rows) for build in TABLES.values()]
    assert as_frame(Table(["figure", "figure"], [["total", None]])).dtypes.tolist() == ["float64"]


def test_users_text_stays_text():
    book = sheets_of(awkward())
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {"=1+1", "<b>x</b>", "<r>x</r> "} <= {cell.value for cell in cells}
    assert not any(cell.data_type == "f" for cell in cells)
    assert "<b>" not in awkward()._repr_html_() and "&lt;b&gt;x" in awkward()._repr_html_()
    assert "\x1b" not in str(awkward()) and NAMES[0] in str(awkward()) and "[red]" in str(awkward())
