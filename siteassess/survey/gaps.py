"""What lies in the gaps of the cover layers: buildings where footprints are dense, else open land, else the sea."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from siteassess.compiled.kernels import helper, kernel
from siteassess.notes import Array
from siteassess.survey.cover import EAST, NORTH, SPOKES, Cover, Density, sample_cover
from siteassess.survey.sections import ABOVE_WATER, SHORE, STILL
from siteassess.survey.surfaces import Surface
from siteassess.survey.window import Window

_NO_DATA, _SEA, _LAKE, _LOW, _LAND = range(5)  # what a DEM shows


def fill_gaps(
    cover: Cover, dems: list[tuple[Window, Array]], density: Density | None, inland: Callable[[], Window]
) -> Cover:
    """`dems` are windows, best first, each with its sites' sea level. `inland` marks land far from any coast."""
    sites = np.flatnonzero(cover.surfaces.reshape(len(cover.surfaces), -1).min(axis=1) == Surface.UNKNOWN)
    if not len(sites):
        return cover
    surfaces, distances = cover.surfaces[sites], cover.middles.astype(np.float32)
    ground = np.zeros_like(surfaces)
    for window, sea_level in dems:
        own = window.among(sites)
        _read_ground(own.cells, own.anchor, own.frame, distances, sea_level[sites], own.at_sites(), surfaces, ground)
    gap = surfaces == np.uint8(Surface.UNKNOWN)
    if density is not None:
        built = sample_cover(density.window.among(sites), density.within(distances), np.zeros_like(surfaces))
        dense = gap & (built >= np.uint8(Surface.SUBURB)) & (ground != _SEA)
        np.copyto(surfaces, built, where=dense)
        gap &= ~dense
    land = gap & (ground == _LAND)
    unseen = gap & ((ground == _NO_DATA) | (ground == _LOW))
    if unseen.any():
        unseen &= sample_cover(inland().among(sites), distances, np.zeros_like(surfaces)) > 0
    if unseen.any():  # a lake's data stops offshore, and the coast shows no lakes
        land |= unseen & ~np.logical_or.accumulate((ground == _SEA) | (ground == _LAKE), axis=2)
    np.copyto(surfaces, np.uint8(Surface.OPEN), where=land)
    filled, presumed = cover.surfaces.copy(), np.zeros(cover.surfaces.shape, bool)
    filled[sites], presumed[sites] = surfaces, land
    return replace(cover, surfaces=filled, presumed=presumed)


@helper()
def _is_level(flat: Array, k: int, width: int) -> bool:
    """Whether a cell is a corner of three by three cells at one level."""
    for down in (-width, width):
        for across in (-1, 1):
            if (
                abs(flat[k + 2 * down] - flat[k]) < STILL
                and abs(flat[k + 2 * across] - flat[k]) < STILL
                and abs(flat[k + down + across] - flat[k]) < STILL
                and abs(flat[k + 2 * (down + across)] - flat[k]) < STILL
            ):
                return True
    return False


@kernel("f4[:, ::1], i8[::1], f4[:, ::1], f4[::1], f8[::1], f8[::1], u1[:, :, ::1], u1[:, :, ::1]")
def _read_ground(
    cells: Array, anchor: Array, frame: Array, distances: Array, sea_level: Array, site_level: Array,
    surfaces: Array, ground: Array,
) -> None:  # fmt: skip
    """Set `ground` in each gap of `surfaces` that no better DEM has shown."""
    flat, width = cells.ravel(), cells.shape[1]
    for site in range(len(anchor)):
        x0, y0, xe, ye, xn, yn = frame[site]
        for spoke in range(SPOKES):
            dx = xe * EAST[spoke] + xn * NORTH[spoke]
            dy = ye * EAST[spoke] + yn * NORTH[spoke]
            for j in range(len(distances)):
                if surfaces[site, spoke, j] or ground[site, spoke, j]:
                    continue
                row, column = np.floor(y0 + 0.5 + dy * distances[j]), np.floor(x0 + 0.5 + dx * distances[j])
                k = anchor[site] + int(row) * width + int(column)
                if np.isnan(flat[k]):
                    continue
                if flat[k] <= sea_level[site]:
                    ground[site, spoke, j] = _SEA
                elif not flat[k] > site_level[site] - ABOVE_WATER and _is_level(flat, k, width):
                    ground[site, spoke, j] = _LAKE
                else:
                    ground[site, spoke, j] = _LAND if flat[k] > SHORE else _LOW
