"""The command's entry point, and its exit status: 0 done, 2 bad input or usage, 1 anything else."""

import io
import signal
import sys

import typer

from escompte.cli import (
    explain_command,
    input_commands,
    job_commands,
    output,
    result_commands,
    service_commands,
    study_commands,
)
from escompte.errors import EscompteError
from escompte.version import VERSION

app = typer.Typer(
    help="Policy-by-policy valuation for life insurers. Start with `escompte demo`, or `escompte init my-study`.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    service_commands.demo,
    input_commands.init,
    input_commands.check,
    input_commands.schema,
    study_commands.run,
    explain_command.explain,
    result_commands.report,
    result_commands.diff,
    study_commands.bench,
    service_commands.serve,
    service_commands.worker,
    job_commands.submit,
    job_commands.jobs,
    job_commands.status,
    job_commands.result,
    job_commands.cancel,
):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"escompte {VERSION}")
        raise typer.Exit


@app.callback()
def _options(_: bool = typer.Option(False, "--version", help="Print the version.", callback=_print_version)) -> None:
    pass


def main() -> None:
    # These unwind like Ctrl-C, so that whatever was started is stopped. A shell's background job ignores SIGINT.
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and (name == "SIGINT" or signal.getsignal(number) != signal.SIG_IGN):
            signal.signal(number, signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A name may not fit the terminal's encoding.
    try:
        app(prog_name="escompte")
    except (EscompteError, OSError) as error:
        print(error, file=sys.stderr)
        sys.exit(output.exit_status(error))
