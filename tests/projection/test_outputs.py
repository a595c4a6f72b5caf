import numpy as np
from pytest import approx

from tests.studies import VOLATILE, fund_of, one_fund, value

SAVER = {"euro": 1000, "guaranteed_rate": 0.015, "profit_share": 0.9}
ANNUITY = {"product": "annuity", "age": 70, "annuity": 50}
RANDOM = {**VOLATILE, "scenarios": 64}


def test_each_product_and_group_has_the_value_that_it_would_have_alone():
    rows = [
        {"euro": 1000, "guaranteed_rate": 0.03, "premium": 40, "premium_years": 3},
        {"units": 300, "death_floor": 500},
        ANNUITY,
    ]
    rules = {"mortality": 0.05, "lapses": 0.1, "expenses": {"per_policy": 3, "on_savings": 0.002}, "economy": RANDOM}
    alone = [fund_of(one_fund([row], **rules)).best_estimate for row in rows]
    fund = fund_of(one_fund(rows, top={"outputs": {"by_group": True}}, **rules))
    assert fund.by_product == approx({"savings": alone[0] + alone[1], "annuity": alone[2]})
    by_terms = {(group.product, group.floor): group.best_estimate for group in fund.by_group}
    assert by_terms == approx({("savings", False): alone[0], ("savings", True): alone[1], ("annuity", False): alone[2]})


def test_the_accounts_add_up_and_roll_forward(small_group_result):
    fund = small_group_result.entities["vie"].funds["legacy"]
    a, flows = ({name: np.array(line) for name, line in part} for part in (fund.accounts, fund.flows))
    assert a["profit"] == approx(a["financial_income"] - a["profit_sharing"] + a["technical_margin"] - a["expenses"])
    surplus = a["book_assets"] - a["provisions"] - a["ppb"] - a["capitalisation_reserve"]
    assert surplus == approx(surplus[0], abs=1e-3) and a["expenses"] == approx(flows["expenses"])


def test_scenario_values_percentiles_and_convergence_tell_one_story():
    fund = fund_of(one_fund([SAVER], lapses=0.1, economy=RANDOM, top={"outputs": {"by_scenario": True}}))
    values, fan = np.array(fund.by_scenario.best_estimate), fund.percentiles.credited_rate
    assert len(values) == 64 and values.mean() == approx(fund.best_estimate)
    assert [(step.scenarios, step.best_estimate) for step in fund.convergence] == [
        (n, approx(values[:n].mean())) for n in (16, 32, 64)
    ]
    assert fan.p5[0] == approx(0.018) == fan.p95[0]
    assert fan.p5[9] == approx(0.015) and fan.p95[9] > fund.accounts.credited_rate[9] > 0.015


def test_the_deterministic_split_counts_dynamic_lapses_as_discretionary():
    def fund(split, policy, **rules):
        return fund_of(one_fund([policy], lapses=0.1, economy=RANDOM, guaranteed_split=split, **rules))

    unshared = {**SAVER, "profit_share": 0}
    usual, guidance = (fund(split, unshared, dynamic_lapses="acpr_max") for split in ("by_scenario", "deterministic"))
    assert usual.discretionary == 0 and guidance.best_estimate == usual.best_estimate
    assert guidance.guaranteed == approx(fund_of(one_fund([unshared], lapses=0.1)).best_estimate)
    assert guidance.discretionary > 1
    floored = fund("deterministic", {"units": 100, "maturity_floor": 100, "term": 5})
    assert floored.guarantee_cost > 1 and floored.discretionary == approx(0, abs=1e-9)


def test_the_deterministic_split_also_sets_the_gross_losses():
    study = one_fund([{**SAVER, "term": 1}], economy=RANDOM, guaranteed_split="deterministic")
    assert value(study).entities["vie"].scr.gross.market.interest_down == approx(1015 / 1.005 - 1015 / 1.02)
