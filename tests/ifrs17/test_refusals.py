"""What cannot be rolled forward or carried over is refused, by name."""

import json

import pytest

from tests.ifrs17.closings import at, close, refusal, yearly

COVER = {"model": "gmm", "discount_rate": 0.02, "cash_flows": yearly(900, claims=[200] * 3)}
ROLLED = {**COVER, "actual": {}}


@pytest.fixture(scope="module")
def stored():
    return close(at(2024, cover=COVER)).to_dict()


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (at(2026, cover=ROLLED), "is the result at '2024-12-31'. Name the closing of 2025-12-31"),
        (at(2025, other=ROLLED), "it has the group 'cover', and this study has not"),
        (at(2025, cover=ROLLED, other=ROLLED), "the previous result has no group 'other'"),
        (at(2025, cover={**ROLLED, "model": "paa"}), "measures this group by gmm"),
        (at(2025, cover=COVER), "cover.actual: a roll-forward needs the year's cash flows"),
        (at(2025, cover={**ROLLED, "given": {"csm": 1}}), "given.csm: a roll-forward finds this balance"),
        ({**at(2025, cover=ROLLED), "unit": 1000}, "has the unit"),
    ],
)
def test_a_study_that_does_not_follow_the_previous_result(stored, study, words):
    assert words in refusal(study, json.dumps(stored).encode())


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: text[:99], "is not JSON"),
        (lambda text: "[]", "is not a result of Escompte"),
        (lambda text: text.replace('"format": 1', '"format": 9'), "has the format"),
        (lambda text: text.replace('"locked_in":', '"lost":'), "its group 'cover' has no usable curves.locked_in"),
    ],
)
def test_a_previous_result_that_is_damaged(stored, spoil, words):
    assert words in refusal(at(2025, cover=ROLLED), spoil(json.dumps(stored)).encode())


@pytest.mark.parametrize(
    ("years", "words"),
    [
        ((2021, 2022, 2024, 2025), "it has no row for 2023"),
        ((2023, 2024), "it has no row for 2025"),
        ((2025, 2026), "2026 is after the valuation date"),
    ],
)
def test_a_past_with_a_year_too_few_or_too_many(years, words):
    pasts = {
        "history": [{"year": year, "margin": 1, "coverage_units": 1} for year in years],
        "closings": [{"year": year, "actual": {}} for year in years],
    }
    for key, rows in pasts.items():
        assert f"cover.transition.{key}: {words}" in refusal(at(2025, cover={**COVER, "transition": {key: rows}}))


def test_a_transition_curve_left_in_a_later_closing(stored):
    study = {**at(2025, cover=ROLLED), "economy": {"curve": 0.02}, "ifrs17_basis": {"transition_curve": 0.03}}
    assert "transition_curve: a roll-forward closes on its own" in refusal(study, json.dumps(stored).encode())


def test_a_treaty_bought_after_the_loss_that_it_would_recover():
    first = close(at(2024, cover={**COVER, "cash_flows": yearly(100, claims=[200] * 3)}))
    late = {**ROLLED, "cohort": 2025, "reinsurance": {"covers": "cover", "share": 0.5}}
    assert "late.reinsurance.covers: that group was onerous before" in refusal(at(2025, cover=ROLLED, late=late), first)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"given": {"csm": 5, "loss_component": 3}}, "never both"),
        ({"given": {"future_coverage_units": -3}}, "cannot be negative"),
        ({"coverage_units": {"own": [0, 0]}}, "all the CSM would go at once"),
        ({"risk_adjustment": {"method": "half_risk_margin", "rate": 0.05}}, "uses `rate`"),
    ],
)
def test_settings_that_cannot_be_what_was_meant(keys, words):
    assert words in refusal(at(2025, cover={**COVER, **keys}))
