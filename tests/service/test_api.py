"""The routes, on a real Redis with two real workers."""

import io
import json
import re
from functools import partial

import msgpack
import openpyxl
import pytest
from prometheus_client.parser import text_string_to_metric_families

import escompte
from escompte.study.source import to_zip
from tests.commands import command, served
from tests.service import support
from tests.service.support import JSON, STUDY
from tests.studies import load, one_fund, value, without_run


@pytest.fixture(scope="module")
def service():
    with served("--workers=2") as running:
        yield running


@pytest.fixture
def http(service):
    return partial(support.http, service.client.url)


def metric(http, name):
    families = text_string_to_metric_families(http("GET", "/metrics").body.decode())
    return sum(sample.value for family in families for sample in family.samples if sample.name == name)


def test_the_service_gives_the_bits_of_run(service, small_group, small_group_result):
    shares = []
    result = service.client.submit(small_group, scenarios=24, backend="cpu").result(progress=shares.append)
    assert without_run(result) == without_run(small_group_result)
    assert result.run.input_hash == small_group_result.run.input_hash
    assert shares == sorted(shares) and shares[-1] == 1


@pytest.mark.parametrize(("kind", "pack"), [("json", lambda s: json.dumps(s).encode()), ("msgpack", msgpack.packb)])
def test_an_inline_study_goes_in_and_each_form_of_the_result_comes_out(http, service, kind, pack):
    status, headers, body = http(
        "POST", "/v1/jobs?backend=numpy", pack(STUDY), **{"Content-Type": f"application/{kind}"}
    )
    path = headers["Location"]
    assert (status, path) == (202, f"/v1/jobs/{body['id']}")
    assert service.client.job(body["id"]).result().run.backend == "numpy"
    tree = http("GET", f"{path}/result")[2]
    assert without_run(tree) == without_run(value(STUDY, backend="numpy"))
    assert msgpack.unpackb(http("GET", f"{path}/result", Accept="application/msgpack")[2]) == tree
    assert "summary" in openpyxl.load_workbook(io.BytesIO(http("GET", f"{path}/result.xlsx")[2])).sheetnames
    assert (http("DELETE", path)[0], http("GET", path)[0]) == (204, 404)


def test_a_job_has_a_report_and_a_comparison_whose_headers_hold_no_name(http, service):
    name = '=1+1 <b>x</b>"\r\nSet-Cookie: a'
    first, second = (service.client.submit(load({**STUDY, "name": name, "horizon": years})) for years in (2, 3))
    assert first.result().name == second.result().name
    report = http("GET", f"/v1/jobs/{first.id}/report.html?language=fr")
    assert report.body.decode() == first.result().to_html("fr")
    diff = http("GET", f"/v1/jobs/{first.id}/diff/{second.id}")
    assert b'horizon</th><td class="text">2</td><td class="text">3</td>' in diff.body
    for reply in (report, diff, http("GET", f"/v1/jobs/{first.id}/result.xlsx")):
        assert reply.status == 200 and "=1+1" not in str(reply.headers) and b"<b>x" not in reply.body
    assert "default-src 'none'" in report.headers["Content-Security-Policy"]
    assert http("GET", f"/v1/jobs/{first.id}/report.html?language=de").status == 422


def test_the_web_page_names_only_its_own_files(http):
    page = http("GET", "/")
    files = re.findall(r'(?:src|href)="([^"]+)"', page.body.decode())
    assert len(files) >= 3 and all(http("GET", f"/{file}").status == 200 for file in files)
    policy = page.headers["Content-Security-Policy"]
    assert policy.startswith("default-src 'none'") and "unsafe" not in policy
    assert "group" in http("GET", "/v1/examples").body["examples"]
    assert http("GET", "/v1/examples/other").status == http("GET", "/static/other.js").status == 404


def test_a_bad_study_gets_every_fault_and_queues_nothing(http):
    before = http("GET", "/v1/jobs").body["total"]
    bad = one_fund([{"euro": "n/a"}, {"euro": 1, "count": -3}], lapses="lapses.csv")
    status, headers, problem = http("POST", "/v1/jobs", json.dumps(bad).encode(), **JSON)
    assert (status, headers.get_content_type()) == (422, "application/problem+json")
    assert {fault["column"].removeprefix("entities.vie.funds.general.") for fault in problem["faults"]} == {
        *("policies[1].euro", "policies[2].count", "lapses")
    }
    assert http("GET", "/v1/jobs").body["total"] == before


@pytest.mark.parametrize(
    ("method", "path", "body", "headers", "wanted"),
    [
        ("POST", "/v1/jobs", b"x", {"Content-Type": "text/plain"}, 415),
        ("POST", "/v1/jobs", b"x", {"Content-Type": "application/zip"}, 422),
        ("POST", "/v1/jobs", b"\xc1", {"Content-Type": "application/msgpack"}, 422),
        ("POST", "/v1/jobs", b"{", JSON, 422),
        ("POST", "/v1/jobs?scenarios=many", json.dumps(STUDY).encode(), JSON, 422),
        ("POST", "/v1/jobs?senarios=1", json.dumps(STUDY).encode(), JSON, 422),
        ("GET", "/v1/jobs?limit=0", None, {}, 422),
        ("GET", "/v1/jobs/unknown", None, {}, 404),
        ("PUT", "/v1/jobs", None, {}, 405),
        ("GET", "/v1/jobs", None, {"Host": "elsewhere.example"}, 400),
        ("GET", "/healthz", None, {"Host": "localhost.elsewhere.example"}, 400),
        ("POST", "/v1/jobs", json.dumps(STUDY).encode(), JSON | {"Origin": "http://elsewhere.example"}, 403),
        ("GET", "/v1/jobs", None, {"Origin": "null"}, 403),
    ],
    ids=lambda value: str(value)[:24],
)
def test_errors_are_problem_documents(http, method, path, body, headers, wanted):
    status, found, problem = http(method, path, body, **headers)
    assert (status, problem["status"], found.get_content_type()) == (wanted, wanted, "application/problem+json")


def test_an_idempotency_key_makes_one_job_and_guards_its_content(http):
    def post(study):
        return http("POST", "/v1/jobs", json.dumps(study).encode(), **JSON, **{"Idempotency-Key": "closing-1"})

    assert post(STUDY)[2]["id"] == post(STUDY)[2]["id"]
    assert post({**STUDY, "horizon": 3})[0] == 422


def test_jobs_are_listed_newest_first_in_pages(http):
    ids = [http("POST", "/v1/jobs", json.dumps(STUDY).encode(), **JSON)[2]["id"] for _ in range(3)]
    first = http("GET", "/v1/jobs?limit=2")[2]
    http("POST", "/v1/jobs", STUDY)
    assert [job["id"] for job in first["jobs"] + http("GET", first["next"])[2]["jobs"][:1]] == ids[::-1]


def test_a_cancelled_job_has_no_result(http, service, small_group):
    job = service.client.submit(small_group, scenarios=20_000)
    assert job.cancel()["state"] == "cancelled"
    assert http("GET", f"/v1/jobs/{job.id}/result")[0] == 409
    with pytest.raises(escompte.ServiceError, match="cancelled"):
        job.result()


def test_probes_and_workers(http, service, small_group):
    assert http("GET", "/healthz")[0] == http("GET", "/readyz")[0] == 200
    workers = service.client.workers()
    assert len(workers) == 2 and all(worker["device"] and "numpy" in worker["backends"] for worker in workers)
    if "cuda" not in workers[0]["backends"]:
        with pytest.raises(escompte.UsageError, match="No worker has the cuda"):
            service.client.submit(small_group, backend="cuda")


def test_submit_prints_an_id_or_waits_for_the_result(service, small_group_folder, tmp_path):
    arguments = ("submit", small_group_folder, "--url", service.client.url, "--scenarios=0", "--only=valuation")
    queued = service.client.job(command(*arguments).stdout.strip()).result()
    waited = command(*arguments, "--wait", "--json", "--out", tmp_path)
    assert without_run(json.loads(waited.stdout)) == without_run(queued)
    assert (tmp_path / "result.xlsx").exists()


def test_the_same_study_again_computes_no_task(http, service):
    study = load({**STUDY, "horizon": 7})
    before, first = metric(http, "escompte_tasks_computed_total"), service.client.submit(study).result()
    after = metric(http, "escompte_tasks_computed_total")
    assert without_run(service.client.submit(study).result()) == without_run(first)
    assert metric(http, "escompte_tasks_computed_total") == after >= before + first.run.tasks


@pytest.mark.parametrize("name", ["{outside}", "../outside.csv", "file://{outside}", "{url}/healthz"])
def test_a_study_names_no_file_outside_its_archive_and_no_url(http, service, tmp_path, name):
    (tmp_path / "outside.csv").write_text("euro\n100\n")
    study = one_fund(name.format(outside=tmp_path / "outside.csv", url=service.client.url))
    archive = to_zip("study.json", {"study.json": json.dumps(study).encode()})
    assert "No such file in the archive" in http("POST", "/v1/jobs", archive, **support.ZIP).body["detail"]


def test_the_page_of_the_description_needs_no_other_host(http):
    page = http("GET", "/swagger").body.decode()
    files = re.findall(r'(?:src|href)="([^"]+)"', page)
    assert len(files) >= 3 and all(http("GET", f"/{file}").status == 200 for file in files)
    example = http("GET", "/openapi.json").body["paths"]["/v1/jobs"]["post"]["requestBody"]["content"]
    assert http("POST", "/v1/jobs", example["application/json"]["example"]).status == 202


def test_a_batch_goes_on_past_a_bad_study_and_each_result_has_its_folder(service, tmp_path):
    studies = {"a/q4": {**STUDY, "name": "../one"}, "bad": {**STUDY, "horizon": 0}, "b/q4": {**STUDY, "horizon": 4}}
    for folder, study in studies.items():
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / "study.json").write_text(json.dumps(study))

    def run(*arguments):
        return command(*arguments, "--url", service.client.url, cwd=tmp_path)

    waited = run("submit", *studies, "--wait", "--out=waited", "--backend=cpu", "--priority=high")
    assert waited.returncode == 2 and "Refused bad" in waited.stderr
    for label, folder in (("q4", "a/q4"), ("q4-2", "b/q4")):
        saved = json.loads((tmp_path / "waited" / label / "result.json").read_text())
        assert without_run(saved) == without_run(value(studies[folder]))

    second, first = (job["id"] for job in json.loads(run("jobs", "--limit=2", "--json").stdout))
    assert json.loads(run("status", first, "--wait", "--json").stdout)["priority"] == "high"
    assert " done " in run("cancel", first).stdout
    assert run("result", first, second, "--out=later").returncode == 0
    assert {folder.name for folder in (tmp_path / "later").iterdir()} == {f"one-{first[:8]}", f"test-{second[:8]}"}
    unknown = run("result", "0" * 32)
    assert unknown.returncode == 2 and "no such job" in unknown.stderr
