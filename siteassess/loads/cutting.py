"""Cutting a code's patches out of a structure's planes."""

from typing import NamedTuple

import numpy as np
import shapely

from siteassess.codes.framework.zoning import Patch
from siteassess.loads.planes import Plane, Point, within
from siteassess.loads.records import Part
from siteassess.notes import Array

_SLIVER = 1e-9  # of a plane's area: rounding can leave less than this between two patches


class Piece(NamedTuple):
    plane: Plane
    shape: shapely.Polygon

    @property
    def push(self) -> Array:
        """The force of a unit pressure on it."""
        return -self.plane.outward * self.shape.area

    @property
    def height(self) -> float:
        """Of its centroid."""
        return float(self.plane.point(*self.shape.centroid.coords[0])[2])

    @property
    def part(self) -> Part:
        rings = (self.shape.exterior, *self.shape.interiors)
        outlines = tuple(tuple((round(s, 9) + 0.0, round(t, 9) + 0.0) for s, t in ring.coords) for ring in rings)
        return Part(self.plane.face, outlines, float(np.linalg.norm(self.push)))


def _solid(shape: shapely.Geometry, least: float) -> list[shapely.Polygon]:
    return [part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area > least]


def cut(planes: list[Plane], patches: list[Patch], plan: Point, theta: int) -> list[tuple[Patch, list[Piece]]]:
    """Each patch that has any area, with what the earlier ones left of its region."""
    pieces: list[list[Piece]] = [[] for _ in patches]
    for plane in planes:
        role, least = plane.role(theta), _SLIVER * plane.shape.area
        free: shapely.Geometry = plane.shape
        for patch, own in zip(patches, pieces, strict=True):
            if role in patch.region.planes and patch.region.is_possible and not free.is_empty:
                region = within(plane, plane.shape, patch.region, plan, theta)
                if taken := _solid(free.intersection(region), least):
                    own += [Piece(plane, shape) for shape in taken]
                    free = shapely.MultiPolygon(_solid(free.difference(shapely.MultiPolygon(_solid(region, 0))), least))
    return [(patch, own) for patch, own in zip(patches, pieces, strict=True) if own]


def merged(pieces: list[Piece]) -> list[Piece]:
    """With those that touch on one plane made one."""
    by_plane: dict[int, list[Piece]] = {}
    for piece in pieces:
        by_plane.setdefault(id(piece.plane), []).append(piece)
    return [
        Piece(alike[0].plane, shape)
        for alike in by_plane.values()
        for shape in _solid(shapely.union_all([piece.shape for piece in alike]), 0)
    ]
