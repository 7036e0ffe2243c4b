"""Typed sites and buildings, and finding things in their loads."""

import math
from functools import cache

import shapely

import siteassess

box = siteassess.building_loads
AIJ = {
    "G": 2.2, "cpe_windward": 0.8, "cpe_leeward": -0.4, "cpe_side": -0.7, "cpe_roof": -1.0, "cpi": [0, -0.2],
    "cpe_upwind": [-0.6, 0.1], "cpe_downwind": -0.5, "peak_wall": [-3, 2.7], "peak_roof": -4,
}  # fmt: skip


@cache
def site(code, height=10, **settings):
    """Open country. Under AS/NZS, 50 m/s with no region, so every direction is alike."""
    terrain = {"asnzs1170": 2, "en1991": "II", "sans10160": "B", "asce7": "C", "is875": 2, "cp3": 1, "aij": "II"}[code]
    speed = {} if "region" in settings else {"basic_speed": 50}
    return siteassess.calculate(height, code=code, **{"terrain": terrain} | speed | settings)


def pitched(assessment, length, width, mean_height, roof, pitch, **more):
    rise = width / (1 if roof == "monoslope" else 2) * math.tan(math.radians(pitch))
    return box(assessment, length, width, mean_height - rise / 2, roof, pitch, **more)


def set_to(**values):
    return [{"name": name, "value": value, "reason": "example"} for name, value in values.items()]


def zone(wind, name):
    [found] = [each for each in wind.zones if each.name == name]
    return found


def outline(part):
    return shapely.Polygon(part.rings[0], part.rings[1:])


def zone_at(wind, face, s, t=1.0):
    """In plan, s is from the left wall and t from the back. On a wall, s is from its left as seen from outside."""
    return next(
        each
        for each in wind.zones
        for part in each.parts
        if part.face == face and outline(part).intersects(shapely.Point(s, t))
    )


def cladding(loads, name, area=None, theta=None):
    """With no area, for the least."""
    return next(
        each
        for each in loads.cladding
        if each.name == name and each.theta_deg == theta and (area is None or math.isclose(each.area_m2, area))
    )


def said(loads, level=None):
    return {warning["code"] for warning in loads.warnings if level in (None, warning["level"])}
