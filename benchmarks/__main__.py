"""A whole valuation of the `solo` example on `cpu`, against `numpy` and against lifelib, in one run."""

import tempfile
from pathlib import Path

from benchmarks import measuring
from escompte.examples.writing import write_example
from gpu_kernels.host import cores, processor_name


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder)
        write_example(study, "solo", 10_000)
        measuring.valuation(study, "--backend=cpu", "--scenarios=0", "--only=valuation")  # compiles the kernel
        cpu = measuring.valuation(study, "--backend=cpu", "--only=valuation")
        numpy = measuring.valuation(study, "--backend=numpy", "--only=valuation")
    peer = measuring.python("-m", "benchmarks.peer")
    print(f"{cores()} cores of {processor_name()}")
    for name, run in (("cpu", cpu), ("numpy", numpy), ("lifelib", peer)):
        print(
            f"{name}: {run.seconds:.1f} s, {run.cell_steps_a_second / 1e6:.1f} M a second, {run.peak_gigabytes:.2f} GB"
        )
    print(f"cpu is {numpy.seconds / cpu.seconds:.1f} times numpy")
    print(f"cpu is {cpu.cell_steps_a_second / peer.cell_steps_a_second:.0f} times lifelib")


main()
