"""Write an example study into a folder."""

from importlib import import_module
from pathlib import Path

from escompte.errors import UsageError

# Each example's module. It is imported when asked for, and has `files(name, policies) -> dict[str, bytes]`.
EXAMPLES = {
    "solo": "insurers",
    "group": "insurers",
    "closings": "closings",
    "transfer": "transfer",
}


def write_example(folder: Path, name: str, policies: int | None = None, excel: bool = False) -> None:
    files = import_module(f"escompte.examples.{EXAMPLES[name]}").files(name, policies)
    if excel:
        from escompte.examples.workbook import as_workbook

        files = as_workbook(files)
    taken = sorted(file for file in files if (folder / file).exists())
    if taken:
        raise UsageError(f"{folder} already holds {', '.join(taken)}. Choose a new or empty folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for file, content in files.items():
        (folder / file).write_bytes(content)
