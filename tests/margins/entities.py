"""Studies of one entity outside Solvency II."""

from tests.studies import document, value


def fund(policies, **rules):
    return {"policies": policies, "mortality": 0, "crediting": {"legal_minimum": False}, **rules}


def study(framework, top=None, **entity):
    """In millions, on a flat 2%."""
    top = {"unit": 1000000, "horizon": 10, "economy": {"curve": 0.02, "scenarios": 0}, **(top or {})}
    return document(**top, entities={"it": {"framework": framework, **entity}})


def result_of(framework, top=None, **entity):
    options = {} if "stress_tests" in entity else {"only": "valuation"}
    return value(study(framework, top, **entity), backend="numpy", **options)


def margin_of(framework, top=None, **entity):
    return result_of(framework, top, **entity).entities["it"].margin


def lines(margin):
    return {line.key.removeprefix("margin."): line.value for line in margin.lines}


def warns(result, words):
    return any(words in warning for warning in result.warnings)


def bond(nominal, coupon, maturity, market_value=None, **line):
    terms = {"nominal": nominal, "coupon": coupon, "maturity": maturity, "government": True}
    return {"class": "bond", **terms, "book_value": nominal, "market_value": market_value or nominal, **line}


def equity(book_value, market_value):
    return {"class": "equity", "equity_type": 1, "book_value": book_value, "market_value": market_value}
