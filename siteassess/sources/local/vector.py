"""Opening vector files: which polygon layers they hold, and whether they are whole."""

import json
import re
import threading
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import pyarrow
import pyarrow.parquet
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError, GeometryError

from siteassess.errors import LayerError
from siteassess.parsing import tables
from siteassess.sources.local.members import CLOUDS, RASTERS, SAMPLE_TAG, TABLES, VECTORS, Member, is_cut_off

IN_MEMORY_BYTES = 12_000_000
PARQUET = (".parquet", ".geoparquet")
GEOJSON = (".geojson", ".json")
_LOCK = threading.RLock()
# GDAL's remarks on odd but readable files, which we repair or refuse ourselves.
warnings.filterwarnings("ignore", category=RuntimeWarning, module=r"pyogrio|siteassess\.sources\.local\.vector")


@dataclass(frozen=True)
class VectorLayer:
    member: Member
    layer: str
    fields: list[str]
    crs: str | None
    made_up: bool = False

    def field(self, *names: str) -> str | None:
        """The first of these fields that the layer has, whatever its case and punctuation."""
        known = {tables.key(field): field for field in self.fields}
        return next((known[tables.key(name)] for name in names if tables.key(name) in known), None)


@contextmanager
def reading(member: Member, encoding: str | None = None) -> Iterator[Any]:
    """Yield what to hand to the reader, and turn its failures into ours. `encoding` is that of a GeoJSON file."""
    with naming_faults(member), _LOCK:
        if not member.inner and is_cut_off(member.file):
            raise OSError("it is shorter than its headers say")
        if member.suffix not in GEOJSON or member.inner:
            encoding = None
        elif not encoding and member.file.stat().st_size < IN_MEMORY_BYTES:
            encoding = tables.detect_encoding(member.file)
        recode = encoding not in (None, "utf-8-sig")
        driver = "CSV:" if member.suffix == ".csv" else ""  # or GDAL would choose one by the content
        yield tables.read_text(member.file, encoding).encode() if recode else driver + member.gdal_path


@contextmanager
def naming_faults(member: Member) -> Iterator[None]:
    try:
        yield
    except GeometryError:
        raise LayerError(
            f"{member.name} declares 3-D solids or surfaces of a type that we cannot open. Save it as a shapefile."
        ) from None
    except (
        DataSourceError,
        DataLayerError,
        OSError,
        pyarrow.ArrowException,
        UnicodeError,
        zipfile.BadZipFile,
        shapely.errors.GEOSException,
    ) as error:
        cause = str(error).replace(member.gdal_path, member.name).split(";")[0].rstrip(". ")
        if "not recognized" in cause and (other := other_format(member)):
            raise LayerError(f"{member.name} is {other}. Save its features as a GeoPackage.") from None
        raise LayerError(
            f"{member.name} cannot be read as a vector layer; it may be cut off or damaged ({cause})."
        ) from None


def other_format(member: Member) -> str:
    """What a file is, if it is plainly not a vector layer that GDAL reads, whole or broken."""
    if member.suffix not in VECTORS:
        return "not in a vector format that we can read"
    if member.suffix not in GEOJSON:
        return ""
    with member.open() as file:
        start = file.read(1 << 16).replace(b"\0", b"")
    if b"CityJSON" in start or b"CityObjects" in start:
        return "3-D CityJSON, which we cannot read"
    return (
        "JSON, but not GeoJSON" if member.suffix == ".json" and not re.search(b"(?i)feature|coordinates", start) else ""
    )


def geo_column(file: pyarrow.parquet.ParquetFile) -> tuple[str, dict[str, Any]]:
    geo = json.loads((file.schema_arrow.metadata or {}).get(b"geo", b"null"))
    if not geo or geo["columns"][geo["primary_column"]]["encoding"] != "WKB":
        raise OSError("it is not GeoParquet with WKB geometry")
    return geo["primary_column"], geo["columns"][geo["primary_column"]]


def _kind_by_type(member: Member) -> str:
    kinds = {"a raster": RASTERS, "a point cloud": CLOUDS, "a drawing": (".dxf",), "a table": TABLES}
    return next((kind for kind, types in kinds.items() if member.suffix in types), "")


def not_polygons(member: Member) -> str:
    """Why one of several files need not be opened in search of polygons; "" if it must be."""
    if member.unread:
        return f"it {member.unread}"
    if kind := _kind_by_type(member):
        return f"it is {kind}, not polygons"
    other = other_format(member)
    return f"it is {other}" if other else ""


def polygon_layers(member: Member) -> list[VectorLayer]:
    if (kind := _kind_by_type(member)) and member.suffix != ".csv":  # which may have a WKT column
        raise LayerError(f"{member.name} is {kind}, where a layer of polygons is needed, such as a GeoPackage.")
    with reading(member) as source:
        if member.suffix in PARQUET:
            file = pyarrow.parquet.ParquetFile(source)
            crs = geo_column(file)[1].get("crs", "EPSG:4326")
            return [VectorLayer(member, "", file.schema_arrow.names, json.dumps(crs) if isinstance(crs, dict) else crs)]
        # Listing parses the whole of a GeoJSON file, which has one layer anyway.
        listed: Any = [(0, "Unknown")] if member.suffix == ".geojson" else pyogrio.list_layers(source)
        names = [name for name, kind in listed if kind and ("Polygon" in kind or "Unknown" in kind)]
        if member.layer and names != [0]:
            if member.layer not in names:
                raise LayerError(
                    f"{member.name} has no polygon layer {member.layer!r}. It has: {', '.join(names) or 'none'}."
                )
            names = [member.layer]
        infos = [pyogrio.read_info(source, layer=name) for name in names]
    return [
        VectorLayer(member, i["layer_name"], list(i["fields"]), i["crs"], SAMPLE_TAG in (i["layer_metadata"] or {}))
        for i in infos
    ]


def one_per_file(layers: list[VectorLayer], role: str) -> list[VectorLayer]:
    """Refuse to choose between several fitting layers of one file."""
    for layer in layers:
        if len(rivals := [other.layer for other in layers if other.member == layer.member]) > 1:
            name = layer.member.name
            raise LayerError(
                f"{name} has several layers that could be {role}: {', '.join(rivals)}. Choose one, as "
                f"{name}::{rivals[0]}."
            )
    return layers
