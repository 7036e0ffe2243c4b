"""Section 26.7.3: a sector's exposure from its upwind cover."""

import numpy as np

from siteassess.codes.framework.terrain import Terrain
from siteassess.notes import Array
from siteassess.parsing.units import FOOT


def sector_exposure(terrain: Terrain, h: Array, edition: str) -> Array:
    """One 45 degree sector's exposure, Section 26.7.3."""
    if edition == "7-98":
        rough = np.maximum(460, 10 * h)
        water = np.full(len(h), 1610.0)
        setback = np.maximum(460, 10 * h)
    else:
        rough = np.where(h <= 30 * FOOT, 457, np.maximum(792, 20 * h))
        water, setback = np.maximum(1524, 20 * h), np.maximum(183, 20 * h)
    smooth = terrain.shares[:, :, 0] >= 0.5
    # The open water may start anywhere within the setback, and must then run for its whole fetch, islands aside.
    starts = [part * setback for part in (0, 0.25, 0.5, 0.75, 1)]
    runs = np.any([terrain.mean(smooth, start, start + water) >= 0.9 for start in starts], axis=0)
    open_water = runs & (terrain.mean(smooth, 0, setback) > 0)
    city = terrain.holds(3, np.maximum(800, 10 * h)) & (edition == "7-98")
    return np.select([open_water, city, terrain.holds(2, rough)], [0, 3, 2], 1)
