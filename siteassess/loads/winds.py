"""Each wind's zones and forces, from what the code says of it."""

from dataclasses import replace

from siteassess.codes.framework.loading import LoadCase
from siteassess.codes.framework.structure import Building, Wall
from siteassess.codes.framework.zoning import Drag, Patch, Pressures, Region, WallPressures, product
from siteassess.loads import pressures as net
from siteassess.loads.cutting import Piece, cut, with_area
from siteassess.loads.planes import building_planes, wall_plane
from siteassess.loads.records import Cladding, Force, WindLoads
from siteassess.loads.resultants import building_cases, wall_cases


def _forces(drags: list[Drag]) -> tuple[Force, ...]:
    return tuple(Force(drag.name, product(drag.terms), drag.terms) for drag in drags)


def _regions(patches: list[Patch]) -> tuple[Region, ...]:
    return tuple(patch.region for patch in patches)


def on_building(case: LoadCase[Building], pressures: Pressures) -> WindLoads:
    building, theta = case.structure, case.theta
    pieces = cut(building_planes(building), _regions(pressures.patches), (building.length, building.width), theta)
    found = with_area(pressures.patches, pieces)
    cases = building_cases(found, pressures, theta)
    internal = tuple(map(net.internal, pressures.inside))
    return WindLoads(
        theta_deg=theta,
        bearing_deg=(case.design.orientation + theta) % 360,
        speed_ms=case.level(case.h).face_speeds[theta // 90],
        zones=tuple(net.zone(patch, pieces, pressures.inside, theta) for patch, pieces in found),
        cpi=tuple(sorted({each.cpi for each in internal})),
        base_shear_n=max(each.base_shear_n for each in cases),
        uplift_n=max(each.uplift_n for each in cases if each.cpi is not None),
        internal=internal,
        forces=_forces(pressures.drags),
        cases=tuple(cases),
    )


def on_cladding(case: LoadCase[Building], pressures: Pressures) -> list[Cladding]:
    building, planes = case.structure, building_planes(case.structure)
    layouts: dict[tuple[Region, ...], list[list[Piece]]] = {}  # most codes have one for every loaded area
    zones = []
    for area in sorted({patch.area or 0.0 for patch in pressures.cladding}):
        patches = [patch for patch in pressures.cladding if patch.area == area]
        if (regions := _regions(patches)) not in layouts:
            layouts[regions] = cut(planes, regions, (building.length, building.width), case.theta)
        zones += net.cladding(with_area(patches, layouts[regions]), pressures, case.theta)
    return zones


def on_wall(case: LoadCase[Wall], pressures: WallPressures) -> WindLoads:
    """Every wind is set out as if its windward end were on the left."""
    wall = case.structure
    patches = [
        replace(patch, region=Region(patch.region.planes, across=patch.region.along)) for patch in pressures.patches
    ]
    found = with_area(patches, cut([wall_plane(wall)], _regions(patches), (wall.length, 0.0), 0))
    cases = wall_cases(found, pressures)
    q = patches[0].cases[0]["q"].value
    return WindLoads(
        theta_deg=pressures.theta,
        bearing_deg=(case.design.orientation + pressures.theta) % 360,
        speed_ms=(q / case.level(case.h).per_speed) ** 0.5,
        zones=tuple(net.zone(patch, pieces, [], 0) for patch, pieces in found),
        cpi=(),
        base_shear_n=max(each.base_shear_n for each in cases),
        uplift_n=0.0,
        internal=(),
        forces=_forces(pressures.drags),
        cases=tuple(cases),
        eccentricity=pressures.eccentricity,
    )
