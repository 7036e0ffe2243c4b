"""Annex A.2: the terrain category where the roughness changes upwind."""

import numpy as np

from siteassess.codes.en1991.tables import HEIGHTS, TRANSITIONS
from siteassess.codes.framework.terrain import FAR, Terrain
from siteassess.notes import Array


def procedure_1(terrain: Terrain) -> Array:
    within = [terrain.smooth_within(category, 1000 if category else 2000) for category in range(4)]
    return np.select(within, [0, 1, 2, 3], 4)


def procedure_2(terrain: Terrain, z: Array) -> Array:
    """From procedure 1's reading of the nearest 200 m, step to any smoother ground within the tabled distance.

    The table has no column for the sea, which takes category I's. A blank, or a distance past the survey, looks as far
    as the survey goes.
    """
    near = np.select([terrain.smooth_within(category, 200) for category in range(4)], [0, 1, 2, 3], 4)
    result = near.copy()
    for smoother in range(3, -1, -1):
        for rougher in range(smoother + 1, 5):
            km = TRANSITIONS.get((max(smoother, 1), rougher), (np.inf,))
            distance = np.minimum(1000 * np.interp(z, HEIGHTS[: len(km)], km, right=np.inf), FAR)
            # Nested fetches, so that a wide sector far out does not turn near ground into a patch.
            found = np.any([terrain.smooth_within(smoother, distance / part) for part in (1, 3, 10)], axis=0)
            result[(near == rougher) & found] = smoother
    return result
