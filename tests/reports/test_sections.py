"""What the report says of solvency: its tables add up, and nothing grave is left unsaid."""

import pytest

from escompte.figures import ContractGroupFigures, EntityFigures, GroupFigures, figure_keys
from escompte.figures.ifrs17 import Totals
from escompte.reports.blocks import Grid
from escompte.reports.report import report
from escompte.reports.standings import concerns, covers
from escompte.reports.tables import TABLES
from escompte.reports.words import Words
from escompte.solvency.allocation import RISKS
from escompte.solvency.comparison import CAUSES
from tests.reports.results import axes_of, entity, stated
from tests.studies import document, one_fund, value


def grid_of(result, title):
    blocks = (block for section in report(result, "en").sections for block in section.blocks)
    return next(block for block in blocks if isinstance(block, Grid) and block.title == title)


def number(cell):
    return float(cell.replace(",", "").replace("−", "-"))


def assert_adds_up(rows, total):
    """In each column, within what rounding each row to a tenth allows."""
    for column, shown in list(enumerate(total.cells))[1:]:
        assert sum(number(row.cells[column]) for row in rows) == pytest.approx(
            number(shown), abs=0.05 * len(rows) + 0.06
        )


def assert_steps_join(chart, last):
    bars = [(bar.get_x(), bar.get_x() + bar.get_width()) for bar in axes_of(chart).patches]
    assert [start or end for start, end in bars[1:]] == pytest.approx([end for _, end in bars[:-1]])
    assert bars[-1] == pytest.approx((0, last))


def test_the_balance_sheet_shows_every_asset_and_every_liability(small_group_result):
    rows = grid_of(small_group_result, "Solvency II balance sheet").rows
    places = {row.cells[0]: place for place, row in enumerate(rows)}
    assert_adds_up(rows[: places["Assets"]], rows[places["Assets"]])
    owed = rows[places["Best estimate"] : places["Liabilities"]]
    assert_adds_up([row for row in owed if row.depth == 1], rows[places["Liabilities"]])


@pytest.mark.parametrize("title", ["The SCR by risk", "From statutory equity to own funds"])
def test_a_table_of_parts_ends_on_their_sum(small_group_result, title):
    *parts, total = grid_of(small_group_result, title).rows
    assert len(parts) > 4
    assert_adds_up(parts, total)


def test_each_waterfall_goes_from_step_to_step_and_ends_on_its_figure(small_group_result):
    charts, group, vie = small_group_result.charts(), small_group_result.group, small_group_result.entities["vie"]
    assert_steps_join(charts["scr/vie"], vie.scr.total)
    assert_steps_join(charts["scr/(group)"], group.scr.total)
    assert_steps_join(charts["diversification"], group.scr.total)
    assert_steps_join(charts["own_funds/vie"], vie.own_funds.total)
    assert_steps_join(charts["own_funds/(group)"], group.own_funds.total)


def test_the_tree_nests_health_as_the_regulation_does(small_group_result):
    rows = [(row.cells[0], row.depth) for row in grid_of(small_group_result, "Every charge of the SCR").rows]
    start = rows.index(("Health underwriting", 0))
    assert rows[start + 1 : start + 3] == [("Health, similar to life", 1), ("Disability", 2)]


def test_both_regimes_are_bridged_by_cause():
    study = one_fund([{"euro": 100, "guaranteed_rate": 0.01}], horizon=5, lapses=0.1)
    result = value(study, backend="numpy", regime="both")
    assert_steps_join(result.charts()["regimes/vie"], result.entities["vie"].regimes.revised.ratio)
    assert "2016 to 2027: vie" in str(result) and "2027 rules" in str(result)


def test_a_minimum_that_is_not_covered_is_never_called_covered():
    vie = entity(300, 100)
    vie["given"]["mcr"] = {"total": 400}
    result = value(document(entities={"vie": vie}))
    assert concerns(result, Words()) == [("bad", "vie: the minimum requirement is not covered. Its cover is 75%.")]
    assert "Every capital requirement is covered" not in result.to_html() and 'class="card bad"' in result.to_html()


def test_a_cover_that_rests_on_surplus_funds_is_pointed_out():
    vie = entity(150, 100)
    vie["given"]["surplus_funds"] = {"value": 60}
    found = concerns(value(document(entities={"vie": vie})), Words())
    assert found == [("watch", "vie: without surplus funds, the ratio would fall to 90%.")]


def test_an_frps_counts_its_admitted_gains_wherever_its_ratio_stands():
    frps = {"framework": "frps", "given": {"margin": {"available": 150, "gains": 30, "required": 60}}}
    result = value(document(entities={"frps": frps}))
    [cover] = covers(result)
    assert (cover.own_funds, cover.requirement, cover.ratio) == (180, 60, 3)
    assert result.table("summary").loc["frps", ["own_funds", "scr", "ratio"]].tolist() == [180, 60, 3]


def test_many_warnings_leave_the_first_page_but_none_is_lost():
    warnings = [f"Mind gap {count}." for count in range(9)]
    page = report(stated(vie=(150, 100)).model_copy(update={"warnings": warnings}), "en")
    shown = {
        section.name: [text for block in section.blocks for _, text in getattr(block, "items", ()) if text in warnings]
        for section in page.sections
    }
    assert (shown["overview"], shown["warnings"]) == (warnings[:5], warnings)


def test_every_figure_and_sheet_is_named_in_both_languages():
    keys = [key for model in (EntityFigures, GroupFigures, ContractGroupFigures, Totals) for key in figure_keys(model)]
    keys += [*RISKS, *CAUSES, *(f"sheets.{name}" for name in TABLES if name != "summary")]
    assert [key for key in keys if not Words("fr").label(key, otherwise="")] == []
