"""Tokens and limits, on a service with small limits, a Redis with a password, and no worker."""

import io
import json
import os
import subprocess
import sys
import zipfile
from functools import partial

import msgpack
import pytest
import redis

import escompte
from api.access import Access
from api.limits import Limits
from escompte.study.source import to_zip
from tests.commands import command
from tests.service import support
from tests.service.support import JSON, STUDY, ZIP
from tests.studies import load, one_fund

SECRETS = {"life": "first-s3cret", "pensions": "second-s3cret", "batch": "third-s3cret"}
SETTINGS = {
    "ESCOMPTE_TOKENS": ",".join(f"{name}:{secret}" for name, secret in SECRETS.items()),
    "ESCOMPTE_REDIS_PASSWORD": 'redis "s3cret"',
    "ESCOMPTE_LOG_LEVEL": "DEBUG",
    "ESCOMPTE_MAX_UPLOAD_BYTES": "2000000",
    "ESCOMPTE_MAX_UNPACKED_BYTES": "100000000",
    "ESCOMPTE_MAX_ROWS": "100000",
    "ESCOMPTE_MAX_LIVE_JOBS": "3",
    "ESCOMPTE_MAX_READING_BYTES": str(2**30),
    # Each of BLAS's threads reserves memory, so the cap would otherwise depend on the number of cores.
    "OPENBLAS_NUM_THREADS": "1",
}
HEAD = b"format: 1\nvaluation_date: 2025-12-31\n"
ALIASES = b"a0: &a0 [x, x]\n" + b"".join(b"a%d: &a%d [%s]\n" % (n + 1, n + 1, b"*a%d, " % n * 9) for n in range(12))


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with support.running(tmp_path_factory.mktemp("access"), **SETTINGS) as running:
        yield running


@pytest.fixture
def http(service):
    return partial(support.http, service.url, token=SECRETS["life"])


def with_table(content):
    return to_zip("study.json", {"study.json": json.dumps(one_fund("book.csv")).encode(), "book.csv": content})


def zip_of(entries, method=zipfile.ZIP_STORED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize("token", [None, "wrong", "first-s3cre", "life", "life:first-s3cret"])
def test_all_but_the_probes_the_page_and_the_description_need_a_token(http, token):
    for path in ("/v1/jobs", "/v1/workers", "/v1/limits", "/v1/examples/solo", "/metrics"):
        refusal = http("GET", path, token=token)
        assert (refusal.status, refusal.headers["WWW-Authenticate"].split()[0]) == (401, "Bearer")
    assert {http("GET", path, token=token).status for path in ("/healthz", "/readyz", "/openapi.json", "/")} == {200}


def test_a_caller_sees_and_touches_only_their_own_jobs(http):
    key, other = {"Idempotency-Key": "same"}, SECRETS["pensions"]
    mine, theirs = (http("POST", "/v1/jobs", STUDY, token=t, **key).body["id"] for t in (SECRETS["life"], other))
    for method, part in (("GET", ""), ("GET", "/result"), ("GET", "/result.xlsx"), ("POST", "/cancel"), ("DELETE", "")):
        assert http(method, f"/v1/jobs/{mine}{part}", token=other).status == 404
    for path in (f"{mine}/report.html", f"{mine}/diff/{theirs}", f"{theirs}/diff/{mine}"):
        assert http("GET", f"/v1/jobs/{path}", token=other).status == 404
    assert [job["id"] for job in http("GET", "/v1/jobs", token=other).body["jobs"]] == [theirs]
    assert "No worker is alive" in http("GET", f"/v1/jobs/{mine}", Host="escompte.example").body["obstacle"]


def test_logs_are_json_with_the_jobs_id_and_no_secret(http, service):
    job = http("POST", "/v1/jobs", {**STUDY, "name": "two\nlines"}).body["id"]
    http("GET", f"/v1/jobs/{SECRETS['life']}?token={SECRETS['life']}")
    http("GET", "/v1/jobs", token="mistyped-s3cret")
    assert {"job": job, "caller": "life"}.items() <= support.logged(service, "job submitted")[-1].items()
    assert "s3cret" not in service.log.read_text() + http("GET", "/metrics").body.decode()


def test_redis_asks_for_its_password(service):
    with pytest.raises(redis.AuthenticationError):
        redis.Redis.from_url(service.redis_url).ping()


@pytest.mark.parametrize("tokens", ["s3cret", "a:", "a:s3cret,b:s3cret", "a b:s3cret", ","])
def test_malformed_tokens_are_refused_without_being_shown(tokens):
    with pytest.raises(escompte.ServiceError, match="ESCOMPTE_TOKENS") as refusal:
        Access(tokens)
    assert "s3cret" not in str(refusal.value)


def test_with_no_tokens_only_loopback_is_listened_on():
    variables = {**os.environ, "ESCOMPTE_TOKENS": "", "ESCOMPTE_REDIS": "not needed"}
    api = [sys.executable, "-m", "api", "--bind=0.0.0.0:0"]
    for done in (
        command("serve", "--host=0.0.0.0", "--port=0", env=variables),
        subprocess.run(api, env=variables, capture_output=True, text=True, timeout=120),
    ):
        assert done.returncode == 2 and "loopback only" in done.stderr


@pytest.mark.parametrize(
    ("make", "headers", "status", "named"),
    [
        (lambda: b"", ZIP | {"Content-Length": str(10**12)}, 413, "ESCOMPTE_MAX_UPLOAD_BYTES"),
        (lambda: iter([bytes(2_000_001)]), ZIP, 413, "ESCOMPTE_MAX_UPLOAD_BYTES"),
        (lambda: with_table(bytes(100_000_001)), ZIP, 422, "unpacks to more than the limit of 100,000,000"),
        (lambda: with_table(b"euro\n" + b"1\n" * 40_000_000), ZIP, 413, "ESCOMPTE_MAX_ROWS"),
        (lambda: to_zip("study.yaml", {"study.yaml": HEAD + ALIASES}), ZIP, 422, "aliases repeat more"),
        (lambda: to_zip("study.yaml", {"study.yaml": HEAD + b"a: " + b"[" * 99 + b"]" * 99}), ZIP, 422, "32 levels"),
        (lambda: b'{"a":' * 500 + b"1" + b"}" * 500, JSON, 422, "32 levels"),
        (lambda: b"\x81\xa1a" * 99 + msgpack.packb(1), {"Content-Type": "application/msgpack"}, 422, "32 levels"),
        (lambda: zip_of({"study.yaml": HEAD}, zipfile.ZIP_BZIP2), ZIP, 422, "Deflate"),
        (lambda: one_fund([{"euro": 1}], economy={"scenarios": 10**7}), {}, 422, "1,000,000"),
        (lambda: one_fund([{"euro": 1}], horizon=1000), {}, 422, "120"),
    ],
    ids=["length", "chunks", "unpacked", "rows", "alias", "yaml", "json", "msgpack", "bzip2", "scenarios", "horizon"],
)
def test_each_limit_refuses_by_name_under_a_cap_on_memory(http, make, headers, status, named):
    refusal = http("POST", "/v1/jobs", make(), **headers)
    assert refusal.status == status and named in refusal.body["detail"]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="The cap is Linux's")
def test_a_study_that_passes_the_cap_on_memory_is_refused_and_the_api_lives(http):
    swollen = to_zip("study.json", {"study.json": b'{"a": [' + b"{}," * 30_000_000 + b"1]}"})
    refusal = http("POST", "/v1/jobs", swollen, **ZIP)
    assert refusal.status == 413 and "ESCOMPTE_MAX_READING_BYTES" in refusal.body["detail"]
    assert http("GET", "/readyz").status == 200


def test_a_zip_of_too_many_files_is_refused(tmp_path):
    (tmp_path / "study.zip").write_bytes(zip_of(dict.fromkeys(map(str, range(50_001)), b"")))
    with pytest.raises(escompte.StudyError, match="more files than the limit"):
        escompte.load(tmp_path / "study.zip")


def test_a_caller_at_the_limit_of_live_jobs_is_refused_but_may_repeat_a_request(service):
    client, study = escompte.Client(service.url, token=SECRETS["batch"]), load(STUDY)
    jobs = [client.submit(study, idempotency_key=f"clôture {n}") for n in range(3)]
    with pytest.raises(escompte.ServiceError, match="ESCOMPTE_MAX_LIVE_JOBS"):
        client.submit(study)
    assert client.submit(study, idempotency_key="clôture 0").id == jobs[0].id
    jobs[0].delete()
    assert client.submit(study).id in {job["id"] for job in client.jobs()}


def test_a_limit_that_is_no_number_is_refused_by_name():
    with pytest.raises(escompte.ServiceError, match="ESCOMPTE_MAX_ROWS"):
        Limits.read({"ESCOMPTE_MAX_ROWS": "many"})
