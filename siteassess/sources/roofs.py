"""Measuring each footprint's height on a surface model, against the ground."""

import numpy as np
import shapely

from siteassess.geodesy import metres_per_degree
from siteassess.notes import Array
from siteassess.sources.dem import Dem, levels_at

COARSEST = 5.0  # m: a surface model with larger cells does not show a house
_PERCENTILE = 25  # low, so that trees over a roof, chimneys and plant do not count
_ACROSS = (np.arange(6) + 0.5) / 6
_WALL, _BESIDE = 1.0, 5.0  # m: cells this near a wall may be ground; the ground is sought this far outside it
_LEAST_DATUM = 2.0  # m


def _low(values: Array, percentile: float) -> Array:
    """Of each row's known values, without interpolating."""
    count = np.isfinite(values).sum(axis=1)
    return np.sort(values, axis=1)[np.arange(len(values)), (np.maximum(count - 1, 0) * percentile / 100).astype(int)]


def roof_heights(shapes: Array, surfaces: list[Dem], ground: list[Dem]) -> Array:
    """Heights of polygons in degrees; NaN where the models lack them."""
    west, south, east, north = (edge[:, None] for edge in shapely.bounds(shapes).T)
    per_lon, per_lat = metres_per_degree(south)

    def levels(lon: Array, lat: Array, wanted: Array) -> tuple[Array, Array]:
        top, base = np.full((2, *lon.shape), np.nan)
        top[wanted] = levels_at(surfaces, lambda dem: dem.roofs, lat[wanted], lon[wanted])
        wanted = np.isfinite(top)
        base[wanted] = levels_at(ground, lambda dem: dem.near, lat[wanted], lon[wanted])
        return top, base

    u, v = (axis.ravel() for axis in np.meshgrid(_ACROSS, _ACROSS))
    lon, lat = west + u * (east - west), south + v * (north - south)
    cores = shapely.buffer(shapes, -_WALL / per_lat[:, 0], quad_segs=1)
    roof, under = levels(lon, lat, shapely.contains_xy(cores[:, None], lon, lat))
    if np.isnan(roof).all():
        return np.full(len(shapes), np.nan)
    u, v = np.array([-1, 0, 1, 1, 1, 0, -1, -1]), np.array([-1, -1, -1, 0, 1, 1, 1, 0])
    lon = (west + east) / 2 + u * ((east - west) / 2 + _BESIDE / per_lon)
    lat = (south + north) / 2 + v * ((north - south) / 2 + _BESIDE / per_lat)
    beside, ground_beside = levels(lon, lat, np.ones(lon.shape, bool))
    # Open ground between the buildings shows whether the two models share a datum.
    offsets = _low(beside - ground_beside, 0)
    datum = float(np.nanmedian(offsets)) if np.isfinite(offsets).any() else 0.0
    heights = _low(roof - under, _PERCENTILE) - (datum if abs(datum) > _LEAST_DATUM else 0)
    # A coarse DEM can pass under a hilltop, but no building is taller than it stands above the lowest ground beside it.
    above_beside = _low(roof, _PERCENTILE) - _low(beside, 0)
    return np.where(above_beside < heights, above_beside, heights)
