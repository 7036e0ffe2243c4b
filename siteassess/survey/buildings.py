"""The buildings around each site."""

import math
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from siteassess.compiled.kernels import kernel
from siteassess.geodesy import metres_per_degree
from siteassess.notes import Array

# Project files store positions in these two lists: add only at the end.
HEIGHT_ORIGINS = (
    "unknown",
    "height field",
    "storeys",
    "assumed",
    "placeholder",
    "set by the user",
    "surface model",
    "roof level less the ground",
    "height field, as feet",
    "the lower of a height and storeys that disagree",
    "height field, in doubt",
    "3-D shape",
)
UNKNOWN, MEASURED, STOREYS, ASSUMED, PLACEHOLDER, CORRECTED = range(6)
SURFACE, FROM_LEVEL, FROM_FEET, CONTRADICTED, DOUBTFUL, FROM_SOLID = range(6, 12)
EXCLUSIONS = (
    "",
    "duplicate or part of another footprint",
    "not a solid, standing building",
    "the site's own building",
    "excluded by the user",
    "within an area of future cover",
)
USABLE, DUPLICATE, NOT_SOLID, OWN, EXCLUDED, CLEARED = range(6)
OWN_GAP = 1.5  # m: a footprint this near is the site's own, allowing for the map's error


@dataclass(frozen=True)
class Footprints:
    """One row a building. Building i's outline is outline[start[i]:start[i + 1]], a closed ring of (lon, lat)."""

    id: Array
    lon: Array
    lat: Array
    area: Array  # m2
    height: Array  # m, NaN where it may not be relied on
    origin: Array  # index into HEIGHT_ORIGINS
    exclusion: Array  # index into EXCLUSIONS
    start: Array
    outline: Array

    @classmethod
    def none(cls) -> Self:
        real, small = np.zeros(0), np.zeros(0, np.uint8)
        return cls(np.zeros(0, str), real, real, real, real, small, small, np.zeros(1, int), np.zeros((0, 2)))

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        parts = [cls.none(), *parts]
        columns = {f.name: np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)}
        columns["start"] = np.cumsum(np.concatenate([[0], *(np.diff(p.start) for p in parts)]))
        return cls(**columns)

    def take(self, rows: Array) -> "Footprints":
        lengths = np.diff(self.start)[rows]
        start = np.concatenate([[0], np.cumsum(lengths)])
        points = np.repeat(self.start[rows] - start[:-1], lengths) + np.arange(start[-1])
        columns = {f.name: getattr(self, f.name)[rows] for f in fields(self) if f.name not in ("start", "outline")}
        return Footprints(**columns, start=start, outline=self.outline[points])

    def ring(self, row: int) -> Array:
        return self.outline[self.start[row] : self.start[row + 1]]


@dataclass(frozen=True)
class Neighbours:
    """One row for each site and building near it, in order of site."""

    footprints: Footprints
    site: Array
    building: Array  # row in `footprints`
    east: Array  # m, site to centroid
    north: Array
    gap: Array  # m, site to the nearest wall; 0 inside
    rise: Array  # m, the building's ground level above the site's

    @classmethod
    def none(cls) -> Self:
        whole, real = np.zeros(0, int), np.zeros(0)
        return cls(Footprints.none(), whole, whole, real, real, real, real)

    @property
    def distance(self) -> Array:
        return np.hypot(self.east, self.north)

    @property
    def bearing(self) -> Array:
        return np.degrees(np.arctan2(self.east, self.north)) % 360

    @property
    def height(self) -> Array:
        return self.footprints.height[self.building]

    @property
    def exclusion(self) -> Array:
        listed = self.footprints.exclusion[self.building]
        return np.where((listed == USABLE) & (self.gap <= OWN_GAP), OWN, listed)

    def nearest(self, count: int) -> Array:
        """The first site's nearest buildings, as rows of `footprints`."""
        rows = np.flatnonzero(self.site == 0)
        return self.building[rows[self.distance[rows].argsort()[:count]]]

    def sector(self, sectors: int) -> Array:
        return np.floor(self.bearing * sectors / 360 + 0.5).astype(int) % sectors

    def breadth(self, wind: Array, rows: Array) -> Array:
        """Width in metres of the given rows across winds from the bearings `wind`."""
        prints, building = self.footprints, self.building[rows]
        per_lon, per_lat = metres_per_degree(prints.lat[building])
        angle = np.radians(wind)
        widths = np.empty(len(building))
        _measure_widths(
            prints.outline, prints.start, building, per_lon * np.cos(angle), -per_lat * np.sin(angle), widths
        )
        return widths


def pairs_within(lats: Array, lons: Array, lat: Array, lon: Array, reach: Array) -> tuple[Array, Array]:
    """Each site, and each of the points `lats` and `lons` that is within its reach."""
    order = np.lexsort((lons, lats))
    per_lon, per_lat = metres_per_degree(lat)
    first = np.searchsorted(lats[order], lat - reach / per_lat)
    last = np.searchsorted(lats[order], lat + reach / per_lat, "right")
    pairs = np.empty((2, (last - first).sum()), np.int64)
    count = _within(lons[order], lats[order], lon, lat, per_lon, per_lat, reach, first, last, pairs)
    site, rank = pairs[:, :count].copy()
    return site, order[rank]


def find_neighbours(prints: Footprints, lat: Array, lon: Array, reach: Array) -> tuple[Array, ...]:
    """Site, building, east, north and gap for every centroid within each site's reach."""
    site, building = pairs_within(prints.lat, prints.lon, lat, lon, reach)
    per_lon, per_lat = metres_per_degree(lat)
    east = (prints.lon[building] - lon[site]) * per_lon[site]
    north = (prints.lat[building] - lat[site]) * per_lat[site]
    gaps = np.empty(len(building))
    _measure_gaps(prints.outline, prints.start, building, site, lon, lat, per_lon, per_lat, gaps)
    return site, building, east, north, gaps


@kernel("f8[::1], f8[::1], f8[::1], f8[::1], f8[::1], f8[::1], f8[::1], i8[::1], i8[::1], i8[:, ::1]")
def _within(
    xs: Array, ys: Array, lon: Array, lat: Array, per_lon: Array, per_lat: Array, reach: Array,
    first: Array, last: Array, pairs: Array,
) -> int:  # fmt: skip
    """Fill `pairs` with each site and each of its candidates that is in reach, and return their number."""
    count = 0
    for site in range(len(lon)):
        for k in range(first[site], last[site]):
            east = (xs[k] - lon[site]) * per_lon[site]
            north = (ys[k] - lat[site]) * per_lat[site]
            if east * east + north * north <= reach[site] * reach[site]:
                pairs[0, count] = site
                pairs[1, count] = k
                count += 1
    return count


@kernel("f8[:, ::1], i8[::1], i8[::1], i8[::1], f8[::1], f8[::1], f8[::1], f8[::1], f8[::1]")
def _measure_gaps(
    outline: Array, start: Array, building: Array, site: Array,
    lon: Array, lat: Array, per_lon: Array, per_lat: Array, gaps: Array,
) -> None:  # fmt: skip
    for row in range(len(building)):
        i = site[row]
        nearest, inside = np.inf, False
        for k in range(start[building[row]], start[building[row] + 1] - 1):
            x = (outline[k, 0] - lon[i]) * per_lon[i]
            y = (outline[k, 1] - lat[i]) * per_lat[i]
            dx = (outline[k + 1, 0] - outline[k, 0]) * per_lon[i]
            dy = (outline[k + 1, 1] - outline[k, 1]) * per_lat[i]
            t = min(max(-(x * dx + y * dy) / max(dx * dx + dy * dy, 1e-12), 0.0), 1.0)
            east, north = x + t * dx, y + t * dy  # of the wall's nearest point
            nearest = min(nearest, east * east + north * north)
            if (y > 0) != (y + dy > 0) and x - y * dx / dy > 0:
                inside = not inside
        gaps[row] = 0.0 if inside else math.sqrt(nearest)


@kernel("f8[:, ::1], i8[::1], i8[::1], f8[::1], f8[::1], f8[::1]")
def _measure_widths(outline: Array, start: Array, building: Array, by_lon: Array, by_lat: Array, widths: Array) -> None:
    for row in range(len(building)):
        first = start[building[row]]
        low = high = 0.0
        for k in range(first, start[building[row] + 1]):
            lon, lat = outline[k, 0] - outline[first, 0], outline[k, 1] - outline[first, 1]
            across = lon * by_lon[row] + lat * by_lat[row]
            low, high = min(low, across), max(high, across)
        widths[row] = high - low
