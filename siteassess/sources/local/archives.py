"""Unpacking what cannot be read in place: gzipped files, tar files, and zips within zips."""

import gzip
import lzma
import shutil
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

from siteassess.errors import LayerError

ZIPS = (".zip", ".kmz")
TARS = (".tar", ".tar.gz", ".tgz")
PACKED = (*ZIPS, *TARS, ".gz")
MAX_DEPTH = 3  # archives, one within another
MAX_BYTES = 4 << 30  # unpacked from one archive, with all that it holds
MAX_FILES = 20_000
_FAULTS = (
    zipfile.BadZipFile, tarfile.TarError, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError, UnicodeError,
)  # fmt: skip


def is_packed(name: str) -> bool:
    return name.lower().endswith(PACKED)


def is_hidden(inner: str) -> bool:
    """Such as the files that macOS adds to an archive."""
    path = PurePosixPath(inner)
    return path.name.startswith(".") or "__MACOSX" in path.parts


def safe_path(inner: str) -> str:
    """Where an archive's file is unpacked to, which cannot lead out of its folder."""
    return "/".join(step for step in inner.replace("\\", "/").replace(":", "_").split("/") if step.strip(". "))


@contextmanager
def naming_faults(name: str) -> Iterator[None]:
    try:
        yield
    except _FAULTS:
        raise LayerError(f"{name} is not a whole archive; it may be cut off. Download it again.") from None
    except (RuntimeError, NotImplementedError):
        raise LayerError(f"{name} has a password, or a kind of compression that we lack. Unpack it first.") from None
    except OSError as error:
        raise LayerError(f"{name} cannot be unpacked: {error.strerror or error}.") from None


def _gunzipped_name(name: str, start: bytes) -> str:
    """Microsoft's footprints are GeoJSON lines in a .csv.gz."""
    inner = PurePosixPath(name[:-3])
    lines_of_json = inner.suffix.lower() in (".csv", "") and start.lstrip().startswith(b"{")
    return str(inner.with_suffix(".geojsonl") if lines_of_json else inner)


def _entries(file: Path) -> Iterator[tuple[str, IO[bytes]]]:
    """The name and content of each ordinary file in an archive. Links are left out."""
    if file.name.lower().endswith(ZIPS):
        with zipfile.ZipFile(file) as archive:
            yield from ((entry.filename, archive.open(entry)) for entry in archive.infolist() if not entry.is_dir())
    elif file.name.lower().endswith(TARS):
        with tarfile.open(file) as tar:
            yield from (
                (entry.name, content) for entry in tar if entry.isfile() and (content := tar.extractfile(entry))
            )
    else:
        with gzip.open(file) as stream:
            yield _gunzipped_name(file.name, stream.peek(16)), stream  # type: ignore[misc]


class Unpacker:
    """Unpacks archives in full, and counts what it writes against its limits."""

    def __init__(self, max_bytes: int, max_files: int) -> None:
        self._max_bytes, self._max_files = max_bytes, max_files
        self._bytes = self._files = 0

    def unpack(self, file: Path, folder: Path, depth: int = 1) -> None:
        """An archive within gets a folder of its own name; a gzipped file stays beside its companions."""
        if depth > MAX_DEPTH:
            raise LayerError(f"{file.name} lies more than {MAX_DEPTH} archives deep. Unpack the outer ones first.")
        nested = []
        with naming_faults(file.name):
            for name, content in _entries(file):
                if (path := safe_path(name)) and not is_hidden(path):
                    target = folder / path
                    self._copy(content, target, file.name)
                    if is_packed(target.name):
                        nested.append(target)
        for inner in nested:
            holds_several = inner.name.lower().endswith(ZIPS + TARS)
            self.unpack(inner, inner.with_name(f"{inner.name}_") if holds_several else inner.parent, depth + 1)
            inner.unlink()

    def _copy(self, content: IO[bytes], target: Path, archive: str) -> None:
        self._files += 1
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("wb") as out:
            while True:
                block = content.read(1 << 20)
                self._bytes += len(block)
                if self._bytes > self._max_bytes or self._files > self._max_files:
                    raise LayerError(
                        f"{archive} unpacks to more than {self._max_bytes >> 20:,} MB or {self._max_files:,} files. "
                        "Unpack it yourself, and give the part that you need."
                    )
                if not block:
                    return
                out.write(block)


def unpack_once(files: list[Path], folder: Path) -> None:
    """Unpack the archives among some files, and copy the rest. The folder appears whole or not at all."""
    if folder.exists():
        return
    with naming_faults(files[0].name):
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".") as scratch:
            (draft := Path(scratch) / "draft").mkdir()
            for file in files:
                if is_packed(file.name):
                    Unpacker(MAX_BYTES, MAX_FILES).unpack(file, draft)
                else:
                    shutil.copy(file, draft)
            try:
                draft.rename(folder)
            except OSError:
                if not folder.exists():  # else another process was first
                    raise
