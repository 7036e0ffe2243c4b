"""Visitors' files, made safe to hand to GDAL.

Several formats can name other files or URLs (VRT, a GeoTIFF's overview tag, a GeoJSON's linked CRS), and GDAL tells a
format by its content, not its name. So only listed types are taken, and each is checked or rewritten. What changes
the meaning of a cell is kept or refused, never dropped.
"""

import io
import json
import re
import sqlite3
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import rasterio
from rasterio.enums import MaskFlags
from rasterio.errors import RasterioError

from siteassess.errors import InputError
from siteassess.parsing import tables
from siteassess.sources.cleaning import UNIT_TAGS
from siteassess.sources.local.members import SAMPLE_TAG
from siteassess.ui import UPLOAD_MB, sidecar

_RASTERS = {".tif": "GTiff", ".tiff": "GTiff", ".hgt": "SRTMHGT", ".asc": "AAIGrid"}
_MAGIC = {
    ".gpkg": b"SQLite format 3\0",
    ".shp": b"\0\0\x27\x0a",
    ".parquet": b"PAR1",
    ".pbf": b"\0\0\0",
    ".fgb": b"fgb\x03fgb",
}
_COMPANIONS = (".dbf", ".shx", ".prj", ".cpg")
_RASTER_COMPANIONS = (sidecar.SUFFIX, ".tfw")  # read while the raster is rewritten
_TAKEN = (*_RASTERS, *_MAGIC, *_COMPANIONS, *_RASTER_COMPANIONS, ".geojson", ".json")
_UNCHECKABLE = (".msk", ".aux")  # may mark voids
LAYER_TYPES = [suffix[1:] for suffix in (*_TAKEN, ".zip")]
_MAX_UNPACKED = 3 * UPLOAD_MB << 20
_MAX_FILES = 500
_MAX_CELLS = 400_000_000


def safe_name(name: str) -> str:
    """A sidecar's name is shortened as its raster's is, so that the two still match."""
    tail = sidecar.SUFFIX if name.lower().endswith(sidecar.SUFFIX) else ""
    plain = re.sub(r"[^\w.-]", "_", name[: len(name) - len(tail)].replace("\\", "/").rsplit("/", 1)[-1])
    return (plain.encode()[-150:].decode(errors="ignore").lstrip(".-") or "upload") + tail


def _unzipped(name: str, content: bytes) -> Iterator[tuple[str, bytes]]:
    if not name.lower().endswith(".zip"):
        yield name, content
        return
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [
                m
                for m in archive.infolist()
                if m.filename.lower().endswith(_TAKEN + _UNCHECKABLE) and "__MACOSX" not in m.filename
            ]
            if sum(member.file_size for member in members) > _MAX_UNPACKED or len(members) > _MAX_FILES:
                raise InputError(f"{name} unpacks to more than {_MAX_UNPACKED >> 20} MB or {_MAX_FILES} files.")
            yield from ((member.filename, archive.read(member)) for member in members)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, NotImplementedError):
        raise InputError(f"{name} is not a readable zip file; it may be cut off or protected.") from None


def store_layer(files: list[tuple[str, bytes]], folder: Path) -> str:
    """Store the files of one layer in an empty folder, and return the path to open."""
    raw, clean = folder / "raw", folder / "layer"
    raw.mkdir()
    clean.mkdir()
    for name, content in (member for file in files for member in _unzipped(*file)):
        path = raw / safe_name(name)
        if path.name.lower().endswith(_UNCHECKABLE):
            raise InputError(
                f"{path.name} cannot be uploaded, and may mark its raster's voids. Save the raster as one GeoTIFF."
            )
        if not path.name.lower().endswith(_TAKEN):
            raise InputError(f"{path.name} is not a type that can be uploaded. Use one of: {', '.join(LAYER_TYPES)}.")
        if path.exists():
            raise InputError(f"Two uploaded files are both named {path.name}.")
        if path.name.endswith(sidecar.SUFFIX):
            _check_crs(path, text := sidecar.plain_sidecar(path.name, content))
            content = text.encode()
        path.write_bytes(content)
    for path in sorted(raw.iterdir(), key=lambda path: path.suffix.lower() not in _RASTERS):
        suffix = path.suffix.lower()
        if suffix in _RASTERS:
            _rewrite_raster(path, _unused(clean / f"{path.stem}.tif"))
        elif suffix in (".geojson", ".json"):
            _rewrite_geojson(path, _unused(clean / f"{path.stem}.geojson"))
        elif not path.name.lower().endswith(_RASTER_COMPANIONS):
            with path.open("rb") as file:
                start = file.read(16)
            if not start.startswith(_MAGIC.get(suffix, b"")) or (suffix in (".fgb", ".parquet") and b"\0" not in start):
                raise InputError(f"{path.name} is not a {suffix} file, whatever its name says.")
            if suffix == ".gpkg":
                _check_geopackage(path)
            elif suffix in (".prj", ".fgb", ".parquet"):
                _check_crs(path, path.read_bytes().decode("latin-1"))
            path.replace(clean / path.name)
    layers = [path for path in clean.iterdir() if path.suffix.lower() not in _COMPANIONS]
    if not layers:
        raise InputError(f"The upload holds no layer that can be used. Use one of: {', '.join(LAYER_TYPES)}.")
    return str(layers[0] if len(layers) == 1 else clean)


def _unused(target: Path) -> Path:
    if target.exists():
        raise InputError(f"Two uploaded files are both named {target.stem}. Rename one.")
    return target


def _check_crs(path: Path, definition: str) -> None:
    if re.search(r"(nad|geoid)grids=(?!@null)|\+init=|PARAMETERFILE|PROJ4_GRIDS|PROJ-based", definition, re.IGNORECASE):
        raise InputError(f"The CRS of {path.name} refers to other files. Save it with an EPSG code.")


def _check_geopackage(path: Path) -> None:
    try:
        with closing(sqlite3.connect(path.as_uri() + "?mode=ro&immutable=1", uri=True)) as db:
            db.execute("PRAGMA trusted_schema = OFF")
            _check_crs(path, str(db.execute("SELECT * FROM gpkg_spatial_ref_sys LIMIT 10000").fetchall()))
            virtual = db.execute("SELECT sql FROM sqlite_master WHERE type = 'table' AND NOT rootpage").fetchall()
    except sqlite3.Error:
        raise InputError(f"{path.name} is not a GeoPackage, or is cut off.") from None
    if not all(re.fullmatch(r'CREATE VIRTUAL TABLE ("[^"]+"|\w+) USING rtree\([\w, ]+\)', sql) for (sql,) in virtual):
        raise InputError(f"{path.name} has a virtual table, which could read other files. Export the layer alone.")


def _rewrite_raster(path: Path, target: Path) -> None:
    """Copy the first band at full resolution, with the driver forced and only the tags that we read."""
    try:
        with (
            rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True),
            rasterio.open(path, driver=_RASTERS[path.suffix.lower()]) as data,
        ):
            if data.width * data.height > _MAX_CELLS:
                raise InputError(
                    f"{path.name} has {data.width * data.height:,} cells, and an upload may have "
                    f"{_MAX_CELLS:,}. Clip it."
                )
            _check_crs(path, data.crs.to_wkt() if data.crs else "")
            if data.count >= 3 and data.dtypes[0] == "uint8":
                raise InputError(f"{path.name} is a picture, not elevations or classes.")
            profile = {
                "width": data.width,
                "height": data.height,
                "count": 1,
                "dtype": data.dtypes[0],
                "nodata": data.nodata,
            }
            with rasterio.open(
                target,
                "w",
                driver="GTiff",
                crs=data.crs,
                transform=data.transform,
                tiled=True,
                compress="lzw",
                **profile,
            ) as out:
                out.scales = data.scales[:1]
                out.offsets = data.offsets[:1]
                out.units = (data.units[0] or "",)
                tags = data.tags() | data.tags(1)
                out.update_tags(**{k: v for k, v in tags.items() if k.lower() in UNIT_TAGS or k == SAMPLE_TAG})
                for _, window in out.block_windows():
                    out.write(data.read(1, window=window), 1, window=window)
                    if MaskFlags.per_dataset in data.mask_flag_enums[0]:  # a mask or an alpha band
                        out.write_mask(data.read_masks(1, window=window), window=window)
    except RasterioError:
        raise InputError(
            f"{path.name} cannot be read as a {path.suffix} raster; it may be cut off, or another format."
        ) from None


def _rewrite_geojson(path: Path, target: Path) -> None:
    def no_links(item: dict) -> dict:
        for key in [key for key in item if key.lower() == "crs" and isinstance(item[key], dict)]:
            named = re.fullmatch(
                r"(?:urn:ogc:def:crs:)?(EPSG|OGC):[\d.]*:?(\w+)", str(item[key].get("properties", {}).get("name"))
            )
            if not named:
                raise InputError(f"{path.name} must name its CRS by EPSG code.")
            item[key] = {"type": "name", "properties": {"name": named[0]}}
        return item

    try:
        data = json.loads(tables.read_text(path), object_hook=no_links)
        if data["type"] == "FeatureCollection":
            features = data["features"]
        elif data["type"] == "Feature":
            features = [data]
        else:
            features = [{"type": "Feature", "geometry": data}]
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{path.name} is not GeoJSON, or is cut off.") from None
    # The padding keeps the visitor's own text out of the first bytes, by which GDAL picks a driver.
    rest = json.dumps({**({"crs": data["crs"]} if data.get("crs") else {}), "features": features}).replace(
        "<", "\\u003c"
    )
    target.write_text('{"type": "FeatureCollection",' + " " * 20_000 + rest[1:])
