"""The example of two closings, from policies to the disclosure tables, here and on a service."""

import io
import json
import zipfile

import openpyxl
import pytest
from pytest import approx

import escompte
from escompte.examples.writing import write_example
from escompte.reports.explain import explain
from escompte.reports.workbook import workbook
from tests.commands import served
from tests.ifrs17.closings import assert_adds_up, close
from tests.studies import numbers, one_fund, without_run

OPTIONS = {"scenarios": 0, "backend": "cpu"}


@pytest.fixture(scope="module")
def closings(tmp_path_factory):
    folder = tmp_path_factory.mktemp("closings")
    write_example(folder, "closings", 80)
    first = escompte.run(escompte.load(folder), **OPTIONS)
    (folder / "2025").mkdir()
    (folder / "2025/result.json").write_text(first.to_json())
    return first, escompte.run(escompte.load(folder / "study_2026.yaml"), **OPTIONS)


def test_the_workbook_leads_from_one_closing_to_the_next(closings):
    first, second = (result.ifrs17_totals for result in closings)
    book = openpyxl.load_workbook(io.BytesIO(workbook(closings[1])), read_only=True)
    assert {"ifrs17_csm", "ifrs17_income", "ifrs17_by_component", "ifrs17_totals"} <= set(book.sheetnames)
    in_all = [row[6] for row in book["ifrs17_by_coverage"].values if row[0] == "(issued)"]
    assert (in_all[0], sum(in_all[:-1]), in_all[-1]) == approx((first.total.liability, *[second.total.liability] * 2))
    assert (second.total.by_component.csm.opening, second.total.by_component.csm.closing) == approx(
        (first.total.csm, second.total.csm)
    )
    for result in closings:
        assert_adds_up(bridge := result.ifrs17_totals.entities["vie"].bridge, "equity_and_csm")
        assert bridge.unexplained == approx(0, abs=1e-6)
        assert [warning for warning in result.warnings if "no scenarios" not in warning] == []


def test_each_figure_is_explained_with_its_paragraph(closings):
    for result in closings:
        figures = numbers(result.model_dump(include={"ifrs17", "ifrs17_totals"}))
        for key in (key for key, value in figures.items() if value and not key.rpartition(".")[2].isdigit()):
            assert result.workings[key].article and result.workings[key].value == figures[key], key
    release = closings[1].ifrs17["savings"].projection.csm_release[1]
    assert closings[1].workings["ifrs17.savings.projection.csm_release.2"].value == release
    assert "IFRS 17.B119" in explain(closings[1], "savings.projection.csm_release.2")


@pytest.mark.slow
def test_the_previous_result_travels_in_a_zip_and_to_a_service(tmp_path):
    def closing(year, term, **groups):
        rows = [{"euro": 1000, "profit_share": 0.9, "term": term + n, "ifrs17_group": f"g{n}"} for n in range(2)]
        basis = {"curve": {"liquidity_premium": 0.003}}
        return one_fund(rows, top={"valuation_date": f"{year}-12-31", "ifrs17": groups, "ifrs17_basis": basis})

    year = {"actual": {"underlying_return": 25}}
    with zipfile.ZipFile(tmp_path / "study.zip", "w") as archive:
        archive.writestr("last.json", close(closing(2025, 3)).to_json())
        study = {**closing(2026, 2, g0=year, g1=year), "ifrs17_previous": "last.json"}
        archive.writestr("study.yaml", json.dumps(study))
    study = escompte.load(tmp_path / "study.zip")
    here = escompte.run(study, backend="numpy")
    assert here.ifrs17["g1"].roll_forward.csm.opening > 0
    with served("--workers=1") as service:
        assert without_run(service.client.submit(study, backend="numpy").result()) == without_run(here)
