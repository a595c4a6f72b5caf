import json

import openpyxl
import pytest

import escompte
from escompte.reports.tables import TABLES
from tests.studies import document, value

NAMES = ["=1+1", "<b>x</b>", "[red]\x1b[2J"]


@pytest.fixture(scope="module")
def awkward():
    given = {"given": {"scr": {"total": 50}, "own_funds": {"tier1": 100}}}
    return value({**document(entities=dict.fromkeys(NAMES, given)), "name": "=2+2"})


def test_the_summary_fits_one_screen_and_shows_ratios_and_csm(small_group_result):
    lines = str(small_group_result).splitlines()
    assert len(lines) <= 24 and max(map(len, lines)) <= 80
    assert any(line.startswith("Group ") and f"{small_group_result.group.ratio:.0%}" in line for line in lines)
    assert "CSM" in str(small_group_result)


def test_a_long_list_of_entities_is_cut_aloud():
    text = str(value(document(entities={f"e{n}": {} for n in range(30)}, group={"parent": "e0"})))
    assert "(24 more)" in text and "Group" in text


def test_saved_files_hold_the_result(small_group_result, tmp_path):
    small_group_result.save(tmp_path / "new")
    assert escompte.Result.model_validate(json.loads((tmp_path / "new/result.json").read_text())) == small_group_result
    book = openpyxl.load_workbook(tmp_path / "new/result.xlsx")
    rows = {row[0]: row for row in book["summary"].values}
    assert rows["(group)"][-1] == pytest.approx(small_group_result.group.ratio)
    assert set(small_group_result.warnings) <= {note for _, note in book["notes"].values}


def test_every_table_is_a_numeric_pandas_table(small_group_result, awkward):
    assert small_group_result.table("scr").loc["total", "vie"] == small_group_result.entities["vie"].scr.total
    for name in TABLES:
        assert small_group_result.table(name).empty == (name in ("groups", "scenarios"))
        assert all(kind == "float64" for kind in awkward.table(name).dtypes)


def test_users_text_stays_text(awkward, tmp_path):
    awkward.save(tmp_path)
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "result.xlsx") for row in sheet for cell in row]
    assert "=1+1" in [cell.value for cell in cells] and not any(cell.data_type == "f" for cell in cells)
    assert "<b>" not in awkward._repr_html_() and "&lt;b&gt;x" in awkward._repr_html_()
    assert "\x1b" not in str(awkward) and "[red]" in str(awkward)
