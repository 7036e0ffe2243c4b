"""Polygon layers of any size. Small ones are held in memory; large ones are read by box, through an index."""

from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from typing import Any

import numpy as np
import pyarrow
import pyarrow.parquet
import pyogrio
import shapely
from pyproj import CRS

from siteassess.errors import LayerError
from siteassess.files import writing
from siteassess.geodesy import metres_per_degree, wrap
from siteassess.notes import Array
from siteassess.parsing.coordinates import parse_crs
from siteassess.sources.extent import Extent
from siteassess.sources.grid import DEGREES, Bounds, transformer
from siteassess.sources.local import geojson, solids, vector
from siteassess.sources.local.indexes import index_path
from siteassess.sources.local.members import Member
from siteassess.sources.local.placing import is_placed, is_the_given
from siteassess.sources.local.vector import PARQUET, VectorLayer, geo_column, reading
from siteassess.sources.shapes import COLLECTIONS, Columns, as_text, valid_polygons

SOLID = "solid"  # the column of heights that are measured off 3-D shapes


def _shapes(wkb: Any, source: Any, layer: str | None, **selection: Any) -> Array:
    """Arrow passes curves on as they are. If there are any, the selection is read again, drawn as short lines."""
    shapes = None
    with suppress(NotImplementedError):
        shapes = solids.from_wkb(wkb.to_numpy(zero_copy_only=False))
    if shapes is None or (shapely.get_type_id(shapes) > max(COLLECTIONS)).any():
        shapes = solids.from_wkb(pyogrio.raw.read(source, layer=layer, columns=[], **selection)[2])
    if not np.isfinite(shapely.get_coordinates(shapes)).all():
        raise OSError("a coordinate is NaN or infinite")
    return shapes


class Polygons:
    def __init__(self, layer: VectorLayer, fields: list[str], crs: str | None = None, setting: str = "") -> None:
        """`crs`, which is the value of `setting`, serves if the file has none."""
        member = layer.member
        self.layer = layer
        self._fields = list(dict.fromkeys(fields))
        own = CRS(layer.crs) if layer.crs else None
        give = f"Give {setting}" if setting else "Assign one"
        if own and is_placed(own):
            self.crs = own
        elif crs:
            self.crs = parse_crs(crs)
        else:
            raise LayerError(
                f"{member.name} has no CRS (coordinate reference system). {give}, or restore its .prj file."
            )
        self._indexed: tuple[Member, str, list[str]] | None = None
        if member.file.is_file() and member.file.stat().st_size <= vector.IN_MEMORY_BYTES:
            with closing(self._batches()) as batches:
                parts = [valid_polygons(*batch) for batch in batches]
            self._shapes = np.concatenate([np.zeros(0, object), *(shapes for shapes, _ in parts)])
            self._columns = {
                n: np.concatenate([np.zeros(0, object), *(c[n] for _, c in parts)])
                for n in [*self._fields, "fid", SOLID]
            }
            self._tree = shapely.STRtree(self._shapes)
            bounds = shapely.total_bounds(self._shapes) if len(self._shapes) else None
        else:
            bounds = self._index()
        past_degrees = bounds is not None and (max(np.abs(bounds)) > 361 or max(np.abs(bounds[1::2])) > 90)
        if past_degrees and self.crs.is_geographic and crs:  # as in GeoJSON that states no CRS
            self.crs = parse_crs(crs)
        if past_degrees and self.crs.is_geographic:
            raise LayerError(
                f"{member.name} has no usable CRS: it claims degrees, but its coordinates are projected or swapped. "
                f"{give}."
            )
        self.fits_given_crs = is_the_given(self.crs, crs)
        self._in_degrees = self.crs.equals(DEGREES, ignore_axis_order=True)
        self.extent = None if bounds is None else Extent.of([(self.crs, tuple(bounds))])

    def _batches(self) -> Generator[tuple[Array, Columns], None, None]:
        """Holds the readers' lock until it ends or is closed."""
        member, done, with_shape, points = self.layer.member, 0, 0, 0
        with reading(member) as source:
            layer = None if isinstance(source, bytes) else self.layer.layer or None
            for batch, geometry in self._tables(source, layer):
                columns = {name: as_text(batch[name].to_pylist()) for name in self._fields}
                columns["fid"] = np.arange(done + 1, done + len(batch) + 1).astype(str).astype(object)
                shapes = _shapes(batch[geometry], source, layer, skip_features=done, max_features=len(batch))
                done += len(batch)
                with_shape += len(batch) - batch[geometry].null_count
                points += int(shapely.get_num_coordinates(shapes).sum())
                shapes, columns[SOLID] = solids.flatten(shapes)
                yield shapes, columns
        geojson.check_shapes(member, with_shape, points)

    def _tables(self, source: Any, layer: str | None) -> Iterator[tuple[Any, str]]:
        if self.layer.member.suffix in PARQUET:
            file = pyarrow.parquet.ParquetFile(source)
            geometry = geo_column(file)[0]
            yield from ((batch, geometry) for batch in file.iter_batches(20_000, columns=[*self._fields, geometry]))
            return
        with pyogrio.open_arrow(source, layer=layer, columns=self._fields, batch_size=20_000, use_pyarrow=True) as (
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
        copy = index_path(member.file, f"{member.inner} {self.layer.layer} {self._fields}", ".2.gpkg")
        names = [*(f"c{k}" for k in range(len(self._fields))), SOLID]
        if not copy.exists():
            with writing(copy) as draft, closing(self._batches()) as batches:
                for shapes, columns in batches:
                    pyogrio.raw.write(
                        str(draft),
                        shapely.to_wkb(shapely.force_2d(shapes)),
                        [columns[f] for f in (*self._fields, SOLID)],
                        names,
                        layer="copy",
                        driver="GPKG",
                        geometry_type="Unknown",
                        crs=self.crs.to_wkt(),
                        append=draft.exists(),
                    )
        self._indexed = Member(copy), "copy", names
        return pyogrio.read_info(copy, force_total_bounds=True)["total_bounds"]

    def _read_indexed(self, read_geometry: bool = True, **selection: Any) -> tuple[Array, Columns]:
        assert self._indexed
        member, layer, names = self._indexed
        shapes = np.zeros(0, object)
        with reading(member) as source:  # through Arrow, which lets other threads run
            meta, table = pyogrio.raw.read_arrow(
                source, layer=layer, columns=names, read_geometry=read_geometry, return_fids=True, **selection
            )
            table = table.sort_by(meta["fid_column"])
            fids = table[meta["fid_column"]]
            if read_geometry:
                shapes = _shapes(table[meta["geometry_name"] or "wkb_geometry"], source, layer, fids=fids.to_numpy())
        columns = {field: as_text(table[name].to_numpy()) for field, name in zip(self._fields, names, strict=False)}
        if len(names) > len(self._fields):  # our own copy, which is already flat
            columns[SOLID] = table[SOLID].to_numpy()
        elif read_geometry:
            shapes, columns[SOLID] = solids.flatten(shapes)
        return shapes, columns | {"fid": fids.cast(pyarrow.string()).to_numpy()}

    def head(self, count: int) -> Columns:
        """The attributes of the first features."""
        if self._indexed:
            return self._read_indexed(max_features=count, read_geometry=False)[1]
        return {name: values[:count] for name, values in self._columns.items()}

    def first(self, count: int) -> tuple[Array, Columns]:
        """The first polygons, roughly in metres, for judging their size and spacing."""
        if self._indexed:
            shapes, columns = valid_polygons(*self._read_indexed(max_features=count))
        else:
            shapes, columns = self._shapes[:count], self.head(count)
        scale = np.full(2, self.crs.axis_info[0].unit_conversion_factor)
        if self.crs.is_geographic and self.extent:
            scale = np.array(metres_per_degree((self.extent.south + self.extent.north) / 2))
        return shapely.transform(shapes, lambda points: points * scale), columns

    def read(self, box: Bounds, clip: bool = False) -> tuple[Array, Columns]:
        """The polygons that touch a box of degrees, in degrees. With `clip`, "area" is added: of each whole polygon."""
        middle, half = (box[0] + box[2]) / 2, (box[2] - box[0]) / 2
        if self.extent is None or not (
            abs(wrap(middle - self.extent.middle)) <= half + (self.extent.east - self.extent.west) / 2
            and box[1] <= self.extent.north and box[3] >= self.extent.south
        ):  # fmt: skip
            return np.zeros(0, object), {name: np.zeros(0, object) for name in [*self._fields, "fid", "area", SOLID]}
        west, south, east, north = transformer(DEGREES, self.crs).transform_bounds(
            wrap(middle) - half, box[1], wrap(middle) + half, box[3]
        )
        if self.crs.is_geographic:
            west = self.extent.middle + wrap(west + half - self.extent.middle) - half
            east = west + 2 * half
        if self._indexed:
            shapes, columns = valid_polygons(*self._read_indexed(bbox=(west, south, east, north)))
        else:
            rows = np.sort(self._tree.query(shapely.box(west, south, east, north)))
            shapes = self._shapes[rows]
            columns = {name: values[rows] for name, values in self._columns.items()}
        if clip:
            columns["area"] = shapely.area(shapes)
            pad = (north - south) / 20
            shapes = shapely.segmentize(
                shapely.clip_by_rect(shapes, west - pad, south - pad, east + pad, north + pad), pad
            )

        if self._in_degrees and max(abs(self.extent.west - middle), abs(self.extent.east - middle)) < 170:
            return shapes, columns  # no longitude needs wrapping

        def to_degrees(x: Array, y: Array) -> tuple[Array, Array]:
            lon, lat = transformer(self.crs, DEGREES).transform(x, y)
            return lon - 360 * np.round((lon - middle) / 360), lat

        return shapely.transform(shapes, to_degrees, interleaved=False), columns
