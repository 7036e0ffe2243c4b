"""Cutting a code's patches out of a structure's planes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from siteassess.codes.framework.zoning import Patch, Region
from siteassess.loads.planes import Plane, Point, within
from siteassess.loads.records import Part
from siteassess.notes import Array

_GRID = 1e-8  # m: corners are rounded to this, so that edges which should meet do
_SLIVER = 1e-7  # of a plane's area: rounding can leave less than this between two patches


@dataclass(frozen=True)
class Piece:
    plane: Plane
    shape: shapely.Polygon

    @cached_property
    def push(self) -> Array:
        """The force of a unit pressure on it."""
        return -self.plane.outward * self.shape.area

    @cached_property
    def height(self) -> float:
        """Of its centroid."""
        return float(self.plane.point(*self.shape.centroid.coords[0])[2])

    @cached_property
    def part(self) -> Part:
        rings = [shapely.get_coordinates(ring).tolist() for ring in shapely.get_rings(self.shape)]
        outlines = tuple(tuple((s + 0.0, t + 0.0) for s, t in ring) for ring in rings)
        return Part(self.plane.face, outlines, float(np.linalg.norm(self.push)))


def _solid(shape: shapely.Geometry, least: float) -> list[shapely.Polygon]:
    parts = [shape] if isinstance(shape, shapely.Polygon) else shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if part.area > least]


def cut(planes: list[Plane], regions: tuple[Region, ...], plan: Point, theta: int) -> list[list[Piece]]:
    """For each region, what the earlier ones leave of it."""
    pieces: list[list[Piece]] = [[] for _ in regions]
    for plane in planes:
        role, least = plane.role(theta), _SLIVER * plane.shape.area
        free: shapely.Geometry = plane.shape
        for region, own in zip(regions, pieces, strict=True):
            if role not in region.planes or not region.is_possible or free.is_empty:
                continue
            limits = shapely.MultiPolygon(_solid(within(plane, region, plan, theta), 0))
            if taken := _solid(free.intersection(limits, grid_size=_GRID), least):
                own += [Piece(plane, shape) for shape in taken]
                free = shapely.MultiPolygon(_solid(free.difference(limits, grid_size=_GRID), least))
    return pieces


def with_area(patches: list[Patch], pieces: list[list[Piece]]) -> list[tuple[Patch, list[Piece]]]:
    return [(patch, own) for patch, own in zip(patches, pieces, strict=True) if own]


def merged(pieces: list[Piece]) -> list[Piece]:
    """With those that touch on one plane made one."""
    by_plane: dict[int, list[Piece]] = {}
    for piece in pieces:
        by_plane.setdefault(id(piece.plane), []).append(piece)
    return [
        Piece(alike[0].plane, shape)
        for alike in by_plane.values()
        for shape in _solid(shapely.union_all([piece.shape for piece in alike], grid_size=_GRID), 0)
    ]
