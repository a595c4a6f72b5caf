"""Closings one after the other, each reading the stored result of the one before."""

import json

import pytest

import escompte
from escompte.study.loading import read_study
from escompte.study.source import Source
from tests.studies import document


def at(year, **groups):
    return document(valuation_date=f"{year}-12-31", ifrs17=groups)


def load(study, previous=None):
    files = {}
    if previous is not None:
        files["last.json"] = previous if isinstance(previous, bytes) else json.dumps(previous.to_dict()).encode()
        study = {**study, "ifrs17_previous": "last.json"}
    files["study.json"] = json.dumps(study).encode()
    return read_study(Source("study.json", files.__getitem__))


def close(study, previous=None, **options):
    return escompte.run(load(study, previous), backend="numpy", **options)


def refusal(study, previous=None):
    with pytest.raises(escompte.StudyError) as error:
        load(study, previous)
    return str(error.value)


def yearly(premiums=0, **columns):
    """A premium now, and each column's amounts at the ends of the next years."""
    rows = [dict(zip(columns, amounts, strict=True)) for amounts in zip(*columns.values(), strict=True)]
    return [{"time": 0, "premiums": premiums}, *({"time": time, **row} for time, row in enumerate(rows, start=1))]


def assert_adds_up(lines, end="closing"):
    amounts = dict(lines)
    assert amounts.pop(end) == pytest.approx(sum(amounts.values()), abs=1e-6), lines
