"""What must hold over any life of a group: random estimates, rates, experience and options, from first day to last."""

import numpy as np
import pytest
from pytest import approx

from tests.ifrs17.closings import assert_adds_up, at, close

FIRST = 2020
KINDS = [(model, held) for model in ("gmm", "vfa", "paa") for held in (False, True) if (model, held) != ("vfa", True)]


def flows(random, years, premium):
    """Some at broken times, and with claims that may or may not make the group onerous."""
    rows = [{"time": 0, "premiums": premium, "acquisition": random.uniform(0, 0.1) * premium}]
    for year in range(1, years + 1):
        outgo = dict(zip(("claims", "expenses", "investment_components"), random.uniform(0, 300, 3), strict=True))
        rows.append({"time": year - random.choice([0, 0.5]), "coverage_units": random.uniform(1, 3), **outgo})
        rows.append({"time": year - 1, "premiums": random.uniform(0, 200)})
    return rows


def curve(random):
    return [{"maturity": maturity, "rate": random.uniform(-0.01, 0.06)} for maturity in (1, 3, 10)]


def new_business(random, years):
    return {
        "cash_flows": flows(random, years, random.uniform(0, 600 * years)),
        "risk_adjustment": random.uniform(0, 50),
    }


def life(random, model, held):
    """The group's section in each year. Claims are all paid two years after its coverage ends."""
    covered, options = int(random.integers(1, 5)), {"model": model, "oci": bool(random.integers(2))}
    options["coverage_units"] = {"discounted": bool(random.integers(2))}
    if model == "paa":
        names = ("financing", "expense_acquisition", "discount_claims")
        options["premium_allocation"] = {name: bool(random.integers(2)) for name in names}
    if model == "vfa":
        options["risk_mitigation"] = bool(random.integers(2))
    if held:
        options["reinsurance"] = {"covers": "issued", "share": 0.4, "default_rate": random.uniform(0, 0.03)}
    gains = random.normal(0, 60, covered + 2)
    for age, unrealised in enumerate(gains - gains.mean(), start=1):
        left, group = covered - age, {**options, "discount_rate": curve(random)}
        names = ("premiums", "acquisition", "claims", "expenses", "investment_components") if left >= 0 else ()
        group["actual"] = actual = {name: random.uniform(0, 400) for name in (*names, "past_claims")}
        if model == "vfa":
            actual["underlying_return"] = random.normal(40, 100)
            actual |= {"underlying_income": actual["underlying_return"] - unrealised} if options["oci"] else {}
            actual |= {"hedged_change": random.normal(0, 30)} if options["risk_mitigation"] else {}
        if left > 0:
            group |= {"cash_flows": flows(random, left, 0), "given": {"risk_adjustment": random.uniform(0, 60)}}
        else:
            group["ended"] = True
        if left > -2:
            group["incurred_claims"] = [
                {"time": random.uniform(0, 3), "claims": random.uniform(0, 99), "year": year, "risk_adjustment": 3}
                for year in range(FIRST + 1, FIRST + min(age, covered) + 1)
            ]
        if age == 1:
            group |= {"cohort": FIRST + 1, "locked_in_rate": curve(random)}
            group["acquisition"] = {"prepaid": 30, "allocated": 20, "recoverable": random.uniform(0, 20)}
            group |= {"new_business": new_business(random, covered)} if random.integers(4) else {}
        elif age == 2:
            group["acquisition"] = {"allocated": 10}
        yield group


def lived(seed, model, held):
    random = np.random.default_rng([seed, KINDS.index((model, held))])
    own = list(life(random, model, held))
    other = list(life(random, "gmm", False)) if held else own
    results = [close(at(FIRST, blank={"model": "gmm", "ended": True}))]
    for age in range(max(len(own), len(other))):
        groups = {"issued": other, "held": own} if held else {"issued": own}
        studied = {name: sections[age] for name, sections in groups.items() if age < len(sections)}
        if held and "issued" not in studied:
            studied["issued"] = {"model": "gmm", "ended": True, "actual": {}}
        results.append(close(at(FIRST + 1 + age, **studied), results[-1]))
    return own, [result.ifrs17["held" if held else "issued"] for result in results[1 : len(own) + 1]]


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 6))])
@pytest.mark.parametrize(("model", "held"), KINDS)
def test_a_whole_life_adds_up(seed, model, held):
    sections, years = lived(seed, model, held)
    opening = 0.0
    for group in years:
        year = group.roll_forward
        for table in filter(None, (year.by_coverage, year.by_component)):
            for _, column in table:
                assert_adds_up(column)
            assert sum(column.opening for _, column in table) == approx(opening, abs=1e-6)
            assert sum(column.closing for _, column in table) == approx(group.liability, abs=1e-6)
        if year.csm:
            assert_adds_up(year.csm)
            assert sum(column.estimates for _, column in year.by_component) == approx(0, abs=1e-6)
        assert group.loss_component >= 0 and (held or (group.csm >= 0 and min(group.csm, group.loss_component) == 0))
        opening = group.liability
    assert (group.csm, group.loss_component, group.liability, group.acquisition.asset) == approx((0,) * 4, abs=1e-6)

    cash = -30.0
    for actual in (section["actual"] for section in sections):
        paid = ("acquisition", "claims", "past_claims", "expenses", "investment_components")
        cash += actual.get("premiums", 0) - sum(actual.get(name, 0) for name in paid)
        cash += actual.get("underlying_return", 0)
    incomes = [group.roll_forward.income for group in years]
    assert sum(income.profit for income in incomes) == approx(-cash if held else cash, abs=1e-6)
    assert sum(income.oci for income in incomes) == approx(0, abs=1e-6)
    assert any(abs(income.oci) > 1e-3 for income in incomes) <= sections[0]["oci"]


@pytest.mark.parametrize("model", ["gmm", "vfa", "paa"])
@pytest.mark.parametrize("premium", [300, 3000])
def test_a_year_that_goes_as_expected_follows_the_projection(model, premium):
    rows = [{**row, "time": float(np.ceil(row["time"]))} for row in flows(np.random.default_rng(5), 4, premium)]
    common = {"model": model, "discount_rate": 0.03}
    common |= {"premium_allocation": {"financing": True}} if model == "paa" else {}
    first = close(at(FIRST, group={**common, "cash_flows": rows, "given": {"risk_adjustment": 40}}))
    before = first.ifrs17["group"]
    expected = {name: amounts[0] for name, amounts in before.projection}
    actual = {
        name: expected[name] for name in ("premiums", "acquisition", "claims", "expenses", "investment_components")
    }
    if model == "vfa":  # The items earn the discount rate, on all but the risk adjustment, which does not unwind.
        invested = before.pv_cash_flows + before.csm + actual["premiums"] - actual["acquisition"]
        actual["underlying_return"] = 0.03 * invested
    later = [{**row, "time": row["time"] - 1} for row in rows if row["time"] > ("premiums" not in row)]
    group = {**common, "cash_flows": later, "actual": actual, "given": {"risk_adjustment": expected["risk_adjustment"]}}
    after = close(at(FIRST + 1, group=group), first).ifrs17["group"]
    assert (before.loss_component > 0) == (premium == 300)
    for name in ("pv_cash_flows", "csm", "loss_component"):
        assert getattr(after, name) == approx(expected[name], abs=1e-6), name
