"""Compressed and uncompressed books give the same figures."""

import random
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

import escompte
from escompte.book import floors, kinds
from escompte.examples.writing import write_example
from tests.projection.books import AMOUNTS, figures, funds, the_fund
from tests.studies import VOLATILE, assert_agree, one_fund, value


def relatives(row, chance):
    """Rows with the same crediting terms, but other lives, amounts and terms."""
    for _ in range(14):
        other = {key: amount * chance.uniform(0.2, 3) if key in AMOUNTS else amount for key, amount in row.items()}
        other |= {"sex": chance.choice("MF"), "count": chance.randint(1, 5)}
        if row.get("product") not in ("disability", "incapacity"):
            other["age"] += chance.choice([0, 7])
        if row.get("term"):
            other["term"] += chance.choice([0, 0, 2])
        yield other


@given(funds(scenarios=4), st.integers(0, 9))
def test_any_book_compresses_exactly_under_every_shock(study, seed):
    chance, fund = random.Random(seed), the_fund(study)
    fund["policies"] = [other for row in fund["policies"] for other in relatives(row, chance)]
    study["outputs"] = {"by_group": True}
    with patch.object(floors, "FEWEST_SEARCHED", 2):
        assert_agree(figures(value(study)), figures(value(study, compress=False)), 1e-9)


@pytest.mark.parametrize(
    ("row", "points"),
    [
        ({"euro": 10, "units": 5}, 4),
        ({"euro": 10, "premium": 2, "premium_years": 4, "unit_share": 0.5, "premium_load": 0.02}, 5),
        ({"units": 10, "death_floor": 12, "maturity_floor": 9, "term": 6}, 2),
        ({"product": "annuity", "annuity": 10}, 2),
        ({"product": "term", "sum_assured": 10, "premium": 1, "term": 5}, 3),
        ({"euro": 10, "units": 5, "death_floor": 20}, 40),
    ],
)
def test_lives_of_any_age_merge_into_a_few_legs_unless_a_floor_forbids_it(row, points):
    policies = [{**row, "age": 40 + index} for index in range(40)]
    study = one_fund(policies, mortality="TH00-02", lapses=0.05, economy={**VOLATILE, "scenarios": 6})
    merged, apart = value(study), value(study, compress=False)
    assert (merged.run.rows, merged.run.points, apart.run.points) == (40, points, 40)
    assert_agree(merged, apart, 1e-10)


def test_a_kernel_for_each_kind_of_point_changes_nothing(tmp_path, monkeypatch):
    write_example(tmp_path, "group", 1500)
    file = tmp_path / "study.yaml"
    file.write_text(file.read_text(encoding="utf-8").replace("horizon: 50", "horizon: 10"), encoding="utf-8")
    study = escompte.load(tmp_path)
    pooled = escompte.run(study, scenarios=2, backend="cpu", only="valuation")
    monkeypatch.setattr(kinds, "FEWEST_POINTS", 1)
    assert_agree(escompte.run(study, scenarios=2, backend="numpy", only="valuation"), pooled, 1e-10)
