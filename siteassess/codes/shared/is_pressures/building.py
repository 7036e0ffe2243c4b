"""F = (C_pe − C_pi) A p on an enclosed building."""

from collections.abc import Callable
from typing import Any

from siteassess.codes.framework.loading import LoadCase, no_trough, on_the_ground
from siteassess.codes.framework.structure import FACES, Building
from siteassess.codes.framework.zoning import ROOF, Coefficient, Patch, Pressures, Region, Terms, step
from siteassess.codes.shared import drags
from siteassess.codes.shared.is_pressures import zones
from siteassess.records import Step

Case = LoadCase[Building]
Internal = Callable[[Case, list[Patch]], list[tuple[str, Coefficient]]]
_SMALL = 1.0  # m2: the local coefficients go by no area, so one stands for them all


def reference_height(building: Building) -> Step:
    return step(building.eave_height + building.parapet, "tables' h", "the eaves or parapet")


def _q(case: Case, region: Region, **site_options: Any) -> Step:
    """At h, or at the top of a surface that stands above it, if that gives more."""
    building = case.structure
    walls = [building.wall_top(face) for face in FACES if case.role(face) in region.planes]
    heights = (case.h,) if building.reference_height else (case.h, max([case.h, *(walls or [building.top])]))
    return max((case.level(z, **site_options).q(case.theta) for z in heights), key=lambda each: each.value)


def check_size_class(case: Case, limits: dict[str, float]) -> None:
    """`limits` are the least size, m, of a structure in each class."""
    building = case.structure
    size, given = max(building.length, building.width, building.top), case.design.options.get("size_class", "A")
    fitting = max(name for name, least in limits.items() if size >= least)
    if given > fitting:
        text = (
            f"size_class {given} is for larger structures than this, whose greatest size is {size:g} m. Class "
            f"{fitting} gives more."
        )
        case.say("size-class", text, check=True)
    elif given < fitting:
        case.say(
            "size-class",
            f"The structure takes class {given}. The site option size_class may be {fitting}, which gives less.",
        )


def pressures(case: Case, names: zones.Names, internal: Internal, factors: Terms, **for_cladding: Any) -> Pressures:
    """`for_cladding` are the site options that give cladding its speed."""
    building = case.structure
    no_trough(building, "this code")
    on_the_ground(building, "this code")
    zones.check_range(building, names)
    overall = [*zones.walls(case, names), *zones.roof(case, names)]
    patches = [
        case.patch(zone.name, zone.where, zone.region, _q(case, zone.region), zone.cpe, factors) for zone in overall
    ]
    if building.cladding_areas:
        case.say("setting-ignored", "cladding_areas is not used: the local coefficients hold for any area.", check=True)
    cladding = []
    for strip in zones.local(case, names):
        for under in (zone for zone in overall if (strip.region & zone.region).is_possible):
            cpe = strip.cpe._replace(values=(min(*strip.cpe.values, *under.cpe.values), max(under.cpe.values)))
            q = _q(case, under.region, **for_cladding)
            cladding.append(case.patch(strip.name, strip.where, strip.region & under.region, q, cpe, area=_SMALL))
    for zone in overall:
        cladding.append(
            case.patch(zone.name, zone.where, zone.region, _q(case, zone.region, **for_cladding), zone.cpe, area=_SMALL)
        )
    cases = case.internal(internal(case, patches))
    q_cladding = case.level(case.h, **for_cladding).q(case.theta)
    friction = drags.long_building_friction(case, "friction", _q(case, Region(ROOF)), factors)
    if friction:
        case.say(
            "unverified-table", "Friction follows the rule of AS/NZS 1170.2, which is believed to be this code's too."
        )
    return Pressures(
        patches=patches,
        inside=[case.inside(name, case.q, cpi, factors) for name, cpi in cases],
        drags=[*friction, *drags.parapets_from_walls(case, patches, factors)],
        cladding=cladding,
        cladding_inside=[case.inside(name, q_cladding, cpi, cladding=True) for name, cpi in cases],
    )
