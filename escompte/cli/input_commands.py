"""The commands that write a study and check it."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import escompte
from escompte.cli import output
from escompte.cli import parameters as p
from escompte.errors import UsageError, printable
from escompte.examples.writing import EXAMPLES, write_example

if TYPE_CHECKING:
    from escompte.study.reading import TableRead


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    example: Annotated[str, typer.Option(metavar="|".join(EXAMPLES), help="Which study to write.")] = "solo",
    policies: p.Policies = None,
    excel: Annotated[bool, typer.Option("--excel", help="Write one workbook, with a sheet for each table.")] = False,
) -> None:
    """Write a commented example study to start from."""
    if example not in EXAMPLES:
        raise UsageError(f"There is no example {example!r}. Choose one of: {', '.join(EXAMPLES)}.")
    output.check_writable(folder)
    write_example(folder, example, policies, excel)
    written = folder / "study.xlsx" if excel else f"{folder / 'study.yaml'} and its tables"
    print(f"Wrote {written}. Next: escompte run {folder}")


def schema() -> None:
    """Print the JSON Schema of study.yaml, for an editor to complete and check its keys."""
    from escompte.study.json_schema import json_schema

    print(json.dumps(json_schema(), indent=1))


def check(study: p.StudyPath) -> None:
    """List a study's faults, how its tables were read, what was assumed, and the size of the job."""
    from escompte.plan.options import Options
    from escompte.plan.programme import Programme

    loaded = escompte.load(study)
    programme = Programme(loaded, Options())
    plan, size = programme.base, programme.size()
    output.warn(loaded.warnings)
    print(f"{printable(loaded.name)} at {loaded.valuation_date}: no fault found.")
    for table in loaded.tables:
        print(*map(printable, _described(table)), sep="\n")
    if loaded.defaults:
        print("Defaults applied:", *map(printable, loaded.defaults), sep="\n  ")
    print(f"Entities: {len(loaded.entities)}. Funds: {len(plan.funds)}.")
    print(f"Rows of policies: {size.rows:,}, projected as {size.points:,} points.")
    if plan.funds:
        print(
            f"Job: {plan.scenario_count:,} scenarios, {loaded.horizon} years, "
            f"up to {size.runs} runs and {size.cell_years:,} cell-years."
        )


def _described(table: "TableRead") -> list[str]:
    names = [name if title == name else f"{title} -> {name}" for title, name, _ in table.columns]
    width = min(max(map(len, names), default=0), 50)
    return [
        f"{table.label}: {table.rows:,} rows; {table.form}",
        *(f"  {name:{width}}  {how}" for name, (_, _, how) in zip(names, table.columns, strict=True)),
        *([f"  Ignored: {', '.join(table.ignored)}"] if table.ignored else []),
    ]
