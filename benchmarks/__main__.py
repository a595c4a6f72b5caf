"""`python -m benchmarks [PART ...]` prints the table of `docs/performance.md`."""

import sys
import tempfile
from pathlib import Path

from benchmarks.suite import Suite
from gpu_kernels.host import cores, processor_name

PARTS = ("against_peers", "a_million", "exactness", "scaling", "service")

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"Unknown: {', '.join(unknown)}. The parts are {', '.join(PARTS)}.")
print(f"{cores()} cores of {processor_name()}\n\n| Measure | Figure |\n| --- | --- |", flush=True)
with tempfile.TemporaryDirectory() as folder:
    suite = Suite(Path(folder))
    for part in sys.argv[1:] or PARTS:
        for measure, figure in getattr(suite, part)():
            print(f"| {measure} | {figure} |", flush=True)
