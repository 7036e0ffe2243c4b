"""Where a layer is, in degrees."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np
from pyproj import CRS

from siteassess.geodesy import metres_per_degree, wrap
from siteassess.notes import Array
from siteassess.sources.grid import DEGREES, Bounds, transformer


@dataclass(frozen=True)
class Extent:
    """`east` runs past 180 for a layer that crosses it."""

    west: float = -180.0
    south: float = -90.0
    east: float = 180.0
    north: float = 90.0

    @classmethod
    def of(cls, parts: list[tuple[CRS, Bounds]]) -> Self:
        boxes = np.array([transformer(crs, DEGREES).transform_bounds(*bounds) for crs, bounds in parts])
        boxes[boxes[:, 2] < boxes[:, 0], 2] += 360
        boxes[:, [0, 2]] -= 360 * np.round((boxes[:, [0]] - boxes[0, 0]) / 360)
        return cls(*boxes[:, :2].min(axis=0).tolist(), *boxes[:, 2:].max(axis=0).tolist())

    @classmethod
    def around(cls, extents: list[Self | None]) -> Self | None:
        """The extent of several files together; None if all are empty."""
        parts = [(DEGREES, (e.west, e.south, e.east, e.north)) for e in extents if e]
        return cls.of(parts) if parts else None

    @property
    def middle(self) -> float:
        return (self.west + self.east) / 2

    def shared_with(self, other: "Extent", margin: float = 0.0) -> "Extent | None":
        """What both cover, with each widened by `margin` degrees."""
        turn = 360 * round((self.middle - other.middle) / 360)
        west, east = max(self.west, other.west + turn) - margin, min(self.east, other.east + turn) + margin
        south, north = max(self.south, other.south) - margin, min(self.north, other.north) + margin
        return Extent(west, south, east, north) if west < east and south < north else None

    @property
    def size(self) -> float:
        """In square degrees."""
        return (self.east - self.west) * (self.north - self.south)

    def holds(self, lat: Array | float, lon: Array | float, margin: float = 0.0) -> Array:
        """Whether each place is inside, or within `margin` metres."""
        per_lon, per_lat = metres_per_degree(lat)
        across = np.abs(wrap(lon - self.middle)) <= (self.east - self.west) / 2 + margin / per_lon
        return across & (lat >= self.south - margin / per_lat) & (lat <= self.north + margin / per_lat)

    def miss(self, name: str, lat: float, lon: float) -> str:
        """The error for a site that is off the layer."""
        swapped = abs(lon) <= 90 and self.holds(lon, lat)
        return (
            f"The site ({lat:.5f}, {lon:.5f}) is outside {name}, which covers latitude {self.south:.3f} to "
            f"{self.north:.3f} and longitude {self.west:.3f} to {self.east:.3f}."
        ) + (" Latitude and longitude look swapped." if swapped else "")


def any_holds(extents: Iterable[Extent], lat: Array, lon: Array, margin: float = 0.0) -> Array:
    """Whether each place is inside one of the extents, or within `margin` metres."""
    held = np.zeros(np.broadcast(lat, lon).shape, bool)
    for extent in extents:
        held |= extent.holds(lat, lon, margin)
    return held
