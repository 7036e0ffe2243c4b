"""The files that make up a layer: one file, or those in a folder or an archive."""

import glob
import re
import struct
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from siteassess.errors import LayerError
from siteassess.notes import Source
from siteassess.sources.local import archives
from siteassess.sources.local.indexes import index_path

RASTERS = (
    ".tif", ".tiff", ".img", ".hgt", ".asc", ".vrt", ".jp2", ".bil", ".dt1", ".dt2", ".dem", ".nc", ".flt", ".sdat",
)  # fmt: skip
VECTORS = (
    ".gpkg", ".shp", ".geojson", ".json", ".geojsonl", ".geojsons", ".fgb", ".parquet", ".geoparquet", ".pbf", ".osm",
    ".gdb", ".kml", ".gml", ".tab", ".dxf",
)  # fmt: skip
CLOUDS = (".las", ".laz")
TABLES = (".csv", ".xyz", ".txt", ".pts", ".tsv", ".xlsx", ".xls", ".ods")
LEFT_OUT = ".left-out"  # added to the name of an empty file that stands for one that an upload could not take
# Files that may hold what the user meant, but that we do not read; and what to do about each.
UNREAD = {
    **dict.fromkeys((".7z", ".rar"), "is a kind of archive that we cannot open. Unpack it first"),
    **dict.fromkeys((".dwg", ".dgn"), "is a drawing that we cannot read. Save it as DXF"),
    **dict.fromkeys((".ecw", ".sid"), "is a picture"),
    ".e57": "is a scan that we cannot read. Save it as classified LAS",
    ".landxml": "is LandXML, which we cannot read. Export its surface as DXF or points",
    LEFT_OUT: "is not a type that can be uploaded",
}
_COMPANIONS = (".prj", ".dbf", ".shx", ".cpg", ".tfw", ".hdr", ".aux.xml")
SAMPLE_TAG = "SITEASSESS_SAMPLE"  # carried by the made-up district's files


@dataclass(frozen=True)
class Member:
    file: Path
    inner: str = ""  # within a zip
    layer: str | None = None  # chosen with "file::layer"

    @property
    def name(self) -> str:
        return Path(self.inner).name or self.file.name.removesuffix(LEFT_OUT)

    @property
    def folder(self) -> str:
        """The name of the folder or zip that holds it."""
        return Path(self.inner).parent.name or (self.file.name if self.inner else self.file.parent.name)

    @property
    def unread(self) -> str:
        """Why a file of this type cannot be read, if it cannot."""
        return UNREAD.get(LEFT_OUT if self.file.suffix == LEFT_OUT else self.suffix, "")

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

    def on_disk(self) -> Path:
        """The file itself, or its place in an unpacked copy of its zip."""
        return _unpacked(self.file) / archives.safe_path(self.inner) if self.inner else self.file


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


def _unpacked(file: Path) -> Path:
    """A folder in the cache with an archive's content. A gzipped file takes its companions along."""
    together = [file]
    if not file.name.lower().endswith(archives.ZIPS + archives.TARS):
        beside = sorted(file.parent.glob(f"{glob.escape(Path(file.stem).stem)}.*"))
        together += [p for p in beside if p != file and p.name.lower().removesuffix(".gz").endswith(_COMPANIONS)]
    folder = index_path(file, f"unpacked {[(p.name, p.stat().st_mtime_ns) for p in together[1:]]}", "") / file.name
    archives.unpack_once(together, folder)
    return folder


def _is_one_dataset(folder: Path) -> bool:
    return folder.suffix.lower() == ".gdb" or (folder / "hdr.adf").exists()


def _within(path: Path, layer: str | None) -> list[Member]:
    if path.is_dir():
        if _is_one_dataset(path):
            return [Member(path, layer=layer)]
        inside = [each for each in sorted(path.iterdir()) if not archives.is_hidden(each.name)]
        linked = [each for each in inside if each.is_symlink() and each.is_dir()]  # these could loop
        return [member for each in inside if each not in linked for member in _within(each, layer)]
    if path.name.lower().endswith(archives.ZIPS):
        with archives.naming_faults(path.name), zipfile.ZipFile(path) as archive:
            names = [name for name in sorted(archive.namelist()) if not archives.is_hidden(name)]
            locked = any(entry.flag_bits & 1 for entry in archive.infolist())
        if not locked and not any(archives.is_packed(name) or ".gdb/" in name.lower() for name in names):
            return [Member(path, inner, layer) for inner in names]
    if archives.is_packed(path.name):
        is_companion = path.name.lower().removesuffix(".gz").endswith(_COMPANIONS)
        return [] if is_companion else _within(_unpacked(path), layer)
    return [Member(path, layer=layer)]


def find_members(spec: str) -> list[Member]:
    """A file that is named itself is taken whatever its type. Of the rest, those that could be data are listed."""
    path, layer = split_layer(spec)
    try:
        if not path.exists():
            raise LayerError(f"{path} does not exist.")
        path = path.resolve()
        members = _within(path, layer)
    except (OSError, ValueError) as error:
        raise LayerError(f"{path} cannot be read: {error}.") from None
    if members != [Member(path, layer=layer)]:
        types = RASTERS + VECTORS + CLOUDS + TABLES
        members = [m for m in members if m.suffix in types or m.unread or m.file.is_dir()]
    if not members:
        raise LayerError(f"{path} holds no raster or vector files.")
    if len(members) == 1 and members[0].unread:
        raise LayerError(f"{members[0].name} {members[0].unread}.")
    return members


def find_vectors(spec: str) -> list[Member]:
    """The one file that is named, or the vector files among several."""
    members = find_members(spec)
    return members if len(members) == 1 else [m for m in members if m.suffix in VECTORS and not m.unread]
