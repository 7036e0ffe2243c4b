"""From scattered levels to a grid: the mean where every cell has points, and plane triangles elsewhere."""

import math
from dataclasses import dataclass

import numpy as np
import startinpy
from affine import Affine

from siteassess.errors import LayerError
from siteassess.notes import Array
from siteassess.sources.grid import Bounds
from siteassess.sources.local.surveys.levels import Levels
from siteassess.sources.masks import grown, in_squares, near

CELL = 4.0  # m, as the finest DEMs are read; doubled as needed to keep within the next two limits
_MAX_CELLS, _MAX_CORNERS = 6_000_000, 1_200_000
_MAX_CELL = 40.0
_LEAST_GAP = 128.0  # m: a gap in the points is bridged if it is under twice this, or 8 times their spacing


@dataclass(frozen=True)
class Surface:
    levels: Array  # NaN outside the survey
    transform: Affine
    cell: float  # m
    spacing: float  # m, roughly, between points
    counts: list[int]  # of each part's points


class _Bins:
    """The count, and the sums of x, y and z, of the points in each cell. x and y are in cells from the top left."""

    def __init__(self, bounds: Bounds, cell: float) -> None:
        self.cell = cell
        self.west, self.north = (math.floor(bounds[0] / cell) - 1) * cell, (math.ceil(bounds[3] / cell) + 1) * cell
        self.shape = int((self.north - bounds[1]) / cell) + 2, int((bounds[2] - self.west) / cell) + 2
        self.sums = np.zeros((4, math.prod(self.shape)))

    def add(self, points: Array) -> int:
        x, y = (points[:, 0] - self.west) / self.cell, (self.north - points[:, 1]) / self.cell
        inside = (x >= 0) & (y >= 0) & (x < self.shape[1]) & (y < self.shape[0])
        index = y[inside].astype(int) * self.shape[1] + x[inside].astype(int)
        for total, weights in zip(self.sums, (None, x[inside], y[inside], points[inside, 2]), strict=True):
            total += np.bincount(index, weights, len(total))
        return len(index)


def _spacing(occupied: Array, inside: Array | None = None) -> int:
    """In cells: the side of the smallest squares of which most hold a point, inside an area or else near the points."""
    size = 1
    while True:
        squares = in_squares(occupied, size)
        if squares.sum() >= 0.55 * (grown(squares) if inside is None else in_squares(inside, size)).sum():
            return size
        size *= 2


def _triangulated(corners: Array, rows: Array, columns: Array) -> Array:
    triangles = startinpy.DT()
    triangles.insert(corners, insertionstrategy="BBox")
    if not triangles.number_of_triangles():
        return np.full(len(rows), np.nan)
    centres = np.column_stack([columns + 0.5, rows + 0.5])
    parts = np.array_split(centres, len(centres) // 200_000 + 1)
    return np.concatenate([triangles.interpolate({"method": "TIN"}, part) for part in parts])


def grid_levels(parts: list[Levels]) -> Surface:
    """The parts share a CRS."""
    boxes = np.array([part.bounds for part in parts])
    west, south = boxes[:, :2].min(axis=0)
    east, north = boxes[:, 2:].max(axis=0)
    metres = parts[0].crs.axis_info[0].unit_conversion_factor
    width, height = (east - west) * metres, (north - south) * metres
    cell = CELL / 2
    while (cell := 2 * cell) <= _MAX_CELL:
        if not (width / cell + 3) * (height / cell + 3) <= _MAX_CELLS:
            continue
        bins = _Bins((west, south, east, north), cell / metres)
        counts = [sum(bins.add(chunk) for chunk in part.chunks()) for part in parts]
        occupied = bins.sums[0].reshape(bins.shape) > 0
        sparse = grown(~occupied)
        corners = (occupied & grown(sparse)).ravel()
        if corners.sum() <= _MAX_CORNERS:
            break
    else:
        raise LayerError(
            f"{parts[0].name} spreads over {width / 1000:,.0f} by {height / 1000:,.0f} km, which is too much to grid. "
            "Clip it to the district, and remove any stray points."
        )
    levels = (bins.sums[3] / np.maximum(bins.sums[0], 1)).reshape(bins.shape).astype(np.float32)
    means = (bins.sums[1:, corners] / bins.sums[0, corners]).T
    transform = Affine(bins.cell, 0, bins.west, 0, -bins.cell, bins.north)
    del bins
    levels[sparse] = _triangulated(means, *np.nonzero(sparse)) if len(means) >= 3 else np.nan
    widest = _spacing(occupied, np.isfinite(levels))  # flat ground has few contours
    levels[~near(occupied, max(4 * widest, round(_LEAST_GAP / cell)))] = np.nan
    return Surface(levels, transform, cell, _spacing(occupied) * cell, counts)
