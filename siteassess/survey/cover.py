"""Ground cover by bearing and distance."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from siteassess.compiled.kernels import kernel
from siteassess.notes import Array
from siteassess.survey.surfaces import Surface
from siteassess.survey.window import Window

SPOKES = 96  # so that sectors of 30 and 45 degrees each hold a whole number
BEARINGS = (np.arange(SPOKES) + 0.5) * 360 / SPOKES
_EDGES = np.concatenate(
    [np.arange(0, 1000, 10), np.arange(1000, 3000, 25), np.arange(3000, 12_000, 100), np.arange(12_000, 20_001, 250)]
).astype(float)
MAX_REACH = float(_EDGES[-1])
EAST = np.sin(np.radians(BEARINGS)).astype(np.float32)
NORTH = np.cos(np.radians(BEARINGS)).astype(np.float32)
DENSITY_REACH = 3000.0  # m within which footprints refine built-up cover, and fill its gaps


@dataclass(frozen=True)
class Density:
    """Surfaces by how closely they are built. Cover may be read further out than these are."""

    window: Window
    reach: float  # m, of the window; the kernels do not check it

    def within(self, distances: Array) -> Array:
        return distances[distances < min(self.reach, DENSITY_REACH)]


@dataclass(frozen=True)
class Cover:
    """The surface in each ring along each spoke. A ring has as many samples as any other, so means are by length."""

    edges: Array  # [ring + 1], m
    surfaces: Array  # [site, spoke, ring] uint8
    presumed: Array | None = None  # the same shape: where a gap in the layers is taken as open land

    @classmethod
    def unknown(cls, sites: int, reach: float) -> Self:
        edges = _EDGES[: np.searchsorted(_EDGES, min(reach, MAX_REACH)) + 1]
        return cls(edges, np.zeros((sites, SPOKES, len(edges) - 1), np.uint8))

    @property
    def middles(self) -> Array:
        return (self.edges[1:] + self.edges[:-1]) / 2

    def offsets(self) -> tuple[Array, Array]:
        """Metres east and north of every sample, [spoke, ring]."""
        return np.outer(EAST, self.middles), np.outer(NORTH, self.middles)

    def with_edges(self, extra: list[float]) -> "Cover":
        """The same cover with rings split at `extra`, and unknown ground added beyond the last edge."""
        edges = np.union1d(self.edges, extra)
        if len(edges) == len(self.edges):
            return self
        padded = np.pad(self.surfaces, ((0, 0), (0, 0), (0, 1)))
        return Cover(edges, np.ascontiguousarray(padded[:, :, np.searchsorted(self.edges, edges[:-1], "right") - 1]))

    def part(self, of: Iterable[Surface], sectors: int, reach: float) -> Array:
        """[site, sector]: the part of the ground within `reach`, of at most 1 km, that is any of these surfaces."""
        marked = np.isin(self.surfaces[:, :, self.edges[1:] <= reach], list(of))
        return by_sector(marked, sectors).mean(axis=2)

    def shares(self, groups: Array, sectors: int, turn: float = 0) -> Array:
        """[site, sector, group, ring]: the part of each sector's width in each group of surfaces.

        `groups` is [surface, 2]: two groups that the surface counts towards. Sectors are centred on the compass
        points, plus `turn` degrees.
        """
        first = round((turn - 180 / sectors) * SPOKES / 360)
        sites, _, rings = self.surfaces.shape
        counts = np.zeros((groups.max() + 1, rings), np.uint8)
        shares = np.empty((sites, sectors, *counts.shape), np.float32)
        _count(self.surfaces, groups, first, counts, shares)
        return shares


def by_sector(values: Array, sectors: int) -> Array:
    """[site, spoke, ...] as [site, sector, all of its values]. Sectors are centred on the compass points."""
    return np.roll(values, SPOKES // sectors // 2, axis=1).reshape(len(values), sectors, -1)


def sample_cover(window: Window, distances: Array, surfaces: Array, over: Surface = Surface.UNKNOWN) -> Array:
    """Put a window's classes in place of one surface, in the first rings of [site, spoke, ring]."""
    _sample(window.cells, window.anchor, window.frame, distances.astype(np.float32), int(over), surfaces)
    return surfaces


def survey_cover(windows: list[Window], density: Density | None, reach: float) -> Cover:
    """Sample windows of surfaces, best first. Where `density` has a class, that replaces built-up cover."""
    cover = Cover.unknown(len(windows[0].anchor), reach)
    for window in windows:
        sample_cover(window, cover.middles, cover.surfaces)
    if density is not None:
        sample_cover(density.window, density.within(cover.middles), cover.surfaces, Surface.BUILT)
    return cover


@kernel("u1[:, ::1], i8[::1], f4[:, ::1], f4[::1], i8, u1[:, :, ::1]")
def _sample(cells: Array, anchor: Array, frame: Array, distances: Array, over: int, surfaces: Array) -> None:
    flat = cells.ravel()
    width = np.int32(cells.shape[1])
    index = np.empty(len(distances), np.uint32)
    for site in range(len(anchor)):
        x0, y0, xe, ye, xn, yn = frame[site]
        x0 = x0 + np.float32(0.5)
        y0 = y0 + np.float32(0.5)
        origin = np.int32(anchor[site])
        for spoke in range(SPOKES):
            dx = xe * EAST[spoke] + xn * NORTH[spoke]
            dy = ye * EAST[spoke] + yn * NORTH[spoke]
            for j in range(len(distances)):
                row = np.floor(y0 + dy * distances[j])
                column = np.floor(x0 + dx * distances[j])
                index[j] = origin + np.int32(row) * width + np.int32(column)
            out = surfaces[site, spoke]
            for j in range(len(distances)):
                value = flat[index[j]]
                if out[j] == over and value:
                    out[j] = value


@kernel("u1[:, :, ::1], i8[:, ::1], i8, u1[:, ::1], f4[:, :, :, ::1]")
def _count(surfaces: Array, groups: Array, first: int, counts: Array, shares: Array) -> None:
    """Fill `shares`, starting from spoke `first`. `counts` is [group, ring] of zeros to work in."""
    sectors, rings = shares.shape[1], shares.shape[3]
    width = SPOKES // sectors
    for site in range(len(surfaces)):
        for sector in range(sectors):
            for k in range(width):
                spoke = surfaces[site, (first + sector * width + k) % SPOKES]
                for ring in range(rings):
                    counts[groups[spoke[ring], 0], ring] += 1
                    counts[groups[spoke[ring], 1], ring] += 1
            for group in range(len(counts)):
                for ring in range(rings):
                    shares[site, sector, group, ring] = np.float32(counts[group, ring]) / np.float32(width)
                    counts[group, ring] = 0
