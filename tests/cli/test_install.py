"""Installed outside the checkout, as a user would, `escompte demo` runs."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.slow


def call(*command, cwd=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout


def test_demo_runs_from_a_wheel_and_from_a_git_url(tmp_path):
    """The environment has the package's own dependencies only: none of those of the tests."""
    source, programs = tmp_path / "source", tmp_path / "venv/bin"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "*.egg-info", "__pycache__"))
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for step in (("init", "-q"), ("add", "."), (*identity, "commit", "-qm", "source")):
        call("git", *step, cwd=source)
    call(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path / "dist", source)
    call(sys.executable, "-m", "venv", tmp_path / "venv")

    for origin in (*(tmp_path / "dist").glob("*.whl"), f"git+{source.as_uri()}"):
        call(programs / "pip", "install", "--no-compile", "-c", ROOT / "constraints.txt", origin)
        # A user's own folder named `worker` must not be taken for the package.
        (tmp_path / "desk/worker").mkdir(parents=True)
        (tmp_path / "desk/worker/__init__.py").write_text("raise SystemExit(9)")
        shown = call(programs / "escompte", "demo", "--policies=200", "--scenarios=16", cwd=tmp_path / "desk")
        assert "Group" in shown and "CSM" in shown
        assert json.loads((tmp_path / "desk/escompte-demo/result.json").read_text())["group"]["ratio"] > 0
        shutil.rmtree(tmp_path / "desk")
        call(programs / "pip", "uninstall", "-y", "escompte")
