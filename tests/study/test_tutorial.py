"""The manual's pages on tables do what they say."""

import re
import shlex
from pathlib import Path

import pytest

import escompte
from tests.commands import command
from tests.study.files import fund

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.S)


@pytest.mark.slow
def test_the_tutorials_commands_print_what_it_shows(tmp_path):
    study, statuses = tmp_path / "study.yaml", []
    for kind, block in blocks("your-own-book.md"):
        if kind == "csv":
            (tmp_path / "contrats.csv").write_text(block, encoding="cp1252")
        elif kind == "yaml":
            study.write_text(block)
        elif kind == "diff":
            study.write_text(study.read_text().replace(*(line[1:] for line in block.splitlines())))
        else:
            for typed, *shown in map(str.splitlines, block.split("$ escompte ")[1:]):
                done = command(*shlex.split(typed), cwd=tmp_path)
                statuses.append(done.returncode)
                assert [line for line in shown if line not in done.stdout + done.stderr] == [], done
    assert statuses == [2, 0, 0, 0, 0]
    assert "Mon portefeuille" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert (tmp_path / "out/result.xlsx").exists()


def test_the_manuals_study_from_pandas_is_read():
    names = {}
    exec(dict(blocks("tables.md"))["python"], names)
    assert isinstance(names["study"], escompte.Study)
    assert fund(names["study"]).policies.guaranteed_rate.tolist() == [0.015, 0]
