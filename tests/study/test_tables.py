import json

import numpy as np
import pytest

import escompte
from escompte.study import csv_file
from tests.studies import CONTINUATION, faults, load, one_fund


@pytest.fixture
def read(tmp_path):
    def load_policies(content, table="book.csv", **fund):
        (tmp_path / "book.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        (tmp_path / "study.json").write_text(json.dumps(one_fund(table, **fund)))
        return escompte.load(tmp_path)

    return load_policies


def refused(read, *arguments, **options):
    with pytest.raises(escompte.StudyError) as refusal:
        read(*arguments, **options)
    return refusal.value.faults


def policies(study):
    return study.entities["vie"].funds["general"].policies


def test_every_bad_cell_is_named_by_file_row_and_column(read):
    content = 'id,count,euro,guaranteed_rate\n"two\nlines",1,5,0\n\nb,-3,nan,0\nc,1,inf,1.5\nd,1,,0\ne,1\n'
    found = refused(read, content)
    assert {fault.file for fault in found} == {"book.csv"}
    assert {(fault.row, fault.column) for fault in found} == {
        *((5, "count"), (5, "euro"), (6, "euro"), (6, "guaranteed_rate"), (7, "euro"), (8, None))
    }
    assert any("write 1.5% or 0.015" in fault.message for fault in found)


def test_a_flood_of_faults_is_counted_not_dropped(read):
    found = refused(read, "euro\n" + "x\n" * 1500)
    assert len(found) == 1000 and found[-1].message.endswith("500.")


@pytest.mark.parametrize(
    "content",
    [
        b"\xef\xbb\xbfeuro,guaranteed_rate\r\n100.5,0.025\r\n",
        b" Euro ; GUARANTEED_RATE\n 100.5 ; 2.5 %\n;\n",
        "euro\tguaranteed_rate\n1.005e2\t2.5%\n".encode("utf-16"),
    ],
)
def test_unambiguous_variants_of_a_file_read_the_same(read, content):
    book = policies(read(content))
    assert (book.euro.tolist(), book.guaranteed_rate.tolist()) == ([100.5], [0.025])


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ('euro\n"1,234"\n', "could be 1234 or 1.234"),
        ("id,euro\né,1\n".encode("cp850"), "set the table's `encoding`"),
        ("euro,guarantee_rate\n1,0.01\n", "Did you mean 'guaranteed_rate'"),
        ("euro,euro\n1,2\n", "appears twice"),
        ("age\n40\n", "no euro, units or premium column"),
        ("euro\n", "no usable rows"),
        ("", "the file is empty"),
        ('euro\n"1\n', "Check the quotes"),
        ("euro,premium\n1,10\n", "for how many more years"),
        ("euro,term\n1,2.5\n", "not a whole number"),
        ("euro\n5%\n", "Remove the % sign"),
        ("id,euro\na,1\nb,2\nTotal,4\n", "row 4: this row of totals does not match"),
    ],
)
def test_what_could_be_misread_is_refused(read, content, said):
    assert said in "\n".join(map(str, refused(read, content)))


def test_own_headers_are_mapped_and_stray_ones_are_ignored_aloud(read):
    table = {"file": "book.csv", "columns": {"euro": "PM"}}
    study = read("PM,branch\n7,Lyon\n", table)
    assert policies(study).euro.tolist() == [7] and "'branch'" in study.warnings[0]
    assert refused(read, "PM\nx\n", table)[0].column == "PM"


def test_an_empty_amount_in_a_file_is_zero_with_a_warning(read):
    assert read("euro,units\n,5\n1,2\n").warnings == (
        "book.csv: euro is empty, and taken as 0, on 1 of its savings rows.",
    )


def test_inline_rows_are_named_by_their_position():
    found = faults(one_fund([{"euro": 1}, {"euro": 1, "sexe": "F", "count": 0}]))
    assert "policies[2].sexe: unknown key 'sexe'. Did you mean 'sex'?" in found[0]
    assert "policies[2].count" in found[1]


def test_impossible_assets_are_refused():
    assets = [
        {"class": "bond", "market_value": 1, "maturity": "2024-06-30"},
        {"class": "equity", "market_value": -1},
        {"class": "cash", "market_value": 1, "book_value": 2},
        {"class": "gold", "market_value": 1},
    ]
    found = "\n".join(faults(one_fund([{"euro": 1}], assets=assets)))
    for place in ("[1].nominal", "[1].maturity", "[2].market_value", "[3].book_value", "[4].class"):
        assert place in found


def death_rates(mortality, **policy):
    study = load(one_fund([{"euro": 1, **policy}], mortality=mortality, horizon=70))
    return study.entities["vie"].funds["general"].decrements.deaths.rates[0]


def test_french_tables_give_the_published_survivors():
    """Of 100,000 born, TH00-02 has 85,538 men alive at 60, and TF00-02 has 93,329 women."""
    for sex, survivors in (("M", 85_538), ("F", 93_329)):
        rates = death_rates({"M": "TH00-02", "F": "TF00-02"}, age=0, sex=sex)
        assert 100_000 * (1 - rates[:60]).prod() == pytest.approx(survivors, abs=5)


def test_the_generation_is_the_valuation_year_less_the_age():
    """Generation 1900 of TGF05 goes from 100,000 at 96 to 80,356 at 97."""
    study = one_fund([{"euro": 1, "age": 96}], mortality="TGF05", top={"valuation_date": "1996-12-31"})
    assert load(study).entities["vie"].funds["general"].decrements.deaths.rates[0, 0] == pytest.approx(1 - 0.80356)
    assert death_rates("TGH05", age=65)[-1] == 1


def test_mortality_needs_the_age_and_sex_that_it_depends_on():
    found = faults(one_fund([{"euro": 1}], mortality={"M": "TH00-02", "F": "TF00-02"}))
    assert len(found) == 2 and "[1].age" in found[0] and "[1].sex" in found[1]


def test_a_table_may_stop_short_only_after_the_policy_does():
    table = [{"age": 60, "rate": 0.01}, {"age": 61, "rate": 0.02}]
    assert death_rates(table, age=60, term=2)[:2].tolist() == [0.01, 0.02]
    (found,) = faults(one_fund([{"euro": 1, "age": 60, "term": 3}], mortality=table))
    assert "no rate for age 62" in found


@pytest.mark.parametrize(
    ("row", "rules", "said"),
    [
        ({"product": "annuity", "annuity": 1}, {}, "[1].age: annuity needs it"),
        ({"product": "annuity", "annuity": 1, "age": 70, "units": 5}, {}, "[1].units: this does not apply to annuity"),
        ({"product": "annuity", "annuity": 1, "age": 70, "reversion": 0.6}, {}, "[1].spouse_age"),
        (
            {"product": "annuity", "annuity": 1, "age": 70},
            {"mortality": [{"age": 70, "rate": 0.1}]},
            "no rate for age 71",
        ),
        (
            {"product": "deferred_annuity", "annuity": 1, "age": 50, "term": 3, "premium": 1, "premium_years": 4},
            {},
            "within `term`",
        ),
        ({"product": "borrower", "sum_assured": 1, "term": 3}, {}, "[1].loan_rate"),
        ({"product": "care", "annuity": 1, "age": 70}, {}, "under `care`"),
        (
            {"product": "disability", "annuity": 1, "age": 40, "seniority": 1},
            {"continuation": CONTINUATION},
            "no open claim",
        ),
        ({"euro": 1, "maturity_floor": 2}, {}, "needs a term"),
        ({"euro": 1, "revaluation": "inflation"}, {}, "only an annuity"),
        ({"euro": 1}, {"target_mix": {"bond": 0.8, "cash": 0.1}}, "general.target_mix: these shares add up to 90%"),
        ({"euro": 1}, {"target_mix": [{"year": 1, "bnd": 1}]}, "Did you mean 'bond'"),
        ({"euro": 1}, {"reinvestment": {5: 0.5}}, "add up to 50%"),
        ({"euro": 1}, {"ppb": {9: 5}}, "within 8 years"),
        ({"euro": 1}, {"crediting": {"target": {"last_rat": 1}}}, "Did you mean 'last_rate'"),
        ({"euro": 1}, {"crediting": {"target": {"last_rate": 1}}}, "crediting.last_rate"),
        ({"euro": 1}, {"lapses": [{"age": 0, "rate": 0.1}, {"age": 60, "rate": 0.2}]}, "lapses depend on it"),
        ({"euro": 1}, {"assets": [{"class": "equity", "market_value": 1, "part_of": "x"}]}, "0 funds have the id 'x'"),
    ],
)
def test_an_impossible_row_or_rule_is_refused_by_name(row, rules, said):
    (found,) = faults(one_fund([row], **rules))
    assert said in found


@pytest.mark.parametrize(
    "content",
    [
        "euro,units,sex\n1.5,,M\n2,3, f \n",
        'id,euro\n"a\nb",x\n\nc,nan\n',
        "euro,guaranteed_rate\r\n1,2.5%\r\n-2,inf\r\n",
        "euro,units\n1,2\n,\n3\n",
    ],
)
def test_the_reader_of_large_files_reads_and_refuses_as_the_careful_one_does(read, content, monkeypatch):
    def outcome():
        try:
            return {name: str(np.asarray(column).tolist()) for name, column in vars(policies(read(content))).items()}
        except escompte.StudyError as error:
            return error.faults

    careful = outcome()
    monkeypatch.setattr(csv_file, "LARGE", 0)
    assert outcome() == careful
