import zipfile

import pytest

import escompte
from tests.studies import document, faults, load, one_fund

HEAD = "format: 1\nvaluation_date: 2025-12-31\n"
SAVER = [{"euro": 100}]


def yaml_faults(folder, text):
    (folder / "study.yaml").write_text(text)
    with pytest.raises(escompte.StudyError) as refusal:
        escompte.load(folder)
    return [str(fault) for fault in refusal.value.faults]


def test_an_unknown_key_names_its_line_and_the_nearest_known_one(tmp_path):
    found = yaml_faults(tmp_path, HEAD + "economy:\n  rates: {volatilty: 0.01}\nentities: {vie: {}}\n")
    assert found == ["study.yaml, line 4, economy.rates.volatilty: unknown key 'volatilty'. Did you mean 'volatility'?"]


def test_faults_of_the_study_file_and_of_its_tables_come_together(tmp_path):
    (tmp_path / "book.csv").write_text("euro\n-1\n")
    text = HEAD + "horizon: 0\nentities: {vie: {funds: {f: {policies: book.csv, lapses: 7, mortality: TH02}}}}\n"
    found = "\n".join(yaml_faults(tmp_path, text))
    for part in ("book.csv, row 2, column euro", "line 3, horizon", "f.lapses: 7 means 700%", "'TH00-02'"):
        assert part in found


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (HEAD + "unit: 1\nunit: 1000\n", "line 4, unit: this key is already on line 3"),
        (HEAD + "economy: {curve: 0.02\n", "not valid YAML"),
        ("", "this is not a study"),
        ("- a\n", "this is not a study"),
        (HEAD + "a: " + "[" * 100 + "]" * 100, "nested too deeply"),
        (HEAD + "a: &a [*a]\n", "nested too deeply"),
        (HEAD.replace("1\n", "2\n", 1), "format: 2 is not supported"),
        (HEAD.replace("2025-12-31", "31/12/2025"), "Write it as 2025-12-31"),
        (HEAD + "economy: {inflation: .nan}", "is not a number"),
        (HEAD + "economy: {scenarios: true}", "is not a number"),
        (HEAD, "nothing to value"),
    ],
    ids=lambda value: value[-24:],
)
def test_a_malformed_file_is_refused_in_plain_words(tmp_path, text, said):
    assert said in "\n".join(yaml_faults(tmp_path, text))


def test_yaml_keeps_names_as_written_and_merges_anchors(tmp_path):
    (tmp_path / "study.yaml").write_text(HEAD + "entities:\n  no: &a {tax_rate: 25.83%}\n  010: {<<: *a}\n")
    entities = escompte.load(tmp_path).entities
    assert {name: entity.tax_rate for name, entity in entities.items()} == {"no": 0.2583, "010": 0.2583}


@pytest.mark.parametrize(
    ("study", "said"),
    [
        (one_fund(SAVER, economy={"curve": None}), "needs a curve"),
        (one_fund(SAVER, economy={"curve": 3}), "write 3% or 0.03"),
        (one_fund(SAVER, ppb={0: 5}), "ppb.0: '0' is out of range"),
        (one_fund(SAVER, unit_mix={"equity": 0.5, "bond": 0.4}), "add up to 90%"),
        (one_fund(SAVER, dynamic_lapses="acpr-mid"), "Did you mean 'acpr_mid'"),
        (one_fund(SAVER, mortality={"M": 0.01}), "the keys M and F"),
        (one_fund(SAVER, economy={"correlations": {"rates_equity": 0.9, "rates_property": -0.9}}), "correlations"),
        (one_fund(SAVER, entity={"given": {"scr": {"lac_tp": 5}}}), "of 0 or less"),
        (one_fund(SAVER, entity={"given": {"scr": {"gros": {}}}}), "Did you mean 'gross'"),
        (one_fund(SAVER, entity={"given": {"funds": {"generl": {}}}}), "Did you mean 'general'"),
        (one_fund(SAVER, top={"group": {"parent": "via"}}), "no entity 'via'"),
    ],
)
def test_an_impossible_setting_is_refused_by_name(study, said):
    (found,) = faults(study)
    assert said in found


def test_holdings_may_not_loop_or_exceed_the_whole():
    links = [("b", "c", 1), ("c", "b", 0.6), ("a", "b", 0.6)]
    holdings = [{"holder": holder, "entity": held, "share": share} for holder, held, share in links]
    found = "\n".join(faults(document(entities=dict.fromkeys("abc"), group={"parent": "a", "holdings": holdings})))
    assert "cycle" in found and "120%" in found


def test_the_defaults_applied_are_listed():
    defaults = load(one_fund([{"euro": 1, "count": 2}, {"euro": 1}], crediting=None)).defaults
    assert "entities.vie.funds.general.crediting.legal_minimum: true" in defaults
    assert "entities.vie.funds.general.policies, column count: 1 in 1 of 2 rows" in defaults
    assert not any(default.startswith("horizon") for default in defaults)


def test_a_folder_its_file_and_its_zip_are_the_same_study(small_group_folder, small_group, tmp_path):
    with zipfile.ZipFile(tmp_path / "study.zip", "w") as archive:
        for file in small_group_folder.iterdir():
            archive.write(file, f"closing/{file.name}")
    for path in (small_group_folder / "study.yaml", tmp_path / "study.zip"):
        assert escompte.load(path).files == small_group.files


def test_a_zipped_study_reads_nothing_outside_its_archive(tmp_path):
    (tmp_path / "outside.csv").write_text("maturity,rate\n1,0.02\n")
    with zipfile.ZipFile(tmp_path / "study.zip", "w") as archive:
        archive.writestr("study.yaml", HEAD + f"economy: {{curve: {tmp_path}/outside.csv}}\nentities: {{a: {{}}}}")
    with pytest.raises(escompte.StudyError, match="No such file in the archive"):
        escompte.load(tmp_path / "study.zip")


@pytest.mark.parametrize("name", ["missing", "missing.zip", "."])
def test_a_path_that_is_no_study_is_refused(tmp_path, name):
    with pytest.raises(escompte.StudyError):
        escompte.load(tmp_path / name)
