"""3-D buildings, such as multipatches, as footprints with heights."""

import struct

import numpy as np
import shapely

from siteassess.notes import Array

# WKB type numbers. Shapely knows no polyhedral surface, TIN or triangle, whose layouts are those of these types.
_SAME_LAYOUT = {15: 6, 16: 6, 17: 3}
_POLYGON, _MULTIPOLYGON, _COLLECTION = 3, 6, 7
_ABOVE_BASE = 1.5  # m: a lower face is a floor


def _retype(wkb: bytearray, at: int) -> int:
    """Change the types of the geometry at an offset, and return the offset after it."""
    order = "<" if wkb[at] else ">"
    code, count = struct.unpack_from(f"{order}II", wkb, at + 1)
    extra, kind = divmod(code & 0xFFFF, 1000)
    kind = _SAME_LAYOUT.get(kind, kind)
    struct.pack_into(f"{order}I", wkb, at + 1, code & 0xFFFF0000 | 1000 * extra + kind)
    numbers = 2 + (extra > 0) + (extra == 3) + (code >> 31)  # for each point
    at += 9
    for _ in range(count):
        if kind == _POLYGON:
            at += 4 + 8 * numbers * struct.unpack_from(f"{order}I", wkb, at)[0]
        elif kind in (_MULTIPOLYGON, _COLLECTION):
            at = _retype(wkb, at)
        else:
            raise struct.error("not made of polygons")
    return at


def from_wkb(wkb: Array) -> Array:
    """Shapes, with surfaces of triangles as multipolygons. One that cannot be read is None."""
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkb(wkb, on_invalid="fix")
    for row in np.flatnonzero(shapely.is_missing(shapes)):
        if wkb[row]:
            try:
                _retype(changed := bytearray(wkb[row]), 0)
            except (struct.error, IndexError, RecursionError):
                continue
            shapes[row] = shapely.from_wkb(bytes(changed), on_invalid="fix")
    return shapes


def flatten(shapes: Array) -> tuple[Array, Array]:
    """Each solid's outline in plan, and the mean level of its roof above its base. Other shapes stay, with NaN."""
    heights = np.full(len(shapes), np.nan)
    several = np.flatnonzero(shapely.has_z(shapes) & (shapely.get_type_id(shapes) >= _MULTIPOLYGON))
    shapes = shapes.copy()
    for row in several[~shapely.is_valid(shapes[several]) | (shapely.get_type_id(shapes[several]) == _COLLECTION)]:
        faces = shapely.get_parts(shapely.get_parts(shapes[row]))
        points, face = shapely.get_coordinates(faces, include_z=True, return_index=True)
        if not len(points):
            continue
        plans = shapely.make_valid(shapely.force_2d(faces))
        areas = shapely.area(plans)
        corners = np.maximum(np.bincount(face, minlength=len(faces)), 1)
        rises = np.bincount(face, points[:, 2] - points[:, 2].min(), len(faces)) / corners
        seen_from_above = areas > 1e-4 * areas.max()
        roof = seen_from_above & (rises > _ABOVE_BASE)
        if roof.any():
            heights[row] = np.average(rises[roof], weights=areas[roof])
        shapes[row] = shapely.union_all(plans[seen_from_above])
    return shapes, heights
