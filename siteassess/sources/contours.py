"""Reading a value between the contours of a map."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from siteassess.geodesy import wrap
from siteassess.notes import Array

_BEYOND = 1.0  # degrees outside all the contours at which the map ends


class Contours:
    """Distances are compared on Mercator's projection, which has the same scale in every direction."""

    def __init__(self, lines: Iterable[Any], values: Iterable[float]) -> None:
        """`lines` are in degrees."""
        listed, of_line = np.array(list(lines), object), np.array(list(values), float)
        self._middle = float(shapely.get_coordinates(listed[0])[0, 0])
        flat = shapely.transform(listed, self._flatten, interleaved=False)
        self._values = np.unique(of_line)
        self._lines = np.array([shapely.multilinestrings(shapely.get_parts(flat[of_line == v])) for v in self._values])
        self._hull = shapely.convex_hull(shapely.geometrycollections(self._lines))

    def _flatten(self, lon: Array, lat: Array) -> tuple[Array, Array]:
        return wrap(lon - self._middle), np.degrees(np.arcsinh(np.tan(np.radians(np.clip(lat, -89, 89)))))

    def read(self, lat: Array, lon: Array) -> tuple[Array, Array]:
        """The values, NaN off the map, and which of them lie between two contours.

        A value is linear in the distances to the nearest contour, and to the nearest other that is not behind that
        one. With no such other, as inside a closed contour or past the last, it is the nearest contour's own.
        """
        points = shapely.points(*self._flatten(lon, lat))
        ways = shapely.shortest_line(points[:, None], self._lines)  # [site, value]
        distances = shapely.length(ways)
        sites = np.arange(len(points))
        nearest = distances.argmin(axis=1)
        others = np.full(distances.shape, np.inf)
        for step in (-1, 1):
            other = np.clip(nearest + step, 0, len(self._values) - 1)
            in_sight = (other != nearest) & ~shapely.intersects(ways[sites, other], self._lines[nearest])
            others[sites[in_sight], other[in_sight]] = distances[sites, other][in_sight]
        near, far = distances[sites, nearest], others.min(axis=1)
        first, second = self._values[nearest], self._values[others.argmin(axis=1)]
        values = first + (second - first) * near / (near + far)
        outside = shapely.distance(points, self._hull)
        return np.where(outside <= _BEYOND, values, np.nan), (np.isfinite(far) & (outside == 0)) | (near == 0)
