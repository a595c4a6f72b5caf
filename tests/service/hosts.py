"""Test hosts: network namespaces made for one test, with no route to anywhere else."""

import os
import secrets
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest

from escompte.cli import parts


def require(*tools):
    missing = [tool for tool in tools if not shutil.which(tool)]
    if missing:
        pytest.skip(f"needs {', '.join(missing)}")


@dataclass
class Host:
    name: str
    log: Path
    stack: ExitStack

    def command(self, *words):
        return ["ip", "netns", "exec", self.name, *map(str, words)]

    def run(self, *words, check=True, variables=None, **options):
        done = subprocess.run(
            self.command(*words), capture_output=True, text=True, timeout=300, env=_environment(variables), **options
        )
        assert not (check and done.returncode), done.stderr + self.log.read_text()[-3000:]
        return done

    def start(self, *words, variables=None):
        sink = self.stack.enter_context(self.log.open("ab"))
        part = parts.Part(self.name, self.command(*words), _environment(variables), sink)
        self.stack.callback(parts.stop, [part])
        return part


@contextmanager
def host(folder):
    require("ip")
    name = f"escompte-{secrets.token_hex(4)}"
    if subprocess.run(["ip", "netns", "add", name], capture_output=True).returncode:
        pytest.skip("needs the right to make a network namespace")
    with ExitStack() as stack:
        stack.callback(subprocess.run, ["ip", "netns", "delete", name], check=True)
        made = Host(name, folder / f"{name}.log", stack)
        made.log.touch()
        made.run("ip", "link", "set", "lo", "up")
        yield made


def _environment(variables):
    """`python` and `escompte` are those of this environment."""
    inherited = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
    return inherited | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"} | (variables or {})
