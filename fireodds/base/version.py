"""The package's version, and a digest of the code that decides its numbers."""

import hashlib
import re
from functools import cache
from pathlib import Path

__version__ = "0.3.0"

_PACKAGE = Path(__file__).parent.parent


@cache
def source_digest(*folders: str) -> str:
    """A hash of the code and data in the package's `folders`, the same on every system."""
    digest = hashlib.sha256()
    for folder in folders:
        files = [path for path in (_PACKAGE / folder).rglob("*") if path.suffix in (".py", ".csv")]
        for path in sorted(files, key=lambda path: path.parts):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


def engine_version() -> str:
    """Blocks of a run may be joined only if this is the same wherever they were computed."""
    return f"{__version__}+{source_digest('base', 'reliability', 'samplers', 'models', 'tables', 'study', 'engine')}"


def release_number(version: str) -> tuple[int, ...]:
    """A version such as "0.2.0" in a form that sorts."""
    return tuple(map(int, re.findall(r"\d+", version)[:3]))
