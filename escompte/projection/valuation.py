"""From the values of a fund's runs to its figures."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from escompte import figures
from escompte.arrays import Floats
from escompte.book.book import Book
from escompte.economy.sampling import standard_error
from escompte.projection.inputs import PackedFund
from escompte.projection.runs import Detail, Flow, RunValues
from escompte.sheet import GIVEN, Sheet
from escompte.study import schema
from escompte.study.model import Fund, Product
from escompte.terms import Term, named

_FEWEST_FOR_CONVERGENCE = 16


@dataclass(frozen=True)
class FundRuns:
    base: RunValues
    central: RunValues  # the certainty equivalent; `base` itself if there are no scenarios
    shocked: Mapping[str, RunValues] | None  # by the key of the charge; a shock that changes nothing is absent
    future_premium_profit: float = 0.0

    @property
    def detail(self) -> Detail:
        assert self.base.detail
        return self.base.detail


@dataclass(frozen=True)
class ValuedFund:
    """All that the rules know of a fund."""

    fund: Fund
    packed: PackedFund
    runs: FundRuns
    figures: figures.FundFigures
    sheet: Sheet  # the workings of its main figures


def value_fund(
    key: str,
    fund: Fund,
    packed: PackedFund,
    runs: FundRuns,
    surplus_funds: float,
    outputs: schema.Outputs,
    given: Mapping[str, float],
) -> ValuedFund:
    """`key` is that of its figures in the result."""
    base, detail, book = runs.base, runs.detail, packed.book
    sheet = _headline(Sheet(given, key), runs)
    assets = sheet.amount("assets")
    leak = assets - sheet.amount("best_estimate") - sheet.amount("pvfp")
    error, leak_error = (
        0.0 if base is runs.central else standard_error(values)
        for values in (base.best_estimate, base.best_estimate + base.pvfp)
    )
    found = figures.FundFigures(
        **sheet.tree(),
        policies=fund.policies.count.sum(),
        leakage=leak / assets if assets > 0 else None,
        standard_error=error,
        leakage_standard_error=leak_error / assets if assets > 0 and leak_error is not None else None,
        guarantee_cost=base.floor_cost,
        imbalance=base.imbalance,
        surplus_funds=figures.SurplusFunds(admissible=packed.admissible_ppb, value=surplus_funds),
        flows=_flows(detail.flows),
        guaranteed_flows=_flows(detail.flows - detail.discretionary_flows),
        accounts=figures.Accounts(**dict(zip(figures.Accounts.model_fields, detail.accounts.tolist(), strict=True))),
        percentiles=_percentiles(detail.paths),
        by_product={Product(code).name.lower(): detail.by_product[code] for code in np.unique(book.classes.product)},
        by_group=_groups(book, fund.policies.ifrs17_names, base.by_group) if outputs.by_group else None,
        by_scenario=_scenarios(base) if outputs.by_scenario else None,
        convergence=_convergence(base.best_estimate),
    )
    return ValuedFund(fund, packed, runs, found, sheet)


def _headline(sheet: Sheet, runs: FundRuns) -> Sheet:
    """The best estimate stays the sum of its two parts, whichever of the three are given."""
    base, count = runs.base, len(runs.base.best_estimate)
    source = "the base run, " + ("on the certainty equivalent" if base is runs.central else f"over {count:,} scenarios")

    def mean(name: str, values: Floats | float) -> Term:
        return named(f"deflated_{name}", float(np.mean(values)), source)

    def restated(key: str) -> Term:
        return named(f"change_in_{key}", sheet.gaps[key], GIVEN) if key in sheet.gaps else Term(0.0)

    net_outgo = mean("net_outgo", base.best_estimate)
    sheet.write("assets", named("market_values", base.assets, "the fund's assets and units"), "Article 10")
    discretionary = sheet.write("discretionary", mean("discretionary_benefits", base.discretionary), "Article 25")
    whole = net_outgo + restated("discretionary")
    if "best_estimate" in sheet.given:
        whole = named("best_estimate", sheet.given["best_estimate"], GIVEN)
    sheet.write("guaranteed", whole - discretionary, "Article 25")
    sheet.write("best_estimate", whole + restated("guaranteed"), "Directive, Article 77(2)")
    sheet.write("unit_linked", mean("net_outgo_on_units", runs.detail.unit_linked))
    sheet.write("pvfp", mean("profits", base.pvfp))
    certain = named("certainty_equivalent", runs.central.best_estimate.mean(), "the base run, on that one scenario")
    sheet.write("time_value", net_outgo - certain, "Article 32")
    return sheet


def _flows(flows: Floats) -> figures.Flows:
    return figures.Flows(**{flow.name.lower(): flows[flow].tolist() for flow in Flow})


def _percentiles(paths: Floats) -> figures.Percentiles:
    names = list(figures.Fan.model_fields)
    levels = np.percentile(paths, [float(name.removeprefix("p")) for name in names], axis=-1)
    fans = (figures.Fan(**dict(zip(names, levels[:, index].tolist(), strict=True))) for index in range(len(paths)))
    return figures.Percentiles(**dict(zip(figures.Percentiles.model_fields, fans, strict=True)))


def _groups(book: Book, ifrs17_names: tuple[str, ...], best_estimates: Floats) -> list[figures.HomogeneousGroup]:
    slices = book.slices
    first = np.unique(slices.in_group, return_index=True)[1]
    terms, rows = book.classes.take(slices.in_class[first]), np.bincount(slices.in_group, slices.rows)
    return [
        figures.HomogeneousGroup(
            product=Product(terms.product[group]).name.lower(),
            guaranteed_rate=terms.guaranteed_rate[group],
            profit_share=terms.profit_share[group],
            euro_fee=terms.euro_fee[group],
            unit_fee=terms.unit_fee[group],
            first_lapse_rate=book.lapse_rates[slices.lapse_profile[one], 0],
            floor=bool(slices.has_floor[one]),
            ifrs17_group=ifrs17_names[slices.ifrs17_group[one]],
            rows=int(rows[group]),
            best_estimate=best_estimates[group],
        )
        for group, one in enumerate(first)
    ]


def _scenarios(base: RunValues) -> figures.ByScenario:
    return figures.ByScenario(**{name: getattr(base, name).tolist() for name in figures.ByScenario.model_fields})


def _convergence(values: Floats) -> list[figures.Convergence]:
    """On the first scenarios: all of them, half of them, and so on, in whole antithetic pairs."""
    counts = [len(values)]
    while counts[0] // 4 * 2 >= _FEWEST_FOR_CONVERGENCE:
        counts.insert(0, counts[0] // 4 * 2)
    return [
        figures.Convergence(
            scenarios=count, best_estimate=values[:count].mean(), standard_error=standard_error(values[:count])
        )
        for count in counts
        if count > 1
    ]
