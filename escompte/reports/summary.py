"""The headline figures, which the terminal, a notebook and the workbook's first sheet all show."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from escompte.figures import Figure, Figures, Valuation, figure_at
from escompte.figures.decisions import Comparison, Decisions
from escompte.reports.blocks import Grid, Row
from escompte.reports.holders import funds_of, insurers_of, solvent_holders
from escompte.reports.measures import is_short, measure_of
from escompte.reports.table import GROUP
from escompte.reports.words import Words

MOST_ROWS = 8
_BASES = {
    "no_surplus_funds": "ratio_without_surplus_funds",
    "no_adjustment": "without_volatility_adjustment.ratio",
    "current": "regimes.current.ratio",
    "revised": "regimes.revised.ratio",
}


@dataclass(frozen=True)
class Panel:
    """`keys` name the columns, by `labels.toml`. A row with fewer figures than keys has the last ones."""

    title: str
    keys: Sequence[str]
    rows: Sequence[tuple[str, Sequence[Figure]]]


def words_for(result: Valuation, language: str = "en") -> Words:
    sizes = [
        figure
        for panel in panels(result, Words())
        for _, figures in panel.rows
        for key, figure in zip(reversed(panel.keys), reversed(figures), strict=False)
        if measure_of(key) == "amount"
    ]
    return Words.sized(language, result.unit, sizes)


def holder_name(holder: str, words: Words) -> str:
    return words.say("Group") if holder == GROUP else holder


def path_name(path: str, words: Words) -> str:
    return words.say("Central") if path == "central" else path


def variant_name(name: str, variant: Comparison, words: Words) -> str:
    """A ready-made sensitivity is told by its label; any other variant, by the name that the user gave it."""
    risk = words.label(f"risks.{variant.risk}", otherwise="")
    if not risk or variant.risk == name or not variant.label.startswith(variant.risk):
        return name
    return risk + variant.label.removeprefix(variant.risk).replace("bp", words.say("bp")).replace(
        "%", words.percent(0)[1:]
    )


def variants_panel(found: Decisions, words: Words) -> Panel:
    """Follows the group, or else the first entity."""
    holder, rows = found.holder, []
    cases = [(words.say("Study"), found.base), *((variant_name(n, v, words), v) for n, v in found.variants.items())]
    for name, case in cases:
        figures = dict(case.holders[holder]) if holder in case.holders else {}
        figures["ratio_change"] = case.ratio_changes.get(holder or "") if isinstance(case, Comparison) else 0.0
        rows.append((name, dict(case) | figures))
    keys = [] if holder is None else ["own_funds", "requirement", "ratio", "ratio_change"]
    keys += [key for key in ("csm", "equity_impact") if any(figures[key] is not None for _, figures in rows)]
    title = words.say("Variants") if holder is None else words.say("Variants: {name}", name=holder_name(holder, words))
    return Panel(title, keys, [(name, [figures.get(key) for key in keys]) for name, figures in rows])


def bases_panel(result: Valuation, words: Words) -> Panel:
    """Each ratio beside those on the other bases. A basis that changes none of them is left out."""
    holders = {name: held for name, held in solvent_holders(result).items() if held.ratio is not None}
    bases = {
        label: key
        for label, key in _BASES.items()
        if any(figure_at(held, key) not in (None, held.ratio) for held in holders.values())
    }
    named = {holder_name(name, words): held for name, held in holders.items()} if bases else {}
    keys = [f"ratios.{label}" for label in ("published", *bases)]
    return Panel(words.say("Ratios"), keys, _rows(named, ["ratio", *bases.values()]))


def panels(result: Valuation, words: Words) -> list[Panel]:
    """Without the variants."""
    return [panel for panel in _panels(result, words) if panel.rows]


def as_grid(panel: Panel, words: Words, most_rows: int | None = None) -> Grid:
    """Past `most_rows`, the last row is still kept, for it may be the group's."""
    rows = []
    for name, figures in panel.rows:
        blanks = len(panel.keys) - len(figures)
        measured = list(zip(figures, map(measure_of, panel.keys[blanks:]), strict=True))
        cells = [words.figure(*pair) for pair in measured]
        short = [place for place, pair in enumerate(measured, start=1 + blanks) if is_short(*pair)]
        rows.append(Row([name, *[""] * blanks, *cells], is_total=bool(blanks), alarms=short))
    if most_rows and len(rows) > most_rows:
        rest = words.say("({count} more)", count=len(rows) - most_rows + 1)
        rows = [*rows[: most_rows - 2], Row([rest, *[""] * len(panel.keys)]), rows[-1]]
    return Grid("", "", [panel.title, *map(words.label, panel.keys)], rows)


def title(result: Valuation, words: Words) -> str:
    return f"{result.name} at {result.valuation_date}, in {words.units}"


def footer(result: Valuation) -> str:
    run, economy = result.run, result.economy
    size = (
        f"{run.rows:,} rows as {run.points:,} points, {economy.scenarios:,} scenarios, " if run.rows and economy else ""
    )
    count = len(result.warnings)
    return f"{size}{result.run.seconds:.1f} s on {result.run.backend}, {count} warning{'' if count == 1 else 's'}"


def _panels(result: Valuation, words: Words) -> Iterator[Panel]:
    last = ["own_funds.eligible_scr", "scr.total", "ratio"]
    rows = _rows(insurers_of(result), ["balance_sheet.assets", "balance_sheet.best_estimate", *last, "mcr.ratio"])
    group = {words.say("Group"): result.group} if result.group else {}
    headers = ["assets", "best_estimate", "own_funds", "scr", "ratio", "mcr.ratio"]
    yield Panel(words.say("Solvency II"), headers, rows + _rows(group, [*last, "minimum_ratio"]))

    for framework in ("frps", "solvency1"):
        entities = {name: entity for name, entity in result.entities.items() if entity.framework == framework}
        keys = ["margin.available", "margin.gains", "margin.required", "ratio"]
        yield Panel(words.label(framework), keys, _rows(entities, keys))

    yield bases_panel(result, words)
    yield from _regime_steps(result, words)

    keys = ["best_estimate", "discretionary", "time_value", "pvfp", "leakage"]
    yield Panel(words.say("Fund"), keys, _rows(funds_of(result), keys))

    keys = ["pv_cash_flows", "risk_adjustment", "csm", "loss_component"]
    for title, is_held in (("IFRS 17", False), (words.say("Reinsurance held"), True)):
        groups = {name: group for name, group in result.ifrs17.items() if group.reinsurance_held == is_held}
        yield Panel(title, keys, _rows(groups, keys))


def _regime_steps(result: Valuation, words: Words) -> Iterator[Panel]:
    """Of the group, or else the first entity."""
    for name, held in list(solvent_holders(result).items())[:1]:
        steps = held.regimes.steps.items() if held.regimes else ()
        causes = {words.label(f"causes.{cause}"): step for cause, step in steps if any(dict(step).values())}
        title = words.say("2016 to 2027: {name}", name=holder_name(name, words))
        yield Panel(title, ["own_funds", "scr", "ratio_change"], _rows(causes, ["own_funds", "scr", "ratio"]))


def _rows(holders: Mapping[str, Figures], keys: Sequence[str]) -> list[tuple[str, Sequence[Figure]]]:
    return [(name, [figure_at(held, key) for key in keys]) for name, held in holders.items()]
