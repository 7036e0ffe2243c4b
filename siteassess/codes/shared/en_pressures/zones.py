"""Clauses 7.2.2 to 7.2.6: where each zone lies, and which table gives its coefficient."""

import math
from typing import NamedTuple

from siteassess.codes.framework.loading import LoadCase, at_most
from siteassess.codes.framework.structure import Building
from siteassess.codes.framework.zoning import (
    CROSSWIND,
    DOWNWIND,
    LEEWARD,
    ROOF,
    SIDE,
    UPWIND,
    WINDWARD,
    Coefficient,
    Region,
)
from siteassess.codes.shared.en_pressures import tables
from siteassess.codes.shared.lookup import bands, blend, log_linear, weights
from siteassess.errors import InputError

Case = LoadCase[Building]
FLAT = 5.0  # degrees: a roof within this is flat


class Source(NamedTuple):
    """A table, and where in it to read."""

    name: str
    table: tables.Table
    key: float
    working: str

    def cpe(self, zone: str, area: float) -> Coefficient:
        """For a loaded area in m2, by Figure 7.2."""
        rows = list(self.table.values())
        cells = []
        for row, share in weights(self.key, list(self.table)):
            entry = rows[row][zone]
            cells.append((entry.cell(log_linear(area, 1, entry.small, 10, entry.large)), share))
        size = "c_pe,10" if area >= 10 else "c_pe,1" if area <= 1 else f"A = {area:g} m²"
        return Coefficient(blend(cells), self.name, f"{self.working}; {size}")


class Zone(NamedTuple):
    name: str
    where: str
    region: Region
    source: Source
    z_e: float
    column: str = ""  # of the table, if not its name
    group: str = "upwind"

    def cpe(self, area: float) -> Coefficient:
        return self.source.cpe(self.column or self.name, area)


def _e(case: Case) -> float:
    return min(case.b, 2 * case.h)


def walls(case: Case) -> list[Zone]:
    e, h, ratio = _e(case), case.h, case.h / case.d
    at_most("h/d", ratio, 5, "Table 7.1 of EN 1991-1-4")
    source = Source("Table 7.1", tables.WALLS, ratio, f"h/d = {ratio:.2f}")
    strips = _strips(case)
    zones = []
    for number, (low, high, z_e) in enumerate(strips, 1):
        if len(strips) == 1:
            zones.append(Zone("D", "Windward wall", Region(WINDWARD), source, z_e))
        else:
            where = f"Windward wall, {low:.2f} to {high:.2f} m up"
            zones.append(Zone(f"D{number}", where, Region(WINDWARD, up=(low, high)), source, z_e, "D"))
    return [
        *zones,
        Zone("E", "Leeward wall", Region(LEEWARD), source, h),
        Zone("A", f"Side walls, to e/5 = {e / 5:.2f} m", Region(SIDE, (0, e / 5)), source, h),
        Zone("B", f"Side walls, on to e = {e:.2f} m", Region(SIDE, (e / 5, e)), source, h),
        Zone("C", "Side walls, beyond e", Region(SIDE, (e, math.inf)), source, h),
    ]


def _strips(case: Case) -> list[tuple[float, float, float]]:
    """Figure 7.4: the bottom, top and z_e of each part of the windward wall."""
    b, h, storey = case.b, case.h, case.options.storey_height
    top = case.structure.wall_top(case.windward_face)
    if h <= b:
        return [(0, top, h)]
    if h <= 2 * b:
        limits = [b]
    elif storey:
        floors = [storey * number for number in range(1, math.ceil(h / storey))]
        lowest = max((z for z in floors if z <= b), default=0)
        limits = [z for z in floors if lowest <= z < h - b]
    else:
        count = min(math.ceil((h - 2 * b) / 5), 10)
        limits = [b + (h - 2 * b) * number / count for number in range(count + 1)]
    found = [(low, high, max(high, b)) for low, high in bands(limits)]
    found.append((found[-1][1] if found else 0, max(top, h), h))
    return [(low, top if high >= min(top, h) else high, z_e) for low, high, z_e in found if low < top]


def roof(case: Case) -> list[Zone]:
    building = case.structure
    pitch = building.pitch
    shaped = case.options.eave_radius or case.options.mansard_angle
    if shaped and (abs(pitch) >= FLAT or building.parapet or (case.options.eave_radius and case.options.mansard_angle)):
        raise InputError(
            "eave_radius and mansard_angle are each for a flat roof with no other kind of eave or parapet."
        )
    if abs(pitch) < FLAT:
        return _along_the_roof(case, _flat_source(case))
    at_most("a pitch", pitch, 75, "EN 1991-1-4", "°")
    at_most("a trough", -pitch, 45, "Table 7.4 of EN 1991-1-4", "°")

    def source(name: str, table: tables.Table) -> Source:
        return Source(name, table, pitch, f"α = {pitch:g}°")

    if building.roof == "hip":
        return _hipped(case, source("Table 7.5", tables.HIPPED))
    if building.roof == "gable":
        if not case.across_ridge:
            return _along_the_roof(case, source("Table 7.4b", tables.DUOPITCH_ALONG))
        across = source("Table 7.4a", tables.DUOPITCH_ACROSS)
        depth = _e(case) / 10
        behind = Region(DOWNWIND).within(depth, "ridge")
        return [
            *_upwind_plane(case, across, UPWIND),
            _downwind(case, across, "J", f"Downwind slope, to {depth:.2f} m behind the ridge", behind),
            _downwind(case, across, "I", "Rest of the downwind slope", Region(DOWNWIND)),
        ]
    if case.across_ridge:
        table = tables.MONOPITCH_LOW if case.theta == 0 else tables.MONOPITCH_HIGH
        return _upwind_plane(case, source("Table 7.3a", table), ROOF)
    corners, *others = _along_the_roof(case, source("Table 7.3b", tables.MONOPITCH_ALONG))
    high, low = (corners.region.within(_e(case) / 4, eave) for eave in ("back", "front"))
    return [
        corners._replace(name="Fup", where=corners.where.replace("corners", "high corner"), region=high),
        corners._replace(name="Flow", where=corners.where.replace("corners", "low corner"), region=low),
        *others,
    ]


def _flat_source(case: Case) -> Source:
    """Between the tabled eaves and a sharp one, the table's notes allow interpolation."""
    options, eave = case.options, case.structure.eave_height
    sharp = tables.FLAT[0]
    if options.eave_radius:
        ratio = options.eave_radius / eave
        at_most("r/h", ratio, 0.2, "Table 7.2 of EN 1991-1-4")
        return Source("Table 7.2", {0: sharp} | tables.CURVED, ratio, f"curved eaves, r/h = {ratio:.3f}")
    if options.mansard_angle:
        angle = options.mansard_angle
        return Source("Table 7.2", tables.MANSARD | {90: sharp}, angle, f"mansard eaves at {angle:g}°")
    ratio = case.structure.parapet / eave
    return Source("Table 7.2", tables.FLAT, ratio, f"h_p/h = {ratio:.3f}" if ratio else "sharp eaves")


def _upwind_plane(case: Case, source: Source, planes: tuple[str, ...]) -> list[Zone]:
    e = _e(case)
    strip = Region(planes, (0, e / 10))
    rest = "Rest of the roof" if planes == ROOF else "Rest of the upwind slope"
    return [
        Zone(
            "F",
            f"Windward corners, {e / 10:.2f} m deep, {e / 4:.2f} m wide",
            strip.within(e / 4, "side"),
            source,
            case.h,
        ),
        Zone("G", f"Windward edge, {e / 10:.2f} m deep", strip, source, case.h),
        Zone("H", rest, Region(planes), source, case.h),
    ]


def _along_the_roof(case: Case, source: Source) -> list[Zone]:
    e = _e(case)
    F, G, H = _upwind_plane(case, source, ROOF)
    H = H._replace(where=f"Roof, on to e/2 = {e / 2:.2f} m", region=Region(ROOF, (0, e / 2)))
    return [F, G, H, Zone("I", "Rest of the roof", Region(ROOF), source, case.h)]


def _downwind(case: Case, source: Source, name: str, where: str, region: Region) -> Zone:
    return Zone(name, where, region, source, case.h, group="downwind")


def _hipped(case: Case, source: Source) -> list[Zone]:
    case.say(
        "unverified-table",
        "Table 7.5 is from a draft, and the layout of a hipped roof's zones is unverified. Check Figure 7.9.",
    )
    e = _e(case)
    width, onto_long_side = e / 10, case.b >= case.d
    strips = [
        _downwind(
            case, source, "J", f"Downwind slope, {width:.2f} m along the hips", Region(DOWNWIND).within(width, "hip")
        )
    ]
    if onto_long_side:
        ridge = Region(DOWNWIND).within(width, "ridge")
        strips.append(_downwind(case, source, "K", f"Downwind slope, {width:.2f} m along the ridge", ridge))
    zones = [
        *_upwind_plane(case, source, UPWIND),
        *sorted(strips, key=lambda zone: zone.cpe(1).values[0]),  # where they meet, the worse holds
        _downwind(case, source, "I", "Rest of the downwind slope", Region(DOWNWIND)),
        _downwind(
            case,
            source,
            "L",
            f"Side slopes, {width:.2f} m along the windward hips",
            Region(CROSSWIND).within(width, "windward hip"),
        ),
    ]
    if onto_long_side:
        return [*zones, _downwind(case, source, "M", "Rest of the side slopes", Region(CROSSWIND))]
    return [
        *zones,
        _downwind(case, source, "M", f"Side slopes, to e/2 = {e / 2:.2f} m", Region(CROSSWIND, (0, e / 2))),
        _downwind(case, source, "N", "Rest of the side slopes", Region(CROSSWIND)),
    ]
