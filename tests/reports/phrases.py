"""The English that the reports' source asks to have translated."""

import ast
from pathlib import Path

from escompte import reports
from escompte.reports.line_charts import Frame
from escompte.reports.report import SECTIONS
from escompte.reports.words import UNITS


def phrases():
    """Each text in the first argument of a call to `say`, or given to a name `text` or a keyword `across`."""
    found = [*UNITS.values(), *(title for _, title, _ in SECTIONS), Frame.across]
    for file in sorted(Path(reports.__file__).parent.rglob("*.py")):
        for node in ast.walk(ast.parse(file.read_text())):
            match node:
                case (
                    ast.Call(func=ast.Attribute(attr="say") | ast.Name(id="say"), args=[text, *_])
                    | ast.Assign(targets=[ast.Name(id="text")], value=text)
                    | ast.keyword(arg="across", value=text)
                ):
                    choices = [text.body, text.orelse] if isinstance(text, ast.IfExp) else [text]
                    found += [choice.value for choice in choices if isinstance(choice, ast.Constant) and choice.value]
    return list(dict.fromkeys(found))
