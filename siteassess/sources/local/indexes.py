"""Indexed, unpacked or gridded copies of users' files, kept in the cache folder."""

import hashlib
import shutil
from pathlib import Path

from siteassess import settings
from siteassess.files import fingerprint

_FORMAT = "v1"


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def index_path(original: Path, part: str, suffix: str) -> Path:
    """Where a copy of a user's file is kept, as a file or a folder. A changed file gets a new one, and the old goes."""
    stem = digest(f"{original.resolve()} {part}")
    path = settings.cache_folder() / f"indexes-{_FORMAT}" / f"{stem}-{digest(fingerprint(original))}{suffix}"
    for stale in set(path.parent.glob(f"{stem}-*")) - {path}:
        if stale.is_dir():
            shutil.rmtree(stale, ignore_errors=True)
        else:
            stale.unlink(missing_ok=True)
    return path


def total_bytes() -> int:
    return sum(path.stat().st_size for path in settings.cache_folder().glob("indexes-*/**/*") if path.is_file())


def clear() -> None:
    for folder in settings.cache_folder().glob("indexes-*"):
        shutil.rmtree(folder)
