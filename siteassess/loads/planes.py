"""A structure's planes, and the part of each that a region takes in.

x runs from the left wall to the right, y from the back to the front, and z up. If the front faces north, x is east.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise

import numpy as np
import shapely

from siteassess.codes.framework.structure import FACES, Building, Wall, wall_role
from siteassess.codes.framework.zoning import Near, Region
from siteassess.notes import Array

_FAR = 5e3  # m: beyond any structure
_TINY = 1e-9
_UP = np.array([0.0, 0.0, 1.0])
_EVERYWHERE = shapely.box(-_FAR, -_FAR, _FAR, _FAR)
_SLOPE_OVER = {"windward": "upwind", "side": "crosswind", "leeward": "downwind"}
Point = tuple[float, float]


@dataclass(frozen=True)
class Plane:
    """Its own coordinates (s, t) stand for the point origin + s axes[0] + t axes[1]."""

    face: str
    shape: shapely.Polygon
    origin: Array
    axes: Array
    looks: str = ""  # the wall that a roof slope is over
    creases: tuple[tuple[str, Point, Point], ...] = ()  # its ridge and hips, in plan

    @cached_property
    def outward(self) -> Array:
        """The outward normal, whose length is the true area of a unit of `shape`."""
        normal = np.cross(*self.axes)
        return -normal if self.face == "underside" else normal

    def point(self, s: float, t: float) -> Array:
        return self.origin + np.array([s, t]) @ self.axes

    def role(self, theta: int) -> str:
        if self.face == "underside":
            return self.face
        if self.face == "roof" and not self.looks:
            return "crosswind"
        return _SLOPE_OVER[wall_role(self.looks, theta)] if self.looks else wall_role(self.face, theta)


@cache
def downwind(theta: int) -> Array:
    return -np.round([math.sin(math.radians(theta)), math.cos(math.radians(theta)), 0.0], 12)


def rightward(theta: int) -> Array:
    """Looking downwind."""
    return downwind(theta + 90)


def building_planes(building: Building) -> list[Plane]:
    planes = [_wall(building, face) for face in FACES] + _roof(building)
    if building.clearance:
        floor = shapely.box(0, 0, building.length, building.width)
        planes.append(Plane("underside", floor, building.clearance * _UP, np.eye(3)[:2]))
    return planes


def wall_plane(wall: Wall) -> Plane:
    """As the wind 0 meets it."""
    shape = shapely.box(0, wall.clearance, wall.length, wall.top)
    return Plane("front", shape, np.array([wall.length, 0, 0]), np.array([[-1.0, 0, 0], _UP]))


def _wall(building: Building, face: str) -> Plane:
    L, W, eave, peak = building.length, building.width, building.eave_height, building.eave_height + building.rise
    start, size = {"front": ((L, W), L), "right": ((L, 0), W), "back": ((0, 0), L), "left": ((0, W), W)}[face]
    if building.roof == "monoslope":
        top = {"front": (eave, eave), "right": (peak, eave), "back": (peak, peak), "left": (eave, peak)}[face]
    else:
        top = (eave, eave)
    gable = [(size / 2, peak)] if building.roof == "gable" and face in ("right", "left") else []
    base = building.clearance
    shape = shapely.Polygon([(0, base), (size, base), (size, top[1]), *gable, (0, top[0])])
    return Plane(face, shape, np.array([*start, 0.0]), np.array([rightward(90 * FACES.index(face)), _UP]))


def _roof(building: Building) -> list[Plane]:
    L, W = building.length, building.width
    if building.roof == "flat":
        return [Plane("roof", shapely.box(0, 0, L, W), building.eave_height * _UP, np.eye(3)[:2])]
    if building.roof == "monoslope":
        return [_slope(building, "front", [(L, W), (L, 0), (0, 0), (0, W)])]
    inset = W / 2 if building.roof == "hip" else 0
    left, right = (inset, W / 2), (L - inset, W / 2)
    outlines = {"front": [(L, W), right, left, (0, W)], "back": [(0, 0), left, right, (L, 0)]}
    if building.roof == "hip":
        outlines |= {"right": [(L, 0), right, (L, W)], "left": [(0, W), left, (0, 0)]}
    return [_slope(building, face, outline) for face, outline in outlines.items()]


def _slope(building: Building, face: str, outline: list) -> Plane:
    """`outline` runs from one end of the eave, up and over, to the other."""
    rising = downwind(90 * FACES.index(face))[:2] * math.tan(math.radians(building.pitch))
    origin = (building.eave_height - rising @ outline[0]) * _UP
    creases = []
    for number, (start, end) in enumerate(pairwise(outline)):
        if len(outline) == 4 and number == 1:
            creases.append(("ridge", start, end))
        elif building.roof == "hip":
            creases.append(("hip", start, end))
    kept = tuple(crease for crease in creases if math.dist(*crease[1:]) > _TINY)
    return Plane("roof", shapely.Polygon(outline), origin, np.column_stack([np.eye(2), rising]), face, kept)


def _band(plane: Plane, direction: Array, zero: Array, low: float, high: float) -> shapely.Polygon:
    """The part of a plane whose distance from `zero`, in a direction, is from `low` to `high`."""
    gradient, start = plane.axes @ direction, float((plane.origin - zero) @ direction)
    steepness = float(np.hypot(*gradient))
    if steepness < _TINY:
        return _EVERYWHERE if low - _TINY <= start <= high + _TINY else shapely.Polygon()
    up = gradient / steepness
    sideways = _FAR * np.array([-up[1], up[0]])
    first, last = (up * min(max((limit - start) / steepness, -_FAR), _FAR) for limit in (low, high))
    return shapely.Polygon([first - sideways, first + sideways, last + sideways, last - sideways])


def _lines(plane: Plane, near: Near, plan: Point, theta: int) -> list[tuple[Point, Point]]:
    """The edges that a limit names, in plan."""
    L, W = plan
    front, back, ends = ((0, W), (L, W)), ((0, 0), (L, 0)), [((0, 0), (0, W)), ((L, 0), (L, W))]
    lines: dict[str, list] = {
        "front": [front],
        "back": [back],
        "end": ends,
        "side": ends if theta in (0, 180) else [front, back],
    }
    for kind in ("ridge", "hip"):
        lines[kind] = [(start, end) for name, start, end in plane.creases if name == kind]
    lines["windward hip"] = sorted(lines["hip"], key=lambda line: float(np.sum(line, axis=0) @ downwind(theta)[:2]))[:1]
    return [line for edge in near.edges for line in lines[edge]]


def _near(plane: Plane, near: Near, plan: Point, theta: int) -> shapely.Geometry:
    strips = []
    for start, end in _lines(plane, near, plan, theta):
        normal = np.array([start[1] - end[1], end[0] - start[0], 0.0]) / math.dist(start, end)
        if np.abs(plane.axes @ normal).max() > _TINY:  # a wall is not near the edge that it lies under
            strips.append(_band(plane, normal, np.array([*start, 0.0]), -near.distance, near.distance))
    return shapely.union_all(strips)


def within(plane: Plane, region: Region, plan: Point, theta: int) -> shapely.Geometry:
    """A region's limits in a plane's coordinates, reaching past its edges. `plan` is the length and width."""
    shape = _EVERYWHERE
    corners = np.array([[x, y, 0.0] for x in (0, plan[0]) for y in (0, plan[1])])
    for direction, limits in ((downwind(theta), region.along), (rightward(theta), region.across), (_UP, region.up)):
        if limits != (-math.inf, math.inf):
            shape = shape.intersection(_band(plane, direction, corners[(corners @ direction).argmin()], *limits))
    for near in region.near:
        shape = shape.intersection(_near(plane, near, plan, theta))
    return shape
