"""Reading windows of raster tiles, local or remote, onto a common grid."""

import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
import rasterio
from affine import Affine
from pyproj import CRS
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.warp import Resampling, reproject
from rasterio.windows import Window

from siteassess.errors import LayerError, ServiceError
from siteassess.notes import Array
from siteassess.sources.grid import Bounds, apply, bounds_of, cell_size, regrid, transformer
from siteassess.sources.members import Member
from siteassess.sources.remote_file import RemoteFile

_GDAL = {"GDAL_CACHEMAX": 96 << 20}
_LOCAL = threading.RLock()  # GDAL datasets are not safe to share between threads
warnings.filterwarnings("ignore", category=NotGeoreferencedWarning)
Opener = Callable[[int | None], AbstractContextManager[Any]]


@dataclass(frozen=True)
class Tile:
    name: str
    open: Opener  # (overview level) -> dataset
    crs: CRS
    transform: Affine
    shape: tuple[int, int]
    overviews: list[int]
    facts: dict[str, Any]  # dtype, count, scale, offset, unit, tags

    @property
    def bounds(self) -> Bounds:
        return bounds_of(self.transform, self.shape)

    @property
    def cell(self) -> tuple[float, float]:
        return cell_size(self.crs, self.transform, self.shape)


@lru_cache(maxsize=64)
def _crs(wkt: str) -> CRS:
    return CRS(wkt)


def _describe(name: str, opener: Opener) -> Tile:
    with opener(None) as data:
        if not data.count:
            raise LayerError(f"{name} has no raster band of its own. Save the band you want as a GeoTIFF.")
        if not data.crs or not (data.crs.is_geographic or data.crs.is_projected) or data.transform.is_identity:
            raise LayerError(
                f"{name} has no CRS (coordinate reference system), or is cut off before it. Assign one in a GIS."
            )
        facts = {
            "dtype": data.dtypes[0], "count": data.count, "scale": data.scales[0], "offset": data.offsets[0],
            "unit": data.units[0], "tags": data.tags() | data.tags(1),
        }  # fmt: skip
        return Tile(name, opener, _crs(data.crs.to_wkt()), data.transform, data.shape, data.overviews(1), facts)


def _overview(level: int | None) -> dict[str, int]:
    return {} if level is None else {"overview_level": level}  # GDAL reads "None" as: hide the overviews


def local_tiles(members: list[Member]) -> list[Tile]:
    # Handles stay open, as a zipped file is slow to seek in; they go when the tiles do.
    handle = lru_cache(maxsize=16)(lambda path, level: rasterio.open(path, **_overview(level)))

    @contextmanager
    def opener(member: Member, level: int | None) -> Iterator[Any]:
        with _LOCAL, rasterio.Env(**_GDAL):
            try:
                yield handle(member.gdal_path, level)
            except RasterioError as error:
                cause = str(error.__cause__ or error).replace(member.gdal_path, member.name).rstrip(".")
                raise LayerError(
                    f"{member.name} cannot be read as a raster; it may be cut off or damaged ({cause})."
                ) from None

    return [_describe(member.name, partial(opener, member)) for member in members]


def remote_tile(file: RemoteFile) -> Tile:
    name = file.url.rsplit("/", 1)[1]

    @contextmanager
    def opener(level: int | None) -> Iterator[Any]:
        attempt = file.again()
        attempt.failures = []

        def only_this(path: str, mode: str = "rb") -> RemoteFile:
            if path != name:
                raise FileNotFoundError(path)
            return attempt.again()

        try:
            with (
                rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR", **_GDAL),
                rasterio.open(name, driver="GTiff", opener=only_this, **_overview(level)) as data,
            ):
                yield data
        except (RasterioError, LayerError) as error:
            if not attempt.failures:
                attempt.forget()
                raise ServiceError(f"{name} on the server cannot be read ({error})") from None
        if attempt.failures:
            raise attempt.failures[0]

    return _describe(name, opener)


def tile_index(tiles: list[Tile], crs: CRS) -> Callable[[Bounds], list[Tile]]:
    """A function from a box in `crs` to the tiles that may touch it."""
    boxes = np.array([t.bounds if t.crs == crs else transformer(t.crs, crs).transform_bounds(*t.bounds) for t in tiles])

    def touching(box: Bounds) -> list[Tile]:
        turns = np.array([[0], [-360], [360]]) * crs.is_geographic
        across = ((boxes[:, 0] + turns <= box[2]) & (boxes[:, 2] + turns >= box[0])).any(axis=0) | (
            boxes[:, 0] > boxes[:, 2]
        )
        return [tiles[k] for k in np.flatnonzero(across & (boxes[:, 1] <= box[3]) & (boxes[:, 3] >= box[1]))]

    return touching


def mosaic(
    tiles: Iterable[Tile], crs: CRS, transform: Affine, shape: tuple[int, int],
    convert: Callable[[Tile, Array], Array] | None = None,
) -> Array | None:  # fmt: skip
    """Float32 cells, NaN where no tile has data. With `convert` the values are levels, else classes."""
    cells = None
    for tile in tiles:
        for turn in (0, -360, 360) if crs.is_geographic and tile.crs.is_geographic else (0,):
            target = Affine(transform.a, transform.b, transform.c + turn, *tuple(transform)[3:6])
            part = _read(tile, crs, target, shape, convert)
            if part is not None:
                cells = part if cells is None else np.where(np.isnan(cells), part, cells)
    return cells


def _read(tile: Tile, crs: CRS, transform: Affine, shape: tuple[int, int], convert: Any) -> Array | None:
    same = tile.crs is crs or tile.crs == crs
    west, south, east, north = bounds_of(transform, shape)
    if not same:
        west, south, east, north = transformer(crs, tile.crs).transform_bounds(west, south, east, north)
    x, y = np.array([west, east, west, east]), np.array([south, south, north, north])
    columns, rows = apply(~tile.transform, x, y)
    if not (columns.max() > 0 and rows.max() > 0 and columns.min() < tile.shape[1] and rows.min() < tile.shape[0]):
        return None
    coarser = min(np.ptp(columns) / shape[1], np.ptp(rows) / shape[0])
    levels = [level for level, factor in enumerate(tile.overviews) if factor <= coarser * 1.01 and convert]
    with tile.open(levels[-1] if levels else None) as data:
        columns, rows = apply(~data.transform, x, y)
        left, top = max(int(columns.min()) - 2, 0), max(int(rows.min()) - 2, 0)
        width, height = min(int(columns.max()) + 3, data.width) - left, min(int(rows.max()) + 3, data.height) - top
        coarser *= data.height / tile.shape[0]
        skip = max(int(coarser / 4 + 0.01), 1)  # 16 samples a cell are enough to average, and bound the memory
        size = max(height // skip, 1), max(width // skip, 1)
        raw = data.read(1, window=Window(left, top, width, height), out_shape=size, masked=True)
        source = regrid(data.transform, left, top, width / size[1], height / size[0])
    with np.errstate(over="ignore"):
        values = raw.astype(np.float32).filled(np.nan)
    if convert:
        values = convert(tile, values)
    cells = np.full(shape, np.nan, np.float32)
    columns, rows = apply(~transform, *apply(source, np.array([0, size[1]]), np.array([0, size[0]])))
    column, row = round(columns[0]), round(rows[0])
    if same and np.allclose([*columns, *rows], [column, column + size[1], row, row + size[0]], rtol=0, atol=0.01):
        into = cells[max(row, 0) : max(row + size[0], 0), max(column, 0) : max(column + size[1], 0)]
        into[:] = values[max(-row, 0) :, max(-column, 0) :][: into.shape[0], : into.shape[1]]
        return cells
    method = Resampling.nearest if not convert else Resampling.average if coarser > 1.5 else Resampling.bilinear
    reproject(
        values, cells, src_transform=source, src_crs=tile.crs.to_2d(), dst_transform=transform, dst_crs=crs.to_2d(),
        src_nodata=np.nan, dst_nodata=np.nan, resampling=method,
    )  # fmt: skip
    return cells
