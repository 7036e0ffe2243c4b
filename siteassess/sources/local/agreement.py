"""Comparing two rasters where they overlap or meet."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from affine import Affine

from siteassess.notes import Array, Flag
from siteassess.sources.extent import Extent
from siteassess.sources.grid import DEGREES, apply, regrid, transformer
from siteassess.sources.local.looks import roughness
from siteassess.sources.local.tiles import TileSet
from siteassess.sources.raster import Tile, mosaic
from siteassess.survey.sections import SHORE

_ACROSS = 300  # cells at most, on which the two are compared
_FEWEST = 30  # cells in common, or along a seam, to judge by
_METRES_PER_DEGREE = 111_000


@dataclass(frozen=True)
class Overlap:
    """Two sets' values on one grid. Each is NaN where it has none."""

    one: TileSet
    other: TileSet
    extent: Extent
    values: Array
    others: Array
    cell: float  # m

    def turned(self) -> "Overlap":
        return Overlap(self.other, self.one, self.extent, self.others, self.values, self.cell)

    def both_ways(self) -> "tuple[Overlap, Overlap]":
        return self, self.turned()

    def common(self) -> tuple[Array, Array]:
        """The values of the cells that both have; none, if those are too few to judge by."""
        both = np.isfinite(self.values + self.others)
        both &= both.sum() >= _FEWEST
        return self.values[both].astype(float), self.others[both].astype(float)

    def zero_border(self) -> bool:
        """Whether the first has zeros where the other has land, and agrees with it elsewhere."""
        own, other = self.common()
        if not ((own == 0) & (other > SHORE)).sum() > 0.01 * len(own):
            return False
        return bool(not own.any() or np.median(np.abs(own - other)[own != 0]) < 1)

    def zeros_on_high_ground(self) -> bool:
        """Whether many of the first's zeros lie where the other is too high to be a blurred shore."""
        own, other = self.common()
        return bool((other[own == 0] > 15).sum() > max(_FEWEST, 0.3 * (own == 0).sum()))

    def correlation(self) -> float:
        """NaN if either is level."""
        own, other = self.common()
        return float(np.corrcoef(own, other)[0, 1]) if len(own) and min(own.std(), other.std()) > 1e-3 else np.nan

    def disagreement(self) -> float:
        """Metres by which the levels differ, over a fiftieth of the overlap or along a seam; 0 if they agree."""
        own, other = self.common()
        difference = float(np.quantile(np.abs(own - other), 0.98)) if len(own) else self._step()
        return difference if difference > max(2, 0.15 * self.one.cell) else 0.0

    def _step(self) -> float:
        """The usual step from one to the other across their seam, beyond what the slopes on each side explain."""
        steps = []
        for a, b in ((self.values, self.others), (self.values.T, self.others.T)):
            for left, right in ((a, b), (a[:, ::-1], b[:, ::-1])):
                slopes = left[:, 1:-2] - left[:, :-3], right[:, 3:] - right[:, 2:-1]
                step = right[:, 2:-1] - left[:, 1:-2] - (slopes[0] + slopes[1]) / 2
                steps.append(step[np.isfinite(step) & np.isnan(left[:, 2:-1])])
        found = np.concatenate(steps)
        return abs(float(np.median(found))) if len(found) >= _FEWEST else 0.0

    def derivation(self) -> tuple[float, str]:
        """How well the first follows from the other's slopes, from 0 to 1, and what it then is."""
        if min(self.others.shape) < 3:
            return 0.0, ""
        down, across = np.gradient(self.others.astype(float), self.cell)
        known = np.isfinite(self.values + down + across)
        own = self.values[known].astype(float)
        if len(own) < _FEWEST or own.std() < 1e-6:
            return 0.0, ""
        steepness = np.hypot(down, across)[known]
        facing = [axis[known] / np.hypot(1, steepness) for axis in (down, across)]
        fits = []
        for terms, kind in (([np.arctan(steepness)], "slopes"), ([*facing, steepness], "shaded relief")):
            basis = np.column_stack([*terms, np.ones(len(own))])
            fits.append((1 - float(np.var(own - basis @ np.linalg.lstsq(basis, own)[0]) / own.var()), kind))
        return fits[0] if fits[0][0] > fits[1][0] - 0.05 else fits[1]

    def lies_over(self) -> bool:
        """Whether the first is the other with trees and roofs: never lower, often the same, and at times far up."""
        own, other = self.common()
        if not len(own):
            return False
        lowest, highest = np.quantile(own - other, [0.02, 0.98])
        # Trees and roofs come and go from cell to cell, where new earthworks do not.
        apart = max(round(60 / self.cell), 8)
        scattered = roughness([self.values - self.others], apart) > 2.5 / apart
        return bool(abs(lowest) < 1 and highest > 2.5 and scattered)


def overlaps(sets: list[TileSet], convert: Callable[[Tile, Array], Array] | None = None) -> Iterator[Overlap]:
    """Every two sets that overlap or meet, in the order given. With `convert` the values are levels, else classes."""
    for one, other in combinations(sets, 2):
        margin = 3 * max(one.cell, other.cell) / _METRES_PER_DEGREE
        if not (shared := one.extent.shared_with(other.extent, margin)):
            continue
        near = [
            [
                (tile, extent)
                for tile, extent in zip(each.tiles, each.extents, strict=True)
                if extent.shared_with(shared)
            ]
            for each in (one, other)
        ]
        pairs = (
            (box, a, b) for a, own in near[0][:200] for b, theirs in near[1] if (box := own.shared_with(theirs, margin))
        )
        if best := max(pairs, key=lambda pair: pair[0].size, default=None):
            coarser = max(best[1:], key=lambda tile: tile.cell[1])
            transform, shape, factor = _grid_over(best[0], coarser)
            values, others = (mosaic([tile], coarser.crs, transform, shape, convert) for tile in best[1:])
            if values is not None and others is not None:
                yield Overlap(one, other, shared, values, others, coarser.cell[1] * factor)


def _grid_over(box: Extent, tile: Tile) -> tuple[Affine, tuple[int, int], int]:
    """Part of a tile's own grid, made coarser by a factor if it is large. Of a narrow seam, the middle is taken."""
    west, south, east, north = box.west, box.south, box.east, box.north
    if not tile.crs.is_geographic:
        west, south, east, north = transformer(DEGREES, tile.crs).transform_bounds(west, south, east, north)
    columns, rows = apply(~tile.transform, np.array([west, east]), np.array([south, north]))
    narrow = min(np.ptp(columns), np.ptp(rows)) < max(0.1 * max(np.ptp(columns), np.ptp(rows)), 20)
    factor = 1 if narrow else math.ceil(max(np.ptp(columns), np.ptp(rows)) / _ACROSS)
    height, width = (min(math.ceil(np.ptp(axis) / factor) + 1, _ACROSS) for axis in (rows, columns))
    left, top = round(columns.mean() - width * factor / 2), round(rows.mean() - height * factor / 2)
    return regrid(tile.transform, left, top, factor), (height, width), factor


def disagreement_flag(overlap: Overlap, how: str) -> Flag:
    """For two sets in order of preference. With no dates to choose by, it is a check."""
    one, other = overlap.one, overlap.other
    newer = one.year > other.year > 0
    why = f"the newer ({one.year})" if newer else "the first by date and name. To choose, give them as a list"
    text = f"{one.name} and {other.name} {how} where they overlap or meet. {one.name} is preferred, as {why}."
    return Flag("tiles-disagree", text, check=not newer)
