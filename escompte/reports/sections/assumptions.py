"""Every setting and default, the figures that were given, and the files."""

import re
from collections.abc import Iterator

from escompte.figures import Valuation
from escompte.figures.inputs import Inputs
from escompte.reports.blocks import Block, Grid, Heading, Notices, Paragraph, Row, Setting, Settings
from escompte.reports.words import Words

# What a setting is listed under: a table, a fund, an entity, a variant, or a section of the study.
_OWNER = re.compile(r"(.+), column (.+)|(entities\.[^.]+\.funds\.[^.]+|(?:entities|what_if)\.[^.]+|[^.]+)\.(.+)")


def blocks(result: Valuation, words: Words) -> Iterator[Block]:
    if result.run.inputs is None:
        yield Paragraph(
            words.say("This result was stored without its assumptions. Value the study again to list them.")
        )
    else:
        yield Paragraph(words.say("As the study wrote them. The defaults that were applied are in grey italics."))
        text = "Whatever is written below, this valuation used {count} scenarios and the rules of {regime}."
        count, written = result.economy.scenarios if result.economy else 0, result.run.inputs.settings
        stated = defaults_by_key(result.run.inputs) | written
        used = {"economy.scenarios": count if result.run.rows else "", "regime": result.regime}
        if any(stated.get(key, str(value)).split(",")[0] != str(value) for key, value in used.items() if value != ""):
            yield Notices([("watch", words.say(text, count=words.number(count), regime=result.regime))])
        yield Settings(_grouped(result.run.inputs, words.say("Study")))
    if result.given:
        yield Heading(words.say("Figures that were given, not computed"))
        yield Notices([("plain", ", ".join(result.given))])


def files(result: Valuation, words: Words) -> Iterator[Block]:
    run = result.run
    rows = [
        Row([name, file.sha256, words.number(file.rows), words.number(file.bytes)])
        for name, file in (run.inputs.files if run.inputs else {}).items()
    ]
    rows.append(Row([words.say("All together"), run.input_hash, "", ""], is_total=True))
    header = [words.say("File"), "SHA-256", words.say("Rows"), words.say("Bytes")]
    yield Grid("", words.say("A file with the same hash is the same file, byte for byte."), header, rows, texts=2)


def defaults_by_key(inputs: Inputs) -> dict[str, str]:
    found: dict[str, str] = {}
    for key, _, value in (default.partition(": ") for default in inputs.defaults):
        found[key] = f"{found[key]}; {value}" if key in found else value
    return found


def _grouped(inputs: Inputs, top: str) -> dict[str, list[Setting]]:
    groups: dict[str, list[Setting]] = {top: []}
    for is_default, settings in ((False, inputs.settings), (True, defaults_by_key(inputs))):
        for key, value in settings.items():
            found = _OWNER.fullmatch(key)
            owner, name = (found[1] or found[3], found[2] or found[4]) if found else (top, key)
            groups.setdefault(owner, []).append(Setting(name, value, is_default))
    return groups
