"""Solving for capital, for a share, and for the move that takes a ratio down."""

import pytest
from hypothesis import given, settings

import escompte
from escompte.what_if import searching
from tests.commands import served
from tests.projection.books import between
from tests.studies import one_fund
from tests.what_if.support import group, load, refusal, run, tree, with_frps

MOVE = {"from": "vie/general", "to": "frps/retraite", "where": {"segment": "pension"}}


def small(**keys):
    """A search makes many valuations."""
    study = with_frps(horizon=3, **keys)
    del study["entities"]["fille"], study["group"]["holdings"][0]
    return study


@settings(max_examples=2)
@given(between(1.5, 6))
def test_the_capital_solved_for_gives_its_target_when_it_is_paid_by_hand(ratio):
    study = small(what_if={"move": {"transfers": [MOVE]}})
    target = {"solve": "capital", "variant": "move", "entity": "frps", "from": "vie", "ratio": ratio}
    result = run(study | {"targets": {"t": target}})
    amount = result.decisions.targets["t"].value
    paid = {"from": "vie", "to": "frps", "capital": amount} if amount > 0 else {"from": "frps", "dividend": -amount}
    again = run(small(what_if={"move": {"transfers": [MOVE, paid]}})).what_if["move"]
    assert again.entities["frps"].ratio == pytest.approx(ratio, abs=1e-6)
    assert again.group == result.what_if["t"].group


@pytest.mark.parametrize(("risk", "key"), [("spreads", "spread_shift"), ("economy.equity_move", "equity_move")])
def test_a_reverse_stress_written_by_hand_gives_its_ratio(risk, key):
    study = group(group=None, horizon=3)
    del study["entities"]["vie"]
    wanted = 0.9 * run(study).entities["fille"].ratio
    target = {"solve": "reverse_stress", "risk": risk, "ratio": wanted, "between": [0, -0.9] if "." in risk else None}
    study["economy"][key] = run(study | {"targets": {"t": target}}).decisions.targets["t"].value
    assert run(study).entities["fille"].ratio == pytest.approx(wanted, abs=1e-6)


def test_the_best_share_stops_where_the_frps_would_fall_short():
    """Moving guarantees out helps, and 30 of capital covers 4% of provisions 400% only up to a point."""
    target = {"solve": "share", "variant": "move", "entity": "vie", "at_least": {"frps": "400%"}}
    found = run(small(what_if={"move": {"transfers": [MOVE]}}, targets={"t": target})).decisions.targets["t"]
    most = 30 / (4 * 0.04 * 300 - 0.3 * 10.3 + 0.3 * (1030 * 0.03 - 30))
    assert most - 0.02 < found.value <= most
    assert found.ratio == max(trial.ratio for trial in found.trials if trial.value <= most)


def test_a_search_finds_a_peak_inside_its_range_and_the_nearest_of_two_roots():
    def searched(search, function):
        known = {}
        while points := search(known, 0, 1):
            known |= {point: function(point) for point in points}
        return known

    peak = searched(searching.towards_a_peak, lambda x: -abs(x - 0.37))
    assert max(peak, key=peak.get) == pytest.approx(0.37, abs=0.005)
    roots = searched(searching.towards_a_root, lambda x: (x - 0.3) * (x - 0.9))
    assert list(roots)[-1] == pytest.approx(0.3, abs=1e-5)


@pytest.mark.parametrize(
    ("target", "only", "said"),
    [
        ({"solve": "reverse_stress", "risk": "equity"}, None, "never is 100.0%"),
        ({"solve": "reverse_stress", "risk": "equity", "ratio": 20}, None, "is already"),
        ({"solve": "capital", "entity": "vie", "ratio": 20, "between": [0, 1]}, None, "never is 2000.0%"),
        ({"solve": "capital", "entity": "vie", "ratio": 2}, "valuation", "is null"),
    ],
)
def test_no_solution_in_the_range_is_said(target, only, said):
    entity = {"assets": [{"class": "cash", "market_value": 20}]}
    result = run(one_fund([{"euro": 100}], horizon=3, entity=entity, top={"targets": {"t": target}}), only=only)
    found = result.decisions.targets["t"]
    assert found.value is None and said in found.verdict and not result.what_if
    assert f"targets.t: {found.verdict}" in result.warnings


@pytest.mark.parametrize(
    ("target", "said"),
    [
        ({"solve": "capital", "entity": "vie"}, "needs `ratio`"),
        ({"solve": "capital", "entity": "group", "ratio": 2}, "there is no entity 'group'"),
        ({"solve": "share", "variant": "none"}, "there is no variant 'none'"),
        ({"solve": "reverse_stress", "risk": "equty"}, "Did you mean 'equity'?"),
        ({"solve": "reverse_stress", "risk": "economy.inflaton", "between": [0, 0.1]}, "Did you mean 'inflation'?"),
        ({"solve": "reverse_stress", "risk": "equity", "between": [0, -5]}, "economy.equity_move: -5"),
    ],
)
def test_a_target_that_cannot_be_sought_is_refused(target, said):
    assert said in refusal(group(targets={"t": target}))


def test_a_search_that_a_later_transfer_would_stop_is_refused():
    onward = {"from": "frps/retraite", "to": "frps/other", "share": 1}
    target = {"solve": "share", "variant": "move", "transfer": 1}
    said = refusal(small(what_if={"move": {"transfers": [MOVE, onward]}}, targets={"t": target}))
    assert "targets.t: at an end of its range, there is no fund of frps named 'retraite'" in said


@pytest.mark.slow
def test_workers_give_the_bits_of_run_through_variants_a_search_and_an_outlook():
    target = {"solve": "capital", "variant": "move", "entity": "frps", "ratio": 4}
    outlook = {"years": 2, "variant": "move", "paths": {"low": {"year": 2, "curve_shift": "-1%"}}}
    loan = {"from": "vie", "to": "frps", "loan": 5, "maturity": 1, "coupon": 0.04}
    study = load(
        small(what_if={"move": {"transfers": [MOVE, loan]}}, ifrs17={}, targets={"t": target}, outlook=outlook)
    )
    shares, options = [], {"scenarios": 4, "backend": "numpy"}
    local = escompte.run(study, progress=shares.append, **options)
    with served("--workers=2") as service:
        remote = service.client.submit(study, **options).result(timeout=300)
    assert shares == sorted(shares) and shares[0] >= 0 and shares[-1] == 1
    assert (tree(remote), remote.decisions) == (tree(local), local.decisions)
    assert [*map(tree, remote.what_if.values())] == [*map(tree, local.what_if.values())]
