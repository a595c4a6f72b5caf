import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import escompte
from gpu_kernels import deferred
from gpu_kernels.absent import ABSENT
from gpu_kernels.choice import backend
from tests.studies import without_run

CLASSES, LANES = 13, 600  # the last stretch of lanes is part filled
VERBS = (
    np.add,
    np.subtract,
    np.multiply,
    np.minimum,
    np.maximum,
    lambda a, b: a / (1 + b * b),
    lambda a, b: 2 - a + -b,
)


@settings(max_examples=150)
@given(st.lists(st.tuples(st.sampled_from(VERBS), st.integers(0, 99), st.integers(0, 99)), min_size=1, max_size=25))
def test_any_formula_gives_the_bits_of_numpy(steps):
    random = np.random.default_rng(1)
    column, plane, row = (random.uniform(-1, 1, shape) for shape in ((CLASSES, 1), (CLASSES, LANES), LANES))
    plain = [column, plane, row, row[::-1], plane * 2, column * 2, 0.5]
    waiting = [deferred.deferred(column, LANES), deferred.deferred(plane, LANES), *plain[2:]]
    for verb, left, right in steps:
        for values in (plain, waiting):
            values.append(verb(values[-1 - left % len(values)], values[right % len(values)]))
    pairs = [
        (a, np.broadcast_to(b, a.shape)) for a, b in zip(waiting, plain, strict=True) if type(a) is deferred.Deferred
    ]
    assert all(np.array_equal(found.total(), sum(wanted)) for found, wanted in pairs)
    deferred.compute([*waiting, *(found + 0.0 for found, _ in pairs), *(found + 0.0 for found, _ in pairs)])
    assert all(np.array_equal(found, wanted) for found, wanted in pairs)


def test_what_is_not_arithmetic_sees_an_ordinary_array():
    rates = backend("cpu").xp.by_class(np.arange(CLASSES), LANES) * np.ones(LANES)
    assert type(rates) is deferred.Deferred and rates + ABSENT is rates and rates * ABSENT is ABSENT
    assert (rates > 10).sum() == 2 * LANES and rates[[3, 1]][:, 5].tolist() == [3, 1] and np.exp(rates)[0, 0] == 1


def test_a_value_that_is_not_a_number_is_not_hidden_by_its_bounds():
    xp = backend("cpu").xp
    assert np.isnan(xp.total(xp.clip(xp.by_class(np.full(CLASSES, np.nan), LANES), 0, 1))).all()


def test_a_formula_that_is_built_on_every_year_stays_small():
    one = balance = backend("cpu").xp.by_class(np.ones(CLASSES), LANES)
    for _ in range(500):
        balance = balance + one
    assert len(balance.leaves) < 100 and balance[0, 0] == 501


def test_deferring_changes_no_bit_of_a_valuation(short_group, monkeypatch):
    results = []
    for fewest in (0, np.inf):
        monkeypatch.setattr(deferred, "FEWEST_VALUES", fewest)
        results.append(without_run(escompte.run(short_group, scenarios=8, backend="cpu")))
    assert results[0] == results[1]
