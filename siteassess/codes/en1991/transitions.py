"""Annex A.2: the terrain category where the roughness changes upwind."""

import numpy as np

from siteassess.codes.en1991.tables import HEIGHTS, TRANSITIONS
from siteassess.codes.framework.terrain import FAR, Terrain
from siteassess.notes import Array

_NEAR = 200.0  # m
_FETCHES = (250, 500, 1000, 2000, 4000, 8000, 16_000, 32_000)  # m, each twice the last


def procedure_1(terrain: Terrain) -> Array:
    """The first category takes in the sea, which counts from twice as far."""
    return terrain.smoothest_within([1000 if category else 2000 for category in range(len(terrain.names) - 1)])


def procedure_2(terrain: Terrain, z: Array) -> Array:
    """From procedure 1's reading of the nearest 200 m, step to any smoother ground within the tabled distance.

    Where the table has no entry, as for the sea, the smoother ground is taken from as far as the survey goes.
    """
    near = terrain.smoothest_within([_NEAR] * 4)
    result = near.copy()
    for smoother in range(3, -1, -1):
        for rougher in range(smoother + 1, 5):
            if not (near == rougher).any():
                continue
            km = TRANSITIONS.get((smoother, rougher), (np.inf,))
            distance = np.minimum(1000 * np.interp(z, HEIGHTS[: len(km)], km, right=np.inf), FAR)
            # Nested fetches, so that a wide sector far out does not turn near ground into a patch.
            fetches = [np.minimum(distance, fetch) for fetch in _FETCHES if fetch / 2 < distance.max()]
            found = np.any([terrain.smooth_within(smoother, fetch) for fetch in fetches], axis=0)
            result[(near == rougher) & found] = smoother
    return result
