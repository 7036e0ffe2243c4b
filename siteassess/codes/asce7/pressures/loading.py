"""p = q G C_p − q_h GC_pi, the least loads, the load cases, and what ASCE 7 declares of them."""

from typing import Literal

from pydantic import Field

from siteassess.codes.asce7.pressures import cladding, directional, envelope
from siteassess.codes.framework.factor import DEFAULT, USER
from siteassess.codes.framework.loading import LoadCase, Loading, no_trough, on_the_ground
from siteassess.codes.framework.structure import Area, Building
from siteassess.codes.framework.zoning import Coefficient, Drag, Pressures, Terms, step
from siteassess.codes.shared.drags import parapet_drag
from siteassess.codes.shared.openings import Opening, least_wall_area, opening_roles
from siteassess.parsing.units import FOOT, PRESSURES
from siteassess.records import Combination, Step

Case = LoadCase[Building]
PSF = PRESSURES["psf"]


class Options(Opening):
    G: float | None = Field(None, gt=0, le=3, description="Gust-effect factor. Default: 0.85, as for 1 Hz or more")
    tributary_area: Area | None = Field(None, description="Of the member being designed, m2: it reduces C_p of -1.3")
    method: Literal["usual", "directional"] = Field(
        "usual", description="7-98: usual is the envelope method for a low-rise flat or gable roof"
    )


def _reference_height(building: Building) -> Step:
    if building.pitch <= 10 and building.roof != "monoslope":
        return step(building.eave_height, "26.2", "the eave height, as the pitch is 10° or less")
    return step(building.mean_height, "26.2", "the mean roof height")


def _uses_envelope(case: Case) -> bool:
    return case.design.edition == "7-98" and case.options.method == "usual" and envelope.applies(case)


def _gust_factor(case: Case) -> Step:
    if case.options.G:
        return step(case.options.G, "26.11", "given by the user", USER)
    in_doubt = case.h > cladding.LOW_RISE or case.h > 4 * case.structure.least_side
    text = "G is taken as 0.85, which holds for a rigid building of 1 Hz or more. No dynamic response is computed."
    if in_doubt:
        text += " A building this tall or slender may be flexible: work out G_f by Section 26.11.5, and give it as G."
    case.say("dynamic-response", text, check=in_doubt)
    return step(0.85, "26.11.1", "assumed rigid", DEFAULT)


def _internal(case: Case) -> tuple[str, Coefficient]:
    """Table 26.13-1. A partially enclosed building takes both signs, in every wind."""
    options, table = case.options, "Table 26.13-1"
    if not opening_roles(case):
        text = (
            "The building is taken as enclosed. Where debris could break glazing or a door could fail, set opening "
            "for GC_pi = ±0.55."
        )
        case.say("no-opening", text)
        return "Enclosed", Coefficient((-0.18, 0.18), table, "enclosed", DEFAULT)
    if options.opening_offset:
        case.say("setting-ignored", "opening_offset is not used: GC_pi does not go by the opening's place.", check=True)
    least = min(4 * FOOT**2, 0.01 * least_wall_area(case))
    if options.opening != "roof" and options.ratio > 1.1 and (options.opening_area or 2 * least) > least:
        return "Partially enclosed", Coefficient((-0.55, 0.55), table, f"partially enclosed: {options.ratio_text}")
    text = (
        "The opening is not used: a building is partially enclosed by one in a wall, over 1.1 times the rest, and "
        "over 4 ft² or 1% of the wall."
    )
    case.say("setting-ignored", text, check=True)
    return "Enclosed", Coefficient((-0.18, 0.18), table, "enclosed")


def _least_shear(case: Case) -> Drag:
    """Section 27.1.5, on the walls and on the roof's outline above them, as the wind sees it."""
    building = case.structure
    wall = building.wall_area(case.windward_face) + case.b * building.parapet
    if case.across_ridge:
        outline = building.length * building.top - (building.width * building.rise / 2 if building.roof == "hip" else 0)
    else:
        outline = building.width * (building.mean_height + building.parapet)
    roof = max(outline - wall, 0)
    on_wall, on_roof, clause = (10, 10, "6.1.4.1 (7-98)") if case.design.edition == "7-98" else (16, 8, "27.1.5")
    working = f"{on_wall} psf on {wall:.1f} m² of wall, and {on_roof} psf on {roof:.1f} m² of roof"
    force = step(PSF * (on_wall * wall + on_roof * roof), clause, working)
    return case.drag("Minimum", {"F_min": force}, outline / case.b / 2)


def _parapets(case: Case, K_d: Terms) -> list[Drag]:
    if not case.structure.parapet:
        return []
    q = case.level(case.structure.top).q(case.theta)
    return [
        parapet_drag(case, "Windward parapet", q, step(1.5, "27.3.4", "GC_pn, windward"), K_d),
        parapet_drag(case, "Leeward parapet", q, step(1.0, "27.3.4", "GC_pn, leeward"), K_d),
    ]


def _pressures(case: Case) -> Pressures:
    building, old = case.structure, case.design.edition == "7-98"
    no_trough(building, "ASCE 7")
    on_the_ground(building, "ASCE 7")
    # K_d is inside q before 7-22, and in the equation for p since.
    K_d = (
        {"K_d": step(case.level(case.h).factors["K_d"], "26.6", "outside q in 7-22")}
        if case.design.edition == "7-22"
        else {}
    )
    low_rise = case.level(case.h, case_1=True) if old else case.level(case.h)
    if old:
        case.say(
            "service-level",
            "7-98's speeds are 50-year values, so these loads are not at strength level as in later editions.",
        )
    if _uses_envelope(case):
        q = low_rise.q(case.theta)
        patches = envelope.patches(case, q)
        if case.options.G or case.options.tributary_area:
            case.say("setting-ignored", "G and tributary_area are not used: GC_pf includes them.", check=True)
        case.say("dynamic-response", "A low-rise building is taken as rigid. No dynamic response is computed.")
    else:
        q = case.q
        patches = directional.patches(case, {"G": _gust_factor(case)} | K_d)
        if old:
            text = (
                "The envelope method is for low-rise flat and gable roofs. 7-98's directional method is used, by "
                "7-16's figure, which is unverified for it."
            )
            case.say("unverified-table", text)
    worst = low_rise.pressure(max(low_rise.speeds), ", from the worst direction")
    cases = case.internal([_internal(case)])
    return Pressures(
        patches=patches,
        inside=[case.inside(name, q, cpi, K_d) for name, cpi in cases],
        drags=_parapets(case, K_d),
        cladding=cladding.patches(case, worst, K_d) if case.theta == 0 else [],
        cladding_inside=[case.inside(name, worst, cpi, K_d, cladding=True) for name, cpi in cases],
        cladding_for_any_wind=True,
        least_cladding=step(10 * PSF, "6.1.4.2 (7-98)", "10 psf") if old else step(16 * PSF, "30.2.2", "16 psf"),
        least_shear=_least_shear(case),
        walls_alone="7-98 Figure 6-4" if _uses_envelope(case) else directional.FIGURE,
    )


def _load_cases(case: Case, front_back: float, left_right: float) -> list[Combination]:
    """Figure 27.3-8. Case 1 is each wind in full."""
    if _uses_envelope(case):
        return []
    clause = "Figure 27.3-8"
    twist_front, twist_left = 0.15 * case.structure.length * front_back, 0.15 * case.structure.width * left_right
    return [
        Combination(
            "Case 2, front or back", 0.75 * front_back, 0.0, 0.75 * twist_front, clause, "75%, 0.15 B off centre"
        ),
        Combination(
            "Case 2, left or right", 0.0, 0.75 * left_right, 0.75 * twist_left, clause, "75%, 0.15 B off centre"
        ),
        Combination("Case 3", 0.75 * front_back, 0.75 * left_right, 0.0, clause, "75% of both"),
        Combination(
            "Case 4",
            0.563 * front_back,
            0.563 * left_right,
            0.563 * (twist_front + twist_left),
            clause,
            "56.3% of both, each 0.15 B off centre",
        ),
    ]


LOADING = Loading(
    options=Options,
    reference_height=_reference_height,
    pressures=_pressures,
    by_height=("K_z", "K_zt"),
    symbols={"cpe": "C_p", "cpi": "GC_pi", "C_pn": "GC_pn"},
    combinations=_load_cases,
)
