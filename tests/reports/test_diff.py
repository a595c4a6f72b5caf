"""What changed between two results."""

import json

import pytest

import escompte
from escompte.cli import result_commands
from escompte.cli.output import LanguageName
from escompte.reports.diff import InputChange, compare
from escompte.reports.diff_page import diff_page
from escompte.reports.terminal import page_as_text
from tests.reports.results import FIRST_RESULT, awkward, stated
from tests.studies import one_fund, value


def valued(euro=100, **fund):
    return value(one_fund([{"euro": euro}], horizon=3, **fund), backend="numpy", only="valuation")


def test_a_result_does_not_differ_from_itself(small_group_result):
    text = page_as_text(diff_page(small_group_result, small_group_result, "en", None))
    assert text.endswith("The inputs are the same.\n\nThe figures are the same.")


def test_settings_and_figures_are_listed_largest_first():
    found = compare(stated(a=(150, 100), b=(300, 100), gone=(7, 1)), stated(a=(160, 100), b=(300, 150)))
    assert InputChange("entities.b.given.scr.total", "100", "150") in found.settings
    assert InputChange("entities.gone.given.scr.total", "1", None) in found.settings
    assert [change.key for change in found.files] == ["study.json"]
    ratios = {change.key: change.change for change in found.ratios if change.key.split(".")[2] == "ratio"}
    assert ratios == {"entities.gone.ratio": None, "entities.b.ratio": -1, "entities.a.ratio": pytest.approx(0.1)}
    sizes = [abs(change.change or 0) for change in found.amounts]
    assert sizes == sorted(sizes, reverse=True) and found.amounts[0].key == "entities.b.scr.total"
    assert found.ratios[-1].key.startswith("entities.gone.") and found.settings[0].key.startswith("entities.a.")


def test_a_figure_that_stands_under_several_keys_is_shown_once_unless_all_are_asked_for():
    before, after = stated(a=(150, 100), b=(150, 100)), stated(a=(170, 100), b=(170, 100))
    brief, whole = (page_as_text(diff_page(before, after, "en", most)) for most in (15, None))
    keys = [line.split()[0] for line in brief.splitlines() if "+20.0" in line]
    assert keys == [f"entities.{name}.{key}" for key in ("ratio", "own_funds.total") for name in "ab"]
    assert "entities.a.own_funds.eligible_scr" in whole


def test_another_spelling_or_unit_is_no_change():
    found = compare(valued(lapses=0.025), valued(lapses="2.5%", exits="year_end"))
    assert (found.settings, found.amounts, found.by_year, found.others) == ([], [], [], [])
    found = compare(valued(5000, lapses=0.1), valued(5, lapses=0.1, top={"unit": 1000}))
    assert (found.amounts, found.by_year) == ([], [])


def test_a_list_by_year_shows_the_year_that_changed_the_most():
    changes = {change.key: change for change in compare(valued(lapses=0.1), valued(lapses=0.3)).by_year}
    lapses = changes["entities.vie.funds.general.flows.lapses[1]"]
    assert (lapses.before, lapses.after) == pytest.approx((10, 30))


def test_the_commands_read_a_result_of_the_first_release(tmp_path, capsys):
    (tmp_path / "result.json").write_text(awkward().to_json())
    result_commands.diff(FIRST_RESULT, tmp_path, out=tmp_path)
    shown = capsys.readouterr().out
    assert "stored without its settings" in shown and " more)" in shown
    assert "\x1b" not in shown and "entities.<b>x</b>.ratio" in shown
    assert "<b>x" not in (tmp_path / "diff.html").read_text(encoding="utf-8")
    result_commands.diff(tmp_path, FIRST_RESULT, as_json=True)
    ratio = next(change for change in json.loads(capsys.readouterr().out)["ratios"] if change["key"] == "group.ratio")
    assert (ratio["before"], ratio["after"]) == (None, escompte.Result.read(FIRST_RESULT).group.ratio)
    result_commands.report(tmp_path, language=LanguageName.FR)
    assert "Synthèse" in (tmp_path / "report.html").read_text(encoding="utf-8")
    with pytest.raises(escompte.UsageError, match="absent: No such file"):
        result_commands.diff(tmp_path, tmp_path / "absent")
