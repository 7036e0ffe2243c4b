"""Level made-up ground at real places, so that the real maps and coast apply."""

from tests.landscape import GRASS, flat, raster

SHEFFIELD, FRANKFURT, MILAN = (53.383, -1.466), (50.116, 8.684), (45.464, 9.190)


def ground(folder, site, level=20, cover=None, half=3000, cell=100):
    """Layers for `assess`. `level` is a number or a shape, and `cover` a shape of WorldCover classes."""
    shape = level if callable(level) else flat(level)
    return {
        "dem": raster(folder / "dem.tif", shape, cell, half, site=site),
        "landcover": raster(folder / "worldcover.tif", cover or flat(GRASS), cell, half, site=site, dtype="uint8"),
        "buildings": "none",
    }
