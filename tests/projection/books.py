"""Random funds and economies, for property tests."""

from hypothesis import strategies as st

from tests.studies import CARE, CONTINUATION, one_fund

AMOUNTS = ("euro", "units", "premium", "top_up", "death_floor", "maturity_floor", "annuity", "sum_assured")


def between(low, high):
    return st.integers(0, 1000).map(lambda step: low + (high - low) * step / 1000)


def often_zero(high):
    return st.one_of(st.just(0.0), between(0, high))


def maybe(strategy):
    return st.one_of(st.none(), strategy)


def one_of(*values):
    return st.sampled_from(values)


def record(**fields):
    return st.fixed_dictionaries({k: v if isinstance(v, st.SearchStrategy) else st.just(v) for k, v in fields.items()})


LIFE = {"count": st.integers(1, 20), "sex": one_of("M", "F")}
CREDITED = {
    "guaranteed_rate": one_of(0, 0.01, 0.035),
    "profit_share": one_of(0, 0.85, 1),
    "euro_fee": one_of(0, 0.007),
    "crediting": one_of(None, "contractual", "reserve", "reserve_and_margin"),
}
SAVINGS = {
    **LIFE,
    **CREDITED,
    "age": st.integers(20, 100),
    "seniority": st.integers(0, 12),
    "euro": between(1000, 100_000),
    "units": often_zero(50_000),
    "unit_fee": one_of(0, 0.009),
    "premium": often_zero(5000),
    "top_up": often_zero(2000),
    "premium_years": st.integers(0, 12),
    "premium_load": often_zero(0.04),
    "unit_share": often_zero(1),
    "term": maybe(st.integers(1, 15)),
}
PENSION = {"reversion": one_of(0, 0.6), "spouse_age": st.integers(50, 80), "frequency": one_of(1, 12)}
FLOORS = {"death_floor": often_zero(150_000), "maturity_floor": between(1000, 100_000), "term": st.integers(1, 15)}
ANNUITY = {**LIFE, "annuity": between(500, 9000), "revaluation": one_of(None, "inflation", 0.01)}
DEATH = {**LIFE, "age": st.integers(30, 60), "sum_assured": between(1e4, 2e5), "premium": often_zero(900)}

savings = record(**SAVINGS)
any_product = st.one_of(
    savings,
    record(**SAVINGS | FLOORS),
    record(**SAVINGS | FLOORS | {"euro": 0, "premium": 0, "top_up": 0, "units": between(1000, 90_000)}),
    record(
        **SAVINGS | PENSION | {"age": st.integers(45, 64), "term": st.integers(1, 15), "conversion": between(0.1, 1)}
    ),
    record(
        product="annuity", age=st.integers(60, 95), term=maybe(st.integers(1, 20)), **ANNUITY, **CREDITED, **PENSION
    ),
    record(
        product="deferred_annuity",
        age=st.integers(45, 64),
        term=st.integers(3, 15),
        premium=often_zero(900),
        premium_years=st.integers(0, 3),
        premium_load=often_zero(0.04),
        **ANNUITY | CREDITED | PENSION,
    ),
    record(product="term", term=st.integers(1, 25), euro=often_zero(500), guaranteed_rate=one_of(0, 0.01), **DEATH),
    record(product="borrower", term=st.integers(1, 25), loan_rate=often_zero(0.05), **DEATH),
    record(product=one_of("disability", "incapacity"), age=st.integers(51, 53), seniority=1, **ANNUITY),
    record(product="care", age=st.integers(60, 85), premium=often_zero(400), euro=often_zero(900), **ANNUITY),
)

values = {"market_value": between(5000, 120_000), "book_value": between(5000, 120_000)}
assets = st.one_of(
    record(
        **{"class": one_of("bond", "floater", "linker")},
        nominal=between(5000, 100_000),
        coupon=often_zero(0.06),
        maturity=between(0.2, 30),
        **values,
    ),
    record(**{"class": one_of("equity", "property")}, **values),
    record(**{"class": "cash"}, market_value=between(0, 50_000)),
)

crediting = record(
    policy=one_of("contractual", "reserve", "reserve_and_margin"),
    legal_minimum=st.booleans(),
    target=st.one_of(st.none(), between(0, 0.05), record(one_year=0.2, ten_year=0.3, last_rate=0.5)),
    last_rate=0.02,
    gains_limit=often_zero(1),
    ppb_years=one_of(8, 15),
    guarantee=one_of("net", "gross"),
    ppb_income_share=often_zero(1),
    under_shock=one_of("usual", "minimum"),
)

options = record(
    switches=maybe(record(to_units=often_zero(0.1), to_euro=often_zero(0.1), sensitivity=often_zero(1))),
    unit_lapses=maybe(record(alpha=-0.3, beta=-0.05, gamma=0.05, delta=0.3, min=-0.02, max=0.2)),
    top_ups=record(within_boundary=st.booleans(), free_rate=often_zero(0.05), free_load=0.02, free_years=5),
    exits=one_of("year_end", "mid_year"),
)


@st.composite
def funds(draw, scenarios=8, rows=any_product):
    economy = {
        "scenarios": scenarios,
        "seed": draw(st.integers(0, 99)),
        "curve": [{"maturity": m, "rate": draw(between(-0.01, 0.05))} for m in (1, 60)],
        "inflation": draw(often_zero(0.04)),
        "rates": {"mean_reversion": draw(often_zero(0.2)), "volatility": draw(between(0, 0.015))},
        "equity": {"volatility": draw(between(0, 0.35)), "dividend_yield": draw(often_zero(0.04))},
        "property": {"volatility": draw(between(0, 0.2)), "rent_yield": draw(often_zero(0.05))},
    }
    expenses = record(per_policy=often_zero(60), on_savings=often_zero(0.005), on_assets=often_zero(0.002))
    return one_fund(
        draw(st.lists(rows, min_size=1, max_size=5)),
        horizon=draw(st.integers(1, 20)),
        economy=economy,
        assets=draw(st.lists(assets, min_size=1, max_size=5)),
        mortality={"M": "TH00-02", "F": "TF00-02"},
        annuity_mortality=draw(maybe(st.just("TGF05"))),
        lapses=[{"seniority": 0, "rate": draw(often_zero(0.2))}, {"seniority": 8, "rate": draw(often_zero(0.6))}],
        transfers=draw(maybe(between(0, 0.1))),
        continuation=CONTINUATION,
        care=CARE,
        dynamic_lapses=draw(one_of("none", "acpr_min", "acpr_mid", "acpr_max")),
        social_charges=draw(one_of(0, 0.172)),
        expenses=draw(expenses),
        crediting=draw(crediting),
        ppb=draw(st.dictionaries(st.integers(1, 8), between(0, 5000), max_size=3)),
        capitalisation_reserve=draw(often_zero(5000)),
        liquidity_reserve=draw(maybe(often_zero(3000))),
        revaluation_fund=draw(maybe(record(amount=between(0, 3000), rate=0.02, income_share=often_zero(1)))),
        reinvestment=draw(one_of({10: 1}, {3: 0.4, 20: 0.6})),
        target_mix=draw(one_of([], [{"year": 3, "bond": 0.7, "equity": 0.2, "cash": 0.1}])),
        unit_mix=draw(one_of({"equity": 1}, {"equity": 0.4, "bond": 0.3, "property": 0.2, "cash": 0.1})),
        **draw(st.one_of(st.just({}), options)),
    )


def the_fund(study):
    return study["entities"]["vie"]["funds"]["general"]


def size(study):
    """The order of the amounts at stake."""
    rows = the_fund(study)["policies"] + the_fund(study)["assets"]
    return 1e5 + sum(row.get(key) or 0 for row in rows for key in (*AMOUNTS, "market_value"))


def figures(result):
    """Without the workings: a figure that is zero has none, and one that is a rounding error has."""
    return {key: branch for key, branch in result.to_dict().items() if key not in ("run", "workings")}
