"""Variants, targets and the outlook in brief, for the terminal and a notebook. The workbook has them whole."""

from collections.abc import Iterator

from escompte.figures import Valuation
from escompte.figures.decisions import Decisions, Headline, Outlook, Standing
from escompte.reports.blocks import Grid, Row
from escompte.reports.summary import holder_name
from escompte.reports.words import Words

MOST_VARIANTS = 30
MOST_OTHER_HOLDERS = 4
_ABSENT = Standing(own_funds=None, requirement=None, ratio=None)


def grids(result: Valuation, words: Words) -> Iterator[Grid]:
    if (found := result.decisions) is None:
        return
    if found.variants:
        yield _variants(found, words)
    if found.targets:
        rows = [Row([name, target.verdict]) for name, target in found.targets.items()]
        yield Grid("", "", ["Target", "Answer"], rows, texts=2)
    if found.outlook and found.holder:
        yield _outlook(found.outlook, found.holder, words)


def _variants(found: Decisions, words: Words) -> Grid:
    """One holder in full, and the ratios of the first few others."""
    headlines: list[tuple[str, Headline]] = [("(study)", found.base), *found.variants.items()]
    lead = found.holder
    others = [*dict.fromkeys(name for _, each in headlines for name in each.holders if name != lead)]
    others = others[:MOST_OTHER_HOLDERS]
    totals = {"PVFP": "pvfp"} if not lead or found.base.holders[lead].ratio is None else {}
    totals |= {"CSM": "csm", "Equity impact": "equity_impact"}
    totals = {title: key for title, key in totals.items() if any(getattr(h, key) is not None for _, h in headlines)}

    def row(name: str, headline: Headline) -> Row:
        cells = [name]
        if lead:
            own = headline.holders.get(lead, _ABSENT)
            change = "" if headline is found.base else words.points(found.variants[name].ratio_changes.get(lead))
            cells += [words.amount(own.own_funds), words.amount(own.requirement), words.percent(own.ratio), change]
        cells += [words.percent(headline.holders.get(other, _ABSENT).ratio) for other in others]
        return Row([*cells, *(words.amount(getattr(headline, key)) for key in totals.values())])

    header = ["What if", *(["Own funds", "Required", holder_name(lead, words), "Change"] if lead else [])]
    header += [*(holder_name(other, words) for other in others), *totals]
    rows = [row(*each) for each in headlines[: MOST_VARIANTS + 1]]
    if more := len(headlines) - len(rows):
        rows.append(Row([f"({more} more)", *[""] * (len(header) - 1)]))
    return Grid("", "", header, rows)


def _outlook(outlook: Outlook, holder: str, words: Words) -> Grid:
    rows = []
    for name, years in outlook.paths.items():
        breaches = dict.fromkeys(holder_name(each, words) for year in years for each in year.breaches)
        ratios = (words.percent(year.holders.get(holder, _ABSENT).ratio) for year in years)
        is_known = not any(each.may_hide_a_breach for year in years for each in year.holders.values())
        rows.append(Row([name, *ratios, ", ".join(breaches) or ("none" if is_known else "-")]))
    dates = [str(year.date.year) for year in next(iter(outlook.paths.values()))]
    return Grid("", "", [f"Outlook, {holder_name(holder, words)}", *dates, "Breaches"], rows)
