"""Chapter 30, Part 1: components and cladding up to 60 ft. GC_p includes the gust factor."""

from typing import NamedTuple

from siteassess.codes.asce7.pressures import tables
from siteassess.codes.framework.loading import LoadCase
from siteassess.codes.framework.structure import Building
from siteassess.codes.framework.zoning import EAVES, PERIMETER, ROOF, WALLS, Coefficient, Patch, Region, Terms
from siteassess.codes.shared.lookup import linear, log_linear
from siteassess.parsing.units import FOOT
from siteassess.records import Step

Case = LoadCase[Building]
LOW_RISE = 60 * FOOT
_AREAS_FT2 = (10, 50, 100, 500)
_ALL = Region(ROOF)
Layout = list[tuple[str, str, Region]]  # each zone's name, description and region


class Figure(NamedTuple):
    name: str
    curves: tables.Curves
    layout: Layout


def edge_width(case: Case) -> float:
    """a."""
    least = case.structure.least_side
    a = max(min(0.1 * least, 0.4 * case.h), 0.04 * least, 3 * FOOT)
    if case.design.edition != "7-98" and case.structure.pitch <= 7 and least > 300 * FOOT:
        return min(a, 0.8 * case.h)
    return a


def GC_p(curve: tables.Curve, area: float) -> float:
    """For an effective wind area in m2."""
    return log_linear(area / FOOT**2, *curve)


def _by_pitch(figures: dict[float, tables.Curves], pitch: float) -> tables.Curves | None:
    return next((curves for most, curves in figures.items() if pitch <= most), None)


def _flat(case: Case) -> Figure:
    h, curves = case.h, tables.FLAT
    corner = f"Corners: an L, {0.6 * h:.2f} m long and {0.2 * h:.2f} m deep"
    layout = [
        ("3", corner, _ALL.within(0.2 * h, *EAVES).within(0.6 * h, "end")),
        ("3", corner, _ALL.within(0.6 * h, *EAVES).within(0.2 * h, "end")),
        ("2", f"Within {0.6 * h:.2f} m of an edge", _ALL.within(0.6 * h, *PERIMETER)),
        ("1", f"On to {1.2 * h:.2f} m", _ALL.within(1.2 * h, *PERIMETER)),
        ("1'", "Rest of the roof", _ALL),
    ]
    return Figure("Figure 30.3-2A", curves, layout[2:] if case.structure.parapet >= 3 * FOOT else layout)


def _monoslope(pitch: float, a: float) -> Layout:
    high = _ALL.within(2 * a, "back")
    corners = f"High corners, {2 * a:.2f} by {4 * a:.2f} m"
    if pitch <= 10:
        return [
            ("3'", corners, high.within(4 * a, "end")),
            ("3", f"Low corners, {2 * a:.2f} m square", _ALL.within(2 * a, "front").within(2 * a, "end")),
            ("2'", f"Within {2 * a:.2f} m of the high eave or a rake", _ALL.within(2 * a, "back", "end")),
            ("2", f"Within {a:.2f} m of the low eave", _ALL.within(a, "front")),
        ]
    edges = f"Within {2 * a:.2f} m of the high eave, or {a:.2f} m of another edge"
    return [("3", corners, high.within(4 * a, "end")), ("2", edges, high), ("2", edges, _ALL.within(a, "front", "end"))]


def _gable(edition: str, pitch: float, a: float) -> Layout:
    rake, square, near = _ALL.within(a, "end"), f"{a:.2f} m square", f"Within {a:.2f} m of"
    at_eave, at_ridge = rake.within(a, *EAVES), rake.within(a, "ridge")
    if edition == "7-16":
        return [
            ("3r", f"Rake at the ridge, {square}", at_ridge),
            ("3e", f"Rake at an eave, {square}", at_eave),
            ("2n", f"{near} a rake", rake),
            ("2r", f"{near} the ridge", _ALL.within(a, "ridge")),
            ("2e", f"{near} an eave", _ALL.within(a, *EAVES)),
        ]
    if edition == "7-22" and pitch <= 27:
        return [
            ("3", f"Rake at the ridge, {square}", at_ridge),
            ("2", f"{near} a rake or the ridge", _ALL.within(a, "end", "ridge")),
        ]
    if edition == "7-22":
        return [("3", f"Rake at an eave, {square}", at_eave), ("2", f"{near} a rake", rake)]
    if pitch <= 10:
        return [("3", f"Corners, {square}", at_eave), ("2", f"{near} an edge", _ALL.within(a, *PERIMETER))]
    return [
        ("3", f"Rake at an eave or the ridge, {square}", rake.within(a, *EAVES, "ridge")),
        ("2", f"{near} an edge or the ridge", _ALL.within(a, *PERIMETER, "ridge")),
    ]


def _roof_figure(case: Case) -> Figure | None:
    """None where no figure at hand covers the roof."""
    building, edition, a = case.structure, str(case.design.edition), edge_width(case)
    roof, pitch = building.roof, building.pitch
    if edition != "7-98" and pitch <= (3 if roof == "monoslope" else 7):
        return _flat(case)
    if roof == "monoslope" and pitch > 3:
        name, curves, layout = "Figure 30.3-5", _by_pitch(tables.MONOSLOPE, pitch), _monoslope(pitch, a)
        if edition != "7-22":
            case.say(
                "unverified-table",
                f"Monoslope cladding takes the figures of 7-22, which are presumed to be those of {edition}.",
            )
    elif roof == "hip" and edition == "7-22":
        name, curves = "Figure 30.3-2", _by_pitch(tables.HIP_22, pitch)
        near = f"Within {a:.2f} m of"
        layout = [
            ("3", f"{near} an eave", _ALL.within(a, *PERIMETER)),
            ("2", f"{near} a hip or the ridge", _ALL.within(a, "ridge", "hip")),
        ]
    elif roof == "hip" and not (edition == "7-98" and pitch <= 10):
        return None
    else:
        figures = {"7-22": tables.GABLE_22, "7-16": tables.GABLE_16, "7-98": tables.GABLE_98}[edition]
        name = "7-98 Figure 6-5B" if edition == "7-98" else "Figure 30.3-2"
        curves, layout = _by_pitch(figures, pitch), _gable(edition, pitch, a)
    return Figure(name, curves, [*layout, ("1", "Rest of the roof", _ALL)]) if curves else None


def _roof_value(case: Case, figure: Figure, zone: str, area: float) -> float:
    building = case.structure
    value = GC_p(figure.curves[zone], area)
    if figure.curves is tables.HIP_22[45]:
        return linear(building.pitch, {27: GC_p(tables.HIP_22[27][zone], area), 45: value})
    return value


def patches(case: Case, q: Step, factors: Terms) -> list[Patch]:
    building, edition, a = case.structure, case.design.edition, edge_width(case)
    if case.h > LOW_RISE * (1 + 1e-9):
        text = (
            "No cladding pressures are given: our figures of Chapter 30 cover h up to 60 ft (18.3 m), not "
            f"{case.h:.1f} m."
        )
        case.say("no-cladding", f"{text} Those of the structure are too low for cladding.", check=True)
        return []
    if edition == "7-98":
        case.say(
            "unverified-table",
            "The cladding figures and minimum loads of 7-98 are largely unverified. Check Figure 6-5.",
        )
    figure = _roof_figure(case)
    if not figure:
        text = (
            f"No roof cladding pressures are given for a {building.roof} roof of {building.pitch:g}° under {edition}. "
            "Our figures cover gables to 45°, monoslopes to 30°, and hips to 45° under 7-22 alone."
        )
        case.say("no-cladding", f"{text} Those of the structure are too low for cladding.", check=True)
    reduction = 0.9 if building.pitch <= 10 else 1.0
    walls = (
        ("5", f"Walls, within {a:.2f} m of a corner", Region(WALLS).within(a, *PERIMETER)),
        ("4", "Rest of the walls", Region(WALLS)),
    )
    has_smaller = figure and any(curve.small < 10 for curve in figure.curves.values())
    found = []
    for area in building.cladding_areas or [ft2 * FOOT**2 for ft2 in ((2, *_AREAS_FT2) if has_smaller else _AREAS_FT2)]:
        size = f"A = {area / FOOT**2:.4g} ft²"
        inward = reduction * GC_p(tables.WALL["+"], area)
        for zone, where, region in walls:
            working = size + (", × 0.9 for a pitch up to 10°" if reduction < 1 else "")
            cpe = Coefficient((reduction * GC_p(tables.WALL[zone], area), inward), "Figure 30.3-1", working)
            found.append(case.patch(zone, where, region, q, cpe, factors, area=area))
        if not figure:
            continue
        for zone, where, region in figure.layout:
            behind_parapet = building.parapet >= 3 * FOOT and zone in ("2", "3")
            down = inward if behind_parapet else _roof_value(case, figure, "+", area)
            cpe = Coefficient(
                (_roof_value(case, figure, zone, area), down), figure.name, f"θ = {building.pitch:g}°, {size}"
            )
            found.append(case.patch(zone, where, region, q, cpe, factors, area=area))
    return found
