"""The transfer example, and the questions that the other examples lend themselves to."""

import pytest

import escompte
from escompte.examples.writing import write_example
from escompte.figures.decisions import GROUP


@pytest.mark.slow
def test_both_routes_of_the_transfer_example_bring_the_same_business_into_the_frps(tmp_path):
    write_example(tmp_path, "transfer", 60)
    study = tmp_path / "study.yaml"
    study.write_text(study.read_text(encoding="utf-8").replace("horizon: 50", "horizon: 4"), encoding="utf-8")
    result = escompte.run(escompte.load(tmp_path), scenarios=0, backend="numpy")
    gathered, direct = (result.what_if[name].entities["frps"] for name in ("through_avenir", "direct"))
    assert gathered.margin.required == pytest.approx(direct.margin.required)
    assert [step.name for step in result.decisions.bridges["through_avenir"][GROUP].steps] == [
        "Gather",
        "Found the FRPS",
    ]
    assert result.what_if["frps_at_250"].entities["frps"].ratio == pytest.approx(2.5, abs=1e-4)


def test_the_choices_of_the_transition_are_each_read_with_their_setting(tmp_path):
    write_example(tmp_path, "closings", 30)
    with (tmp_path / "study.yaml").open("a", encoding="utf-8") as file:
        file.write("\nwhat_if: {choices: {ready_made: ifrs17_transition}}\n")
    variants = escompte.load(tmp_path).questions.variants
    found = {name[8:]: each.study.ifrs17.member("savings").settings for name, each in variants.items()}
    assert (found["modified"].transition.approach, found["fair_value"].transition.approach) == (
        "modified",
        "fair_value",
    )
    assert (found["by_margins"].coverage_units.by, found["short_history"].transition.history_years) == ("margins", 3)
    assert found["reserve_in_own_funds"].transition.capitalisation_reserve == "own_funds"
    assert not found["undiscounted"].coverage_units.discounted
