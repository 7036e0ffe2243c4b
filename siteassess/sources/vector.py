"""Polygon layers of any size. Small ones are held in memory; large ones are read by box, through an index."""

import json
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow
import pyarrow.parquet
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS

from siteassess import tables
from siteassess.errors import LayerError
from siteassess.files import writing
from siteassess.geodesy import wrap
from siteassess.notes import Array
from siteassess.sources import cache
from siteassess.sources.extent import Extent
from siteassess.sources.grid import DEGREES, Bounds, transformer
from siteassess.sources.members import SAMPLE_TAG, Member, is_cut_off

IN_MEMORY_BYTES = 12_000_000
_PARQUET = (".parquet", ".geoparquet")
_LOCK = threading.RLock()
# GDAL's remarks on odd but readable files, which we repair or refuse ourselves.
warnings.filterwarnings("ignore", category=RuntimeWarning, module=r"pyogrio|siteassess\.sources\.vector")
Columns = dict[str, Array]  # text, "" for missing; "fid" numbers the features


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
def reading(member: Member) -> Iterator[Any]:
    """Yield what to hand to the reader, and turn its failures into ours."""
    try:
        with _LOCK:
            if not member.inner and is_cut_off(member.file):
                raise OSError("it is shorter than its headers say")
            small_text = (
                member.suffix in (".geojson", ".json")
                and not member.inner
                and member.file.stat().st_size < IN_MEMORY_BYTES
            )
            recode = small_text and tables.detect_encoding(member.file) != "utf-8-sig"
            yield tables.read_text(member.file).encode() if recode else member.gdal_path
    except (
        DataSourceError,
        DataLayerError,
        OSError,
        pyarrow.ArrowException,
        UnicodeError,
        shapely.errors.GEOSException,
    ) as error:
        cause = str(error).replace(member.gdal_path, member.name).split(";")[0].rstrip(". ")
        raise LayerError(
            f"{member.name} cannot be read as a vector layer; it may be cut off or damaged ({cause})."
        ) from None


def _geo(file: pyarrow.parquet.ParquetFile) -> tuple[str, dict[str, Any]]:
    geo = json.loads((file.schema_arrow.metadata or {}).get(b"geo", b"null"))
    if not geo or geo["columns"][geo["primary_column"]]["encoding"] != "WKB":
        raise OSError("it is not GeoParquet with WKB geometry")
    return geo["primary_column"], geo["columns"][geo["primary_column"]]


def polygon_layers(member: Member) -> list[VectorLayer]:
    with reading(member) as source:
        if member.suffix in _PARQUET:
            file = pyarrow.parquet.ParquetFile(source)
            crs = _geo(file)[1].get("crs", "EPSG:4326")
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


def check_all_read(member: Member, count: int) -> None:
    """GDAL passes over a malformed GeoJSON feature without a word."""
    if member.suffix not in (".geojson", ".json") or member.inner:
        return
    text = tables.read_text(member.file)
    if text.count('"geometry"') > count:
        with suppress(ValueError, LookupError, TypeError):
            if (listed := len(json.loads(text)["features"])) > count:
                raise LayerError(
                    f'{member.name} has {listed} features, but only {count} are valid, with "type": "Feature".'
                )


def as_text(values: Any) -> Array:
    """Attribute values as text; whole numbers lose their ".0"."""
    import pandas

    codes, unique = pandas.factorize(np.asarray(values, object))
    return np.array([*(str(value).strip().removesuffix(".0") for value in unique), ""], object)[codes]


def valid_polygons(shapes: Array, columns: Columns) -> tuple[Array, Columns]:
    """Valid single polygons; points, lines and empty geometry are dropped."""
    shapes = shapely.force_2d(shapes)
    broken = ~shapely.is_valid(shapes)
    shapes[broken] = shapely.make_valid(shapes[broken])
    rows = np.arange(len(shapes))
    for _ in range(2):  # a collection may hold multipolygons
        shapes, index = shapely.get_parts(shapes, return_index=True)
        rows = rows[index]
    keep = (shapely.get_type_id(shapes) == 3) & ~shapely.is_empty(shapes)
    return shapes[keep], {name: values[rows[keep]] for name, values in columns.items()}


class Polygons:
    def __init__(self, layer: VectorLayer, fields: list[str]) -> None:
        member = layer.member
        self.layer, self._fields = layer, list(dict.fromkeys(fields))
        self.crs = CRS(layer.crs) if layer.crs else None
        if (
            self.crs is None
            or not (self.crs.is_geographic or self.crs.is_projected)
            or self.crs.name.startswith("Undefined")
        ):
            raise LayerError(
                f"{member.name} has no CRS (coordinate reference system). Assign one, or restore its .prj file."
            )
        self._crs: CRS = self.crs
        self._indexed: tuple[Member, str, list[str]] | None = None
        if member.file.is_file() and member.file.stat().st_size <= IN_MEMORY_BYTES:
            batches = list(self._batches())
            check_all_read(member, sum(len(shapes) for shapes, _ in batches))
            parts = [valid_polygons(*batch) for batch in batches]
            self._shapes = np.concatenate([np.zeros(0, object), *(shapes for shapes, _ in parts)])
            self._columns = {
                n: np.concatenate([np.zeros(0, object), *(c[n] for _, c in parts)]) for n in [*self._fields, "fid"]
            }
            self._tree = shapely.STRtree(self._shapes)
            bounds = shapely.total_bounds(self._shapes) if len(self._shapes) else None
        else:
            bounds = self._index()
        if (
            bounds is not None
            and self._crs.is_geographic
            and (max(np.abs(bounds)) > 361 or max(np.abs(bounds[1::2])) > 90)
        ):
            raise LayerError(
                f"{member.name} has no usable CRS: it claims degrees, but its coordinates are projected or swapped."
            )
        self.extent = None if bounds is None else Extent.of([(self._crs, tuple(bounds))])

    def _batches(self) -> Iterator[tuple[Array, Columns]]:
        member, done = self.layer.member, 0
        with reading(member) as source:
            for batch, geometry in self._tables(source):
                columns = {name: as_text(batch[name].to_pylist()) for name in self._fields}
                columns["fid"] = np.arange(done + 1, done + len(batch) + 1).astype(str).astype(object)
                done += len(batch)
                yield shapely.from_wkb(np.array(batch[geometry].to_pylist(), object), on_invalid="fix"), columns

    def _tables(self, source: Any) -> Iterator[tuple[Any, str]]:
        if self.layer.member.suffix in _PARQUET:
            file = pyarrow.parquet.ParquetFile(source)
            geometry = _geo(file)[0]
            yield from ((batch, geometry) for batch in file.iter_batches(20_000, columns=[*self._fields, geometry]))
            return
        only = None if isinstance(source, bytes) else self.layer.layer
        with pyogrio.open_arrow(source, layer=only, columns=self._fields, batch_size=20_000, use_pyarrow=True) as (
            meta,
            reader,
        ):
            yield from ((batch, meta["geometry_name"] or "wkb_geometry") for batch in reader)

    def _index(self) -> Any:
        """Use the file's own spatial index, or build an indexed copy in the cache once. Returns the bounds."""
        member = self.layer.member
        if member.suffix in (".gpkg", ".fgb", ".gdb") and not member.inner:
            with reading(member) as source:
                info = pyogrio.read_info(source, layer=self.layer.layer, force_total_bounds=True)
            if info["capabilities"]["fast_spatial_filter"]:
                self._indexed = member, self.layer.layer, self._fields
                return info["total_bounds"]
        copy = cache.index_path(member.file, f"{member.inner} {self.layer.layer} {self._fields}", ".gpkg")
        names = [f"c{k}" for k in range(len(self._fields))]
        if not copy.exists():
            with writing(copy) as draft:
                for shapes, columns in self._batches():
                    pyogrio.raw.write(
                        str(draft), shapely.to_wkb(shapely.force_2d(shapes)), [columns[f] for f in self._fields], names,
                        layer="copy", driver="GPKG", geometry_type="Unknown", crs=self._crs.to_wkt(), append=draft.exists(),
                    )  # fmt: skip
        self._indexed = Member(copy), "copy", names
        return pyogrio.read_info(copy, force_total_bounds=True)["total_bounds"]

    def _read_indexed(self, **selection: Any) -> tuple[Array, Columns]:
        assert self._indexed
        member, layer, names = self._indexed
        with reading(member) as source:
            meta, fids, wkb, values = pyogrio.raw.read(
                source, layer=layer, columns=names, return_fids=True, **selection
            )
        found = dict(zip(meta["fields"], values, strict=True))
        order = np.argsort(fids)
        columns = {field: as_text(found[name][order]) for field, name in zip(self._fields, names, strict=True)}
        columns["fid"] = fids[order].astype(str).astype(object)
        return (shapely.from_wkb(wkb[order], on_invalid="fix") if wkb is not None else np.zeros(0, object)), columns

    def head(self, count: int) -> Columns:
        """The attributes of the first features."""
        if self._indexed:
            return self._read_indexed(max_features=count, read_geometry=False)[1]
        return {name: values[:count] for name, values in self._columns.items()}

    def read(self, box: Bounds, clip: bool = False) -> tuple[Array, Columns]:
        """The polygons that touch a box of degrees, in degrees. With `clip`, "area" is added: of each whole polygon."""
        middle, half = (box[0] + box[2]) / 2, (box[2] - box[0]) / 2
        if self.extent is None or not (
            abs(wrap(middle - self.extent.middle)) <= half + (self.extent.east - self.extent.west) / 2
            and box[1] <= self.extent.north and box[3] >= self.extent.south
        ):  # fmt: skip
            return np.zeros(0, object), {name: np.zeros(0, object) for name in [*self._fields, "fid", "area"]}
        west, south, east, north = transformer(DEGREES, self._crs).transform_bounds(
            wrap(middle) - half, box[1], wrap(middle) + half, box[3]
        )
        if self._crs.is_geographic:
            west = self.extent.middle + wrap(west + half - self.extent.middle) - half
            east = west + 2 * half
        if self._indexed:
            shapes, columns = valid_polygons(*self._read_indexed(bbox=(west, south, east, north)))
        else:
            rows = np.sort(self._tree.query(shapely.box(west, south, east, north)))
            shapes, columns = self._shapes[rows], {name: values[rows] for name, values in self._columns.items()}
        if clip:
            columns["area"], pad = shapely.area(shapes), (north - south) / 20
            shapes = shapely.segmentize(
                shapely.clip_by_rect(shapes, west - pad, south - pad, east + pad, north + pad), pad
            )

        def to_degrees(x: Array, y: Array) -> tuple[Array, Array]:
            lon, lat = transformer(self._crs, DEGREES).transform(x, y)
            return lon - 360 * np.round((lon - middle) / 360), lat

        return shapely.transform(shapes, to_degrees, interleaved=False), columns


def one_per_file(layers: list[VectorLayer], role: str) -> list[VectorLayer]:
    """Refuse to choose between several fitting layers of one file."""
    for layer in layers:
        if len(rivals := [other.layer for other in layers if other.member == layer.member]) > 1:
            name = layer.member.name
            raise LayerError(
                f"{name} has several layers that could be {role}: {', '.join(rivals)}. Choose one, as {name}::{rivals[0]}."
            )
    return layers
