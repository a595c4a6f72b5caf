"""The SCR: from the modules down to the total, the tree of every charge, what each risk bears of it; and the MCR."""

from collections.abc import Iterator

from escompte.figures import EntityFigures, Figure, Figures, GroupFigures, Scr, Valuation, figure_at
from escompte.figures.solvency import Charges, McrInputs
from escompte.reports import bar_charts
from escompte.reports.bar_charts import Bar, Step
from escompte.reports.blocks import Block, Grid, Row
from escompte.reports.chart import NAVY, TEAL, Chart
from escompte.reports.holders import insurers_of, solvent_holders
from escompte.reports.sections.grids import MOST_CHARTED, Line, noise_among, side_by_side
from escompte.reports.summary import holder_name
from escompte.reports.words import Words

TOTALS = ("gross.basic", "total")
_MODULES = ("market", "default", "life", "health", "non_life")
_HOLDERS_A_TABLE = 5
_AFTER_BASIC = ("operational", "lac_tp", "ring_fencing", "lac_dt", "non_controlled", "other_sectors")
_SMALL_SHARE = 0.01  # of the SCR: risks that bear less share one bar
_MCR = (
    *(Line(f"mcr.inputs.{key}", 2) for key in McrInputs.model_fields),
    *(Line(f"mcr.{key}", 1) for key in ("linear_life", "linear_non_life")),
    *(Line(f"mcr.{key}") for key in ("linear", "floor", "cap", "absolute_floor")),
    Line("mcr.total", is_total=True),
)


def blocks(result: Valuation, words: Words) -> Iterator[Block]:
    insurers = insurers_of(result)
    known = {name: entity.scr for name, entity in insurers.items() if entity.scr.gross.basic}
    for name, scr in list(known.items())[:MOST_CHARTED]:
        yield waterfall(name, scr, words)
    holders = {name: held for name, held in solvent_holders(result).items() if held.scr.gross.basic}
    yield from _trees([(holder_name(name, words), held.scr) for name, held in holders.items()], words)
    yield from _allocation({name: held for name, held in holders.items() if held.allocation and held.scr.total}, words)
    with_mcr = {name: entity for name, entity in insurers.items() if entity.mcr and entity.mcr.linear is not None}
    text = "In {units}. The linear formula is kept between the floor and the cap, then raised to the absolute floor."
    yield from side_by_side(
        words, words.say("Minimum capital requirement"), _MCR, with_mcr, words.say(text, units=words.units)
    )


def steps_of(scr: Scr) -> dict[str, Figure]:
    """By key, from the modules to each of `TOTALS`, which is the sum of what comes before it."""
    keys = [*(f"gross.{module}.total" for module in _MODULES), "gross.intangibles", "gross.diversification"]
    modules, basic = {key: figure_at(scr, key) for key in keys}, scr.gross.basic
    modules["gross.unexplained"] = basic and basic - sum(filter(None, modules.values()))
    return {**modules, "gross.basic": basic, **_after_basic(scr), "total": scr.total}


def waterfall(holder: str, scr: Scr, words: Words) -> Chart:
    noise = noise_among([scr.gross.basic])
    steps = [
        Step(words.label(f"scr.{key}"), value or 0, words.amount(value, signed=key not in TOTALS), key in TOTALS)
        for key, value in steps_of(scr).items()
        if key in TOTALS or abs(value or 0) > noise
    ]
    title = words.say("SCR: {name}", name=holder_name(holder, words))
    note = words.say("Modules before loss absorption, in {units}", units=words.units)
    return bar_charts.waterfall((f"scr/{holder}", title, note), steps, rise_is_good=False)


def _after_basic(scr: Scr) -> dict[str, Figure]:
    """From the basic SCR to the total. A group's floor, or a total that was given, leaves a part `unexplained`."""
    steps: dict[str, Figure] = {key: getattr(scr, key, 0.0) for key in _AFTER_BASIC}
    explained = (scr.gross.basic or 0) + sum(filter(None, steps.values()))
    return steps | {"unexplained": None if scr.total is None else scr.total - explained}


def _trees(holders: list[tuple[str, Scr]], words: Words) -> Iterator[Grid]:
    """Gross and net, side by side for each holder."""
    note = words.say("In {units}. Net is after policyholders have borne their share of the loss.", units=words.units)
    tables = -(-len(holders) // _HOLDERS_A_TABLE)
    for table in range(tables):
        start, end = (-(-len(holders) * place // tables) for place in (table, table + 1))
        names, some = zip(*holders[start:end], strict=True)
        sides = [side for scr in some for side in (scr.gross, scr.net)]
        noise, rows = noise_among(side.basic for side in sides), []
        for line in _lines([scr.gross for scr in some]):
            figures = [line.of(side) for side in sides]
            if line.is_total or any(abs(figure or 0) > noise for figure in figures):
                rows.append(Row([words.label(line.key), *map(words.amount, figures)], line.depth, line.is_total))
        ends = [_after_basic(scr) | {"total": scr.total} for scr in some]
        for key in ends[0]:
            if key == "total" or any(abs(end[key] or 0) > noise for end in ends):
                cells = [cell for end in ends for cell in (words.amount(end[key]), "")]
                rows.append(Row([words.label(f"scr.{key}"), *cells], is_total=key == "total"))
        header = ["", *[words.label("gross"), words.label("net")] * len(some)]
        yield Grid(words.say("Every charge of the SCR"), note, header, rows, spans=names)


def _lines(charges: list[Charges]) -> Iterator[Line]:
    for module in _MODULES:
        lines = (line for one in charges for line in _branch(getattr(one, module), module, 0))
        yield from dict.fromkeys(lines)
    yield from (Line("intangibles"), Line("diversification"), Line("basic", is_total=True))


def _branch(part: Figures, path: str, depth: int) -> Iterator[Line]:
    """Each charge comes before those that it is made of, which bear its name: `equity`, then `equity_type1`."""
    yield Line(f"{path}.total", depth)
    keys = [key for key in type(part).model_fields if key != "total"]
    for key in (key for key in keys if not any(key.startswith(f"{other}_") for other in keys)):
        if isinstance(inner := getattr(part, key), Figures):
            yield from _branch(inner, f"{path}.{key}", depth + 1)
        else:
            yield Line(f"{path}.{key}", depth + 1)
            yield from (Line(f"{path}.{leaf}", depth + 2) for leaf in keys if leaf.startswith(f"{key}_"))


def _allocation(holders: dict[str, EntityFigures | GroupFigures], words: Words) -> Iterator[Block]:
    """The first holder's is charted."""
    if not holders:
        return
    name, first = next(iter(holders.items()))
    text = "Euler’s allocation, after diversification and absorption by provisions, in {units}"
    note = words.say(text, units=words.units)
    yield _shares(name, first.allocation, note, words)
    if len(holders) > 1:
        risks = dict.fromkeys(risk for held in holders.values() for risk in held.allocation)
        lines = [*map(_borne_by, risks), Line("scr.total", is_total=True)]
        named = {holder_name(name, words): held for name, held in holders.items()}
        yield from side_by_side(words, words.say("The SCR by risk"), lines, named, note)


def _borne_by(risk: str) -> Line:
    return Line(f"allocation.{risk}", 1, read=lambda held: held.allocation.get(risk, 0.0))


def _shares(holder: str, allocation: dict[str, float], note: str, words: Words) -> Chart:
    whole = sum(allocation.values())
    large = {risk: part for risk, part in allocation.items() if abs(part) >= _SMALL_SHARE * whole}
    parts = [(words.label(f"allocation.{risk}"), large[risk]) for risk in sorted(large, key=lambda risk: -large[risk])]
    if abs(rest := whole - sum(large.values())) > noise_among([whole]):
        parts.insert(sum(part > 0 for _, part in parts), (words.say("Smaller risks"), rest))
    bars = [
        Bar(label, 0, part, f"{words.amount(part)} ({words.percent(part / whole)})", NAVY if part > 0 else TEAL)
        for label, part in parts
    ]
    title = words.say("The SCR by risk: {name}", name=holder_name(holder, words))
    return bar_charts.bars((f"allocation/{holder}", title, note), bars)
