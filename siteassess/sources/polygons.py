"""Polygon layers of any size. Small ones are held in memory; large ones are read by box, through an index."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow
import pyarrow.parquet
import pyogrio
import shapely
from pyproj import CRS

from siteassess.errors import LayerError
from siteassess.files import writing
from siteassess.geodesy import wrap
from siteassess.notes import Array
from siteassess.sources import cache, geojson, vector
from siteassess.sources.extent import Extent
from siteassess.sources.grid import DEGREES, Bounds, transformer
from siteassess.sources.members import Member
from siteassess.sources.vector import PARQUET, VectorLayer, geo_column, reading

Columns = dict[str, Array]  # text, "" for missing; "fid" numbers the features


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
        if member.file.is_file() and member.file.stat().st_size <= vector.IN_MEMORY_BYTES:
            parts = [valid_polygons(*batch) for batch in self._batches()]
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
        member, done, with_shape, points = self.layer.member, 0, 0, 0
        with reading(member) as source:
            for batch, geometry in self._tables(source):
                columns = {name: as_text(batch[name].to_pylist()) for name in self._fields}
                columns["fid"] = np.arange(done + 1, done + len(batch) + 1).astype(str).astype(object)
                done += len(batch)
                with_shape += len(batch) - batch[geometry].null_count
                shapes = shapely.from_wkb(np.array(batch[geometry].to_pylist(), object), on_invalid="fix")
                points += int(shapely.get_num_coordinates(shapes).sum())
                yield shapes, columns
        geojson.check_shapes(member, with_shape, points)

    def _tables(self, source: Any) -> Iterator[tuple[Any, str]]:
        if self.layer.member.suffix in PARQUET:
            file = pyarrow.parquet.ParquetFile(source)
            geometry = geo_column(file)[0]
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
                        str(draft),
                        shapely.to_wkb(shapely.force_2d(shapes)),
                        [columns[f] for f in self._fields],
                        names,
                        layer="copy",
                        driver="GPKG",
                        geometry_type="Unknown",
                        crs=self._crs.to_wkt(),
                        append=draft.exists(),
                    )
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
