"""Made-up landscapes, given as functions of true metres east and north of a site, and their closed-form answers."""

import json
from functools import lru_cache
from pathlib import Path

import numpy as np
import pytest
import rasterio
from pyproj import CRS, Transformer
from rasterio.transform import from_origin

import siteassess

SHARED = Path(__file__).resolve().parents[2] / "shared"
DATA = SHARED / "data"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="../shared/data is not here")
SITE = (-37.0, 175.0)  # region NZ1, clear of boundaries and lee zones
GRASS, TREES, BUILT, WATER = 30, 10, 50, 80


def local(site=SITE):
    """Distances and bearings from the centre of this projection are true."""
    return f"+proj=aeqd +lat_0={site[0]} +lon_0={site[1]} +datum=WGS84"


@lru_cache
def _from_local(site, crs):
    return Transformer.from_crs(local(site), crs, always_xy=True)


def lon_lat(east, north, site=SITE):
    return _from_local(tuple(site), 4326).transform(east, north)


@lru_cache(maxsize=8)
def _grid(cell, half, crs, site):
    """Metres east and north of each cell, and the transform. Kept, as projecting takes longer than most tests."""
    to_crs = Transformer.from_crs(local(site), crs or local(site), always_xy=True)
    (x, x1), (y, y1) = to_crs.transform([0, 0], [0, cell])
    step = np.hypot(x1 - x, y1 - y)
    rows = int(half / cell)
    columns = int(rows / np.cos(np.radians(site[0]))) if crs and CRS(crs).is_geographic else rows
    west, north = x - (columns + 0.37) * step, y + (rows + 0.21) * step
    xs, ys = np.meshgrid(west + step * (np.arange(2 * columns) + 0.5), north - step * (np.arange(2 * rows) + 0.5))
    east, up = to_crs.transform(xs, ys, direction="INVERSE") if crs else (xs, ys)
    east.flags.writeable = up.flags.writeable = False
    return east, up, from_origin(west, north, step, step)


def raster(path, shape, cell=10, half=2500, crs=None, site=SITE, dtype="float32", **profile):
    """Write shape(east, north). Cells are about `cell` true metres, and the site is not on a cell's centre."""
    east, north, transform = _grid(cell, half, crs, tuple(site))
    cells = np.broadcast_to(shape(east, north), east.shape).astype(dtype)
    layout = {"height": len(cells), "width": cells.shape[1], "transform": transform}
    with rasterio.open(path, "w", count=1, dtype=dtype, crs=crs or local(site), **layout, **profile) as out:
        out.write(cells, 1)
    return path


def flat(level=20):
    return lambda east, north: level


def downwind(east, north, bearing):
    """Metres downwind of the site, for wind from a bearing."""
    return -east * np.sin(np.radians(bearing)) - north * np.cos(np.radians(bearing))


def straight(kind, H, Lu, x=0.0, bearing=270.0, base=20.0):
    """A straight-sided ridge or escarpment that faces `bearing`, with the site x metres downwind of its crest."""

    def shape(east, north):
        u = downwind(east, north, bearing) + x
        return base + H * np.clip(1 - (np.abs(u) if kind == "ridge" else np.maximum(-u, 0)) / (2 * Lu), 0, 1)

    return shape


def profile(*points):
    """Ground that varies only west to east, through (position, level) points."""
    return lambda east, north: np.interp(downwind(east, north, 270), *zip(*points, strict=True))


def cliff(H, Lu, x, top_slope, bearing=270.0):
    """An escarpment whose top goes on rising."""
    flat_topped = straight("escarpment", H, Lu, x, bearing)
    return lambda east, north: flat_topped(east, north) + top_slope * np.maximum(downwind(east, north, bearing) + x, 0)


def noisy(shape, sigma, seed=0):
    return lambda east, north: shape(east, north) + np.random.default_rng(seed).normal(0, sigma, east.shape)


def m_h(kind, H, Lu, x, z):
    """Clause 4.4.2, written out apart from the product."""
    L1 = max(0.36 * Lu, 0.4 * H)
    L2 = L1 * (10 if kind == "escarpment" and x > 0 else 4)
    if H < 10 or H / (2 * Lu) < 0.05 or abs(x) > L2:
        return 1.0
    steep = H / (2 * Lu) > 0.45 and 0 <= x <= H / 4 and z <= H / 10
    return 1 + (0.71 if steep else H / (3.5 * (z + L1))) * (1 - abs(x) / L2)


def worst_m_h(kind, H, Lu, x, bearing, direction, z):
    """The most adverse oblique section of a long feature within 22.5 degrees of a direction."""
    slants = np.cos(np.radians(direction - bearing + np.arange(-22.5, 22.6, 0.5)))
    return max(
        [1.0] + [m_h(kind, H, Lu / abs(k), x / k, z) for k in slants if k > 1e-6 or (k < -1e-6 and kind == "ridge")]
    )


def block(east, north, width=10, depth=10, site=SITE, **properties):
    """A GeoJSON footprint, `width` metres east to west."""
    dx, dy = np.array([-1, 1, 1, -1, -1]) * width / 2, np.array([-1, -1, 1, 1, -1]) * depth / 2
    ring = np.column_stack(lon_lat(east + dx, north + dy, site)).tolist()
    return {"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring]}}


def blocks(centres, size, heights):
    """Many square footprints at once."""
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]) * size / 2 + np.reshape(centres, (-1, 1, 2))
    rings = np.dstack(lon_lat(corners[..., 0], corners[..., 1])).tolist()
    return [
        {"type": "Feature", "properties": {"height": height}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
        for ring, height in zip(rings, heights, strict=True)
    ]


def estate(spacing, size, height, half=900):
    """A square grid of buildings around an empty site. Heights vary by a few percent, as real ones do."""
    steps = np.arange(-half, half + 1, spacing)
    centres = [(e, n) for e in steps for n in steps if np.hypot(e, n) > size]
    return blocks(centres, size, [height and height * (1 + k % 5 / 100) for k in range(len(centres))])


def geojson(path, features):
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def run(dem, height=10, site=SITE, **more):
    return siteassess.assess(*site, height, dem=dem, offline=True, **more).to_dict()


def toward(result, name):
    return next(row for row in result["directions"] if row["name"] == name)


def factor(result, name):
    return np.array([row["factors"][name] for row in result["directions"]])


def speeds(result):
    return np.array([row["speed_ms"] for row in result["directions"]])


def codes(result):
    return {warning["code"] for warning in result["warnings"]}


def checks(result):
    return {warning["code"]: warning for warning in result["warnings"] if warning["level"] == "check"}


def files(result, role=None):
    """How each file was read, or why it was not: {name: (used, reason)}."""
    return {file["name"]: (file["used"], file["reason"]) for file in result["files"] if role in (None, file["role"])}


def nztm(east, north):
    """Grid coordinates so many metres from the site, whose grid north is 1.2 degrees off true."""
    return _from_local(SITE, 2193).transform(east, north)


def message(result, code):
    return next(warning["message"] for warning in result["warnings"] if warning["code"] == code)
