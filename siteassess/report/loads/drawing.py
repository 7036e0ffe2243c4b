"""The plan and elevations of one wind's zones, to one scale, as PNG."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from matplotlib import colormaps, patheffects
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from shapely.ops import polylabel

from siteassess.codes.framework.structure import FACES, Building, wall_role
from siteassess.loads import Loads
from siteassess.loads.planes import building_planes, downwind
from siteassess.loads.records import Cladding, Part, Zone
from siteassess.notes import Array
from siteassess.parsing.units import LENGTHS, PRESSURES, Units
from siteassess.report.canvas import GREY, RED, as_png, new_axes

_WIDTH, _TALLEST = 7.2, 2.9  # in, of the drawing
_MARGIN = 0.42  # in, around the plan, for the wind's arrow
_GAP = 0.24  # in, between elevations, for their titles
_FOOT = 0.55  # in, for the scale, north and key
_GRIDS = (
    [["front", "right"], ["back", "left"]],
    [["front"], ["back"], ["right", "left"]],
    [list(FACES)],
    [[face] for face in FACES],
)
_HALO = [patheffects.withStroke(linewidth=1.8, foreground="white")]


class Layout(NamedTuple):
    scale: float  # inches to a metre
    height: float  # in
    corners: dict[str, tuple[float, float]]  # in: the lower left of each view


def _layout(loads: Loads) -> Layout:
    """Whichever draws everything largest."""
    given = loads.structure
    if not isinstance(given, Building):
        scale = min((_WIDTH - 2.4) / given.length, 2.0 / given.top)
        height = max(given.top * scale + 2 * _GAP, 1.5)
        return Layout(scale, height, {"front": (2.1, (height - given.top * scale) / 2)})
    return max([*(_beside(given, grid) for grid in _GRIDS), _below(given)], key=lambda layout: layout.scale)


def _beside(building: Building, grid: list[list[str]]) -> Layout:
    """The plan on the left, and rows of elevations."""
    L, W, H = building.length, building.width, building.top
    sizes = [[L if face in ("front", "back") else W for face in row] for row in grid]
    across = min((_WIDTH - 2 * _MARGIN - _GAP * len(row)) / (L + sum(row)) for row in sizes)
    scale = min(across, (_TALLEST - 2 * _MARGIN) / W, (_TALLEST / len(grid) - _GAP) / H)
    stack = len(grid) * (H * scale + _GAP)
    height = max(W * scale + 2 * _MARGIN, stack + 0.05)
    spare = (_WIDTH - 2 * _MARGIN - max((L + sum(row)) * scale + _GAP * len(row) for row in sizes)) / 2
    corners = {"roof": (spare + _MARGIN, (height - W * scale) / 2)}
    for number, (row, widths) in enumerate(zip(grid, sizes, strict=True), 1):
        x = spare + L * scale + 2 * _MARGIN + _GAP / 2
        for face, width in zip(row, widths, strict=True):
            corners[face] = x, (height + stack) / 2 - number * (H * scale + _GAP)
            x += width * scale + _GAP
    return Layout(scale, height, corners)


def _below(building: Building) -> Layout:
    """For a long building: the plan, over the front and back, each with an end beside it."""
    L, W, H = building.length, building.width, building.top
    scale = min((_WIDTH - 2 * _MARGIN - _GAP) / (L + W), (_TALLEST - 2 * _MARGIN - 2 * _GAP) / (W + 2 * H))
    row, end = H * scale + _GAP, _MARGIN + L * scale + _GAP
    walls = {"back": (_MARGIN, 0.0), "left": (end, 0.0), "front": (_MARGIN, row), "right": (end, row)}
    return Layout(scale, 2 * row + W * scale + 2 * _MARGIN, walls | {"roof": (_MARGIN, 2 * row + _MARGIN)})


def _governing(zone: Zone | Cladding) -> float:
    return max(zone.net_pa, key=abs)


def _fill(axes: Any, part: Part, colour: Any, layout: Layout) -> shapely.Polygon:
    """Returns its shape on the page."""
    rings = [np.array(ring) * layout.scale + layout.corners[part.face] for ring in part.rings]
    shape = shapely.orient_polygons(shapely.Polygon(rings[0], rings[1:]))
    paths = [Path(np.array(ring.coords), closed=True) for ring in (shape.exterior, *shape.interiors)]
    axes.add_patch(PathPatch(Path.make_compound_path(*paths), fc=colour, ec="#444444", lw=0.4))
    return shape


def _label(axes: Any, shape: shapely.Polygon, name: str, taken: dict[shapely.Polygon, str]) -> None:
    """`taken` holds the labels so far. One that would cover another is moved aside, with a leader."""
    left, bottom, right, top = shape.bounds
    spot = shape.centroid if shape.convex_hull.area < 1.05 * shape.area else polylabel(shape, 0.005)
    long, tall = 0.062 * len(name) + 0.02, 0.095
    upright = right - left < long and top - bottom > right - left
    half_x, half_y = (tall / 2, long / 2) if upright else (long / 2, tall / 2)
    for dx, dy in ((0, 0), (0, 2.1), (0, -2.1), (2.1, 0), (-2.1, 0), (0, 4.2), (0, -4.2), (4.2, 0), (-4.2, 0)):
        x, y = spot.x + dx * half_x, spot.y + dy * half_y
        box = shapely.box(x - half_x, y - half_y, x + half_x, y + half_y)
        covered = [text for other, text in taken.items() if box.intersects(other)]
        if name in covered:
            return
        if not covered:
            taken[box] = name
            if not shape.contains(box.centroid):
                axes.plot([spot.x, x], [spot.y, y], color="black", lw=0.4, marker="o", ms=1, markevery=[0], zorder=4)
            axes.text(
                x, y, name, ha="center", va="center", fontsize=6.5, rotation=90 * upright, path_effects=_HALO, zorder=5
            )
            return


def _arrow(axes: Any, tail: Any, head: Any, colour: str, width: float) -> None:
    axes.annotate(
        "", head, tail, arrowprops={"arrowstyle": "-|>", "color": colour, "lw": width, "shrinkA": 0, "shrinkB": 0}
    )


def _wind_arrow(axes: Any, middle: Any, half: Any, theta: int) -> None:
    """Outside a plan with this middle and half size."""
    towards = downwind(theta)[:2]
    head = middle - towards * (np.abs(towards) @ half + 0.04)
    _arrow(axes, head - 0.3 * towards, head, RED, 2)
    x, y = head - 0.17 * towards + ((0.06, 0) if theta % 180 == 0 else (0, 0.07))
    axes.text(
        x,
        y,
        "Wind",
        color=RED,
        fontsize=7.5,
        ha="left" if theta % 180 == 0 else "center",
        va="center" if theta % 180 == 0 else "bottom",
    )


def _above_the_wall(building: Building, face: str) -> Array:
    """The outline of the roof or parapet that shows over a wall."""
    size = building.length if face in ("front", "back") else building.width
    inset = building.width / 2 if building.roof == "hip" else 0
    low = building.wall_top(face)
    return np.array([(0, low), (size, low), (size - inset, building.top), (inset, building.top)])


def _frame_building(axes: Any, building: Building, layout: Layout, theta: int | None, units: Units) -> None:
    scale = layout.scale
    for plane in building_planes(building):
        if plane.face in layout.corners:
            outline = np.array(plane.shape.exterior.coords) * scale + layout.corners[plane.face]
            axes.plot(*outline.T, color="black", lw=0.9)
    for number, face in enumerate(FACES):
        x, y = layout.corners[face]
        width = (building.width if number % 2 else building.length) * scale
        title = face.capitalize()
        if theta is not None and (role := wall_role(face, theta)) != "side":
            title += f": {role}" if width > 0.85 else f"\n{role}"
        axes.text(
            x,
            y + building.top * scale + 0.03,
            title,
            fontsize=6.5,
            color=GREY,
            va="bottom",
            linespacing=1,
        )
        axes.plot([x - 0.05, x + width + 0.05], [y, y], color=GREY, lw=0.8)
        outline = _above_the_wall(building, face) * scale + (x, y)
        if building.wall_top(face) < building.top:
            axes.fill(*outline.T, fc="#eeeeee", ec="black", lw=0.5, zorder=0)
    corner, size = np.array(layout.corners["roof"]), np.array([building.length, building.width]) * scale
    front = "Front (low eave)" if building.roof == "monoslope" else "Front"
    axes.text(corner[0], corner[1] + size[1] + 0.03, front, fontsize=6.5, color=GREY, va="bottom")
    plan = f"Plan, {units.show_length(building.length)} by {units.show_length(building.width)}"
    axes.text(
        corner[0],
        corner[1] - (0.38 if theta == 180 and size[0] < 2.6 else 0.05),
        plan,
        fontsize=6.5,
        color=GREY,
        va="top",
    )
    if theta is not None:
        _wind_arrow(axes, corner + size / 2, size / 2, theta)


def _frame_wall(axes: Any, loads: Loads, layout: Layout, theta: int) -> None:
    x, y = layout.corners["front"]
    length = loads.structure.length * layout.scale
    axes.plot([x - 0.1, x + length + 0.1], [y, y], color=GREY, lw=0.8)
    axes.text(
        x,
        y + loads.structure.top * layout.scale + 0.04,
        "Elevation, with the windward end on the left",
        fontsize=6.5,
        color=GREY,
    )
    middle = np.array([0.95, layout.height / 2])
    axes.plot(middle[0] + np.array([-0.4, 0.4]), [middle[1]] * 2, color="black", lw=2)
    axes.text(middle[0], middle[1] - 0.62, "Plan, front up; not to scale", fontsize=6.5, color=GREY, ha="center")
    _wind_arrow(axes, middle, np.array([0.4, 0.1]), theta)


def _footer(axes: Any, loads: Loads, layout: Layout, units: Units, colours: ScalarMappable) -> None:
    north = 0.16 * np.array([-math.sin(math.radians(loads.orientation)), math.cos(math.radians(loads.orientation))])
    middle = np.array([1.1, -_FOOT / 2])
    _arrow(axes, middle - north, middle + north, "black", 1.2)
    axes.text(1.32, middle[1], "True north", fontsize=7, va="center")
    unit = layout.scale * LENGTHS[units.length]
    length = MaxNLocator(2, steps=[1, 2, 5, 10]).tick_values(0, 1.2 / unit)[1]
    axes.plot([2.3, 2.3 + length * unit], [middle[1]] * 2, color="black", lw=1, marker="|")
    axes.text(2.38 + length * unit, middle[1], f"{length:g} {units.length}", fontsize=7, va="center")
    key = axes.inset_axes((4.4, -0.3, 2.5, 0.08), transform=axes.transData)
    axes.figure.colorbar(colours, cax=key, orientation="horizontal", ticks=MaxNLocator(5, symmetric=True))
    key.tick_params(labelsize=6.5, length=2, pad=1)
    key.set_title(f"Greatest net pressure, {units.pressure}; suction is blue", fontsize=6.5, pad=2)


def _draw(
    loads: Loads, zones: Sequence[Zone | Cladding], every: Sequence[Zone | Cladding], theta: int | None, units: Units
) -> bytes:
    """`every` zone of every wind sets the colours, so that the drawings can be compared."""
    layout = _layout(loads)
    axes = new_axes(_WIDTH, layout.height + _FOOT, (0, 0, 1, 1), xlim=(0, _WIDTH), ylim=(-_FOOT, layout.height))
    axes.set_axis_off()
    most = max(abs(_governing(zone)) for zone in every) / PRESSURES[units.pressure] or 1
    colours = ScalarMappable(Normalize(-1.15 * most, 1.15 * most), colormaps["RdBu_r"])
    parts = [(part, zone) for zone in zones for part in zone.parts if part.face in layout.corners]
    taken: dict[shapely.Polygon, str] = {}
    for part, zone in sorted(parts, key=lambda each: each[0].area_m2):
        colour = colours.to_rgba(np.array(_governing(zone) / PRESSURES[units.pressure]))
        shape = _fill(axes, part, colour, layout)
        largest = max(other.area_m2 for other in zone.parts if other.face == part.face)
        if part.area_m2 > 0.15 * largest:  # a scrap shows by its colour
            _label(axes, shape, zone.name, taken)
    if isinstance(loads.structure, Building):
        _frame_building(axes, loads.structure, layout, theta, units)
    else:
        _frame_wall(axes, loads, layout, theta or 0)
    _footer(axes, loads, layout, units, colours)
    return as_png(axes, loads.assessment.made_up)


def structure_zones(loads: Loads, theta: int, units: Units) -> bytes:
    wind = next(wind for wind in loads.winds if wind.theta_deg == theta)
    return _draw(loads, wind.zones, [zone for each in loads.winds for zone in each.zones], theta, units)


def cladding_zones(loads: Loads, theta: int | None, units: Units) -> bytes:
    """For the least loaded area of each surface, where the zones are most severe."""
    zones = [zone for zone in loads.cladding if zone.theta_deg in (None, theta)]
    least = {zone.surface: zone.area_m2 for zone in sorted(zones, key=lambda zone: -zone.area_m2)}
    shown = [zone for zone in zones if zone.area_m2 == least[zone.surface]]
    return _draw(loads, shown, loads.cladding, shown[0].theta_deg, units)
