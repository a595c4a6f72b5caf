"""Variants and the outlook in the report and the summaries."""

import pytest

from tests.reports.results import Parsed, axes_of
from tests.studies import one_fund, value

ROUTE = "=1+1 <b>x</b>"


@pytest.fixture(scope="module")
def result():
    study = one_fund([{"euro": 1000, "guaranteed_rate": 0.01, "retirement": True}], horizon=4, lapses=0.1)
    study["entities"]["frps"] = {"framework": "frps", "capital": 50}
    study["what_if"] = {
        "down": {"set": {"economy.curve_shift": -0.005}},
        "far_up": {"set": {"economy.curve_shift": 0.02}},
        ROUTE: {"transfers": [{"to": "vie", "capital": 1}, {"from": "vie/general", "to": "frps/new", "share": 0.4}]},
    }
    study["outlook"] = {"years": 2, "paths": {"crash": {"curve_shift": -0.01}}}
    return value(study, backend="numpy")


def test_the_tornado_has_each_variants_change_the_widest_first(result):
    changes = [variant.ratio_changes["vie"] for variant in result.decisions.variants.values()]
    widths = [bar.get_width() for bar in axes_of(result.charts()["tornado"]).patches]
    assert widths == pytest.approx(sorted(changes, key=abs, reverse=True))


def test_a_transfers_bridge_goes_from_the_studys_ratio_to_the_variants(result):
    first, *_, last = axes_of(result.charts()[f"bridge/{ROUTE}/vie"]).patches
    ratios = (result.entities["vie"].ratio, result.what_if[ROUTE].entities["vie"].ratio)
    assert (first.get_width(), last.get_width()) == pytest.approx(ratios)


def test_each_path_is_a_line_and_a_holder_with_no_ratio_has_no_chart(result):
    charts = result.charts()
    for line, years in zip(axes_of(charts["outlook/vie"]).lines, result.decisions.outlook.paths.values(), strict=False):
        assert list(line.get_ydata()) == pytest.approx([100 * year.holders["vie"].ratio for year in years])
    assert "outlook/frps" not in charts


def test_a_variant_is_summarised_once_and_its_name_stays_text(result):
    assert str(result).count("far_up") == 1
    assert ROUTE in Parsed(result.to_html("fr")).texts and "<b>x" not in result._repr_html_()
