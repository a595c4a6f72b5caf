"""Entities that need no projection, and random ones that hold a little of everything."""

from hypothesis import strategies as st

from tests.studies import document, value

SAVER = {"euro": 1000, "guaranteed_rate": -0.05, "euro_fee": 0.05, "term": 2}


def alone(economy=None, top=None, **entity):
    study = document(economy={"curve": 0, "scenarios": 0, **(economy or {})}, entities={"a": entity}, **(top or {}))
    return value(study).entities["a"]


def line(kind, amount, **columns):
    return {"class": kind, "market_value": amount, **columns}


def bond(amount, duration, rating=None, **columns):
    return line("bond", amount, nominal=amount, maturity=duration, duration=duration, rating=rating, **columns)


def amounts(most):
    return st.integers(1, 100).map(lambda percent: percent * most / 100)


@st.composite
def insurers(draw):
    """In millions of euros: a fund, non-life lines, treaties, debts, and assets of every kind."""
    rating = st.sampled_from(["AA", "A", "BBB", "BB", None])
    ppb, savings = draw(amounts(40)), draw(amounts(400)) + 600
    held = [
        bond(0.7 * savings + ppb, draw(st.integers(2, 12)), draw(rating), issuer="Issuer", coupon=0.03),
        line("equity", 0.2 * savings, book_value=0.15 * savings, equity_type=1, currency="USD"),
        line("cash", 0.15 * savings + draw(amounts(30)), issuer="Bank", rating=draw(rating)),
    ]
    guarantee = draw(st.sampled_from([0, 0.01, 0.035]))
    fund = {
        "policies": [
            {"age": 60, "euro": savings, "units": 200, "profit_share": 0.9, "euro_fee": 0.008, "term": 6}
            | {"guaranteed_rate": guarantee, "unit_fee": 0.01}
        ],
        "assets": held,
        "mortality": 0.01,
        "lapses": 0.05,
        "expenses": {"on_savings": 0.002},
        "ppb": {4: ppb},
        "ring_fenced": draw(st.booleans()),
    }
    home = {"line": "fire", "premiums": draw(amounts(80)), "claims": {"flows": [draw(amounts(30)), 5]}}
    return {
        "tax_rate": draw(st.sampled_from([0, 0.25])),
        "assets": [line("property", 100 + draw(amounts(300)), book_value=90), bond(60, 7, draw(rating))],
        "funds": {"general": fund},
        "non_life": {"home": home} if draw(st.booleans()) else {},
        "catastrophe": {"natural": {"storm": draw(amounts(20))}},
        "reinsurance": [{"reinsurer": "Re", "fund": "general", "share": 0.2}] * draw(st.integers(0, 1)),
        "counterparties": [{"type": "receivable", "amount": draw(amounts(20))}],
        "subordinated": [{"amount": draw(amounts(90)), "tier": t} for t in ("tier1_restricted", "tier2", "tier3")][
            draw(st.integers(0, 3)) :
        ],
        "ancillary": [{"amount": draw(amounts(20))}] * draw(st.integers(0, 1)),
        "dividends": draw(amounts(5)),
        "deferred_tax": {"future_profits": [draw(amounts(30))], "future_profits_after_shock": [draw(amounts(30))]},
        "surplus_funds": draw(st.sampled_from([None, {"method": "flat_rate"}])),
        "risk_margin": {"method": draw(st.sampled_from(["by_risk", "proportional", "duration"]))},
    }


def study_of(entities, **keys):
    economy = {"curve": 0.025, "scenarios": 0, "extrapolation": {"ufr": 0.033}, "volatility_adjustment": 0.002}
    return document(unit=1_000_000, horizon=6, economy=economy, entities=entities, **keys)
