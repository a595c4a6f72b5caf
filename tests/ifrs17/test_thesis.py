"""Chapter 7 of B. Cali, La transition à la norme IFRS 17, for its two products. Its figures are rounded to the euro."""

from dataclasses import dataclass

import pytest
from pytest import approx

from tests.ifrs17.closings import at, close


@dataclass(frozen=True)
class Product:
    solvency: tuple  # best estimate, PVFP and the present value of cash flows
    statutory: tuple  # savings, PPB, capitalisation reserve and the market value of own assets
    past_margins: float
    past_units: float
    future_units: float

    def group(self, **transition):
        """The thesis prints the sum of past margins, and charts the units: only their sums matter."""
        *ifrs4, own_assets = self.statutory
        given = dict(zip(("best_estimate", "pvfp", "pv_cash_flows"), self.solvency, strict=True))
        ifrs4 = dict(zip(("savings", "ppb", "capitalisation_reserve"), ifrs4, strict=True), profit_share=0.9)
        year = {"margin": self.past_margins / 8, "coverage_units": self.past_units / 8}
        return {
            "risk_adjustment": {"method": "half_risk_margin", "risk_margin": "one_percent"},
            "given": {
                **given,
                "future_coverage_units": self.future_units,
                "transition": {"own_assets": own_assets, "reserve_at_horizon": 10_000, "ifrs4": ifrs4},
            },
            "transition": {
                "risk_adjustment_release": 0.037,
                "history": [{"year": number, **year} for number in range(2012, 2020)],
                **transition,
            },
        }


TRADITIONNEL = Product(
    (15_883_919, 301_448, 15_833_121), (14_210_177, 297_887, 24_588, 2_331_274), 633_382, 97_544_441, 246_350_394
)
# Its units are not printed, and its amortisation is at odds with the thesis's own formula. These are round figures.
DIGITAL = Product((6_068_221, 199_559, 6_055_896), (5_414_251, 119_135, 9_833, 902_785), 137_317, 2e7, 1e8)

PUBLISHED = {
    "risk_margin": (158_839, 60_682),  # figure 7.23
    "risk_adjustment": (79_420, 30_341),
    "transition.value_in_force": (272_827, 181_543),
    "transition.assets": (18_516_641, 7_170_566),  # 7.19 to 7.22
    "transition.ifrs4.deferred_profit_share": (1_487_444, 652_105),
    "transition.ifrs4.equity": (2_521_133, 985_075),
    "transition.modified.inception_risk_adjustment": (79_420 + 22_999, 30_341 + 8_786),  # 7.26
    "transition.modified.inception_csm": (883_209, 310_074),
    "transition.fair_value.obligations": (16_042_758, 6_128_903),  # 7.37 to 7.42
    "transition.fair_value.results": (142_609, 138_877),
    "transition.fair_value.value": (16_185_367, 6_267_780),
    "transition.fair_value.csm": (272_827, 181_543),
    "transition.fair_value.equity_impact": (-189_859, -82_289),
    "transition.fair_value.equity": (2_331_274, 902_785),
    "transition.proxy.csm": (142_609, 138_877),  # annex C, with the value in force of 7.17 and 7.18
}


@pytest.fixture(scope="module")
def result():
    return close(at(2019, traditionnel=TRADITIONNEL.group(), digital=DIGITAL.group()))


def digital(**transition):
    return close(at(2019, digital=DIGITAL.group(**transition))).ifrs17["digital"]


@pytest.mark.parametrize("key", PUBLISHED)
def test_both_products_give_the_published_figure(result, key):
    found = [result.workings[f"ifrs17.{name}.{key}"].value for name in ("traditionnel", "digital")]
    assert found == approx(PUBLISHED[key], abs=2)


def test_the_modified_approach_keeps_the_share_of_future_units(result):
    old, new = result.ifrs17["traditionnel"], result.ifrs17["digital"]
    assert (old.transition.approach, old.csm) == ("modified", approx(632_689, abs=2))
    assert old.transition.modified.equity_impact == approx(-549_721, abs=3)
    assert old.transition.modified.equity == approx(2_521_133 - 549_721, abs=3)
    assert new.csm == approx(310_074 * 5 / 6, abs=2)


def test_digitals_effect_on_equity_follows_from_its_published_csm():
    group = DIGITAL.group()
    group["given"]["transition"]["modified"] = {"csm": 259_541}
    result = close(at(2019, traditionnel=TRADITIONNEL.group(), digital=group))
    assert result.ifrs17["digital"].transition.modified.equity_impact == approx(-160_287, abs=2)
    assert result.ifrs17_totals.total.csm == approx(892_230, abs=2)


@pytest.mark.parametrize(
    ("choices", "csm"),
    [
        ({"negotiation": "-30%"}, 181_543 - 0.3 * 138_877),
        ({"negotiation": "risk_margin_less_adjustment"}, 181_543 + 30_341),
        ({"capitalisation_reserve": "own_funds"}, 181_543 - 10_000),
        ({"route": "obligations"}, 6_128_903 - 6_055_896 - 30_341),
    ],
)
def test_choices_move_the_fair_value(choices, csm):
    assert digital(approach="fair_value", **choices).csm == approx(csm, abs=2)


def test_a_short_history_drops_margins_units_and_release():
    whole = 181_543 + 137_317 * 2 / 8 - 0.037 * 30_341
    assert digital(history_years=2).csm == approx(whole * 100 / 105, abs=2)


def test_a_pool_adds_figures_and_histories_before_it_amortises():
    result = close(at(2019, a=TRADITIONNEL.group(pool="savings"), b=DIGITAL.group(pool="savings")))
    assert list(result.ifrs17) == ["savings"]
    found = result.ifrs17["savings"].transition
    assert (found.value_in_force, found.modified.inception_csm) == approx((454_370, 1_193_283), abs=3)
    assert (found.ifrs4.equity, found.fair_value.equity_impact) == approx((3_506_208, -272_149), abs=3)
    assert found.modified.csm == approx(1_193_283 * 346_350_394 / 463_894_835, abs=3)


def test_a_negative_modified_csm_is_a_shortfall_and_no_loss():
    group = digital(history=[{"year": 2019, "margin": -200_000, "coverage_units": 1}])
    assert (group.csm, group.loss_component) == (0, 0)
    assert group.transition.modified.shortfall == approx(200_000 - 181_543, abs=1)


def test_margins_may_come_in_parts_and_serve_as_units():
    year = {"year": 2019, "technical_result": 900, "financial_margin": 400, "commissions": 200, "overheads": 1000}
    group = {**DIGITAL.group(history=[year]), "coverage_units": {"by": "financial_margins"}}
    found = close({**at(2019, digital=group), "ifrs17_basis": {"attributable_expenses": 0.97}}).ifrs17["digital"]
    assert (found.transition.modified.past_margins, found.transition.modified.past_coverage_units) == approx((130, 400))
