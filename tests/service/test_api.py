"""The routes, on a real Redis with two real workers."""

import io
import json
import urllib.error
import urllib.request

import msgpack
import openpyxl
import pytest
import redis

import escompte
from tests.commands import command
from tests.studies import one_fund, value, without_run

STUDY = one_fund([{"euro": 100, "guaranteed_rate": 0.01}], ppb={2: 5}, lapses=0.1)
JSON = {"Content-Type": "application/json"}


@pytest.fixture
def http(service):
    def call(method, path, body=None, **headers):
        request = urllib.request.Request(service.client.url + path, body, headers, method=method)
        try:
            response = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            content = response.read()
        return (
            response.status,
            response.headers,
            json.loads(content) if "json" in response.headers.get_content_type() else content,
        )

    return call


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


def test_a_bad_study_gets_every_fault_and_queues_nothing(http, service):
    store = redis.Redis.from_url(service.redis_url)
    before = set(store.keys("escompte:*"))
    bad = one_fund([{"euro": "n/a"}, {"euro": 1, "count": -3}], lapses="lapses.csv")
    status, headers, problem = http("POST", "/v1/jobs", json.dumps(bad).encode(), **JSON)
    assert (status, headers.get_content_type()) == (422, "application/problem+json")
    assert {fault["column"].removeprefix("entities.vie.funds.general.") for fault in problem["faults"]} == {
        *("policies[1].euro", "policies[2].count", "lapses")
    }
    assert set(store.keys("escompte:*")) == before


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
    assert [job["id"] for job in first["jobs"] + http("GET", first["next"])[2]["jobs"][:1]] == ids[::-1]


def test_a_cancelled_job_has_no_result(http, service, small_group):
    job = service.client.submit(small_group, scenarios=20_000)
    job.delete()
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
