"""Which code this process runs. A job is computed by one release from end to end."""

import hashlib
from functools import cache
from pathlib import Path

import escompte
import gpu_kernels
from escompte.version import VERSION


@cache
def release() -> str:
    """The version and a digest of the library's source, since two checkouts may bear the same number."""
    digest = hashlib.sha256()
    for package in (escompte, gpu_kernels):
        for file in sorted(Path(package.__path__[0]).rglob("*.py")):
            digest.update(file.read_bytes())
    return f"{VERSION}+{digest.hexdigest()[:8]}"
