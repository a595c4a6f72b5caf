"""Small studies for tests, written as Python data."""

import json

import pytest

import escompte
from escompte.study.loading import read_study
from escompte.study.source import from_document

VOLATILE = {
    "rates": {"mean_reversion": 0.04, "volatility": 0.009},
    "equity": {"volatility": 0.2, "dividend_yield": 0.02},
    "property": {"volatility": 0.1, "rent_yield": 0.03},
    "correlations": {"rates_equity": 0.2, "equity_property": 0.4},
}


# Half of the claims close in each year of disability, and in each twelve months of incapacity.
CONTINUATION = {
    kind: [
        {"age": age, "duration": years * per_year, "survivors": 800 / 2**years}
        for age in (50, 51, 52)
        for years in range(4)
    ]
    for kind, per_year in (("disability", 1), ("incapacity", 12))
}
CARE = {"incidence": 0.02, "mortality": 0.25}


def document(**keys):
    return {"format": 1, "name": "test", "valuation_date": "2025-12-31", **keys}


def one_fund(policies, *, horizon=10, economy=None, entity=None, top=None, **fund):
    """Unless told otherwise: a flat 2%, no scenarios, no exits, no legal minimum, and cash behind the savings."""
    fund = {"policies": policies, "mortality": 0, "crediting": {"legal_minimum": False}, **fund}
    return document(
        horizon=horizon,
        economy={"curve": 0.02, "scenarios": 0, **(economy or {})},
        entities={"vie": {"funds": {"general": fund}, **(entity or {})}},
        **(top or {}),
    )


def load(study):
    return read_study(from_document("study.json", json.dumps(study).encode()))


def value(study, **options):
    return escompte.run(load(study), **{"backend": "cpu", **options})


def fund_of(study, **options):
    return value(study, only="valuation", **options).entities["vie"].funds["general"]


def faults(study):
    with pytest.raises(escompte.StudyError) as refusal:
        load(study)
    return [str(fault) for fault in refusal.value.faults]


def numbers(tree, path=""):
    """Every number of a result by its dotted key, without the facts of the run."""
    if isinstance(tree, escompte.Result):
        tree = without_run(tree)
    if isinstance(tree, dict | list):
        items = tree.items() if isinstance(tree, dict) else enumerate(tree)
        return {key: number for name, branch in items for key, number in numbers(branch, f"{path}.{name}").items()}
    return {path[1:]: tree} if isinstance(tree, float) else {}


def without_run(result):
    tree = result if isinstance(result, dict) else result.to_dict()
    return {key: branch for key, branch in tree.items() if key != "run"}


def assert_agree(found, wanted, tolerance):
    """Each figure within `tolerance` of itself, or of a thousandth of the largest if it is a small difference."""
    found, wanted = numbers(found), numbers(wanted)
    assert found.keys() == wanted.keys()
    largest = max(map(abs, wanted.values()))
    for key, number in wanted.items():
        is_rate = key.startswith("economy") or key.endswith(("ratio", "leakage", "leakage_standard_error"))
        assert found[key] == pytest.approx(number, rel=tolerance, abs=tolerance * (1 if is_rate else largest) / 1e3), (
            key
        )
