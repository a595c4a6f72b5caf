"""The HTML report and its charts."""

import base64
import json
import tomllib
from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256
from importlib import resources
from string import Formatter
from xml.etree import ElementTree

import pytest

import escompte
from escompte.reports.blocks import Grid
from escompte.reports.report import report
from escompte.reports.words import Words
from tests.reports.phrases import phrases
from tests.reports.results import FIRST_RESULT, NAMES, Parsed, awkward, axes_of, stated
from tests.studies import one_fund, value


def texts_in(svg):
    return [node.text.strip() for node in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_the_report_opens_with_the_ratios_and_the_gravest_concern():
    texts = Parsed(stated(thin=(110, 100), short=(998, 1000), sound=(300, 100)).to_html()).texts
    start = texts.index("Points of attention")
    assert {"110%", "99.8%", "300%"} <= set(texts[:start])
    assert texts[start + 1 : start + 3] == [
        "short: the requirement is not covered. The ratio is 99.8%, €2.00 short.",
        "thin: the cover is thin. The ratio is 110%, with €10.0 to spare.",
    ]


def test_a_ratio_that_is_null_is_never_called_covered():
    html = value(one_fund([{"euro": 100}], horizon=2), only="valuation", backend="numpy").to_html()
    assert "could not be computed" in html and "Every capital requirement is covered" not in html


def test_the_report_has_every_part_and_every_input(small_group, small_group_result):
    sections = {section.name: section for section in report(small_group_result, "en").sections}
    assert {"overview", "balance", "scr", "funds", "group", "ifrs17", "validation"} <= sections.keys()
    charts = {"scr/vie", "flows/vie/general", "credited_rate/vie/general", "ppb/vie/general", "martingale/equity"}
    assert charts <= small_group_result.charts().keys()
    settings = next(block for block in sections["assumptions"].blocks if hasattr(block, "groups")).groups
    assert ("tax_rate", "25.83%") in {(setting.key, setting.value) for setting in settings["entities.vie"]}
    shown = " ".join(s.value for group in settings.values() for s in group if s.is_default)
    assert all(default.partition(": ")[2] in shown for default in small_group.defaults)
    files = {row.cells[0]: row.cells[1:3] for row in sections["files"].blocks[0].rows}
    assert files.keys() >= small_group.files.keys()
    policies = small_group.files["vie_general_policies.csv"]
    assert files["vie_general_policies.csv"] == [sha256(policies).hexdigest(), str(policies.count(b"\n") - 1)]
    grids = [block for section in sections.values() for block in section.blocks if isinstance(block, Grid)]
    assert all(len(row.cells) == len(grid.header) for grid in grids for row in grid.rows)


def test_the_columns_of_a_year_add_up_to_its_flows():
    result = value(one_fund([{"euro": 80}], horizon=3, lapses=0.25, expenses={"per_policy": 2}), backend="numpy")
    flows = result.entities["vie"].funds["general"].flows
    corners = [
        corner
        for shape in axes_of(result.charts()["flows/vie/general"]).patches
        for corner in shape.get_path().vertices
    ]
    top = max(height for place, height in corners if round(place) == 1)
    assert top == pytest.approx(flows.lapses[0] + flows.expenses[0]) and flows.lapses[0] == pytest.approx(20)


def test_the_report_is_one_file_in_which_users_text_stays_text():
    page = Parsed(awkward().to_html())
    assert "script" not in {tag for tag, _ in page.tags} and {"=1+1", "<b>x</b>", awkward().name} <= set(page.texts)
    addresses = [value for _, attributes in page.tags for key, value in attributes.items() if key in ("src", "href")]
    assert all(address.startswith(("#", "data:image/svg+xml;base64,")) for address in addresses)
    drawn = texts_in(base64.b64decode(next(address for address in addresses if address[0] != "#").partition(",")[2]))
    assert {name.replace("\x1b", r"\x1b") for name in NAMES} <= set(drawn)


def test_a_chart_is_the_same_on_any_thread_and_saves_as_a_picture(tmp_path):
    chart = awkward().charts()["ratios"]
    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(lambda _: chart.svg(), range(3))) == {chart.svg()}
    chart.save(tmp_path / "ratios.png")
    assert (tmp_path / "ratios.png").read_bytes().startswith(b"\x89PNG") and "<img" in chart._repr_html_()


def test_french_has_every_sentence_with_the_same_places():
    def places(text):
        return {name for _, name, _, _ in Formatter().parse(text) if name}

    french = tomllib.loads((resources.files("escompte.reports") / "french.toml").read_text(encoding="utf-8"))
    assert french.keys() == set(phrases())
    assert [english for english, text in french.items() if places(english) != places(text)] == []


def test_french_numbers_and_the_note_on_warnings():
    words = Words.sized("fr", 1000, [1_234_567.0])
    assert (words.amount(-1_234_567), words.units) == ("−1\u202f234,6", "millions d’euros")
    assert (words.percent(1.945, 1), words.money(2500), words.amount(-1)) == ("194,5\u202f%", "2,50\u00a0M€", "0,0")
    html = stated(vie=(150, 100)).model_copy(update={"warnings": ["Mind the gap."]}).to_html("fr")
    assert "rédigés en anglais" in html and 'lang="en">\n<li class="plain">Mind the gap.' in html
    with pytest.raises(escompte.UsageError, match="Choose en or fr"):
        awkward().to_html("de")


def test_a_result_of_the_first_release_still_opens(tmp_path):
    result = escompte.Result.read(FIRST_RESULT)
    assert result.entities["vie"].ratio == json.loads(FIRST_RESULT.read_text())["entities"]["vie"]["ratio"]
    result.save(tmp_path)
    assert "stored without its assumptions" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("content", "said"),
    [("{", "not JSON"), ("[]", "not a result"), ('{"format": 1}', "not a result"), ('{"format": 2}', "Upgrade")],
)
def test_what_is_not_a_result_is_refused_by_name(tmp_path, content, said):
    (tmp_path / "result.json").write_text(content)
    with pytest.raises(escompte.UsageError, match=rf"result\.json: .*{said}"):
        escompte.Result.read(tmp_path)
