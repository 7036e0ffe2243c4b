"""Ground cover by bearing and distance."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numba import njit

from siteassess.notes import Array
from siteassess.survey.surfaces import Surface
from siteassess.survey.window import Window

SPOKES = 96  # so that sectors of 30 and 45 degrees each hold a whole number
BEARINGS = (np.arange(SPOKES) + 0.5) * 360 / SPOKES
_EDGES = np.concatenate(
    [np.arange(0, 1000, 10), np.arange(1000, 3000, 25), np.arange(3000, 12_000, 100), np.arange(12_000, 20_001, 250)]
).astype(float)
MAX_REACH = float(_EDGES[-1])
_EAST, _NORTH = np.sin(np.radians(BEARINGS)).astype(np.float32), np.cos(np.radians(BEARINGS)).astype(np.float32)
_BUILT = int(Surface.BUILT)


@dataclass(frozen=True)
class Cover:
    """The surface in each ring along each spoke. A ring has as many samples as any other, so means are by length."""

    edges: Array  # [ring + 1], m
    surfaces: Array  # [site, spoke, ring] uint8

    @classmethod
    def unknown(cls, sites: int, reach: float) -> Self:
        edges = _EDGES[: np.searchsorted(_EDGES, min(reach, MAX_REACH)) + 1]
        return cls(edges, np.zeros((sites, SPOKES, len(edges) - 1), np.uint8))

    @property
    def middles(self) -> Array:
        return (self.edges[1:] + self.edges[:-1]) / 2

    def offsets(self) -> tuple[Array, Array]:
        """Metres east and north of every sample, [spoke, ring]."""
        return np.outer(_EAST, self.middles), np.outer(_NORTH, self.middles)

    def with_edges(self, extra: list[float]) -> "Cover":
        """The same cover with rings split at `extra`, and unknown ground added beyond the last edge."""
        edges = np.union1d(self.edges, extra)
        if len(edges) == len(self.edges):
            return self
        padded = np.pad(self.surfaces, ((0, 0), (0, 0), (0, 1)))
        return Cover(edges, np.ascontiguousarray(padded[:, :, np.searchsorted(self.edges, edges[:-1], "right") - 1]))

    def shares(self, groups: Array, sectors: int, turn: float = 0) -> Array:
        """[site, sector, group, ring]: the part of each sector's width in each group of surfaces.

        `groups` is [surface, 2]: two groups that the surface counts towards. Sectors are centred on the compass
        points, plus `turn` degrees.
        """
        first = round((turn - 180 / sectors) * SPOKES / 360)
        return _count(self.surfaces, groups, sectors, first)


def survey_cover(window: Window, density: Window | None, reach: float, density_reach: float) -> Cover:
    """Sample a window of surfaces. Where `density` has a class, that replaces built-up cover."""
    cover = Cover.unknown(len(window.anchor), reach)
    middles = cover.middles.astype(np.float32)
    _sample(window.cells, window.anchor, window.frame, middles, False, cover.surfaces)
    if density is not None:
        _sample(density.cells, density.anchor, density.frame, middles[middles < density_reach], True, cover.surfaces)
    return cover


@njit(cache=True, nogil=True)
def _sample(cells: Array, anchor: Array, frame: Array, distances: Array, refine: bool, surfaces: Array) -> None:
    flat, width = cells.ravel(), np.int32(cells.shape[1])
    index = np.empty(len(distances), np.uint32)
    for site in range(len(anchor)):
        x0, y0, xe, ye, xn, yn = frame[site]
        x0, y0, origin = x0 + np.float32(0.5), y0 + np.float32(0.5), np.int32(anchor[site])
        for spoke in range(SPOKES):
            dx, dy = xe * _EAST[spoke] + xn * _NORTH[spoke], ye * _EAST[spoke] + yn * _NORTH[spoke]
            for j in range(len(distances)):
                row, column = np.floor(y0 + dy * distances[j]), np.floor(x0 + dx * distances[j])
                index[j] = origin + np.int32(row) * width + np.int32(column)
            out = surfaces[site, spoke]
            for j in range(len(distances)):
                value = flat[index[j]]
                if not refine or (out[j] == _BUILT and value):
                    out[j] = value


@njit(cache=True, nogil=True)
def _count(surfaces: Array, groups: Array, sectors: int, first: int) -> Array:
    sites, _, rings = surfaces.shape
    width = SPOKES // sectors
    counts = np.zeros((groups.max() + 1, rings), np.uint8)
    shares = np.empty((sites, sectors, len(counts), rings), np.float32)
    for site in range(sites):
        for sector in range(sectors):
            counts[:] = 0
            for k in range(width):
                spoke = surfaces[site, (first + sector * width + k) % SPOKES]
                for ring in range(rings):
                    counts[groups[spoke[ring], 0], ring] += 1
                    counts[groups[spoke[ring], 1], ring] += 1
            for group in range(len(counts)):
                for ring in range(rings):
                    shares[site, sector, group, ring] = np.float32(counts[group, ring]) / np.float32(width)
    return shares
