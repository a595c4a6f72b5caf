"""The deployment files: valid against their schemas, and their commands run, on a test host with no container."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest
import trustme
import yaml

from tests.commands import wait_for
from tests.service.hosts import host, require
from tests.service.support import LONG
from tests.studies import without_run

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
MANIFESTS = sorted((ROOT / "infra/kubernetes").glob("*.yaml"))
SECRETS = {"redis-password": "redis s3cret", "tokens": "life:s3cret"}


@pytest.mark.parametrize(
    "command",
    [
        ["hadolint", "--failure-threshold=warning", "--ignore=DL3013", "Dockerfile"],
        ["check-jsonschema", "--builtin-schema=compose-spec", "docker-compose.yml"],
        ["kubernetes-validate", "--strict", *MANIFESTS],
    ],
    ids=lambda command: command[0],
)
def test_the_files_are_valid(command):
    tool = Path(sys.executable).with_name(command[0])
    if not tool.exists():
        pytest.skip(f"needs {tool.name}")
    done = subprocess.run([tool, *command[1:]], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0 and "WARN" not in done.stdout, done.stdout + done.stderr


def from_compose():
    text = (ROOT / "docker-compose.yml").read_text()
    for variable, secret in (("ESCOMPTE_REDIS_PASSWORD", "redis-password"), ("ESCOMPTE_TOKENS", "tokens")):
        text = re.sub(rf"\$\{{{variable}:[^}}]*\}}", SECRETS[secret], text)
    return {
        name: (service["command"], service["environment"], service.get("healthcheck", {}).get("test", [])[1:])
        for name, service in yaml.safe_load(text.replace("$$", "$"))["services"].items()
    }


def from_kubernetes():
    found = {}
    for resource in (resource for file in MANIFESTS for resource in yaml.safe_load_all(file.read_text())):
        for container in resource["spec"].get("template", {}).get("spec", {}).get("containers", []):
            variables = {
                entry["name"]: entry.get("value") or SECRETS[entry["valueFrom"]["secretKeyRef"]["key"]]
                for entry in container["env"]
            }
            probe = container.get("readinessProbe", {})
            check = probe.get("exec", {}).get("command", [])
            if "httpGet" in probe:
                url = f"http://127.0.0.1:{container['ports'][0]['containerPort']}{probe['httpGet']['path']}"
                check = ["python", "-c", f"import urllib.request; urllib.request.urlopen('{url}')"]
            found[container["name"]] = (container["command"], variables, check)
    return found


@pytest.fixture
def localise(tmp_path):
    """Puts this test's folders in place of a container's, and Debian's Redis, which has TLS, in place of Valkey."""
    require("redis-server", "redis-cli")
    authority = trustme.CA()
    certificate = authority.issue_cert("127.0.0.1")
    authority.cert_pem.write_to_path(tmp_path / "ca.crt")
    certificate.cert_chain_pems[0].write_to_path(tmp_path / "tls.crt")
    certificate.private_key_pem.write_to_path(tmp_path / "tls.key")
    trustme.CA().cert_pem.write_to_path(tmp_path / "other.crt")
    (tmp_path / "redis.conf").write_text((ROOT / "infra/redis.conf").read_text().replace("/data", str(tmp_path)))

    def replace(text):
        return (
            re.sub("/etc/redis(-tls)?", str(tmp_path), text)
            .replace("valkey-", "redis-")
            .replace("//redis:", "//127.0.0.1:")
        )

    return replace


@pytest.mark.parametrize("read", [from_compose, from_kubernetes])
def test_their_commands_make_a_service(read, localise, tmp_path, long_folder, long_figures):
    containers = read()
    with host(tmp_path) as machine:
        for name in ("redis", "api", "worker"):
            command, variables, check = containers[name]
            variables = {key: localise(value) for key, value in variables.items()}
            machine.start(*map(localise, command), variables=variables)
            if check:
                wait_for(
                    lambda c=check, v=variables: not machine.run(*map(localise, c), variables=v, check=False).returncode
                )
        options = [f"--{name}={value}" for name, value in LONG.items()]
        submit = ("escompte", "submit", long_folder, *options, "--wait", "--json")
        assert "valid token" in machine.run(*submit, check=False).stderr
        result = json.loads(machine.run(*submit, variables={"ESCOMPTE_TOKEN": "s3cret"}).stdout)
        assert without_run(result) == long_figures

        if read is from_kubernetes:
            url = variables["ESCOMPTE_REDIS"]
            connect = "import os, worker.queues as q; q.celery_app(os.environ['ESCOMPTE_REDIS']).connection().connect()"
            for wrong in (url.replace("ca.crt", "other.crt"), url.replace("127.0.0.1", "localhost")):
                for command in (("escompte", "worker"), ("python", "-c", connect)):
                    refused = machine.run(*command, variables=variables | {"ESCOMPTE_REDIS": wrong}, check=False)
                    assert "CERTIFICATE_VERIFY_FAILED" in refused.stderr
    assert containers["gpu-worker"][1] == containers["worker"][1]
