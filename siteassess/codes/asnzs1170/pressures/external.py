"""Clause 5.4.1: the zones of the walls and roof, with their external coefficients."""

from siteassess.codes.asnzs1170.pressures import clauses, tables
from siteassess.codes.asnzs1170.pressures.clauses import STEEP
from siteassess.codes.framework.loading import LoadCase
from siteassess.codes.framework.structure import Building
from siteassess.codes.framework.zoning import (
    CROSSWIND,
    DOWNWIND,
    LEEWARD,
    ROOF,
    SIDE,
    UNDERSIDE,
    UPWIND,
    Coefficient,
    Region,
    Zone,
)
from siteassess.codes.shared.lookup import bands, in_heights

Case = LoadCase[Building]


def _meets_steep_slope(case: Case) -> bool:
    return case.structure.pitch >= STEEP and (case.across_ridge or case.structure.roof == "hip")


def leeward_and_sides(case: Case) -> list[Zone]:
    zones = [Zone("L", "Leeward wall", Region(LEEWARD), _leeward(case))]
    for number, (low, high) in enumerate(bands(list(tables.SIDE)), 1):
        stretch = in_heights(low, high)
        cpe = Coefficient((tables.SIDE[high],), "Table 5.2(C)", stretch)
        zones.append(Zone(f"S{number}", f"Side walls, {stretch}", Region(SIDE, (low * case.h, high * case.h)), cpe))
    return zones


def _leeward(case: Case) -> Coefficient:
    building, ratio = case.structure, case.d / case.b
    level = Coefficient((clauses.leeward_wall(ratio),), "Table 5.2(B)", f"d/b = {ratio:.2f}")
    if not _meets_steep_slope(case):
        return level
    value = clauses.leeward_wall_pitched(ratio, building.pitch)
    working = f"d/b = {ratio:.2f}, α = {building.pitch:g}°"
    if building.roof == "monoslope":
        value, working = min(value, *level.values), f"{working}; monoslopes are not listed, so the worse row"
    return Coefficient((value,), "Table 5.2(B)", working)


def underside(case: Case) -> list[Zone]:
    building = case.structure
    if not building.clearance:
        return []
    share = min(3 * building.clearance / building.top, 1)
    cpe = Coefficient((-0.6 * share, 0.8 * share), "5.4.1", f"−0.6 and 0.8, × {share:.2f} for the clearance")
    return [Zone("Floor", "Underside of the floor", Region(UNDERSIDE), cpe)]


def roof(case: Case) -> list[Zone]:
    building = case.structure
    if not _meets_steep_slope(case):
        return _stepped(case)
    ratio, alpha = case.h / case.d, building.pitch
    working = f"h/d = {ratio:.2f}, α = {alpha:g}°"
    upwind = Coefficient(clauses.upwind_slope(ratio, alpha), "Table 5.3(B)", working)
    if alpha > 20:
        working += f", b/d = {case.b / case.d:.2f}"
    downwind = Coefficient((clauses.downwind_slope(ratio, case.b / case.d, alpha),), "Table 5.3(C)", working)
    if building.roof == "monoslope" and case.options.monoslope == "both":
        return _worse_of_both(case, upwind if case.theta == 0 else downwind)
    zones = [
        Zone("U", "Upwind slope", Region(UPWIND), upwind),
        Zone("D", "Downwind slope", Region(DOWNWIND), downwind),
        Zone("R", "Crosswind slopes", Region(CROSSWIND), downwind),
    ]
    if building.roof == "monoslope":
        return [zones[0] if case.theta == 0 else zones[1]]
    return zones if building.roof == "hip" else zones[:2]


def _stepped(case: Case) -> list[Zone]:
    ratio = case.h / case.d
    zones = []
    for index, (low, high) in enumerate(bands(tables.ROOF_STEPS)):
        if low * case.h < case.d:
            stretch = in_heights(low, high)
            cpe = Coefficient(clauses.low_roof(ratio, index), "Table 5.3(A)", f"h/d = {ratio:.2f}, {stretch}")
            zones.append(Zone(f"R{index + 1}", f"Roof, {stretch}", Region(ROOF, (low * case.h, high * case.h)), cpe))
    return zones


def _worse_of_both(case: Case, sloped: Coefficient) -> list[Zone]:
    case.say(
        "reading-in-doubt",
        "Table 5.3(A) names monoslope roofs in its title, while Figure 5.2 puts those of 10° or more under Tables "
        "5.3(B) and (C). Each zone takes the worse. Set monoslope to sloped for the figure's reading alone.",
        check=True,
    )
    zones = []
    for zone in _stepped(case):
        values = (*zone.cpe.values, *sloped.values)
        working = f"{zone.cpe.working}, α = {case.structure.pitch:g}°; the worse of the two"
        zones.append(
            zone._replace(cpe=Coefficient((min(values), max(values)), f"Table 5.3(A), {sloped.clause}", working))
        )
    return zones
