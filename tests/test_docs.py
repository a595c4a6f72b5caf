"""The manual's example runs, and its reference pages name every key."""

import re
from pathlib import Path
from typing import get_args

import pytest
from pydantic import BaseModel

import escompte
from escompte import figures
from escompte.reports.tables import TABLES
from escompte.study import assets, policy_table, schema

ROOT = Path(__file__).parents[1]


def keys_under(kind):
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        return {key for name, field in kind.model_fields.items() for key in (name, *keys_under(field.annotation))}
    return {key for argument in get_args(kind) for key in keys_under(argument)}


@pytest.mark.parametrize(
    ("page", "keys"),
    [
        ("study.md", {*keys_under(schema.StudyFile), *policy_table.COLUMNS, *assets.columns(None)}),
        ("result.md", {*keys_under(figures.Valuation), *TABLES}),
    ],
)
def test_the_reference_names_every_key(page, keys):
    assert keys - set(re.findall(r"\w+", (ROOT / "docs" / page).read_text())) == set()


def test_the_study_on_the_first_page_runs(tmp_path):
    (tmp_path / "study.yaml").write_text(re.search(r"```yaml\n(.*?)```", (ROOT / "docs/study.md").read_text(), re.S)[1])
    assert escompte.run(escompte.load(tmp_path), scenarios=4).ifrs17["vie/general"].csm is not None


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
                assert anchor in {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in headings}
