"""The commands that talk to a service."""

import json
from enum import StrEnum
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import escompte
from escompte.cli import output
from escompte.cli import parameters as p
from escompte.errors import ServiceError, StudyError, UsageError, printable

if TYPE_CHECKING:
    from escompte.cli.batch import Status

DEFAULT_URL = "http://127.0.0.1:8000"


class Priority(StrEnum):
    HIGH = "high"
    NORMAL = "normal"
    LOW = "low"


class State(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


Url = Annotated[str, typer.Option("--url", metavar="URL", envvar="ESCOMPTE_URL", help="The service.")]
Ids = Annotated[list[str] | None, typer.Argument(metavar="JOB...", help="As `submit` and `jobs` print them.")]
StatusAsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def submit(
    studies: Annotated[list[Path], typer.Argument(metavar="STUDY...", help="Folders, study files or zips.")],
    url: Url = DEFAULT_URL,
    wait: Annotated[bool, typer.Option("--wait", help="Wait for the results, rather than print the ids.")] = False,
    priority: Annotated[Priority, typer.Option(help="Among your own jobs.")] = Priority.NORMAL,
    out: p.Out = None,
    as_json: p.AsJson = False,
    scenarios: p.Scenarios = None,
    backend: p.Backend = p.BackendName.AUTO,
    only: p.Only = None,
    no_compress: p.NoCompress = False,
    regime: p.Regime = None,
    language: output.Language = output.LanguageName.EN,
) -> None:
    """Send studies to a service. One that is refused does not hold back the others."""
    from escompte.cli import batch

    if not wait and (out or as_json):
        raise UsageError("--out and --json need the result. Add --wait.")
    output.check_writable(out)
    client, refused = escompte.Client(url), 0
    sent: dict[str, escompte.Job] = {}
    for place, study in enumerate(studies):
        try:
            job = client.submit(
                escompte.load(study),
                scenarios=scenarios,
                backend=backend.value,
                compress=not no_compress,
                regime=regime and regime.value,
                only=only and only.value,
                priority=priority.value,
            )
        except (StudyError, UsageError) as error:
            if len(studies) == 1:
                raise
            output.say(f"Refused {printable(str(study))}. {error}")
            refused += 1
            continue
        except ServiceError as error:
            unsent = f"\nNot submitted: {printable(' '.join(map(str, studies[place:])))}" if place else ""
            raise ServiceError(f"{error}{unsent}") from None
        sent[batch.label_of_path(study, sent)] = job
        output.say(f"Submitted {printable(str(study))}: {client.url}/v1/jobs/{job.id}")
        if not wait:
            print(job.id, flush=True)
    complete = True
    if wait and len(studies) == 1:
        _show_one(job, out, as_json, language)
    elif wait and sent:
        complete = batch.collect(sent, out, as_json, language)
    elif sent:
        _say_obstacle(job)
    if refused:
        raise UsageError(f"Refused: {refused} of {len(studies)} studies. Correct those and submit them again.")
    raise typer.Exit(0 if complete else 1)


def jobs(
    url: Url = DEFAULT_URL,
    state: Annotated[State | None, typer.Option(help="Only the jobs in this state.")] = None,
    limit: Annotated[int | None, typer.Option(min=1, metavar="N", help="Only the newest N.")] = None,
    as_json: StatusAsJson = False,
) -> None:
    """List your jobs, the newest first."""
    from escompte.cli import batch

    found = list(islice((job for job in escompte.Client(url).jobs() if state in (None, job["state"])), limit))
    print(json.dumps(found, indent=2) if as_json else batch.table(found))


def status(
    ids: Ids = None,
    url: Url = DEFAULT_URL,
    wait: Annotated[bool, typer.Option("--wait", help="Follow them until they end.")] = False,
    as_json: StatusAsJson = False,
) -> None:
    """Tell how jobs stand: those named, or else your live ones."""
    from escompte.cli import batch

    client = escompte.Client(url)
    found = _statuses(client, ids) if ids else list(filter(batch.is_live, client.jobs()))
    if wait:
        followed = {batch.label_of_job(job): client.job(job["id"]) for job in found}
        ended = dict(batch.follow(followed))
        found = [ended[label] for label in followed]
    print(json.dumps(found[0] if ids and len(ids) == 1 else found, indent=2) if as_json else batch.table(found))
    raise typer.Exit(1 if wait and any(job["state"] != "done" for job in found) else 0)


def result(
    ids: Ids = None,
    every: Annotated[bool, typer.Option("--all", help="All your jobs that were not cancelled.")] = False,
    url: Url = DEFAULT_URL,
    out: p.Out = None,
    as_json: p.AsJson = False,
    language: output.Language = output.LanguageName.EN,
) -> None:
    """Fetch results, and wait for those that are not ready. With several, each gets a folder in --out."""
    from escompte.cli import batch

    _check_choice(ids, every)
    output.check_writable(out)
    client = escompte.Client(url)
    if ids and len(ids) == 1:
        _show_one(client.job(ids[0]), out, as_json, language)
        return
    if not out and not as_json:
        raise UsageError("Several results need somewhere to go. Add --out DIR or --json.")
    found = _statuses(client, ids) if ids else [job for job in client.jobs() if job["state"] != "cancelled"]
    complete = batch.collect({batch.label_of_job(job): client.job(job["id"]) for job in found}, out, as_json, language)
    raise typer.Exit(0 if complete else 1)


def cancel(
    ids: Ids = None,
    every: Annotated[bool, typer.Option("--all", help="All your live jobs.")] = False,
    url: Url = DEFAULT_URL,
) -> None:
    """Stop jobs. One that has finished keeps its result."""
    from escompte.cli import batch

    _check_choice(ids, every)
    client = escompte.Client(url)
    found = _statuses(client, ids) if ids else list(filter(batch.is_live, client.jobs()))
    print(batch.table([client.job(job["id"]).cancel() for job in found]))


def _check_choice(ids: list[str] | None, every: bool) -> None:
    if bool(ids) == every:
        raise UsageError("Name the jobs, or write --all: one of the two. `escompte jobs` lists them.")


def _statuses(client: "escompte.Client", ids: list[str]) -> list["Status"]:
    found = []
    for job in dict.fromkeys(ids):
        try:
            found.append(client.job(job).status())
        except UsageError as error:
            raise UsageError(f"{printable(job)}: {error}") from None
    return found


def _say_obstacle(job: "escompte.Job") -> None:
    if obstacle := job.status()["obstacle"]:
        output.say(f"Waiting: {printable(obstacle)}")


def _show_one(job: "escompte.Job", out: Path | None, as_json: bool, language: str) -> None:
    _say_obstacle(job)
    with output.progress_bar("Valuing") as progress:
        found = job.result(progress=progress)
    output.show(found, out, as_json, language)
