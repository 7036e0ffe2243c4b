"""Elevation models: one product each, as a fine grid near the site and a coarse one out to the full reach."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
from affine import Affine
from pyproj import CRS

from siteassess.errors import LayerError
from siteassess.notes import Array, Flag, Source
from siteassess.sources import cleaning
from siteassess.sources.extent import Extent
from siteassess.sources.grid import Bounds, Grid, bounds_of, regrid
from siteassess.sources.members import SAMPLE_TAG, VECTORS, find_members, local_source
from siteassess.sources.raster import Tile, local_tiles, mosaic, tile_index
from siteassess.survey import sections
from siteassess.survey.window import Window

COVER_NAMES = re.compile(r"cover|nlcd|corine|clc|lcdb|lulc|land.?use", re.IGNORECASE)
_SURFACE_NAMES = re.compile(r"dsm|glo.?[39]0|copernicus|srtm|aw3d", re.IGNORECASE)
_NEAR_CELL, _FAR_CELL = 3.5, 19.0  # m: finer data is averaged, by powers of two, to at least this


@dataclass
class Dem:
    source: Source
    crs: CRS
    transform: Affine
    native_cell: float
    tiles: Callable[[Bounds], Iterable[Tile]]
    extent: Extent
    surface_model: bool = False
    unit: str | None = None
    sea: Callable[[Affine, tuple[int, int]], Array] | None = None  # where having no tile means sea level
    flags: list[Flag] = field(default_factory=list)
    made_up: bool = False

    def _factor(self, least: float) -> int:
        return 2 ** max(math.ceil(math.log2(least / self.native_cell)), 0)

    @property
    def cell(self) -> float:
        return round(self.native_cell * self._factor(_NEAR_CELL), 2)

    def _block(self, transform: Affine, shape: tuple[int, int]) -> Array | None:
        convert = partial(cleaning.to_metres, chosen_unit=self.unit)
        cells = mosaic(self.tiles(bounds_of(transform, shape)), self.crs, transform, shape, convert)
        if self.sea:
            cells = np.where(self.sea(transform, shape), np.float32(0), np.float32(np.nan) if cells is None else cells)
        return None if cells is None else cleaning.despike(cells)

    def _grid(self, factor: int, block: int) -> Grid:
        transform = regrid(self.transform, 0, 0, factor)
        return Grid(self.crs, transform, self._block, np.float32(np.nan), block, cleaning.HALO, self.extent.middle)

    @cached_property
    def far(self) -> Grid:
        return self._grid(self._factor(_FAR_CELL), 384)

    @cached_property
    def near(self) -> Grid:
        return (
            self.far
            if self._factor(_NEAR_CELL) == self._factor(_FAR_CELL)
            else self._grid(self._factor(_NEAR_CELL), 256)
        )

    def windows(self, lat: Array, lon: Array) -> tuple[Window, Window]:
        far = self.far.window(lat, lon, sections.REACH)
        return far if self.near is self.far else self.near.window(lat, lon, sections.NEAR_REACH), far


def local_dems(spec: str, unit: str | None, surface_model: bool | None) -> list[Dem]:
    """The DEMs in a file, folder or zip, finest first. Only tiles of one resolution are joined."""
    members = find_members(spec)
    if len(members) > 1:
        members = [m for m in members if m.suffix not in VECTORS and not COVER_NAMES.search(m.name)]
    if not members:
        raise LayerError(f"{spec} holds no elevation raster.")
    groups: dict[tuple[float, bool], list[Tile]] = {}
    for tile in local_tiles(members):
        if tile.facts["count"] >= 3 and tile.facts["dtype"] == "uint8":
            raise LayerError(f"{tile.name} is a picture, not an elevation model.")
        cleaning.metres_per_unit(tile, unit)
        size, surface = tile.cell[1], bool(_SURFACE_NAMES.search(tile.name)) if surface_model is None else surface_model
        if not 0 < size < 2000:
            raise LayerError(
                f"{tile.name} has cells of {size:.0f} m by its CRS ({tile.crs.name}), so the CRS is probably wrong."
            )
        like = next((other for other, _ in groups if abs(other / size - 1) < 0.02), size)
        groups.setdefault((like, surface), []).append(tile)
    return [_local_dem(groups[key], unit, key[1]) for key in sorted(groups, key=lambda key: key[::-1])]


def _local_dem(tiles: list[Tile], unit: str | None, surface_model: bool) -> Dem:
    first = min(tiles, key=lambda tile: (tile.crs != tiles[0].crs, abs(tile.transform.a)))  # the finest columns
    cell = math.sqrt(math.prod(first.cell))
    names = [first.name, *(tile.name for tile in tiles if tile is not first)]
    made_up = SAMPLE_TAG in first.facts["tags"]
    return Dem(
        local_source("ground", names, f"{cell:.3g} m", made_up),
        first.crs,
        first.transform,
        cell,
        tile_index(tiles, first.crs),
        Extent.of([(tile.crs, tile.bounds) for tile in tiles]),
        surface_model,
        unit,
        flags=cleaning.unit_flags(first, unit),
        made_up=made_up,
    )
