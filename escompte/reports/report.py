"""The report, from the result alone."""

from escompte.figures import Valuation
from escompte.reports.blocks import Page, Section
from escompte.reports.chart import Chart
from escompte.reports.holders import insurers_of
from escompte.reports.sections import (
    assumptions,
    balance,
    bases,
    capital,
    funds,
    group,
    ifrs17,
    margins,
    outlook,
    overview,
    validation,
    what_if,
)
from escompte.reports.summary import words_for
from escompte.reports.words import Words

SECTIONS = (
    ("overview", "Overview", overview.blocks),
    ("balance", "Balance sheet", balance.blocks),
    ("scr", "Capital requirement", capital.blocks),
    ("funds", "Funds", funds.blocks),
    ("group", "Group", group.blocks),
    ("bases", "Other bases", bases.blocks),
    ("margins", "FRPS and Solvency I", margins.blocks),
    ("ifrs17", "IFRS 17", ifrs17.blocks),
    ("what_if", "What if", what_if.blocks),
    ("outlook", "Outlook", outlook.blocks),
    ("validation", "Validation", validation.blocks),
    ("warnings", "Warnings", overview.all_warnings),
    ("assumptions", "Assumptions", assumptions.blocks),
    ("files", "Input files", assumptions.files),
)


def report(result: Valuation, language: str) -> Page:
    words = words_for(result, language)
    sections = [Section(name, words.say(title), list(blocks(result, words))) for name, title, blocks in SECTIONS]
    return Page(
        language,
        words.say("Valuation report"),
        result.name,
        subtitle(result, words),
        [section for section in sections if section.blocks],
        provenance(result, words),
    )


def charts(result: Valuation, language: str) -> dict[str, Chart]:
    blocks = (block for section in report(result, language).sections for block in section.blocks)
    return {block.name: block for block in blocks if isinstance(block, Chart)}


def subtitle(result: Valuation, words: Words) -> str:
    text = "At {date}. Amounts in {units}."
    if insurers_of(result):
        text = "At {date}, under the Solvency II rules of {regime}. Amounts in {units}."
    return words.say(text, date=words.date(result.valuation_date), regime=result.regime, units=words.units)


def provenance(result: Valuation, words: Words) -> str:
    run, scenarios = result.run, result.economy.scenarios if result.economy else 0
    return words.say(
        "Valued by Escompte {version} on the {backend} back end. Rows of policies: {rows}. Scenarios: {scenarios}. "
        "Inputs: {hash}.",
        version=run.version,
        backend=run.backend,
        rows=words.number(run.rows),
        scenarios=words.number(scenarios),
        hash=run.input_hash[:12],
    )
