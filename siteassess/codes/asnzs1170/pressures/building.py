"""Clauses 2.4, 2.5 and 5.2: p = 0.6 V_des² C_shp C_dyn on an enclosed building."""

from siteassess.codes.asnzs1170.pressures import clauses, external, local, tables
from siteassess.codes.asnzs1170.pressures.clauses import LOW_RISE
from siteassess.codes.asnzs1170.pressures.internal import Internal, internal
from siteassess.codes.asnzs1170.tables import CYCLONIC, HEIGHTS
from siteassess.codes.framework.factor import DEFAULT, USER
from siteassess.codes.framework.loading import LoadCase, no_trough
from siteassess.codes.framework.structure import Building
from siteassess.codes.framework.zoning import (
    WINDWARD,
    Coefficient,
    Inside,
    Patch,
    Pressures,
    Region,
    Terms,
    Zone,
    step,
)
from siteassess.codes.shared import drags, windward
from siteassess.codes.shared.lookup import bands
from siteassess.records import Combination, Step

Case = LoadCase[Building]
_ONE_HERTZ = 46.0  # m: by the usual estimate of 46 / h, a taller building sways at under 1 Hz


def reference_height(building: Building) -> Step:
    return step(building.mean_height, "5.4.1", "the average roof height")


def dynamic_factor(case: LoadCase, in_doubt: bool) -> Step:
    if case.options.C_dyn:
        return step(case.options.C_dyn, "Section 6", "given by the user", USER)
    text = (
        "C_dyn is taken as 1.0, which holds if the first natural frequency is above 1 Hz. No dynamic response is "
        "computed."
    )
    if in_doubt:
        text += " A structure this tall or slender may be below that: work out C_dyn by Section 6, and give it."
    case.say("dynamic-response", text, check=in_doubt)
    return step(1.0, "6.2", "assumed above 1 Hz", DEFAULT)


def _area_and_combination(case: Case, role: str) -> Terms:
    area, surfaces = case.options.tributary_area, case.options.surfaces
    if area:
        K_a = step(clauses.area_factor(role, area, case.h), "Table 5.4", f"A = {area:g} m²")
    else:
        K_a = step(1.0, "Table 5.4", "no tributary area given", DEFAULT)
    K_c = clauses.combination_factor(surfaces)
    if K_a.value * K_c < 0.8:
        K_ce = step(0.8 / K_a.value, "5.4.3", f"{K_c:g} for {surfaces} surfaces, raised so that K_a K_ce = 0.8")
    elif surfaces > 1:
        K_ce = step(K_c, "5.4.3", f"{surfaces} surfaces")
    else:
        K_ce = step(K_c, "5.4.3", "each surface alone", DEFAULT)
    return {"K_a": K_a, "K_ce": K_ce}


def _windward(case: Case, factors: Terms) -> list[Patch]:
    if case.h > LOW_RISE or case.options.windward_by_height:
        cpe = Coefficient((0.8,), "Table 5.2(A)", "speed varying with height")
        return windward.by_height(case, "W", HEIGHTS[1:], cpe, factors)
    if case.structure.clearance:
        cpe = Coefficient((0.8,), "Table 5.2(A)", "elevated, speed at h")
    else:
        cpe = Coefficient((0.7,), "Table 5.2(A)", "on the ground, speed at h")
    return [case.patch("W", "Windward wall", Region(WINDWARD), case.q, cpe, factors)]


def _patches(case: Case, zone: Zone, factors: Terms) -> list[Patch]:
    """One, or one for each stretch of Table 5.8 where the cladding is permeable."""
    group = "floor" if zone.name == "Floor" else "roof"
    if not (case.options.permeable_cladding and zone.region.surface in ("roof", "side")):
        return [case.patch(zone.name, zone.where, zone.region, case.q, zone.cpe, factors, group=group)]
    patches = []
    for letter, (low, high) in zip("abcd", bands(list(tables.PERMEABLE)), strict=True):
        region = zone.region & Region(zone.region.planes, (low * case.d, high * case.d))
        stretch = f"{low:g}d to {min(high, 1):g}d"
        K_p = {"K_p": step(tables.PERMEABLE[high], "Table 5.8", stretch)}
        if region.is_possible:
            where = f"{zone.where}; {stretch}"
            patches.append(case.patch(zone.name + letter, where, region, case.q, zone.cpe, factors, on_suction=K_p))
    return patches


def _inside(case: Case, each: Internal, C_dyn: Step) -> Inside:
    surfaces = case.options.surfaces
    if surfaces > 1 and abs(each.cpi.value) >= 0.4:
        K_ci = step(clauses.combination_factor(surfaces + 1), "5.4.3", f"{surfaces} surfaces and the interior")
    else:
        K_ci = step(1.0, "5.4.3", "not combined")
    return case.inside(each.name, case.q, each.cpi, {"K_ci": K_ci, "K_v": each.K_v, "C_dyn": C_dyn})


def _cladding_q(case: Case) -> Step:
    if case.level(case.h).region in CYCLONIC:
        return case.level(case.h, structure="cladding").q(case.theta, ", with M_d = 1.0 (Clause 3.3)")
    return case.q


def pressures(case: Case) -> Pressures:
    building, options = case.structure, case.options
    no_trough(building, "AS/NZS 1170.2")
    C_dyn = dynamic_factor(case, case.h > min(_ONE_HERTZ, 4 * building.least_side))
    if not options.tributary_area and options.surfaces == 1:
        text = "K_a and K_c are 1.0. For a main frame, give its tributary_area and surfaces: pressures can fall by 20%."
        case.say("no-reduction", text)
    if options.monoslope != "both" and (building.roof != "monoslope" or building.pitch < clauses.STEEP):
        case.say("setting-ignored", "monoslope is not used: it is for a monoslope roof of 10° or more.", check=True)
    if case.design.edition != "2021":
        case.say(
            "unverified-table",
            "Section 5 is taken as published in 2021. What the amendments change in it is not known.",
        )

    def factors(role: str) -> Terms:
        return _area_and_combination(case, role) | {"C_dyn": C_dyn}

    patches = _windward(case, factors("windward"))
    for zone in (*external.leeward_and_sides(case), *external.roof(case), *external.underside(case)):
        patches += _patches(case, zone, factors(zone.region.surface))
    cases = internal(case, patches)
    q = _cladding_q(case)
    return Pressures(
        patches=patches,
        inside=[_inside(case, each, C_dyn) for each in cases],
        drags=[
            *drags.long_building_friction(case, "5.5", case.q, _area_and_combination(case, "side")),
            *drags.parapets_from_walls(case, patches, {"C_dyn": C_dyn}),
        ],
        cladding=local.cladding(case, patches, q),
        cladding_inside=[case.inside(each.name, q, each.cpi, {"K_v": each.K_v}, cladding=True) for each in cases],
    )


def torsion(case: Case, front_back: float, left_right: float) -> list[Combination]:
    """Clause 2.5.4."""
    if case.h <= 70:
        return []
    length, width = case.structure.length, case.structure.width
    if max(length, width) > 1.5 * min(length, width):
        text = (
            "With d/b over 1.5, crosswind forces give most of the torsion, and Clause 2.5.4 calls for specialist "
            "advice."
        )
        case.say("dynamic-response", text, check=True)
    return [
        Combination(
            "Front or back", front_back, 0.0, 0.2 * length * front_back, "2.5.4", f"0.2 × {length:.2f} m off centre"
        ),
        Combination(
            "Left or right", 0.0, left_right, 0.2 * width * left_right, "2.5.4", f"0.2 × {width:.2f} m off centre"
        ),
    ]
