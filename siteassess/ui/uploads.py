"""Visitors' files, made safe to hand to GDAL.

Several formats can name other files or URLs (VRT, a GeoTIFF's overview tag, a GeoJSON's linked CRS), and GDAL tells a
format by its content, not its name. So only listed types are taken, and each is checked or rewritten. What changes
the meaning of a cell is kept or refused, never dropped.
"""

import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from siteassess.errors import InputError, LayerError
from siteassess.parsing.workbooks import XLS_MAGIC, ZIP_MAGIC
from siteassess.sources.local import archives, citygml, members
from siteassess.ui import UPLOAD_MB, rewriting, sidecar

_MAGIC = {
    ".gpkg": b"SQLite format 3\0",
    ".shp": b"\0\0\x27\x0a",
    ".parquet": b"PAR1",
    ".pbf": b"\0\0\0",
    ".fgb": b"fgb\x03fgb",
    ".las": b"LASF",
    ".laz": b"LASF",
    ".xlsx": ZIP_MAGIC,
    ".ods": ZIP_MAGIC,
    ".xls": XLS_MAGIC,
}
_TEXT = (".csv", ".xyz", ".txt", ".pts", ".tsv")  # GDAL sees these only with its driver named
_COMPANIONS = (".dbf", ".shx", ".prj", ".cpg")
_RASTER_COMPANIONS = (sidecar.SUFFIX, ".tfw")  # read while the raster is rewritten
_UNCHECKABLE = (".msk", ".aux")  # may mark voids
_MAX_UNPACKED = 3 * UPLOAD_MB << 20
_MAX_FILES = 500


def _from_citygml(path: Path, target: Path) -> None:
    """Other GML can name schemas and features in other files."""
    if not citygml.is_citygml(members.Member(path)):
        raise InputError(f"{path.name} is not CityGML, and no other GML can be uploaded. Save it as a GeoPackage.")
    shutil.move(citygml.as_geopackage(members.Member(path), None).file, target)


_REWRITTEN = {  # how, and the new suffix
    **dict.fromkeys(rewriting.RASTERS, (rewriting.rewrite_raster, ".tif")),
    **dict.fromkeys((".geojson", ".json", ".geojsonl"), (rewriting.rewrite_geojson, ".geojson")),
    ".dxf": (rewriting.rewrite_dxf, ".dxf"),
    ".kml": (rewriting.rewrite_kml, ".kml"),
    ".gml": (_from_citygml, ".gpkg"),
}
_TAKEN = (*_REWRITTEN, *_MAGIC, *_TEXT, *_COMPANIONS, *_RASTER_COMPANIONS)
LAYER_TYPES = [suffix[1:] for suffix in (*_TAKEN, ".zip", ".kmz", ".gz", ".tar", ".tgz")]


def safe_name(name: str) -> str:
    """A sidecar's name is shortened as its raster's is, so that the two still match."""
    tail = sidecar.SUFFIX if name.lower().endswith(sidecar.SUFFIX) else ""
    plain = re.sub(r"[^\w.-]", "_", name[: len(name) - len(tail)].replace("\\", "/").rsplit("/", 1)[-1])
    return (plain.encode()[-150:].decode(errors="ignore").lstrip(".-") or "upload") + tail


def _unpacked(files: list[tuple[str, bytes]], folder: Path) -> Iterator[tuple[Path, bool]]:
    """Each file, and whether it came in an archive."""
    unpacker = archives.Unpacker(_MAX_UNPACKED, _MAX_FILES)
    for number, (name, content) in enumerate(files):
        (own := folder / str(number)).mkdir(parents=True)
        (path := own / safe_name(name)).write_bytes(content)
        if not archives.is_packed(path.name):
            yield path, False
            continue
        unpacker.unpack(path, own / "content")
        yield from ((inner, True) for inner in sorted((own / "content").rglob("*")) if inner.is_file())


def store_layer(files: list[tuple[str, bytes]], folder: Path) -> str:
    """Store the files of one layer in an empty folder, and return the path to open."""
    raw, clean = folder / "raw", folder / "layer"
    raw.mkdir()
    clean.mkdir()
    try:
        for path, was_packed in _unpacked(files, folder / "sent"):
            _admit(path, was_packed, raw, clean)
        for path in sorted(raw.iterdir(), key=lambda path: path.suffix.lower() not in _REWRITTEN):
            if way := _REWRITTEN.get(path.suffix.lower()):
                way[0](path, _unused(clean / f"{path.stem}{way[1]}"))
            elif not path.name.lower().endswith(_RASTER_COMPANIONS):
                _check(path)
                path.replace(_unused(clean / path.name))
    except LayerError as error:
        raise InputError(str(error)) from None
    finally:
        shutil.rmtree(folder / "sent", ignore_errors=True)
    layers = [path for path in clean.iterdir() if path.suffix.lower() not in _COMPANIONS]
    if all(path.suffix == members.LEFT_OUT for path in layers):
        raise InputError(f"The upload holds no layer that can be used. Use one of: {', '.join(LAYER_TYPES)}.")
    return str(layers[0] if len(layers) == 1 else clean)


def _admit(sent: Path, was_packed: bool, raw: Path, clean: Path) -> None:
    path = raw / safe_name(sent.name)
    if path.name.lower().endswith(_UNCHECKABLE):
        raise InputError(
            f"{path.name} cannot be uploaded, and may mark its raster's voids. Save the raster as one GeoTIFF."
        )
    if not path.name.lower().endswith(_TAKEN):
        if not was_packed:
            raise InputError(f"{path.name} is not a type that can be uploaded. Use one of: {', '.join(LAYER_TYPES)}.")
        if path.suffix.lower() in (*members.RASTERS, *members.VECTORS, *members.UNREAD):
            (clean / f"{path.name}{members.LEFT_OUT}").touch()  # so that the result lists it
        return
    if path.exists():
        raise InputError(f"Two uploaded files are both named {path.name}.")
    if path.name.lower().endswith(sidecar.SUFFIX):
        rewriting.check_crs(path, text := sidecar.plain_sidecar(path.name, sent.read_bytes()))
        path.write_text(text, "utf-8")
    else:
        sent.replace(path)


def _check(path: Path) -> None:
    """For the types that are kept as they are."""
    suffix = path.suffix.lower()
    with path.open("rb") as file:
        start = file.read(16)
    is_markup = suffix in _TEXT and start.lstrip().startswith(b"<")
    is_text = suffix in (".fgb", ".parquet") and b"\0" not in start
    if is_markup or is_text or not start.startswith(_MAGIC.get(suffix, b"")):
        raise InputError(f"{path.name} is not a {suffix} file, whatever its name says.")
    if suffix == ".gpkg":
        rewriting.check_geopackage(path)
    elif suffix in members.CLOUDS:
        rewriting.check_cloud(path)
    elif suffix in (".prj", ".fgb", ".parquet"):
        rewriting.check_crs(path, path.read_bytes().decode("latin-1"))


def _unused(target: Path) -> Path:
    if target.exists():
        raise InputError(f"Two uploaded files are both named {target.stem}. Rename one.")
    return target
