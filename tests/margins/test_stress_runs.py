"""Whatever the fund, the runs of its stress tests start from its books, and keep them in balance."""

import pytest
from hypothesis import given, settings
from pytest import approx

from escompte import codec
from escompte.margins.stress_runs import RUN, request_name, requests
from escompte.plan.store import Store
from escompte.plan.tasks import Input
from escompte.projection.engine import project
from gpu_kernels.choice import backend
from tests.projection.books import funds
from tests.studies import load

SETTINGS = {"tec": {1: -0.002, 10: 0.012, 30: 0.02}, "tme": 0.012, "premiums": [9000]}


@pytest.mark.slow
@settings(max_examples=10)
@given(funds(scenarios=0))
def test_the_books_balance_on_any_fund_as_a_worker_receives_it(written):
    written["horizon"] = 10
    written["entities"]["vie"] |= {"framework": "frps", "stress_tests": SETTINGS}
    study, store = load(written), Store()

    def pack(fund):
        return store.pack(study, fund, 0.0, True)

    opening = pack(study.entities["vie"].funds["general"])
    for name, request in requests(study, {("vie", "general"): opening}, pack).items():
        sent = codec.decode(Input, codec.encode(Input(request.fund, request.scenarios)))
        (values,) = project(
            backend("numpy"), sent.fund, sent.scenarios, [range(1)], [request.runs[RUN]], request.wanted
        )
        assert (sent.fund.provisions, sent.fund.units) == approx((opening.provisions, opening.units))
        if name == request_name("vie", "general", "base"):
            assert values.assets == approx(opening.assets.market_value.sum() + opening.units)
        assert values.imbalance < 1e-9 * (values.assets + opening.provisions)
