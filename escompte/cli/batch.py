"""Several jobs at once: one table, one display, and a folder for each result."""

import json
import re
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

from escompte.cli import output
from escompte.client import Job
from escompte.errors import printable

Status = dict[str, Any]

_POLL_SECONDS = 0.5
_STATES = ("done", "failed", "cancelled", "running", "queued")


def is_live(status: Status) -> bool:
    return status["state"] in ("queued", "running")


def table(statuses: Sequence[Status]) -> str:
    lines = [f"{'JOB':32}  {'STATE':9}  DONE  {'SUBMITTED':16}  NAME"]
    for status in statuses:
        submitted = datetime.fromisoformat(status["created"]).astimezone()
        facts = f"{status['id']}  {status['state']:9}  {status['progress']:4.0%}  {submitted:%Y-%m-%d %H:%M}"
        lines.append(printable(f"{facts}  {status['name']}"))
        if note := status["error"] or status["obstacle"]:
            lines.append(f"    {printable(note)}")
    return "\n".join(lines)


def follow(jobs: Mapping[str, Job]) -> Iterator[tuple[str, Status]]:
    """Yields each job's label and status as it ends, and shows them all meanwhile."""
    statuses: dict[str, Status] = {}
    obstacles = {None}
    with _display() as show:
        while waiting := [label for label in jobs if label not in statuses or is_live(statuses[label])]:
            for label in waiting:
                statuses[label] = status = jobs[label].status()
                if status["obstacle"] not in obstacles:
                    obstacles.add(status["obstacle"])
                    output.say(f"Waiting: {printable(status['obstacle'])}")
                if not is_live(status):
                    yield label, status
            show(statuses)
            if any(map(is_live, statuses.values())):
                time.sleep(_POLL_SECONDS)


def collect(jobs: Mapping[str, Job], out: Path | None, as_json: bool, language: str) -> bool:
    """Save each result in `out/LABEL` as soon as it is there. Returns whether every job has one."""
    statuses, trees = {}, {}
    for label, status in follow(jobs):
        statuses[label] = status
        if status["state"] != "done":
            output.say(printable(f"{label}: {status['state']}. {status['error'] or ''}"))
            continue
        result = jobs[label].result()
        output.warn(f"{label}: {warning}" for warning in result.warnings)
        if out:
            result.save(out / label, language)
        if as_json:
            trees[label] = result.to_dict()
        output.say(printable(f"{label}: done" + (f", in {out / label}" if out else "")))
    if as_json:
        print(json.dumps({label: trees.get(label) for label in jobs}, indent=2, allow_nan=False))
    else:
        print(table([statuses[label] for label in jobs]))
    return all(status["state"] == "done" for status in statuses.values())


def label_of_path(study: Path, taken: Mapping[str, object]) -> str:
    """The name of the study's folder, or of its file, with a number if another has it."""
    study = study.resolve()
    name = _folder_name(study.name if study.is_dir() else study.parent.name if study.stem == "study" else study.stem)
    used = {label.lower() for label in taken}
    candidates = (name if number == 1 else f"{name}-{number}" for number in range(1, len(used) + 2))
    return next(label for label in candidates if label.lower() not in used)


def label_of_job(status: Status) -> str:
    return _folder_name(status["name"]) + "-" + _folder_name(status["id"][:8])


def _folder_name(text: str) -> str:
    return re.sub(r"[^\w.-]+", "-", text)[:60].strip(".-") or "study"


@contextmanager
def _display() -> Iterator[Callable[[Mapping[str, Status]], None]]:
    """The totals, then a bar for each running job that fits. Where there is no terminal, nothing is drawn."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.progress_bar import ProgressBar
    from rich.table import Table
    from rich.text import Text

    with Live(console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False) as live:

        def show(statuses: Mapping[str, Status]) -> None:
            states = [status["state"] for status in statuses.values()]
            totals = ", ".join(f"{states.count(state)} {state}" for state in _STATES if state in states)
            whole = sum(status["progress"] if is_live(status) else 1 for status in statuses.values()) / len(states)
            running = [(label, s["progress"]) for label, s in statuses.items() if s["state"] == "running"]
            grid = Table.grid(padding=(0, 2))
            for label, share in [(totals, whole), *running][: max(live.console.height - 2, 1)]:
                grid.add_row(Text(label), ProgressBar(1, share, width=30), f"{share:4.0%}")
            live.update(grid, refresh=True)

        yield show
