"""The buildings around each site."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numba import njit

from siteassess.geodesy import metres_per_degree
from siteassess.notes import Array

HEIGHT_ORIGINS = ("unknown", "height field", "storeys", "assumed", "placeholder", "set by the user")
UNKNOWN, MEASURED, STOREYS, ASSUMED, PLACEHOLDER, CORRECTED = range(6)
EXCLUSIONS = (
    "",
    "duplicate or part of another footprint",
    "not a solid, standing building",
    "the site's own building",
    "excluded by the user",
    "within an area of future cover",
)
USABLE, DUPLICATE, NOT_SOLID, OWN, EXCLUDED, CLEARED = range(6)
_OWN_GAP = 1.5  # m: a footprint this near is the site's own, allowing for the map's error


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
        return np.where((listed == USABLE) & (self.gap <= _OWN_GAP), OWN, listed)

    def sector(self, sectors: int) -> Array:
        return np.floor(self.bearing * sectors / 360 + 0.5).astype(int) % sectors

    def breadth(self, wind: Array, rows: Array) -> Array:
        """Width in metres of the given rows across winds from the bearings `wind`."""
        prints, building = self.footprints, self.building[rows]
        per_lon, per_lat = metres_per_degree(prints.lat[building])
        angle = np.radians(wind)
        return _extent(prints.outline, prints.start, building, per_lon * np.cos(angle), -per_lat * np.sin(angle))


def find_neighbours(prints: Footprints, lat: Array, lon: Array, reach: Array) -> tuple[Array, ...]:
    """Site, building, east, north and gap for every centroid within each site's reach."""
    order = np.lexsort((prints.lon, prints.lat))
    per_lon, per_lat = metres_per_degree(lat)
    first = np.searchsorted(prints.lat[order], lat - reach / per_lat)
    last = np.searchsorted(prints.lat[order], lat + reach / per_lat, "right")
    site, rank = _within(prints.lon[order], prints.lat[order], lon, lat, per_lon, per_lat, reach, first, last)
    building = order[rank]
    east, north = (prints.lon[building] - lon[site]) * per_lon[site], (prints.lat[building] - lat[site]) * per_lat[site]
    return site, building, east, north, _gaps(prints.outline, prints.start, building, site, lon, lat, per_lon, per_lat)


@njit(cache=True, nogil=True)
def _within(
    xs: Array,
    ys: Array,
    lon: Array,
    lat: Array,
    per_lon: Array,
    per_lat: Array,
    reach: Array,
    first: Array,
    last: Array,
) -> Array:
    pairs, count = np.empty((2, (last - first).sum()), np.int64), 0
    for site in range(len(lon)):
        for k in range(first[site], last[site]):
            east, north = (xs[k] - lon[site]) * per_lon[site], (ys[k] - lat[site]) * per_lat[site]
            if east * east + north * north <= reach[site] ** 2:
                pairs[0, count], pairs[1, count] = site, k
                count += 1
    return pairs[:, :count].copy()


@njit(cache=True, nogil=True)
def _gaps(
    outline: Array, start: Array, building: Array, site: Array, lon: Array, lat: Array, per_lon: Array, per_lat: Array
) -> Array:
    gaps = np.empty(len(building))
    for row in range(len(building)):
        i, nearest, inside = site[row], np.inf, False
        for k in range(start[building[row]], start[building[row] + 1] - 1):
            x, y = (outline[k, 0] - lon[i]) * per_lon[i], (outline[k, 1] - lat[i]) * per_lat[i]
            dx, dy = (outline[k + 1, 0] - outline[k, 0]) * per_lon[i], (outline[k + 1, 1] - outline[k, 1]) * per_lat[i]
            t = min(max(-(x * dx + y * dy) / max(dx * dx + dy * dy, 1e-12), 0.0), 1.0)
            nearest = min(nearest, (x + t * dx) ** 2 + (y + t * dy) ** 2)
            if (y > 0) != (y + dy > 0) and x - y * dx / dy > 0:
                inside = not inside
        gaps[row] = 0.0 if inside else np.sqrt(nearest)
    return gaps


@njit(cache=True, nogil=True)
def _extent(outline: Array, start: Array, building: Array, by_lon: Array, by_lat: Array) -> Array:
    widths = np.empty(len(building))
    for row in range(len(building)):
        first, low, high = start[building[row]], 0.0, 0.0
        for k in range(first, start[building[row] + 1]):
            across = (outline[k, 0] - outline[first, 0]) * by_lon[row] + (outline[k, 1] - outline[first, 1]) * by_lat[
                row
            ]
            low, high = min(low, across), max(high, across)
        widths[row] = high - low
    return widths
