"""The API keeps to its own description, and keeps answering under a large study."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

import escompte
from escompte.examples.writing import write_example
from escompte.study.source import to_zip
from tests.commands import wait_for
from tests.service.support import STUDY, ZIP, http, logged, running
from tests.studies import load, without_run

pytestmark = pytest.mark.slow

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance,ignored_auth"


def test_schemathesis_finds_no_crash_and_no_reply_outside_the_description(tmp_path):
    with running(tmp_path, workers=1, ESCOMPTE_TOKENS="life:s3cret") as service:
        job = service.client().submit(load(STUDY))
        job.result(timeout=120)
        # The routes that read are given a finished job too, so that the result itself is held to its schema.
        (tmp_path / "finished.toml").write_text(f'[parameters]\n"path.id" = "{job.id}"\n"path.other" = "{job.id}"\n')
        for before, after in (
            (["--config-file=finished.toml"], ["--include-method=GET", "--max-examples=5"]),
            ([], ["--max-examples=40"]),
        ):
            command = [Path(sys.executable).with_name("schemathesis"), *before, "run", f"{service.url}/openapi.json"]
            command += [f"--checks={CHECKS}", "--header=Authorization: Bearer s3cret", "--seed=1", *after]
            done = subprocess.run(
                [*command, "--suppress-health-check=all"], cwd=tmp_path, capture_output=True, text=True
            )
            print(done.stdout[-6000:])
            assert done.returncode == 0, done.stderr[-2000:]
        assert not [line for line in logged(service) if line["level"] == "ERROR"]


def test_a_million_policies_go_through_while_other_calls_are_answered(tmp_path):
    write_example(tmp_path / "study", "solo", 1_000_000)
    archive = to_zip("study.yaml", {file.name: file.read_bytes() for file in (tmp_path / "study").iterdir()})
    with TemporaryDirectory() as uploads, running(tmp_path, 1, TMPDIR=uploads) as service, ThreadPoolExecutor() as pool:
        client = service.client()
        small = client.submit(load(STUDY))
        sending = pool.submit(http, service.url, "POST", "/v1/jobs?scenarios=0&only=valuation", archive, **ZIP)
        wait_for(
            lambda: any(file.stat().st_size == len(archive) for file in Path(uploads).glob("escompte-*/study.zip"))
        )
        states = [small.status()["state"] for _ in range(20)]
        assert set(states) <= {"queued", "running", "done"} and not sending.done()
        job = client.job(sending.result().body["id"])
        wanted = escompte.run(escompte.load(tmp_path / "study"), scenarios=0, only="valuation")
        assert without_run(job.result(timeout=400)) == without_run(wanted)
