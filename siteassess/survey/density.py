"""How closely and how high the ground is built, from footprints on a grid of about 50 m."""

import numpy as np

from siteassess.compiled.kernels import kernel
from siteassess.notes import Array
from siteassess.survey.surfaces import Surface

_COUNT, _AREA, _HIGH_COUNT, _HIGH_AREA, _VOLUME = range(5)
SUMS = 5
_LOW = 3.0  # m, for a building whose height is not known
_HOUSE = 150.0  # m2: ten to the hectare cover 15% of the ground
_SHED = 50.0  # m2: a smaller footprint counts as part of a building


@kernel("f8[:, ::1], f8[::1], f8[::1], f8[:, :, ::1]")
def add_footprints(boxes: Array, area: Array, height: Array, sums: Array) -> None:
    """Spread each building over the cells under its box (left, top, right, bottom, in cells)."""
    for i in range(len(area)):
        left, top, right, bottom = boxes[i, 0], boxes[i, 1], boxes[i, 2], boxes[i, 3]
        for row in range(max(int(np.floor(top)), 0), min(int(np.floor(bottom)) + 1, sums.shape[1])):
            for column in range(max(int(np.floor(left)), 0), min(int(np.floor(right)) + 1, sums.shape[2])):
                part = (min(right, column + 1) - max(left, column)) * (min(bottom, row + 1) - max(top, row))
                part /= (right - left) * (bottom - top)
                sums[_COUNT, row, column] += part * min(area[i] / _SHED, 1.0)
                sums[_AREA, row, column] += part * area[i]
                if height[i] >= 10:
                    sums[_HIGH_COUNT, row, column] += part
                    sums[_HIGH_AREA, row, column] += part * area[i]
                sums[_VOLUME, row, column] += part * area[i] * (height[i] if height[i] > 0 else _LOW)


def classify(sums: Array, cell_area: Array) -> Array:
    """The surface of each cell from the 3 x 3 cells around it; the outermost cells are dropped."""
    rows, columns = sums.shape[1] - 2, sums.shape[2] - 2
    near = np.sum([sums[:, r : r + rows, c : c + columns] for r in range(3) for c in range(3)], axis=0)
    ground = 9 * cell_area[:, None]
    per_hectare = np.maximum(near[_COUNT], near[_AREA] / _HOUSE) / ground * 1e4
    city = (near[_HIGH_AREA] >= 0.15 * ground) & (near[_HIGH_COUNT] >= 2)
    mean_height = near[_VOLUME] / np.maximum(near[_AREA], 1)
    return np.select(
        [city & (mean_height > 30), city & (mean_height > 15), city, per_hectare >= 10, per_hectare > 2],
        [Surface.TOWERS, Surface.TALL, Surface.CITY, Surface.SUBURB, Surface.SCATTERED],
        Surface.OPEN,
    ).astype(np.uint8)
