"""Users' raster files as tiles, in sets that are judged together."""

import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import Any

import numpy as np
import rasterio
from pyproj import CRS
from rasterio.errors import RasterioError

from siteassess.errors import LayerError
from siteassess.parsing.coordinates import parse_crs
from siteassess.sources.extent import Extent
from siteassess.sources.findings import Findings
from siteassess.sources.grid import Bounds, transformer
from siteassess.sources.local import naming
from siteassess.sources.local.looks import Look, look_at
from siteassess.sources.local.members import CLOUDS, RASTERS, TABLES, VECTORS, Member
from siteassess.sources.local.placing import is_the_given
from siteassess.sources.raster import GDAL_SETTINGS, Tile, UnplacedError, describe_tile, overview_option

_LOCAL = threading.RLock()  # GDAL datasets are not safe to share between threads
_ONE_BY_ONE = 60  # rasters; more are judged in sets whose names differ only by their numbers
_LOOKED_AT = 6  # of a set
_DRIVERS = {".txt": "AAIGrid", ".gpkg": "GPKG", ".gdb": "OpenFileGDB"}  # types that are rasters only sometimes
DATE_TAGS = ("time_start", "acquisition_date", "date", "tifftag_datetime")


@dataclass(eq=False)
class TileSet:
    tiles: list[Tile]
    year: int  # 0 if it is not known

    @property
    def first(self) -> Tile:
        return self.tiles[0]

    @property
    def name(self) -> str:
        return self.first.name + (f" and {len(self.tiles) - 1} more" if len(self.tiles) > 1 else "")

    @cached_property
    def cell(self) -> float:
        return self.first.cell[1]

    @cached_property
    def look(self) -> Look:
        return look_at(self.tiles[:: -(-len(self.tiles) // _LOOKED_AT)])

    @cached_property
    def extents(self) -> list[Extent]:
        return [Extent.of([(tile.crs, tile.bounds)]) for tile in self.tiles]

    @cached_property
    def extent(self) -> Extent:
        return Extent.around(list(self.extents)) or Extent()

    def pass_over(self, findings: Findings, why: str) -> None:
        for tile in self.tiles:
            findings.pass_over(tile.name, why)


def _is_raster(member: Member) -> bool:
    if member.suffix in _DRIVERS:
        try:
            with _LOCAL, rasterio.open(member.gdal_path, driver=_DRIVERS[member.suffix]) as data:
                return bool(data.count)
        except RasterioError:
            return False
    return member.suffix not in VECTORS + CLOUDS + TABLES


def rasters_and_others(members: list[Member], findings: Findings) -> tuple[list[Member], list[Member]]:
    """Files of types that we cannot read are passed over."""
    rasters: list[Member] = []
    others: list[Member] = []
    for member in members:
        if member.unread:
            findings.pass_over(member.name, f"it {member.unread}")
        else:
            (rasters if _is_raster(member) else others).append(member)
    return rasters, others


def tile_sets(members: list[Member], crs: str | None, setting: str, findings: Findings, alone: bool) -> list[TileSet]:
    """`crs` is the value of `setting`. Unless a file is `alone`, one that cannot be map data is passed over."""
    # Handles stay open, as a zipped file is slow to seek in; they go when the tiles do.
    handle = lru_cache(maxsize=16)(
        lambda path, driver, level: rasterio.open(path, driver=driver, **overview_option(level))
    )

    @contextmanager
    def opener(member: Member, level: int | None) -> Iterator[Any]:
        with _LOCAL, rasterio.Env(**GDAL_SETTINGS):
            try:
                yield handle(member.gdal_path, _DRIVERS.get(member.suffix), level)
            except RasterioError as error:
                raise _unreadable(member, error) from None

    sets: dict[object, TileSet] = {}
    for member in members:
        try:
            tile = describe_tile(member.name, partial(opener, member), parse_crs(crs) if crs else None, setting)
        except UnplacedError as error:
            if alone or (error.could_be and naming.last_kind(member.name) not in naming.DERIVED):
                raise
            findings.pass_over(member.name, "it has no CRS")
            continue
        cell = tile.cell[1]
        if not 0 < cell < 2000:
            size = f"cells of {cell:.0f} m" if np.isfinite(cell) else "no place on the Earth"
            raise LayerError(f"{tile.name} has {size} by its CRS ({tile.crs.name}), so the CRS is probably wrong.")
        if crs and (not tile.facts["own_crs"] or is_the_given(tile.crs, crs)):
            findings.settings.add(setting)
        dates = [str(value) for name, value in tile.facts["tags"].items() if name.lower() in DATE_TAGS]
        year = naming.year_in(member.name, member.folder, *dates)
        key: object = member
        if len(members) > _ONE_BY_ONE:
            key = re.sub(r"\d+", "", member.name), member.folder, year, tile.facts["dtype"], f"{cell:.2g}"
        sets.setdefault(key, TileSet([], year)).tiles.append(tile)
    return list(sets.values())


def _unreadable(member: Member, error: RasterioError) -> LayerError:
    cause = str(error.__cause__ or error).replace(member.gdal_path, member.name).rstrip(".")
    if member.suffix not in RASTERS and "not recognized" in cause:
        return LayerError(f"{member.name} is not in a format that we can read. Save it as a GeoTIFF or a GeoPackage.")
    return LayerError(f"{member.name} cannot be read as a raster; it may be cut off or damaged ({cause}).")


def tile_index(tiles: list[Tile], crs: CRS) -> Callable[[Bounds], list[Tile]]:
    """A function from a box in `crs` to the tiles that may touch it."""
    boxes = np.array([t.bounds if t.crs == crs else transformer(t.crs, crs).transform_bounds(*t.bounds) for t in tiles])

    def touching(box: Bounds) -> list[Tile]:
        turns = np.array([[0], [-360], [360]] if crs.is_geographic else [[0]])
        across = ((boxes[:, 0] + turns <= box[2]) & (boxes[:, 2] + turns >= box[0])).any(axis=0) | (
            boxes[:, 0] > boxes[:, 2]
        )
        return [tiles[k] for k in np.flatnonzero(across & (boxes[:, 1] <= box[3]) & (boxes[:, 3] >= box[1]))]

    return touching
