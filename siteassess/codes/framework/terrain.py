"""Surveyed cover in a code's own categories, and the fetch rules that several codes share."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numba import njit

from siteassess.codes.framework.design import Correction
from siteassess.errors import InputError
from siteassess.notes import Array
from siteassess.survey.cover import Cover
from siteassess.survey.surfaces import Surface

FAR = 20_000.0  # a typed segment is cut off here


def by_surface(names: tuple[str, ...], **categories: str) -> Array:
    """Each surface's index in `names`. Surfaces run smooth to rough; one not named takes the category before it."""
    table = [0]
    for surface in list(Surface)[1:]:
        name = categories.get(surface.name.lower())
        table.append(names.index(name) if name else table[-1])
    return np.array(table)


@dataclass(frozen=True)
class Terrain:
    names: tuple[str, ...]
    edges: Array
    shares: Array  # [site, direction, category, ring]; unknown cover is in the smoothest category
    unknown: Array  # [site, direction, ring]
    unchecked: Array  # the same, of built-up cover that no footprints confirm
    corrected: set[int]

    def lengths(self, start: Any, end: Any) -> Array:
        """[site, ring]: how much of each ring lies between two distances."""
        start, end = (np.broadcast_to(d, len(self.shares))[:, None] for d in (start, end))
        return np.clip(np.minimum(self.edges[1:], end) - np.maximum(self.edges[:-1], start), 0, None)

    def mean(self, values: Array, start: Any, end: Any) -> Array:
        """Mean by length of [site, direction, ring] or [site, direction, category, ring]."""
        lengths = self.lengths(start, end)
        rows = values.reshape(len(values), -1, values.shape[-1])
        return _weigh(rows, lengths / lengths.sum(axis=1, keepdims=True)).reshape(values.shape[:-1])

    def holds(self, category: int, distance: Any) -> Array:
        """Whether ground at least this rough prevails out to a distance: over 85% of the way, and at its end."""
        rough = self.shares[:, :, category:].sum(axis=2)
        return (self.mean(rough, 0, distance) >= 0.85) & (
            self.mean(rough, np.maximum(distance - 10, 0), distance) >= 0.5
        )

    def roughest_holding(self, distances: list[Any]) -> Array:
        """The roughest category that holds out to its own distance; the smoothest needs none."""
        category = np.zeros(self.shares.shape[:2], int)
        for index, distance in enumerate(distances, 1):
            category[self.holds(index, distance)] = index
        return category

    def smooth_within(self, category: int, distance: Any) -> Array:
        """Whether ground this smooth or smoother lies within a distance, patches under 10% of the area aside.

        Ground that starts just inside the distance and runs on beyond it is no patch, so that part counts too.
        """
        smooth = self.shares[:, :, : category + 1].sum(axis=2).astype(float)
        distance = np.broadcast_to(distance, len(smooth))
        middles = (self.edges[1:] + self.edges[:-1]) / 2
        inside = np.einsum("sdr,sr->sd", smooth, self.lengths(0, distance) * middles)
        from_edge = self.edges[1:] >= distance[:, None]
        unbroken = np.cumprod((smooth >= 0.5) | ~from_edge[:, None], axis=2)
        beyond = np.einsum("sdr,sr->sd", smooth * unbroken, self.lengths(distance, 1.1 * distance) * middles)
        return inside + beyond >= (0.1 - 1e-6) * distance[:, None] ** 2 / 2

    def origin(self, direction: int) -> str:
        return "user" if direction in self.corrected else "default" if self.unknown[0, direction].all() else "derived"


def read_terrain(
    cover: Cover, reach: float, names: tuple[str, ...], table: Array, sectors: int,
    corrections: list[tuple[int, Correction]], turn: float = 0,
) -> Terrain:  # fmt: skip
    segments = [(d, *segment) for d, correction in corrections for segment in correction.segments or []]
    edges = [min(edge, FAR) for _, start, end, _ in segments for edge in (start, end)]
    cover = cover.with_edges([*edges, *([reach] if reach > cover.edges[-1] else [])])
    count = len(names)
    marks = np.full(len(Surface), count + 2)
    marks[[Surface.UNKNOWN, Surface.BUILT]] = count, count + 1
    shares = cover.shares(np.column_stack([table, marks]), sectors, turn)
    for direction, start, end, name in segments:
        rings = (cover.middles > start) & (cover.middles < (end if end < FAR else np.inf))
        shares[:, direction, :, rings] = np.append(_blend(names, name), [0, 0, 0])
    corrected = {segment[0] for segment in segments}
    return Terrain(names, cover.edges, shares[:, :, :count], shares[:, :, count], shares[:, :, count + 1], corrected)


@njit(cache=True, nogil=True)
def _weigh(values: Array, weights: Array) -> Array:
    """Sums in ring order, so that rings beyond a site's own reach change nothing, not even by rounding."""
    sums = np.zeros(values.shape[:2])
    for site in range(len(values)):
        for ring in range(values.shape[2]):
            if weights[site, ring]:
                for row in range(values.shape[1]):
                    sums[site, row] += weights[site, ring] * values[site, row, ring]
    return sums


def _blend(names: tuple[str, ...], name: str | float) -> Array:
    """A typed category as shares. AS/NZS allows any number between its categories."""
    text = (f"{name:g}" if isinstance(name, float) else name).strip().upper()
    if text in names:
        return np.eye(len(names))[names.index(text)]
    number = text.removeprefix("TC")
    if names[0].startswith("TC") and number.replace(".", "", 1).isdecimal() and 1 <= float(number) <= 4:
        return np.array([np.interp(float(number), [float(n[2:]) for n in names], row) for row in np.eye(len(names))])
    raise InputError(f"Unknown terrain category {text!r}. Choose from {', '.join(names)}.")
