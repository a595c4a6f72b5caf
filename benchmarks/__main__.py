"""`python -m benchmarks [PART ...]` prints the figures of `docs/performance.md`, each beside its bar."""

import os
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.suite import Suite
from gpu_kernels.host import cores, processor_name

USUAL = ("against_peers", "two_cores", "a_million", "exactness", "scaling", "service", "french_csv")
PARTS = (*USUAL, "what_if")  # which takes minutes more

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"Unknown: {', '.join(unknown)}. The parts are {', '.join(PARTS)}.")
print(f"{cores()} cores of {processor_name()}\n\n| Measure | Figure | Bar |\n| --- | --- | --- |", flush=True)
with tempfile.TemporaryDirectory() as folder:
    # Python's own cache is warm too, as in an installed package, even where the source folder may not hold it.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = str(Path(folder, "bytecode"))
    suite, started = Suite(Path(folder)), time.perf_counter()
    for part in sys.argv[1:] or USUAL:
        for measure, figure, *bar in getattr(suite, part)():
            print(f"| {measure} | {figure} | {''.join(bar)} |", flush=True)
print(f"\nMeasured in {time.perf_counter() - started:.0f} s.")
