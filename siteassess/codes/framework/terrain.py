"""Surveyed cover in a code's own categories, and the fetch rules that several codes share."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from siteassess.codes.framework.factor import DEFAULT, DERIVED, USER
from siteassess.compiled.kernels import kernel
from siteassess.errors import InputError
from siteassess.notes import Array
from siteassess.survey.cover import Cover
from siteassess.survey.surfaces import Surface

FAR = 20_000.0  # a typed segment is cut off here
# m: smoother ground that starts within the first distance of the site, and runs further than the second, is no patch.
_ADJOINS, _NO_PATCH = 30.0, 100.0


def by_surface(names: tuple[str, ...], **categories: str) -> Array:
    """Each surface's index in `names`. Surfaces run smooth to rough; one not named takes the category before it."""
    table = [0]
    for surface in list(Surface)[1:]:
        name = categories.get(surface.name.lower())
        table.append(names.index(name) if name else table[-1])
    return np.array(table)


class Segment(NamedTuple):
    """A stretch of one sector whose category the user typed."""

    direction: int
    start: float
    end: float
    shares: Array  # of each category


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
        rows = values.reshape(len(values), -1, values.shape[-1]).astype(np.float32, copy=False)
        means = np.zeros(rows.shape[:2])
        _weigh(rows, lengths / lengths.sum(axis=1, keepdims=True), means)
        return means.reshape(values.shape[:-1])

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

    def smoothest_within(self, distances: list[Any]) -> Array:
        """The smoothest category that lies within its own distance; failing all, the one after those listed."""
        within = [self.smooth_within(category, distance) for category, distance in enumerate(distances)]
        return np.select(within, range(len(distances)), len(distances))

    def smooth_within(self, category: int, distance: Any) -> Array:
        """Whether ground this smooth or smoother lies within a distance, patches under 10% of the area aside.

        Ground that starts just inside the distance and runs on beyond it is no patch, so that part counts too.
        Nor is ground that adjoins the site and runs for over 100 m, however small its share of the sector.
        """
        smooth = self.shares[:, :, : category + 1].sum(axis=2).astype(float)
        distance = np.broadcast_to(distance, len(smooth))
        middles = (self.edges[1:] + self.edges[:-1]) / 2
        inside = np.einsum("sdr,sr->sd", smooth, self.lengths(0, distance) * middles)
        from_edge = self.edges[1:] >= distance[:, None]
        unbroken = np.cumprod((smooth >= 0.5) | ~from_edge[:, None], axis=2)
        beyond = np.einsum("sdr,sr->sd", smooth * unbroken, self.lengths(distance, 1.1 * distance) * middles)
        return (inside + beyond >= (0.1 - 1e-6) * distance[:, None] ** 2 / 2) | self._adjoins(smooth)

    def _adjoins(self, shares: Array) -> Array:
        """Whether ground with these shares of each ring prevails from beside the site, for over 100 m."""
        found = np.zeros(shares.shape[:2], bool)
        for first in np.flatnonzero(self.edges[:-1] <= _ADJOINS):
            after = np.searchsorted(self.edges, self.edges[first] + _NO_PATCH, "right")
            found |= (shares[:, :, first:after] >= 0.5).all(axis=2)
        return found

    def origin(self, direction: int) -> str:
        if direction in self.corrected:
            return USER
        return DEFAULT if self.unknown[0, direction].all() else DERIVED


def read_terrain(
    cover: Cover, reach: float, names: tuple[str, ...], table: Array, sectors: int, typed: list[Segment], turn: float
) -> Terrain:
    edges = [min(edge, FAR) for segment in typed for edge in (segment.start, segment.end)]
    if reach > cover.edges[-1]:
        edges.append(reach)
    cover = cover.with_edges(edges)
    # Besides its category, each surface is counted in one of three further groups.
    unknown, unchecked, other = len(names) + np.arange(3)
    marks = np.full(len(Surface), other)
    marks[Surface.UNKNOWN] = unknown
    marks[Surface.BUILT] = unchecked
    shares = cover.shares(np.column_stack([table, marks]), sectors, turn)
    for segment in typed:
        end = segment.end if segment.end < FAR else np.inf
        rings = (cover.middles > segment.start) & (cover.middles < end)
        shares[:, segment.direction, :, rings] = np.append(segment.shares, [0, 0, 0])
    corrected = {segment.direction for segment in typed}
    return Terrain(
        names, cover.edges, shares[:, :, :unknown], shares[:, :, unknown], shares[:, :, unchecked], corrected
    )


@kernel("f4[:, :, ::1], f8[:, ::1], f8[:, ::1]", "f4[:, :, :], f8[:, ::1], f8[:, ::1]")
def _weigh(values: Array, weights: Array, sums: Array) -> None:
    """Sums in ring order, so that rings beyond a site's own reach change nothing, not even by rounding."""
    for site in range(len(values)):
        for ring in range(values.shape[2]):
            if weights[site, ring]:
                for row in range(values.shape[1]):
                    sums[site, row] += weights[site, ring] * values[site, row, ring]


def typed_shares(category: str | float, names: tuple[str, ...], prefix: str, aliases: dict[str, str]) -> Array:
    """A typed category as a share of each of `names`. With a `prefix`, it may be any number between two of them."""
    text = f"{category:g}" if isinstance(category, float) else category.strip().upper()
    text = aliases.get(text, text).upper()
    wholly = np.eye(len(names))
    capitals = [name.upper() for name in names]
    if text in capitals:
        return wholly[capitals.index(text)]
    number = text.removeprefix(prefix)
    if prefix and number.replace(".", "", 1).isdecimal():
        numbers = [float(name.removeprefix(prefix)) for name in names]
        if numbers[0] <= float(number) <= numbers[-1]:
            return np.array([np.interp(float(number), numbers, row) for row in wholly])
    raise InputError(f"Unknown terrain category {text!r}. Choose from {', '.join(names)}.")
