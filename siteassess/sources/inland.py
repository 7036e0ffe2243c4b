"""Land that lies well clear of any coast, on a world grid of 0.05 degrees. Lakes are not shown."""

from functools import cache

import numpy as np
import rasterio
from affine import Affine
from rasterio.windows import Window

from siteassess.files import GEODATA
from siteassess.notes import Array
from siteassess.sources.grid import DEGREES, Grid

_CELL = 0.05
_BLOCK = 40  # which divides the world evenly


def _block(transform: Affine, shape: tuple[int, int]) -> Array:
    with rasterio.open(GEODATA / "inland.tif") as data:
        column = round((transform.c + 180) / _CELL) % data.width
        return data.read(1, window=Window(column, round((90 - transform.f) / _CELL), *shape))


@cache
def inland() -> Grid:
    return Grid(DEGREES, Affine(_CELL, 0, -180, 0, -_CELL, 90), _block, np.uint8(0), _BLOCK)
