import json
import subprocess
import sys

import pytest

import escompte
from escompte.cli import study_commands
from escompte.examples import bench
from escompte.examples.writing import write_example
from tests.commands import command, free_port
from tests.studies import without_run


def test_init_check_run_is_a_new_users_path(tmp_path):
    assert command("init", "mine", "--policies", 60, cwd=tmp_path).returncode == 0
    assert len((tmp_path / "mine/policies.csv").read_text().splitlines()) == 61
    checked = command("check", "mine", cwd=tmp_path)
    assert checked.returncode == 0 and "Defaults applied" in checked.stdout and "Rows of policies: 60" in checked.stdout
    done = command("run", "mine", "--scenarios", 8, "--out", "out", cwd=tmp_path)
    assert done.returncode == 0 and "Ratio" in done.stdout and "Warning" not in done.stdout
    assert {"result.json", "result.xlsx"} <= {file.name for file in (tmp_path / "out").iterdir()}


def test_json_is_alone_on_standard_output_and_no_file_is_written(small_group_folder, small_group_result, tmp_path):
    done = command("run", small_group_folder, "--json", "--scenarios=24", "--backend=cpu", cwd=tmp_path)
    assert without_run(json.loads(done.stdout)) == without_run(small_group_result)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("verb", ["check", "run", "submit"])
def test_a_bad_study_exits_2_with_its_faults_and_no_traceback(verb, tmp_path):
    write_example(tmp_path, "solo", 20)
    (tmp_path / "policies.csv").write_text("age,sex,euro\n40,M,n/a\n-1,F,3\n")
    done = command(verb, tmp_path, *([f"--url=http://127.0.0.1:{free_port()}"] if verb == "submit" else []))
    assert (done.returncode, done.stdout) == (2, "") and "Traceback" not in done.stderr
    assert "policies.csv, row 2, column euro" in done.stderr and "policies.csv, row 3, column age" in done.stderr


def test_init_overwrites_nothing(tmp_path):
    (tmp_path / "policies.csv").write_text("mine")
    done = command("init", tmp_path, "--policies", 20)
    assert done.returncode == 2 and [file.read_text() for file in tmp_path.iterdir()] == ["mine"]


def test_an_unusable_output_folder_is_refused_before_the_work(small_group_folder):
    done = command("run", small_group_folder, "--out", small_group_folder / "study.yaml/out")
    assert done.returncode == 2 and "not a writable folder" in done.stderr


def test_an_absent_service_exits_1_and_says_so(small_group_folder):
    done = command("submit", small_group_folder, "--url", f"http://127.0.0.1:{free_port()}")
    assert done.returncode == 1 and "Cannot reach" in done.stderr and "Traceback" not in done.stderr


def test_help_imports_nothing_heavy():
    code = "import sys, escompte.cli.main; print({'numpy', 'pandas', 'pydantic', 'numba'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_examples_are_seeded(small_group, tmp_path):
    write_example(tmp_path, "group", 240)
    assert escompte.load(tmp_path).files == small_group.files


@pytest.mark.slow
@pytest.mark.parametrize("example", ["solo", "group"])
def test_examples_look_like_french_insurers(example, tmp_path):
    write_example(tmp_path, example, 1000)
    result = escompte.run(escompte.load(tmp_path), scenarios=200)
    entities = result.entities.values()
    for holder in [*(entity for entity in entities if not entity.margin), *filter(None, [result.group])]:
        assert 1.5 < holder.ratio < 3
    # A small FRPS holds far more than its required margin, because the guarantee fund has a floor in euros.
    assert all(entity.ratio > 1.5 for entity in entities if entity.margin)
    assert sum(group.csm for group in result.ifrs17.values()) > 0


def test_bench_prints_a_row_for_each_back_end_and_fails_if_they_disagree(monkeypatch, capsys):
    study_commands.bench(policies=20, scenarios=2)
    rows = [line.split(" | ")[0] for line in capsys.readouterr().out.splitlines() if line.startswith("| ")]
    assert rows[2:4] == ["| numpy", "| cpu"] and "bench" in command("--help").stdout
    monkeypatch.setattr(bench, "TOLERANCE", -1)
    with pytest.raises(escompte.EscompteError, match="differ"):
        study_commands.bench(policies=20, scenarios=0)
