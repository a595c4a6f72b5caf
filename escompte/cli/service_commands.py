"""The commands that start a service, or a part of one."""

import os
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

import escompte
from escompte.cli import output
from escompte.cli import parameters as p
from escompte.errors import UsageError

DEMO_WORKERS = 2


def demo(
    out: p.Out = Path("escompte-demo"),
    as_json: p.AsJson = False,
    policies: p.Policies = None,
    scenarios: p.Scenarios = None,
    backend: p.Backend = p.BackendName.AUTO,
    language: output.Language = output.LanguageName.EN,
) -> None:
    """Value the example group on an embedded service: Redis, the API and two workers."""
    from escompte.cli.embedded import embedded_service
    from escompte.examples.writing import write_example

    output.check_writable(out)
    with tempfile.TemporaryDirectory(prefix="escompte-") as scratch:
        output.say(f"Starting Redis, the API and {DEMO_WORKERS} workers.")
        with embedded_service(port=0, workers=DEMO_WORKERS, log=Path(scratch, "service.log")) as service:
            write_example(Path(scratch, "group"), "group", policies)
            study = escompte.load(Path(scratch, "group"))
            service.wait_until_ready()
            job = service.client(patience=0).submit(study, scenarios=scenarios, backend=backend.value)
            output.say(f"Submitted the example group to {service.url} as job {job.id}.")
            with output.progress_bar("Valuing") as progress:

                def watch(share: float) -> None:
                    service.check()
                    progress(share)

                result = job.result(progress=watch)
    output.show(result, out, as_json, language.value)


def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, metavar="P", help="0 takes a free one.")] = 8000,
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="Any other needs ESCOMPTE_TOKENS.")] = "127.0.0.1",
    workers: Annotated[int, typer.Option(min=0, metavar="N", help="They share this machine's cores.")] = 1,
    data: Annotated[Path | None, typer.Option(metavar="DIR", help="Keep jobs here. Without it, none is kept.")] = None,
    redis: Annotated[str | None, typer.Option(metavar="URL", help="Use this Redis, not an embedded one.")] = None,
    redis_port: Annotated[int | None, typer.Option(min=1, max=65535, metavar="P", help="Of the embedded one.")] = None,
) -> None:
    """Run the API, its web page and workers until Ctrl-C. A process that dies is started again."""
    from escompte.cli.embedded import embedded_service

    if redis and (data or redis_port):
        raise UsageError("--data and --redis-port set up the embedded Redis. Leave them out, or leave out --redis.")
    if host not in ("127.0.0.1", "localhost", "::1") and not os.environ.get("ESCOMPTE_TOKENS"):
        raise UsageError("With no tokens, the service listens on loopback only. Set ESCOMPTE_TOKENS to name:secret,...")
    output.check_writable(data)
    url = redis and _checked(redis)
    embedded = embedded_service(port, workers, host=host, redis_url=url, redis_port=redis_port, data=data)
    with suppress(KeyboardInterrupt), embedded as service:
        service.wait_until_ready()
        print(f"Serving on {service.url}", flush=True)
        output.say(f"Open {service.url} in a browser, to send studies and read their reports.")
        output.say(f"Submit with: escompte submit STUDY --url {service.url} --wait")
        output.say(f"The API is described at {service.url}/swagger")
        if not redis:
            output.say(f"Add a worker with: escompte worker --redis {service.redis_url}")
        output.say("Ctrl-C stops it all." + ("" if data or redis else " Jobs are then lost: --data DIR keeps them."))
        while True:
            time.sleep(1)
            service.revive(output.say)


def worker(
    redis: Annotated[str, typer.Option(metavar="URL", envvar="ESCOMPTE_REDIS", help="The service's Redis.")],
    processes: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="With no GPU; one a core by default.")
    ] = None,
) -> None:
    """Run one more worker, on any machine that reaches Redis."""
    from escompte.cli.parts import environment, worker_command

    command = worker_command(processes)
    os.execve(command[0], command, environment(_checked(redis)))


def _checked(redis_url: str) -> str:
    if not redis_url.startswith(("redis://", "rediss://")):
        raise UsageError("--redis is not a Redis address. Write it as redis://127.0.0.1:6379.")
    return redis_url
