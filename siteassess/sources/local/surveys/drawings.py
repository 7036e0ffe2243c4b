"""Contours, break lines and spot levels from a vector file or a DXF drawing."""

import numpy as np
import pandas
import pyogrio
import shapely
from pyproj import CRS

from siteassess.errors import LayerError
from siteassess.notes import Array
from siteassess.sources.local.members import Member
from siteassess.sources.local.placing import choose_crs
from siteassess.sources.local.solids import from_wkb
from siteassess.sources.local.surveys.levels import Levels, NoLevelsError, is_off_ground, level_field, levels_from
from siteassess.sources.local.vector import PARQUET, other_format, reading

_STEP = 3.0  # m between the points taken along a line
_MAX_POINTS = 15_000_000
_MAX_BYTES = 300 << 20


def read_drawing(member: Member, crs: str | None, trusted: bool) -> list[Levels]:
    """Each layer that holds levels. Unless the file is `trusted` to be ground, 3-D points and lines are not enough."""
    if member.suffix in (*PARQUET, ".pbf", ".osm", ".gml"):
        raise NoLevelsError("contours and points are not read from this format")
    if not trusted and (other := other_format(member)):
        raise NoLevelsError(f"it is {other}")
    found, refusal = [], NoLevelsError("it holds polygons, not contours or points")
    with reading(member) as source:
        layers = [name for name, kind in pyogrio.list_layers(source) if kind and "Polygon" not in kind]
    if member.layer and member.layer not in layers:
        raise LayerError(
            f"{member.name} has no layer of lines or points {member.layer!r}. It has: {', '.join(layers)}."
        )
    for layer in [member.layer] if member.layer else layers:
        try:
            found.append(_read_layer(member, layer, crs, trusted and (len(layers) == 1 or bool(member.layer))))
        except NoLevelsError as error:
            refusal = error
    if not found:
        raise refusal
    return found


def _read_layer(member: Member, layer: str, given: str | None, trusted: bool) -> Levels:
    is_drawing = member.suffix == ".dxf"
    if not member.inner and member.file.stat().st_size > _MAX_BYTES:
        raise NoLevelsError(f"it is over {_MAX_BYTES >> 20} MB, too large to grid; clip it to the district")
    with reading(member) as source:
        meta, _, wkb, values = pyogrio.raw.read(source, layer=None if isinstance(source, bytes) else layer)
        shapes = from_wkb(wkb)
    fields = dict(zip(meta["fields"], values, strict=True))
    keep = shapely.get_dimensions(shapes) < (3 if is_drawing else 2)  # a drawing's faces are its surface
    remarks = []
    if is_drawing:
        raised = np.array([is_off_ground(str(name)) for name in fields["Layer"]], bool)
        is_marking = [
            any(kind in str(each) for kind in ("Text", "Hatch", "Dimension")) for each in fields["SubClasses"]
        ]
        keep &= ~raised & ~np.array(is_marking, bool)
        if raised.any():
            remarks.append(f"layers {', '.join(sorted(set(fields['Layer'][raised]))[:8])} left out")
    keep &= ~shapely.is_missing(shapes) & ~shapely.is_empty(shapes)
    if not keep.any():
        raise NoLevelsError("it holds no contours or points")
    if not trusted and not is_drawing and is_off_ground(layer):
        raise NoLevelsError("its name says that it is not the ground")
    shapes, level, unit = shapes[keep], None, ""
    is_line = shapely.get_dimensions(shapes) == 1
    if not is_drawing and (field := level_field(list(fields), trusted or bool(is_line.all()))):
        name, unit = list(fields)[field[0]], field[1]
        texts = pandas.Series(fields[name][keep]).astype(str).str.replace(",", ".").str.strip(" m")
        level = pandas.to_numeric(texts, errors="coerce").to_numpy(float)
        if np.nan_to_num(level).any():
            remarks.append(f"levels from the field {name}")
        else:
            level = None
    if level is None and not shapely.has_z(shapes).any():
        listed = ", ".join(fields) or "none"
        raise NoLevelsError(f"its lines or points have no z, and no field such as elevation (its fields: {listed})")
    are_contours = is_line.any() and (level is not None or _are_level(shapes[is_line]))
    if level is None and not (trusted or is_drawing or are_contours):
        raise NoLevelsError("its 3-D lines or points may not be on the ground; to use them, name the file itself")
    kind = "contours" if are_contours else "break lines"
    if not is_line.all():
        kind = f"{kind} and spot levels" if is_line.any() else "spot levels"
    own = CRS(meta["crs"]) if meta["crs"] else None
    if own and own.is_geographic and np.abs(shapely.total_bounds(shapes)).max() > 360:
        own = None  # GeoJSON that states no CRS claims degrees
    crs = choose_crs(member, own, given, "dem_crs", "contours or points")
    return levels_from(member.name, crs, _points(member, shapes, level, crs), kind, unit, remarks)


def _are_level(lines: Array) -> bool:
    points, line = shapely.get_coordinates(lines, include_z=True, return_index=True)
    along = np.diff(points[:, 2])[np.diff(line) == 0]
    return bool(len(along) and (along == 0).mean() > 0.9)


def _points(member: Member, shapes: Array, level: Array | None, crs: CRS) -> Array:
    """Points close along each line make the triangles keep to it."""
    step = _STEP / (111_000 if crs.is_geographic else crs.axis_info[0].unit_conversion_factor)
    shapes, part_of = shapely.get_parts(shapes, return_index=True)
    is_line = (shapely.get_dimensions(shapes) == 1) & (shapely.length(shapes) > 0)
    if shapely.length(shapes[is_line]).sum() / step > _MAX_POINTS:
        raise LayerError(
            f"{member.name} has over {_MAX_POINTS * _STEP / 1000:,.0f} km of lines. Clip it to the district, or check "
            "that it is not drawn in millimetres."
        )
    shapes[is_line] = shapely.segmentize(shapes[is_line], step)
    points, owner = shapely.get_coordinates(shapes, include_z=True, return_index=True)
    if level is not None:
        points[:, 2] = level[part_of[owner]]
    return points
