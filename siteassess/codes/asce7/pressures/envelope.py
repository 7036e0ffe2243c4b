"""7-98, Figure 6-4: the envelope method for low-rise buildings. The end strips are at one corner, which may be any."""

import math

from siteassess.codes.asce7.pressures import tables
from siteassess.codes.asce7.pressures.cladding import LOW_RISE, edge_width
from siteassess.codes.framework.loading import LoadCase
from siteassess.codes.framework.structure import Building
from siteassess.codes.framework.zoning import LEEWARD, ROOF, SIDE, WINDWARD, Coefficient, Patch, Region
from siteassess.codes.shared.lookup import two_way
from siteassess.records import Step

Case = LoadCase[Building]
_FIGURE = "7-98 Figure 6-4"


def applies(case: Case) -> bool:
    building = case.structure
    return building.roof in ("flat", "gable") and case.h <= min(LOW_RISE, building.least_side)


def _across(case: Case, a: float) -> list[tuple[str, str, Region, float]]:
    half, end = case.d / 2, (0, 2 * a)
    surfaces = {
        "1": ("Windward wall", Region(WINDWARD)),
        "4": ("Leeward wall", Region(LEEWARD)),
        "2": ("Roof, windward half", Region(ROOF, (0, half))),
        "3": ("Roof, leeward half", Region(ROOF, (half, math.inf))),
    }
    columns = range(len(tables.ENVELOPE_ZONES))
    row = {
        name: two_way(case.structure.pitch, k, columns, tables.ENVELOPE)[0]
        for k, name in enumerate(tables.ENVELOPE_ZONES)
    }
    zones = []
    for name, (where, region) in surfaces.items():
        strip = region & Region(region.planes, across=end)
        zones += [
            (f"{name}E", f"{where}, {2 * a:.2f} m at either end", strip, row[f"{name}E"]),
            (name, where, region, row[name]),
        ]
    return [*zones, ("5", "Side walls", Region(SIDE), tables.ENVELOPE_ALONG["1"])]


def _along(case: Case, a: float) -> list[tuple[str, str, Region, float]]:
    half, end, row = case.b / 2, (0, 2 * a), tables.ENVELOPE_ALONG
    surfaces = {
        "5": ("Windward wall", Region(WINDWARD), Region(WINDWARD, across=(0, a)), a),
        "6": ("Leeward wall", Region(LEEWARD), Region(LEEWARD, across=(0, a)), a),
        "1": ("Side walls", Region(SIDE), Region(SIDE, end), 2 * a),
        "2": ("Roof, either half", Region(ROOF, across=(0, half)), Region(ROOF, end, (0, half)), 2 * a),
        "3": ("Roof, the other half", Region(ROOF), Region(ROOF, end), 2 * a),
    }
    zones = []
    for name, (where, region, strip, width) in surfaces.items():
        zones += [
            (f"{name}E", f"{where}, end strip of {width:.2f} m", strip, row[f"{name}E"]),
            (name, where, region, row[name]),
        ]
    return zones


def patches(case: Case, q: Step) -> list[Patch]:
    case.say(
        "unverified-table",
        "The width of the end strips, and the walls that lie along the wind, are unverified. Check Figure 6-4. "
        "The strips are drawn at one corner, and apply at each in turn.",
    )
    a = edge_width(case)
    if case.across_ridge:
        zones, working = _across(case, a), f"case A, θ = {case.structure.pitch:g}°"
    else:
        zones, working = _along(case, a), "case B"
    return [
        case.patch(name, where, region, q, Coefficient((value,), _FIGURE, working))
        for name, where, region, value in zones
    ]
