"""Random funds and economies, for property tests."""

from hypothesis import strategies as st

from tests.studies import one_fund


def between(low, high):
    return st.integers(0, 1000).map(lambda step: low + (high - low) * step / 1000)


def often_zero(high):
    return st.one_of(st.just(0.0), between(0, high))


savings = st.fixed_dictionaries(
    {
        "count": st.integers(1, 20),
        "age": st.integers(20, 100),
        "sex": st.sampled_from("MF"),
        "seniority": st.integers(0, 12),
        "euro": between(1000, 100_000),
        "units": often_zero(50_000),
        "guaranteed_rate": st.sampled_from([0, 0.01, 0.035]),
        "profit_share": st.sampled_from([0, 0.85, 1]),
        "euro_fee": st.sampled_from([0, 0.007]),
        "unit_fee": st.sampled_from([0, 0.009]),
        "premium": often_zero(5000),
        "premium_years": st.integers(0, 12),
        "premium_load": often_zero(0.04),
        "unit_share": often_zero(1),
        "term": st.one_of(st.none(), st.integers(1, 15)),
    }
)

values = {"market_value": between(5000, 120_000), "book_value": between(5000, 120_000)}
assets = st.one_of(
    st.fixed_dictionaries(
        {
            "class": st.just("bond"),
            "nominal": between(5000, 100_000),
            "coupon": often_zero(0.06),
            "maturity": between(0.2, 30),
            **values,
        }
    ),
    st.fixed_dictionaries({"class": st.sampled_from(["equity", "property"]), **values}),
    st.fixed_dictionaries({"class": st.just("cash"), "market_value": between(0, 50_000)}),
)

crediting = st.fixed_dictionaries(
    {
        "policy": st.sampled_from(["contractual", "reserve"]),
        "legal_minimum": st.booleans(),
        "target": st.one_of(st.none(), between(0, 0.05)),
        "gains_limit": often_zero(1),
    }
)


@st.composite
def funds(draw, scenarios=8):
    economy = {
        "scenarios": scenarios,
        "seed": draw(st.integers(0, 99)),
        "curve": [{"maturity": m, "rate": draw(between(-0.01, 0.05))} for m in (1, 60)],
        "inflation": draw(often_zero(0.04)),
        "rates": {"mean_reversion": draw(often_zero(0.2)), "volatility": draw(between(0, 0.015))},
        "equity": {"volatility": draw(between(0, 0.35)), "dividend_yield": draw(often_zero(0.04))},
        "property": {"volatility": draw(between(0, 0.2)), "rent_yield": draw(often_zero(0.05))},
    }
    return one_fund(
        draw(st.lists(savings, min_size=1, max_size=5)),
        horizon=draw(st.integers(1, 20)),
        economy=economy,
        assets=draw(st.lists(assets, min_size=1, max_size=5)),
        mortality={"M": "TH00-02", "F": "TF00-02"},
        lapses=[{"seniority": 0, "rate": draw(often_zero(0.2))}, {"seniority": 8, "rate": draw(often_zero(0.6))}],
        dynamic_lapses=draw(st.sampled_from(["none", "acpr_min", "acpr_mid", "acpr_max"])),
        expenses={"per_policy": draw(often_zero(60)), "on_savings": draw(often_zero(0.005))},
        crediting=draw(crediting),
        ppb=draw(st.dictionaries(st.integers(1, 8), between(0, 5000), max_size=3)),
        capitalisation_reserve=draw(often_zero(5000)),
        unit_mix=draw(st.sampled_from([{"equity": 1}, {"equity": 0.4, "bond": 0.3, "property": 0.2, "cash": 0.1}])),
    )
