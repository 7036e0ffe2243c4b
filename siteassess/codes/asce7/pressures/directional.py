"""Chapter 27, Figure 27.3-1: the external coefficients of the directional procedure. L is d, and B is b."""

from siteassess.codes.asce7.pressures import tables
from siteassess.codes.framework.loading import LoadCase
from siteassess.codes.framework.structure import Building
from siteassess.codes.framework.zoning import (
    CROSSWIND,
    DOWNWIND,
    LEEWARD,
    ROOF,
    SIDE,
    UPWIND,
    Coefficient,
    Patch,
    Region,
    Terms,
)
from siteassess.codes.shared import windward
from siteassess.codes.shared.lookup import bands, in_heights, linear, two_way
from siteassess.parsing.units import FOOT

Case = LoadCase[Building]
FIGURE = "Figure 27.3-1"


def _reduced(table: tables.Rows, area: float | None) -> tables.Rows:
    """With each -1.3 reduced for the area that it acts on, m2. It is the first cell of the last row."""
    first, *rest = table[1.0]
    factor = linear((area or 0) / FOOT**2, tables.AREA_REDUCTION)
    return table | {1.0: ((first[0] * factor, first[1]) if isinstance(first, tuple) else first * factor, *rest)}


def windward_slope(h_over_L: float, pitch: float, area: float | None = None) -> tuple[float, ...]:
    if pitch >= 60:
        return 0.0, min(0.01 * pitch, 0.8)
    return two_way(h_over_L, pitch, tables.WINDWARD_PITCHES, _reduced(tables.WINDWARD_ROOF, area))


def leeward_slope(h_over_L: float, pitch: float) -> float:
    return two_way(h_over_L, pitch, tables.LEEWARD_PITCHES, tables.LEEWARD_ROOF)[0]


def low_roof(h_over_L: float, step: int, area: float | None = None) -> tuple[float, ...]:
    first = two_way(h_over_L, step, range(len(tables.ROOF_STEPS)), _reduced(tables.LOW_ROOF, area))[0]
    return first, tables.LOW_ROOF_SECOND


def patches(case: Case, factors: Terms) -> list[Patch]:
    building, q, area = case.structure, case.q, case.options.tributary_area
    ratio, pitch = case.h / case.d, building.pitch

    def patch(name: str, where: str, region: Region, values: tuple[float, ...], working: str) -> Patch:
        if case.design.edition == "7-98":  # which has no second case of suction
            values = tuple(value for number, value in enumerate(values) if number == 0 or value >= 0)
        return case.patch(name, where, region, q, Coefficient(values, FIGURE, working), factors)

    heights = [z * FOOT for z in tables.HEIGHTS_FT]
    depth = case.d / case.b
    found = [
        *windward.by_height(case, "W", heights, Coefficient((0.8,), FIGURE, "windward wall"), factors),
        patch("L", "Leeward wall", Region(LEEWARD), (linear(depth, tables.LEEWARD_WALL),), f"L/B = {depth:.2f}"),
        patch("S", "Side walls", Region(SIDE), (-0.7,), "side wall"),
    ]
    stepped: tuple[str, ...] = ROOF
    if pitch >= 10:
        stepped, working = CROSSWIND, f"h/L = {ratio:.2f}, θ = {pitch:g}°"
        found.append(patch("U", "Windward slope", Region(UPWIND), windward_slope(ratio, pitch, area), working))
        found.append(patch("D", "Leeward slope", Region(DOWNWIND), (leeward_slope(ratio, pitch),), working))
    for index, (low, high) in enumerate(bands(tables.ROOF_STEPS)):
        stretch, region = in_heights(low, high), Region(stepped, (low * case.h, high * case.h))
        found.append(
            patch(
                f"R{index + 1}",
                f"Roof, {stretch}",
                region,
                low_roof(ratio, index, area),
                f"h/L = {ratio:.2f}, {stretch}",
            )
        )
    return found
