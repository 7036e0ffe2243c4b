"""Users' raster files as tiles."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import Any

import numpy as np
import rasterio
from pyproj import CRS
from rasterio.errors import RasterioError

from siteassess.errors import LayerError
from siteassess.sources.grid import Bounds, transformer
from siteassess.sources.local.members import Member
from siteassess.sources.raster import GDAL_SETTINGS, Tile, describe_tile, overview_option

_LOCAL = threading.RLock()  # GDAL datasets are not safe to share between threads


def local_tiles(members: list[Member]) -> list[Tile]:
    # Handles stay open, as a zipped file is slow to seek in; they go when the tiles do.
    handle = lru_cache(maxsize=16)(lambda path, level: rasterio.open(path, **overview_option(level)))

    @contextmanager
    def opener(member: Member, level: int | None) -> Iterator[Any]:
        with _LOCAL, rasterio.Env(**GDAL_SETTINGS):
            try:
                yield handle(member.gdal_path, level)
            except RasterioError as error:
                cause = str(error.__cause__ or error).replace(member.gdal_path, member.name).rstrip(".")
                raise LayerError(
                    f"{member.name} cannot be read as a raster; it may be cut off or damaged ({cause})."
                ) from None

    return [describe_tile(member.name, partial(opener, member)) for member in members]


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
