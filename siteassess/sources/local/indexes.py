"""Indexed copies of users' large files, kept in the cache folder."""

import hashlib
import shutil
from pathlib import Path

from siteassess import settings
from siteassess.files import fingerprint

_FORMAT = "v1"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def index_path(original: Path, part: str, suffix: str) -> Path:
    """Where an indexed copy of a user's large file is kept. A changed file gets a new one, and the old is removed."""
    stem = _digest(f"{original.resolve()} {part}")
    path = settings.cache_folder() / f"indexes-{_FORMAT}" / f"{stem}-{_digest(fingerprint(original))}{suffix}"
    for stale in set(path.parent.glob(f"{stem}-*")) - {path}:
        stale.unlink(missing_ok=True)
    return path


def total_bytes() -> int:
    return sum(path.stat().st_size for path in settings.cache_folder().glob("indexes-*/*"))


def clear() -> None:
    for folder in settings.cache_folder().glob("indexes-*"):
        shutil.rmtree(folder)
