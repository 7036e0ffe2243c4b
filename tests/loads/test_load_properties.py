"""What must hold for any building under any code. Areas and forces are worked out here from the outlines alone."""

import math

import numpy as np
import shapely
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

import siteassess
from tests.loads.structures import AIJ, box, outline, site

SITES = [
    ("asnzs1170", {"region": "NZ2"}), ("asnzs1170", {"region": "C"}), ("en1991", {}), ("sans10160", {}), ("asce7", {}),
    ("asce7", {"edition": "7-16"}), ("asce7", {"edition": "7-98"}), ("is875", {}), ("cp3", {}), ("aij", {}),
]  # fmt: skip
FACES = ("front", "right", "back", "left")
# Round figures put the limits of zones on one another, and on the edges.
sizes = st.one_of(st.sampled_from([5, 6, 10, 12, 20]), st.floats(4, 40))
pitches = st.one_of(st.sampled_from([0, 5, 10, 27, 45]), st.floats(0, 50))


@st.composite
def buildings(draw):
    code, basis = draw(st.sampled_from(SITES))
    roof = draw(st.sampled_from(["flat", "monoslope", "gable", "hip"]))
    length, width = draw(sizes), draw(sizes)
    if roof == "hip":
        width, length = sorted([length, width])
    shape = {"length": length, "width": width, "eave_height": draw(sizes) / 2, "roof": roof}
    if roof != "flat":
        shape["pitch"] = draw(pitches)
    more = AIJ if code == "aij" else {"opening": draw(st.sampled_from(["none", "front", "left", "roof"]))}
    return site(code, **basis), shape | more


def loads_of(assessment, shape):
    try:
        return box(assessment, **shape)
    except siteassess.InputError as error:
        assert " covers " in str(error)  # beyond a table
        assume(False)


def surfaces(shape):
    L, W, eave, roof = (shape[name] for name in ("length", "width", "eave_height", "roof"))
    rise = math.tan(math.radians(shape.get("pitch", 0))) * (W if roof == "monoslope" else W / 2)
    end = W * (eave if roof == "hip" else eave + rise / 2)
    back = L * (eave + rise if roof == "monoslope" else eave)
    return {"front": L * eave, "right": end, "back": back, "left": end, "roof": L * W}


def assert_tiled(zones, areas):
    for face, area in areas.items():
        pieces = [outline(part) for zone in zones for part in zone.parts if part.face == face]
        assert all(piece.is_valid for piece in pieces)
        assert sum(piece.area for piece in pieces) == approx(area, rel=1e-6)
        left, bottom, right, top = shapely.total_bounds(pieces)
        points = np.random.default_rng(0).uniform((left, bottom), (right, top), (2000, 2))
        covering = sum(shapely.contains_xy(piece, points).astype(int) for piece in pieces)
        assert covering.max() == 1 and (face in ("right", "left") or covering.min() == 1)  # a gable is no rectangle


def force(part, pressure, shape):
    """East, north and up, for a building that faces north."""
    piece = outline(part)
    inward = dict(zip(FACES, [(0, -1), (-1, 0), (0, 1), (1, 0)], strict=True))
    if part.face != "roof":
        return pressure * piece.area * np.array([*inward[part.face], 0])
    x, y = piece.representative_point().coords[0]
    to_eave = {"front": shape["width"] - y, "back": y, "left": x, "right": shape["length"] - x}
    eaves = {"hip": FACES, "gable": ("front", "back")}.get(shape["roof"], ("front",))
    slope = math.tan(math.radians(shape.get("pitch", 0)))
    return pressure * piece.area * np.array([*np.multiply(inward[min(eaves, key=to_eave.get)], slope), -1])


@settings(max_examples=30)
@given(buildings())
def test_zones_tile_each_surface_and_sum_to_the_resultants(building):
    assessment, shape = building
    loads, areas = loads_of(assessment, shape), surfaces(shape)
    for wind in loads.winds:
        assert_tiled(wind.zones, areas)
        downwind = -np.array([math.sin(math.radians(wind.theta_deg)), math.cos(math.radians(wind.theta_deg)), 0])
        cases = [case for case in wind.cases if case.cpi is not None]
        for case, inside in zip(cases, wind.internal * len(cases), strict=False):
            shear, uplift = sum(each.force_n for each in wind.forces), 0
            for zone in wind.zones:
                outside = zone.external_pa[-1 if zone.group in case.second else 0]
                for part in zone.parts:
                    shear += force(part, outside * zone.in_shear, shape) @ downwind  # with no internal pressure
                    uplift += force(part, outside - inside.pressure_pa, shape)[2]
            assert (case.base_shear_n, case.uplift_n) == approx((shear, uplift), rel=1e-6, abs=0.1)
        assert wind.base_shear_n == max(case.base_shear_n for case in wind.cases) > 0
    for theta, surface, area in {(each.theta_deg, each.surface, each.area_m2) for each in loads.cladding}:
        zones = [z for z in loads.cladding if (z.theta_deg, z.surface, z.area_m2) == (theta, surface, area)]
        assert_tiled(zones, {face: areas[face] for face in (["roof"] if surface == "roof" else FACES)})


@settings(max_examples=12)
@given(buildings(), st.floats(-1, 1))
def test_internal_pressure_cancels_in_base_shear_and_not_in_uplift(building, cpi):
    assessment, shape = building
    wind = loads_of(assessment, shape | {"overrides": {"name": "cpi", "value": [cpi, cpi + 1], "reason": "x"}}).winds[0]
    low, high = wind.cases[:2]
    assert high.base_shear_n == approx(low.base_shear_n)
    gain = wind.internal[1].pressure_pa - wind.internal[0].pressure_pa
    assert gain > 500 and high.uplift_n - low.uplift_n == approx(gain * shape["length"] * shape["width"])


def on_a_hill(assessment, direction):
    hill = {
        "kind": "hill",
        "direction": direction,
        "shape": "escarpment",
        "H_m": 60,
        "Lu_m": 150,
        "x_m": 0,
        "reason": "x",
    }
    return siteassess.Assessment(assessment.inputs.with_corrections(siteassess.api.read_corrections(hill)))


def answer(wind):
    return [wind.speed_ms, wind.base_shear_n, wind.uplift_n, *(pa for zone in wind.zones for pa in zone.net_pa)]


@settings(max_examples=12)
@given(buildings(), st.floats(0, 360))
def test_turning_the_building_turns_the_answer(building, bearing):
    assessment, shape = building
    shape = shape | ({"opening": "any"} if "opening" in shape else {})
    if shape["roof"] != "monoslope":  # which alone has a front unlike its back
        hilly = on_a_hill(assessment, "W")
        first, turned = (loads_of(hilly, shape | {"orientation": bearing + by}).winds for by in (0, 180))
        assert len({round(wind.speed_ms, 6) for wind in first}) > 1
        for k in range(4):
            assert answer(turned[k]) == approx(answer(first[k - 2]))
    if not assessment.region.name:  # with no M_d, the ground can be turned with it
        first = loads_of(on_a_hill(assessment, "W"), shape | {"orientation": bearing}).winds
        turned = loads_of(on_a_hill(assessment, "N"), shape | {"orientation": bearing + 90}).winds
        assert [answer(wind) for wind in turned] == [approx(answer(wind)) for wind in first]


@settings(max_examples=10)
@given(st.sampled_from([each for each in SITES if each[0] != "aij"]), st.floats(8, 20), st.floats(8, 20))
def test_a_flat_roof_is_the_same_with_its_length_and_width_exchanged(where, length, width):
    hilly = on_a_hill(site(where[0], **where[1]), "W")
    assume(hilly.edition != "7-98")  # whose cases A and B go by the ridge
    first, turned = box(hilly, length, width, 5).winds, box(hilly, width, length, 5, orientation=90).winds
    assert [answer(turned[k - 1]) for k in range(4)] == [approx(answer(wind)) for wind in first]
