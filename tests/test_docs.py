"""The manual's example runs, and its reference pages name every key."""

import re
from pathlib import Path
from typing import get_args

import pytest
from pydantic import BaseModel

import escompte
from escompte import figures
from escompte.reports import parameters_page
from escompte.reports.tables import TABLES
from escompte.study import assets, policy_table, schema

ROOT = Path(__file__).parents[1]


def keys_under(kind, above=()):
    if kind in above:
        return set()
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        fields = kind.model_fields.items()
        return {key for name, f in fields for key in (f.alias or name, *keys_under(f.annotation, (*above, kind)))}
    return {key for argument in get_args(kind) for key in keys_under(argument, above)}


@pytest.mark.parametrize(
    "keys",
    [
        {*keys_under(schema.StudyFile), *policy_table.COLUMNS, *assets.columns(None)},
        {*keys_under(figures.Valuation), *TABLES},
    ],
    ids=["study", "result"],
)
def test_the_manual_names_every_key(keys):
    pages = "\n".join(page.read_text() for page in ROOT.glob("docs/*.md"))
    as_code = " ".join(re.findall(r"```.*?```|`[^`]+`", pages, re.S))
    assert keys - {*re.findall(r"\w+", as_code), *re.findall(r"[\w.]+", as_code)} == set()


def example_of(page, folder):
    (folder / "study.yaml").write_text(re.search(r"```yaml\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)[1])
    return escompte.run(escompte.load(folder), scenarios=4)


def test_the_study_on_the_first_page_runs(tmp_path):
    assert example_of("study.md", tmp_path).ifrs17["vie/general"].csm is not None


def test_the_group_of_the_manual_runs(tmp_path):
    group = example_of("groups.md", tmp_path).group
    assert (group.scr.other_sectors, group.bridge.loans) == (40, -30) and group.ratio > 1


def test_the_page_of_parameters_is_that_of_the_data():
    assert (ROOT / "docs/parameters.md").read_text() == parameters_page.page(), "Run `make docs`."


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
                assert anchor in {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in headings}
