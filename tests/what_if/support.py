"""A small group, and ways to run what is asked of it."""

from copy import deepcopy

import pytest

import escompte
from escompte.what_if.ageing.study import YearEnd, a_year_on
from escompte.what_if.transfers import outcome
from tests.studies import VOLATILE, document


def portfolio(size):
    bond = {"class": "bond", "nominal": 0.8 * size, "coupon": 0.03, "maturity": 7, "rating": "A"}
    return [
        {**bond, "market_value": 0.84 * size, "book_value": 0.8 * size},
        {"class": "equity", "equity_type": 1, "market_value": 0.15 * size, "book_value": 0.12 * size},
        {"class": "property", "market_value": 0.08 * size},
    ]


def fund(rows, size):
    rules = {"mortality": 0.01, "lapses": 0.05, "expenses": {"per_policy": 0.2}, "capitalisation_reserve": 0.01 * size}
    return {"policies": rows, "assets": portfolio(size), "ppb": {3: 0.02 * size}, **rules}


SAVERS = {"count": 10, "age": 50, "profit_share": 0.85, "euro_fee": 0.007, "unit_fee": 0.008}
_GROUP = document(
    horizon=8,
    economy={"curve": 0.025, "scenarios": 0, **VOLATILE},
    entities={
        "vie": {
            "tax_rate": 0.25,
            "assets": portfolio(250),
            "past_year": {"euro_premiums": 60, "unit_expenses": 1},
            "surplus_funds": {"method": "full"},
            "funds": {
                "general": fund(
                    [
                        {**SAVERS, "euro": 700, "units": 200, "segment": "retail"},
                        {**SAVERS, "euro": 300, "guaranteed_rate": 0.03, "age": 60, "segment": "pension"},
                    ],
                    1030,
                )
            },
        },
        "fille": {"assets": portfolio(40), "funds": {"general": fund([{**SAVERS, "euro": 400}], 412)}},
    },
    group={"parent": "vie", "holdings": [{"holder": "vie", "entity": "fille"}]},
)


def group(**keys):
    return deepcopy(_GROUP) | keys


def with_frps(**keys):
    study = group(**keys)
    study["entities"]["frps"] = {"framework": "frps", "capital": 30, "assets": [{"class": "cash", "market_value": 30}]}
    study["group"]["holdings"].append({"holder": "vie", "entity": "frps", "market_value": 30})
    return study


LINE = {"line": "biens_particuliers", "premiums": 200, "claims": {"flows": [60, 40]}}


def cash_group(outlook=None, **links):
    """At a flat 4%, `a` holds 1000 in cash and all of `b`, which holds 500."""
    entities = {name: {"assets": [{"class": "cash", "market_value": size}]} for name, size in (("a", 1000), ("b", 500))}
    top = {"outlook": outlook} if outlook else {}
    structure = {"parent": "a", "holdings": [{"holder": "a", "entity": "b"}], **links}
    return document(economy={"curve": 0.04}, entities=entities, group=structure, **top)


def asking(*transfers):
    return {"what_if": {"a": {"transfers": list(transfers)}}}


def before_and_after(written):
    study = load(written)
    return study, outcome(study.questions.variants["a"], study.questions.document)


def aged(written, years=1):
    """The study, and each of its next year ends on the first path that it names, or else on the central one."""
    study = load({"outlook": {"years": years}} | written)
    outlook, ends = study.questions.outlook, [YearEnd(study.questions.outlook.start.study)]
    path = list(outlook.paths)[-1]
    for event, closing in zip(outlook.paths[path], outlook.closings[path], strict=True):
        ends.append(a_year_on(ends[-1], outlook, event, closing))
    return ends


def load(study):
    return escompte.make_study(study)


def run(study, **options):
    return escompte.run(load(study), backend="numpy", **options)


def refusal(study):
    with pytest.raises(escompte.StudyError) as refused:
        load(study)
    return "\n".join(map(str, refused.value.faults))


def tree(valuation):
    """All of a valuation but the facts of its run, and the questions that it answers."""
    return valuation.model_dump(mode="json", exclude={"run", "what_if", "decisions"})
