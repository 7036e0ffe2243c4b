"""Elevation models from the user's files."""

import math
import re

from siteassess.errors import LayerError
from siteassess.sources import cleaning
from siteassess.sources.dem import Dem
from siteassess.sources.extent import Extent
from siteassess.sources.local.members import COVER_NAMES, SAMPLE_TAG, VECTORS, find_members, local_source
from siteassess.sources.local.tiles import local_tiles, tile_index
from siteassess.sources.raster import Tile

_SURFACE_NAMES = re.compile(r"dsm|glo.?[39]0|copernicus|srtm|aw3d", re.IGNORECASE)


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
        size = tile.cell[1]
        surface = bool(_SURFACE_NAMES.search(tile.name)) if surface_model is None else surface_model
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
