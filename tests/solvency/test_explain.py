import math
import re

import pytest

import escompte
from escompte.figures import figure_at, figure_keys
from escompte.figures.solvency import Charges
from escompte.reports.explain import explain
from tests.commands import command
from tests.solvency.entities import SAVER
from tests.studies import numbers, one_fund, value

_ARITHMETIC = {"max": max, "min": min, "sqrt": lambda number: math.sqrt(max(number, 0))}


@pytest.fixture(scope="module")
def both_regimes(small_group):
    return escompte.run(small_group, scenarios=0, regime="both", backend="cpu")


def test_the_group_example_measures_every_module_under_both_regimes(both_regimes):
    regimes = both_regimes.group.regimes
    # Its health business is claims in payment and short-term cover: no policy of it dies or lapses.
    keys = [key for key in figure_keys(Charges) if not re.match(r"health\.slt\.(mortality|longevity|lapse)", key)]
    for scr in (regimes.current_scr, regimes.revised_scr):
        assert [key for key in keys if not figure_at(scr.gross, key)] == []
        assert scr.operational and scr.lac_tp and scr.lac_dt and scr.ring_fencing
    assert not [text for text in both_regimes.warnings if "not measured" in text or "diversified" in text]


def test_each_recorded_formula_gives_its_figure_from_the_inputs_that_it_shows(both_regimes):
    workings, checked = both_regimes.workings, 0
    for key, working in workings.items():
        inputs = {part.name: part.value for part in working.inputs}
        assert len(inputs) == len(working.inputs), key
        for part in working.inputs:
            assert part.key not in workings or workings[part.key].value == part.value, key
        names = "|".join(map(re.escape, sorted(inputs, key=len, reverse=True))) or "$^"
        text = re.sub(
            rf"(?<![\w.])({names})(?![\w(])", lambda name, known=inputs: f"({known[name[1]]})", working.formula
        )
        if set(re.findall(r"\b[A-Za-z]\w*", text)) <= _ARITHMETIC.keys() and working.value is not None:
            found = eval(text.replace("−", "-").replace("×", "*").replace("^", "**"), dict(_ARITHMETIC))
            assert found == pytest.approx(working.value, rel=1e-9, abs=1e-6), key
            checked += 1
    assert checked > 0.85 * len(workings)


def test_every_solvency_figure_has_a_formula_that_gives_it(both_regimes):
    tree = both_regimes.to_dict()
    figures = numbers({"entities": tree["entities"], "group": tree["group"]})
    read_off = re.compile(r"\.funds\.|\.scr_detail\.|\.mcr\.lines\.|\.margin\.(stress_tests|lines)\.|\.share$")
    for key, number in figures.items():
        if number and not read_off.search(key):
            assert both_regimes.workings[key].value == number, key


def test_the_tree_goes_from_the_groups_ratio_down_to_the_runs(both_regimes):
    whole, short = (explain(both_regimes, "group.regimes.revised.ratio", depth) for depth in (0, None))
    assert "(Article 336(a))" in whole and "(the run life.lapse_mass)" in whole and "cost_of_capital = 0.0475" in whole
    assert len(short.splitlines()) < 160 and "--depth 0" in short


@pytest.mark.parametrize(
    ("key", "remedy"),
    [
        ("scr.total", "could be 'entities.vie.scr.total', "),
        ("entities.vie.scr.gross", "Add one of: market, default"),
        ("entities.vie.ratoi", "Did you mean 'entities.vie.ratio'"),
    ],
)
def test_a_key_that_names_no_single_figure_is_refused_with_a_remedy(both_regimes, key, remedy):
    with pytest.raises(escompte.UsageError, match=remedy):
        explain(both_regimes, key)


def test_the_command_reads_a_stored_result_and_shows_what_was_given(tmp_path):
    result = value(one_fund([SAVER], entity={"given": {"scr": {"operational": 7}}}))
    (tmp_path / "result.json").write_text(result.to_json())
    shown = command("explain", tmp_path, "scr").stdout
    assert shown.startswith("entities.vie.scr.total = ") and "given = 7  (given in the study)" in shown
