"""Build geodata/sample: a made-up district, in the lee of the Southern Alps.

It lies where there is really sea, so that no real site can be mistaken for it. Run: python scripts/build_sample.py
"""

from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import rasterio
import shapely
from pyproj import Transformer
from rasterio.transform import from_origin
from shapely import affinity

FOLDER = Path(__file__).parent.parent / "geodata" / "sample"
CRS, CELL, HALF_WIDTH = "EPSG:2193", 10, 5000
EAST, NORTH = np.round(Transformer.from_crs("EPSG:4326", CRS, always_xy=True).transform(173.89, -42.34), -1)
MADE_UP = {"SITEASSESS_SAMPLE": "made-up"}  # the readers label any layer that carries this
CENTRE = (900, -700)


def ramp(value: Any, start: float, end: float) -> Any:
    t = np.clip((value - start) / (end - start), 0, 1)
    return t * t * (3 - 2 * t)


def inland(x: Any, y: Any) -> Any:
    """Metres from the shore, which runs south-west to north-east."""
    return 1900 - (x - y) / 2**0.5 + 220 * np.sin((x + y) / 1500)


def behind_lip(x: Any, y: Any) -> Any:
    """Metres onto the terrace from its north-west escarpment."""
    return (x - y) / 2**0.5 + 90 + 70 * np.sin((x + y) / 900)


def ground(x: Any, y: Any) -> Any:
    shore = inland(x, y)
    terrace = 55 * ramp(behind_lip(x, y), -230, 20) * ramp(shore, 100, 1700)
    across, along = (x - y) / 2**0.5 + 2300, (x + y) / 2**0.5
    ridge = 170 * np.exp(-((across / 520) ** 2) - (along / 2600) ** 2) * (1 + 0.12 * np.sin(along / 330))
    knoll = 60 * np.exp(-((x + 1900) ** 2 + (y + 1700) ** 2) / 260**2)
    return np.where(shore > 0, 8 * ramp(shore, 0, 300) + 0.003 * shore + terrace + ridge + knoll, 0)


def in_town(x: Any, y: Any) -> Any:
    return (np.hypot(x - 600, y + 500) < 1000) & (behind_lip(x, y) > 30) & (inland(x, y) > 80)


def cover(x: Any, y: Any) -> Any:
    """WorldCover codes."""
    fields = np.where((np.floor(x / 450) + 2 * np.floor(y / 350)) % 3 == 0, 40, 30)
    forest = (ground(x, y) > 75) & (behind_lip(x, y) < -400) | (np.hypot((x - 250) / 1.4, y - 700) < 280)
    return np.select([inland(x, y) < 0, inland(x, y) < 50, in_town(x, y), forest], [80, 60, 50, 10], fields)


def buildings() -> geopandas.GeoDataFrame:
    random = np.random.default_rng(1170)
    rows = []
    for i in range(-60, 61):
        for j in range(-60, 61):
            x, y = 26.0 * i, 26.0 * j
            central = np.hypot(x - CENTRE[0], y - CENTRE[1]) < 230
            if not in_town(x, y) or i % 8 == 5 or j % 9 == 4:
                continue
            width, depth = random.uniform(17, 22, 2) if central else random.uniform([11, 9], [17, 13])
            height = random.uniform(12, 34) if central else random.choice([4.2, 6.8, 9.5], p=[0.45, 0.4, 0.15])
            shape = affinity.rotate(shapely.box(-width / 2, -depth / 2, width / 2, depth / 2), random.uniform(-6, 6))
            height = round(height + random.uniform(-0.6, 0.6), 1) if random.random() > 0.06 else None
            rows.append((height, shapely.set_precision(affinity.translate(shape, EAST + x, NORTH + y), 0.1)))
    return geopandas.GeoDataFrame(rows, columns=["height", "geometry"], crs=CRS)


def save(name: str, cells: Any, **options: Any) -> None:
    transform = from_origin(EAST - HALF_WIDTH, NORTH + HALF_WIDTH, CELL, CELL)
    profile = {"height": len(cells), "width": len(cells), "count": 1, "dtype": cells.dtype, "tiled": True}
    with rasterio.open(
        FOLDER / name, "w", crs=CRS, transform=transform, compress="deflate", **profile, **options
    ) as out:
        out.write(cells, 1)
        out.update_tags(**MADE_UP)


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    steps = np.arange(-HALF_WIDTH, HALF_WIDTH, CELL) + CELL / 2
    x, y = np.meshgrid(steps, -steps)
    save("dem.tif", (np.round(ground(x, y) * 16) / 16).astype("float32"), predictor=3)
    save("worldcover.tif", cover(x, y).astype("uint8"))
    (FOLDER / "buildings.gpkg").unlink(missing_ok=True)
    buildings().to_file(FOLDER / "buildings.gpkg", layer_metadata=MADE_UP, SPATIAL_INDEX=False)
    print("The worked site:", Transformer.from_crs(CRS, "EPSG:4326").transform(NORTH, EAST))


if __name__ == "__main__":
    main()
