"""The `escompte` command, and a real service, as a user starts them."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import escompte

COMMAND = [sys.executable, "-m", "escompte"]


def command(*arguments, **options):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=600, **options)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return found


def group_is_empty(process):
    try:
        os.killpg(process.pid, 0)
    except ProcessLookupError:
        return True
    return False


@contextmanager
def started(*arguments, **options):
    """A command in a process group of its own, which is ended on the way out."""
    process = subprocess.Popen(
        [*COMMAND, *map(str, arguments)], stdout=subprocess.PIPE, text=True, start_new_session=True, **options
    )
    try:
        yield process
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(30)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


@dataclass
class Served:
    process: subprocess.Popen
    client: escompte.Client
    redis_url: str


@contextmanager
def served(*arguments, **options):
    port = free_port()
    with started("serve", "--port=0", f"--redis-port={port}", *arguments, **options) as process:
        yield Served(process, escompte.Client(process.stdout.readline().split()[-1]), f"redis://127.0.0.1:{port}")
