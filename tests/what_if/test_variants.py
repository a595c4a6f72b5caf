"""Variants, grids and market moves."""

from copy import deepcopy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from escompte.plan.options import Options
from escompte.plan.programme import Programme
from escompte.study.questions.variants import MOST_VARIANTS
from tests.projection import books
from tests.studies import one_fund
from tests.what_if.support import group, load, refusal, run, tree

FUND = "entities.vie.funds.general"
CHANGES = {
    "economy.curve_shift": books.between(-0.01, 0.01),
    "economy.equity_move": books.between(-0.5, 0.3),
    "economy.spread_shift": books.between(0, 0.02),
    "economy.inflation": books.between(0, 0.04),
    "economy.seed": st.integers(0, 9),
    "horizon": st.integers(1, 12),
    "scale.lapses": books.between(0, 2),
    "entities.vie.tax_rate": books.between(0, 0.4),
    f"{FUND}.mortality": books.between(0, 0.05),
    f"{FUND}.expenses.per_policy": books.between(0, 90),
    f"{FUND}.crediting.guarantee": books.one_of("net", "gross"),
    f"{FUND}.crediting.policy": books.one_of("contractual", "reserve"),
    f"{FUND}.reinvestment": st.just({"30": 1}),
    f"{FUND}.exits": books.one_of("year_end", "mid_year"),
    f"{FUND}.policies": st.lists(books.savings, min_size=1, max_size=2),
    f"{FUND}.assets": st.none(),
}


def by_hand(study, changes):
    study = deepcopy(study)
    for key, value in changes.items():
        *branches, leaf = key.split(".")
        node = study
        for branch in branches:
            node = node.setdefault(branch, {})
        node[leaf] = value
    return study


@settings(max_examples=3)
@given(books.funds(scenarios=4))
def test_an_empty_variant_equals_the_study_bit_for_bit_and_costs_nothing(study):
    alone, result = run(study), run(study | {"what_if": {"same": {}}})
    assert tree(result.what_if["same"]) == tree(result) == tree(alone)
    assert result.run.cell_years == alone.run.cell_years


def test_only_a_variant_that_changes_nothing_or_that_asks_is_valued_without_the_volatility_adjustment():
    dearer, ask = {f"{FUND}.expenses.per_policy": 1}, {"outputs.without_volatility_adjustment": True}
    top = {"what_if": {"same": {}, "plain": {"set": dearer}, "asks": {"set": dearer | ask}}}
    study = one_fund([{"euro": 100}], horizon=3, economy={"volatility_adjustment": 0.002})
    result = run(study | top)
    assert tree(result.what_if["same"]) == tree(result)
    assert tree(result.what_if["asks"]) == tree(run(by_hand(study, dearer | ask)))
    plain, asks = (result.what_if[name].entities["vie"] for name in ("plain", "asks"))
    assert plain == asks.model_copy(update={"without_volatility_adjustment": None}) != asks


@pytest.mark.slow
@settings(max_examples=6)
@given(books.funds(scenarios=4), st.fixed_dictionaries({}, optional=CHANGES))
def test_a_variant_equals_the_same_study_edited_by_hand(study, changes):
    found = run(study | {"what_if": {"other": {"set": changes}}}).what_if["other"]
    assert tree(found) == tree(run(by_hand(study, changes)))


def test_a_variant_of_one_fund_pays_for_that_fund_alone_even_if_it_needs_longer_bonds():
    changes = {"entities.fille.funds.general.reinvestment": {"30": 1}}
    fille = by_hand(group(group=None), changes)
    del fille["entities"]["vie"]
    whole, alone, both = (run(s, scenarios=4).run for s in (group(), fille, group(what_if={"a": {"set": changes}})))
    assert both.cell_years == whole.cell_years + alone.cell_years


def test_a_variant_neither_reads_nor_packs_again_what_it_leaves_alone():
    study = load(group(what_if={"dear": {"set": {"entities.*.funds.*.expenses.per_policy": 9}}}))
    variant = study.questions.variants["dear"].study
    before, after = (each.entities["vie"].funds["general"] for each in (study, variant))
    assert after.rules.expenses.per_policy == 9
    assert after.policies is before.policies and after.decrements is before.decrements and after.assets is before.assets
    programme = Programme(study, Options())
    assert programme.base.store.pack(variant, after, 0.0, True).book is programme.base.funds["vie", "general"].book


def test_a_market_move_keeps_book_values_and_reprices_assets_and_units():
    bond = {"class": "bond", "nominal": 100, "maturity": 5, "market_value": 90, "book_value": 80}
    lines = [bond, bond | {"government": True}, bond | {"class": "floater", "government": True}]
    lines += [{"class": kind, "market_value": 50, "book_value": 40} for kind in ("equity", "property")]
    moves = {"curve_shift": "1%", "spread_shift": "2%", "equity_move": "-20%", "property_move": "10%"}
    study = load(one_fund([{"units": 100}], assets=lines, unit_mix={"equity": 0.5, "bond": 0.5}, economy=moves))
    fund = study.entities["vie"].funds["general"]
    assert fund.assets.book_value.tolist() == [80, 80, 80, 40, 40]
    assert fund.assets.market_value == pytest.approx([90 * (1.02 / 1.05) ** 5, 90 * (1.02 / 1.03) ** 5, 90, 40, 55])
    assert fund.policies.units[0] == pytest.approx(50 * 0.8 + 50 * (1.02 / 1.03) ** 10)
    assert study.curves.adjusted == pytest.approx(0.03)


def test_a_grid_takes_every_combination():
    grid = {"economy.curve": [0.01, 0.03], f"{FUND}.policies[1].euro": [100, 200, 300]}
    result = run(one_fund([{"euro": 1}], top={"what_if": {"g": {"grid": grid}}}), only="valuation")
    wanted = [euro / (1 + rate) ** 10 for rate in (0.01, 0.03) for euro in (100, 200, 300)]
    assert [each.best_estimate for each in result.decisions.variants.values()] == pytest.approx(wanted)
    assert result.decisions.variants["g/2"].label == f"economy.curve = 0.01, {FUND}.policies[1].euro = 200"


def test_the_ready_made_sensitivities_move_the_value_each_in_its_own_way():
    study = group(what_if={"usual": {"ready_made": "sensitivities"}}, horizon=25)
    study["economy"] |= {"volatility_adjustment": 0.002, "extrapolation": {"ufr": 0.033, "last_liquid_point": 10}}
    result = run(study, only="valuation")
    base = result.entities["vie"].funds["general"]
    moved = {name[6:]: each.entities["vie"].funds["general"] for name, each in result.what_if.items()}
    assert len(moved) == 12
    falls = {name for name, sheet in moved.items() if sheet.assets < base.assets}
    assert falls == {"rates_up", "equity_down", "property_down", "spreads_up"}
    for name in ("no_volatility_adjustment", "ufr_down", "expenses_up"):
        assert moved[name].best_estimate > base.best_estimate, name
    assert (
        (moved["lapses_up"].best_estimate - base.best_estimate)
        > 0
        > (moved["lapses_down"].best_estimate - base.best_estimate)
    )


@pytest.mark.parametrize(
    ("variant", "said"),
    [
        (
            {"set": {"economy.curve_shfit": 0.01}},
            "what_if.a.set.economy.curve_shfit: unknown key 'curve_shfit'. Did you",
        ),
        ({"set": {"economy.curve_shfit": None}}, "unknown key 'curve_shfit'"),
        ({"set": {"econmy.seed": 2}}, "Did you mean 'economy'?"),
        ({"set": {"entities.vei.tax_rate": 0.2}}, "there is no 'vei' under `entities`. Did you mean 'vie'?"),
        ({"set": {"entities.*.funds.*.lapse": 0.2}}, "Did you mean 'lapses'?"),
        ({"set": {"economy.*.nothing.*": 0.2}}, "has no keys"),
        ({"set": {"ifrs17.*.oci": True}}, "`*` stands for nothing"),
        ({"set": {"economy.curve_shift": 1}}, "write 1% or 0.01"),
        ({"set": {"group.holdings[3].share": 0.5}}, "`holdings` is a list of 1"),
        ({"set": {"unit": 1000}}, "cannot change `unit`"),
        ({"set": {"": 1}}, "this is not a key"),
        ({"grid": {"horizon": [5, 500]}}, "what_if.a.grid.horizon: 500 is out of range"),
        ({"grid": {"horizon": [5] * 1000, "economy.seed": [1] * 1000}}, f"the limit is {MOST_VARIANTS}"),
        ({"ready_made": "ifrs17_transition"}, "nothing that the set varies"),
    ],
)
def test_a_faulty_variant_is_refused_when_the_study_is_read(variant, said):
    assert said in refusal(group(what_if={"a": variant}))


def test_the_faults_of_all_variants_are_told_at_once():
    said = refusal(group(what_if={"a": {"set": {"horizn": 3}}, "b": {"set": {"economy.sed": 3}}}))
    assert len(said.splitlines()) == 2
