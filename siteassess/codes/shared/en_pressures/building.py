"""Clauses 5.2, 5.3 and 7.5: w = q_p(z_e) c_pe − q_p(z_i) c_pi on an enclosed building, and friction."""

import math

from siteassess.codes.framework.factor import DEFAULT
from siteassess.codes.framework.loading import LoadCase, on_the_ground
from siteassess.codes.framework.structure import FACES, Building
from siteassess.codes.framework.zoning import LEEWARD, WINDWARD, Coefficient, Drag, Patch, Pressures, step
from siteassess.codes.shared.drags import parapet_drag
from siteassess.codes.shared.en_pressures import free_walls, zones
from siteassess.codes.shared.en_pressures.internal import internal
from siteassess.codes.shared.lookup import linear
from siteassess.records import Step

Case = LoadCase[Building]
_CLADDING_AREAS = (1.0, 3.0, 10.0)


def reference_height(building: Building) -> Step:
    return step(building.top, "7.2.2 to 7.2.6", "the top of the building")


def correlation(h_over_d: float) -> float:
    """Clause 7.2.2(3), for the windward and leeward walls together."""
    return linear(h_over_d, {1: 0.85, 5: 1.0})


def _friction(case: Case) -> list[Drag]:
    """Clause 7.5: on the roof and side walls, beyond the lesser of 2b and 4h from the windward edge."""
    building, b, d = case.structure, case.b, case.d
    start = min(2 * b, 4 * case.h)
    if d <= start:
        return []
    roof = b if case.across_ridge else b / math.cos(math.radians(building.pitch))
    girth = roof + sum(building.wall_area(face) for face in FACES if case.role(face) == "side") / d
    facing = sum(building.wall_area(face) for face in FACES if case.role(face) != "side")
    if girth * d <= 4 * facing:
        text = (
            "Friction is left out where the surfaces along the wind are at most 4 times those across it, a rule that "
            "is unverified. Check Clause 5.3(4)."
        )
        case.say("unverified-table", text)
        return []
    area = step(girth * (d - start), "7.5", f"{girth:.2f} × ({d:.2f} − {start:.2f})")
    return [
        case.drag("Friction", {"q": case.q, "c_fr": case.options.friction_coefficient("Table 7.10"), "A": area}, case.h)
    ]


def _parapets(case: Case, patches: list[Patch], c_sc_d: Step) -> list[Drag]:
    """The windward one is a free-standing wall with returns. The other is taken to be in the building's wake."""
    height = case.structure.parapet
    if not height:
        return []
    length = case.b / height
    mean = sum(
        free_walls.net_coefficient(name, length, case.d / height, 1) * max(min(high, length) - low, 0) / length
        for name, low, high in free_walls.zones()
    )
    wake = next(patch for patch in patches if patch.name == "E").cpe.values[0]
    factors = {"c_sc_d": c_sc_d}
    return [
        parapet_drag(case, "Windward parapet", case.q, step(mean, "Table 7.9", "the mean along its length"), factors),
        parapet_drag(case, "Leeward parapet", case.q, step(-wake, "Table 7.1", "zone E's suction", DEFAULT), factors),
    ]


def pressures(case: Case, more_inside: tuple[tuple[str, Coefficient], ...]) -> Pressures:
    on_the_ground(case.structure, "EN 1991-1-4")
    c_sc_d = free_walls.structural_factor(case)
    ratio = case.h / case.d
    together = step(correlation(ratio), "7.2.2(3)", f"h/d = {ratio:.2f}")
    if case.options.storey_height and case.h <= 2 * case.structure.least_side:
        case.say(
            "setting-ignored", "storey_height is not used: it is for a building over twice as tall as wide.", check=True
        )
    patches, cladding = [], []
    for zone in (*zones.walls(case), *zones.roof(case)):
        described = zone.name, zone.where, zone.region, case.level(zone.z_e).q(case.theta)
        in_shear = together if zone.region.planes in (WINDWARD, LEEWARD) else None
        cpe = zone.cpe(case.options.tributary_area or 10)
        patches.append(case.patch(*described, cpe, {"c_sc_d": c_sc_d}, group=zone.group, in_shear=in_shear))
        for area in case.structure.cladding_areas or _CLADDING_AREAS:
            cladding.append(case.patch(*described, zone.cpe(area), area=area))
    cases = case.internal([*internal(case, patches), *more_inside])
    return Pressures(
        patches=patches,
        inside=[case.inside(name, case.q, cpi) for name, cpi in cases],
        drags=[*_friction(case), *_parapets(case, patches, c_sc_d)],
        cladding=cladding,
        cladding_inside=[case.inside(name, case.q, cpi, cladding=True) for name, cpi in cases],
    )
