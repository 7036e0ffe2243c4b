"""How far away the sea is in each direction, on the coastline of western Europe."""

from functools import cache

import numpy as np
import rasterio
from affine import Affine
from rasterio.windows import Window

from siteassess.files import GEODATA
from siteassess.notes import Array, Source
from siteassess.sources.grid import DEGREES, Grid
from siteassess.survey.cover import SPOKES, by_sector, sample_cover
from siteassess.survey.runs import first_start, long_runs

SOURCE = Source("coast", "Built-in coastline", "about 300 m", "© OpenStreetMap contributors, ODbL")
_PATH = GEODATA / "annexes" / "sea.tif"
_ERROR = 300.0  # m: the sea is taken this much nearer than measured
_NARROWEST = 1000.0  # m: water that the wind crosses sooner, such as a tidal river, is not sea
_EDGES = np.concatenate([np.arange(0, 5000, 100), np.arange(5000, 20_000, 250), np.arange(20_000, 102_001, 500)])


@cache
def _sea() -> Grid:
    """1 for the sea, and for anywhere off the map."""
    with rasterio.open(_PATH) as data:
        whole, height, width = data.transform, data.height, data.width

    def block(transform: Affine, shape: tuple[int, int]) -> Array | None:
        column, row = round((transform.c - whole.c) / whole.a), round((transform.f - whole.f) / whole.e)
        if not (0 <= row < height and 0 <= column < width):
            return None
        with rasterio.open(_PATH) as data:
            return data.read(1, window=Window(column, row, *shape))

    return Grid(DEGREES, whole, block, np.uint8(1), 500)  # blocks that divide the map evenly


def sea_km(lat: Array, lon: Array, sectors: int) -> Array:
    """[site, sector]: the least distance to the sea within each sector; infinite beyond 100 km."""
    cells = np.zeros((len(lat), SPOKES, len(_EDGES) - 1), np.uint8)
    sample_cover(_sea().window(lat, lon, float(_EDGES[-1])), (_EDGES[1:] + _EDGES[:-1]) / 2, cells)
    metres = first_start(long_runs(cells, _EDGES, _NARROWEST), _EDGES)
    nearest = by_sector(metres, sectors).min(axis=2)
    return np.where(nearest <= 100_000, np.maximum(nearest - _ERROR, 0) / 1000, np.inf)
