"""A study as one workbook, as pandas tables, and as an editor's schema sees it."""

import io
from datetime import date
from functools import cache
from importlib import import_module

import jsonschema
import openpyxl
import pandas as pd
import pytest

import escompte
from escompte.examples.workbook import as_workbook
from escompte.examples.writing import EXAMPLES
from escompte.study import document, source
from escompte.study.json_schema import json_schema
from escompte.study.loading import read_study
from tests.studies import load, one_fund
from tests.study.files import WORKBOOKS, fund, load_files, plain, refusal, xlsx


@cache
def example(name):
    return import_module(f"escompte.examples.{EXAMPLES[name]}").files(name, 40)


def inputs(study):
    economy = study.economy.model_dump(exclude={"curve"})
    parts = [study.name, study.valuation_date, economy, study.outputs, study.curves, study.entities, study.group]
    groups = plain(study.ifrs17, without="settings")  # Those hold the tables' names.
    return plain([*parts, groups, study.questions and list(study.questions.variants)])


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_as_a_workbook_is_the_same_study(name):
    files = example(name)
    assert inputs(load_files(as_workbook(files), "study.xlsx")) == inputs(load_files(files, "study.yaml"))


def test_the_workbook_notes_each_column_and_travels_alone_or_zipped():
    (content,) = as_workbook(example("solo")).values()
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert all(cell.comment.text for sheet in ("policies", "assets") for cell in book[sheet][1])
    for sent in (content, source.to_zip("study.xlsx", {"study.xlsx": content})):
        assert len(fund(read_study(source.from_zip(sent))).policies.count) == 40


KEYS = [
    ["Valeur", "Clé"],
    [1, "format"],
    [date(2025, 12, 31), "valuation_date"],
    ["2,5 %", "economy.curve"],
    ["FAUX", "entities.vie.funds.general.crediting.legal_minimum"],
    ["{euro: 5}", "entities.vie.funds.general.policies[1]"],
]


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_workbook_that_is_not_a_study_says_so(kind):
    assert "no sheet named study" in refusal(load_files, {"book": WORKBOOKS[kind](KEYS)}, "book")


def test_the_sheet_of_keys_may_be_french_and_its_faults_name_their_row():
    study = load_files({"s.xlsx": xlsx(Étude=KEYS)}, "s.xlsx")
    assert (study.curves.basic[0], fund(study).policies.euro.tolist()) == (pytest.approx(0.025), [5])
    for row, said in (
        ([3, "horizn"], "row 7, column horizn: unknown key 'horizn'. Did you mean 'horizon'?"),
        ([3, "economy.curve"], "row 4 already gives this key a value"),
        (["#REF!", "horizon"], "the spreadsheet left '#REF!'"),
    ):
        assert said in refusal(load_files, {"s.xlsx": xlsx(study=[*KEYS, row])}, "s.xlsx")


def test_the_schema_accepts_the_examples_and_refuses_mistakes():
    schema = json_schema()
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for files in map(example, EXAMPLES):
        for name in (name for name in files if name.endswith(".yaml")):
            validator.validate(document.parse(name, files[name]).data)
    assert validator.is_valid(one_fund({"file": "a.csv", "decimal": "comma"}))
    for mistake in (one_fund({"file": "a.csv", "shet": "a"}), one_fund("a.csv", horizon=0), one_fund("a.csv", lapse=0)):
        assert not validator.is_valid(mistake)


def test_pandas_tables_give_the_study_of_their_rows():
    rows = [{"age": 54, "euro": 10.5, "term": 3}, {"age": 61, "euro": 20, "sex": "F"}]
    frame = pd.DataFrame(rows).assign(age=pd.to_datetime(["1971-04-03", "1964-12-31"])).astype({"sex": "category"})
    lapses = pd.Series([0.01, 0.02], pd.Index([0, 2], name="seniority"), name="rate")
    made = escompte.make_study(one_fund(frame, lapses=lapses))
    written = load(one_fund(rows, lapses=lapses.reset_index().to_dict("records")))
    assert plain(made.entities) == plain(written.entities)
    sent = read_study(source.from_zip(source.to_zip(made.main_file, made.files)))
    assert plain(sent.entities) == plain(written.entities)


def test_a_fault_in_a_pandas_table_names_its_key_and_row():
    found = refusal(escompte.make_study, one_fund(pd.DataFrame({"euro": [1, -1]})))
    assert "entities.vie.funds.general.policies.parquet, row 2, column euro" in found
