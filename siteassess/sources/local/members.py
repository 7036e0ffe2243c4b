"""The files that make up a layer: one file, or those in a folder or a zip."""

import re
import struct
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from siteassess.errors import LayerError
from siteassess.notes import Source

RASTERS = (
    ".tif",
    ".tiff",
    ".img",
    ".hgt",
    ".asc",
    ".vrt",
    ".jp2",
    ".bil",
    ".dt1",
    ".dt2",
    ".dem",
    ".nc",
    ".flt",
    ".sdat",
)
VECTORS = (
    ".gpkg",
    ".shp",
    ".geojson",
    ".json",
    ".geojsonl",
    ".fgb",
    ".parquet",
    ".geoparquet",
    ".pbf",
    ".osm",
    ".gdb",
    ".kml",
    ".gml",
    ".tab",
)
SAMPLE_TAG = "SITEASSESS_SAMPLE"  # carried by the made-up district's files


@dataclass(frozen=True)
class Member:
    file: Path
    inner: str = ""  # within a zip
    layer: str | None = None  # chosen with "file::layer"

    @property
    def name(self) -> str:
        return Path(self.inner).name or self.file.name

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()

    @property
    def gdal_path(self) -> str:
        return f"/vsizip/{{{self.file.as_posix()}}}/{self.inner}" if self.inner else str(self.file)

    def open(self) -> IO[bytes]:
        if not self.inner:
            return self.file.open("rb")
        with zipfile.ZipFile(self.file) as archive:  # which stays open until its member is closed
            return archive.open(self.inner)


def local_source(role: str, names: list[str], resolution: str, made_up: bool = False) -> Source:
    """How a result names a layer made of the user's files."""
    name = names[0] + (f" and {len(names) - 1} more" if len(names) > 1 else "")
    return Source(role, name, resolution, "Made-up sample data" if made_up else "Supplied by the user")


def split_layer(spec: str) -> tuple[Path, str | None]:
    path, _, layer = spec.partition("::")
    return Path(path).expanduser(), layer or None


def is_cut_off(path: Path) -> bool:
    """For the formats of which GDAL would read what there is and say nothing."""
    suffix = path.suffix.lower()
    size = path.stat().st_size
    if suffix not in (".shp", ".dbf", ".pbf"):
        return False
    with path.open("rb") as file:
        if suffix == ".shp":
            table = path.with_suffix(".dbf")
            return 2 * int.from_bytes(file.read(28)[24:]) > size or (table.exists() and is_cut_off(table))
        if suffix == ".dbf":
            rows, start, width = struct.unpack("<4xIHH", file.read(12).ljust(12, b"\xff"))
            return start + rows * width > size
        while file.tell() < size:  # each block's header ends with its length, as a protocol buffer varint
            header = file.read(min(int.from_bytes(file.read(4)), 1 << 16))
            if not (length := re.search(rb"\x18([\x80-\xff]*[\x00-\x7f])\Z", header)):
                return True
            file.seek(sum((byte & 0x7F) << 7 * k for k, byte in enumerate(length[1])), 1)
        return file.tell() > size


def find_members(spec: str) -> list[Member]:
    path, layer = split_layer(spec)
    try:
        if not path.exists():
            raise LayerError(f"{path} does not exist.")
    except (OSError, ValueError) as error:
        raise LayerError(f"{path} cannot be read: {error}.") from None
    path = path.resolve()
    folder = path.is_dir() and path.suffix.lower() != ".gdb" and not (path / "hdr.adf").exists()
    if not folder and path.suffix.lower() != ".zip":
        return [Member(path, layer=layer)]
    members = []
    files = sorted(path.rglob("*")) if folder else [path]
    for file in files:
        if file.suffix.lower() != ".zip":
            members.append(Member(file, layer=layer))
            continue
        try:
            with zipfile.ZipFile(file) as archive:
                members += [Member(file, inner, layer) for inner in sorted(archive.namelist())]
        except (zipfile.BadZipFile, OSError):
            raise LayerError(f"{file.name} is not a whole zip file; it may be cut off. Download it again.") from None
    members = [m for m in members if m.suffix in RASTERS + VECTORS and not m.name.startswith(".")]
    if not members:
        raise LayerError(f"{path} holds no raster or vector files.")
    return members


COVER_NAMES = re.compile(r"cover|nlcd|corine|clc|lcdb|lulc|land.?use", re.IGNORECASE)
