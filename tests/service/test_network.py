"""Workers on other hosts, with nothing in common but a link to Redis."""

import json
import os
import shlex
import signal
from contextlib import ExitStack
from tempfile import TemporaryDirectory

import pytest
import redis

from escompte.cli.parts import redis_command
from tests.commands import wait_for
from tests.service.hosts import host, require
from tests.service.support import LONG, freeze_in_a_task
from tests.studies import without_run
from worker import roster
from worker.database import Database, key

pytestmark = pytest.mark.slow

PASSWORD = {"ESCOMPTE_REDIS_PASSWORD": "s3cret"}
# Packets vanish, as on a real cut: neither end is told.
CUT = """table inet cut {
    chain in { type filter hook input priority 0; iifname "link*" drop; }
    chain out { type filter hook postrouting priority 0; oifname "link*" drop; }
}"""


def answers(store):
    try:
        return store.redis.ping()
    except redis.RedisError:
        return False


def test_two_hosts_finish_a_job_across_a_link_that_is_cut_and_restored(tmp_path, long_folder, long_figures):
    require("nft", "mount")
    with ExitStack() as stack:
        centre, *others = (stack.enter_context(host(tmp_path)) for _ in range(3))
        socket = f"{stack.enter_context(TemporaryDirectory())}/redis"
        centre.start(redis_command()[0], "--requirepass", "s3cret", "--unixsocket", socket, "--dir", tmp_path)
        store = Database(f"unix://:s3cret@{socket}")
        wait_for(lambda: answers(store))
        centre.start("python", "-m", "api", variables=PASSWORD | {"ESCOMPTE_REDIS": "redis://127.0.0.1"})
        for number, other in enumerate(others):
            link, network = f"link{number}", f"10.77.{number}"
            centre.run("ip", "link", "add", link, "type", "veth", "peer", "name", link, "netns", other.name)
            for end, address in ((centre, f"{network}.1/24"), (other, f"{network}.2/24")):
                end.run("ip", "address", "add", address, "dev", link)
                end.run("ip", "link", "set", link, "up")
            # Each worker has its own empty folders over the study's, Redis's and the temporary one.
            hidden = " && ".join(f"mount -t tmpfs none {shlex.quote(str(f))}" for f in (long_folder, tmp_path))
            script = f"{hidden} && exec escompte worker --processes 1 --redis redis://{network}.1"
            other.start("sh", "-c", script, variables=PASSWORD | {"TMPDIR": str(tmp_path)})
        wait_for(lambda: len(roster.alive(store)) == 2)
        wait_for(lambda: centre.run("escompte", "jobs", check=False).returncode == 0)

        options = [f"--{name}={value}" for name, value in LONG.items()]
        job = centre.run("escompte", "submit", long_folder, *options).stdout.strip()
        pid = freeze_in_a_task(store)
        centre.run("nft", "-f", "-", input=CUT)
        os.kill(pid, signal.SIGCONT)
        wait_for(lambda: not roster.alive(store))
        assert store.redis.sismember(key("live"), job)
        centre.run("nft", "delete", "table", "inet", "cut")

        result = json.loads(centre.run("escompte", "result", job, "--json").stdout)
        assert without_run(result) == long_figures
        assert store.counts()["tasks_computed"] == result["run"]["tasks"]
        wait_for(lambda: len(roster.alive(store)) == 2)
        assert centre.run("escompte", "submit", long_folder, "--scenarios=0", "--wait").returncode == 0
