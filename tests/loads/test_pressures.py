"""Each code's rules, against hand calculations."""

import math

import pytest
from pytest import approx

import siteassess
from siteassess import InputError, wall_loads
from tests.loads.structures import AIJ, box, cladding, pitched, said, set_to, site, zone, zone_at

FOOT, PSF = 0.3048, 47.880259
Q = 0.6 * 50**2  # AS/NZS at 10 m in category 2
TAN20 = math.tan(math.radians(20))


def asnzs(*shape, **more):
    return box(site("asnzs1170"), *shape, **more)


def values(wind, surface="roof"):
    return {each.name: approx(each.cpe) for each in wind.zones if each.surface == surface}


def test_asnzs_box_by_hand():
    wind = asnzs(30, 20, 10).to_dict()["winds"][0]
    assert {(z["surface"], z["name"]): z["cpe"] for z in wind["zones"]} == {
        ("windward", "W"): [0.7], ("leeward", "L"): [-0.5], ("side", "S1"): [-0.65], ("side", "S2"): [-0.5],
        ("roof", "R1"): [-0.9, -0.4], ("roof", "R2"): [-0.9, -0.4], ("roof", "R3"): [-0.5, 0],
    }  # fmt: skip
    assert wind["cpi"] == [-0.3, 0.2] and wind["zones"][0]["net_pa"] == approx([0.5 * Q, 1.0 * Q])
    assert wind["base_shear_n"] == approx(1.2 * Q * 300)
    assert wind["uplift_n"] == approx(Q * (0.9 * 300 + 0.5 * 300 + 0.2 * 600))


def test_asnzs_steep_roofs():
    gable = pitched(site("asnzs1170"), 60, 10, 10, "gable", 30).winds[0]
    assert values(gable) == {"U": (-0.3, 0.2), "D": (-0.06 * (7 + 6),)}  # by b/d, whatever h/d
    assert zone(gable, "L").cpe == approx((-0.75 + 0.25 * (1 / 6 - 0.1) / 0.2,))
    assert values(asnzs(20, 10, 4, "hip", 60).winds[1])["U"] == (0, 0.8 * math.sin(math.pi / 3))
    # h/d = 0.375 and 17.5 degrees lies among 0, 0.2, -0.3 and 0; the suction does not lessen the pressure.
    assert zone(pitched(site("asnzs1170"), 30, 16, 6, "gable", 17.5).winds[0], "U").cpe == approx((-0.475, 0.05))


def test_asnzs_steep_monoslope_takes_the_worse_reading_and_says_so():
    both, sloped = (pitched(site("asnzs1170"), 30, 20, 5, "monoslope", 20, monoslope=way) for way in ("both", "sloped"))
    assert (values(sloped.winds[0]), values(sloped.winds[2])) == ({"U": (-0.3, 0.2)}, {"D": (-0.6,)})
    assert (zone(both.winds[0], "R1").cpe, zone(both.winds[2], "R5").cpe) == ((-0.9, 0.2), (-0.6, 0.2))
    assert "reading-in-doubt" in said(both, "check") - said(sloped)


@pytest.mark.parametrize(
    "permeable, onto_front, onto_back",
    [
        ("all", (-0.3, 0), (-0.3, 0)),
        ("none", (-0.2, 0), (-0.2, 0)),
        ("front", (0.7,), (-0.3,)),
        (["front", "left"], (-0.1, 0.2), (-0.3,)),
    ],
)
def test_asnzs_permeable_walls(permeable, onto_front, onto_back):
    winds = asnzs(30, 20, 10, permeable=permeable).winds
    assert (winds[0].cpi, winds[2].cpi) == (onto_front, onto_back)


def test_asnzs_dominant_opening_takes_its_own_ka_kl_and_kv_and_may_be_shut():
    front, right, *_ = asnzs(30, 20, 10, opening="front", opening_area=4).winds  # a = 4 m, so A is a²/4
    K_v = 1.01 + 0.15 * math.log10(100 * 8 / 6000)
    assert front.cpi == approx((-0.3, 0.2, 1.5 * 0.7)) and front.internal[-1].pressure_pa == approx(Q * 1.05 * K_v)
    assert right.cpi[0] == approx(2 * -0.65)  # at the corner
    assert asnzs(30, 20, 10, opening="front", opening_area=4, opening_offset=12).winds[1].cpi[0] == approx(-0.5)


def test_asnzs_cyclonic_rule():
    def cpi(region="C", limit_state="ultimate", **more):
        found = box(site("asnzs1170", region=region, limit_state=limit_state), 30, 20, 10, **more).winds[0].cpi
        return round(found[0], 9), round(found[-1], 9)

    assert cpi() == cpi("D") == cpi(permeable="all") == (-0.65, 0.7)
    assert cpi(opening="back") == (-0.65, 0.7)  # describing a door does not rule out a breach
    assert cpi(opening="any", opening_ratio=1) == (-0.65, 0.49)
    assert cpi("B2") == cpi(debris_resistant=True) == cpi(limit_state="serviceability") == (-0.3, 0.2)
    assert "cyclonic-openings" in said(asnzs(30, 20, 10), "check")  # with no region


def test_asnzs_cladding_in_a_cyclonic_region_has_no_direction_factor():
    loads = box(site("asnzs1170", region="C"), 30, 20, 10)
    assert zone(loads.winds[0], "W").working["q"].value == approx(0.6 * (66 * 1.05 * 0.9) ** 2)
    assert cladding(loads, "RC1", theta=0).net_pa[0] == approx(0.6 * (66 * 1.05) ** 2 * (3 * -0.9 - 0.7))


def test_asnzs_area_and_combination_factors_together_stop_at_0_8():
    wind = asnzs(30, 20, 10, tributary_area=100, surfaces=3, opening="front", C_dyn=1.1).winds[0]
    assert [zone(wind, name).external_pa[0] for name in ("W", "R1")] == approx([Q * 0.8 * 1.1 * c for c in (0.7, -0.9)])
    assert [each.pressure_pa / Q / 1.1 for each in wind.internal] == approx([-0.3, 0.2, 0.8 * 0.7])


def test_asnzs_local_pressures():
    low = asnzs(30, 20, 10)  # a = 4 m
    lowest = {name: cladding(low, name, theta=0).net_pa[0] / Q + 0.2 for name in ("RC1", "RA2", "RA1", "SA2", "SA1")}
    assert lowest == approx({"RC1": -2.7, "RA2": -1.8, "RA1": -1.35, "SA2": -1.3, "SA1": -0.975})
    assert sum(part.area_m2 for part in cladding(low, "RC1", theta=0).parts) == approx(32)
    assert {each.name for each in low.cladding if each.area_m2 == 16} == {"W", "L", "S", "SA1", "R", "RA1"}
    # Against an internal pressure of the same sign, K_l = 1 is the worse.
    assert cladding(low, "RC1", theta=0).net_pa[1] == approx(Q * (-0.4 + 0.3))
    assert cladding(low, "WA1", theta=0).net_pa == approx((Q * 0.5, Q * 1.35))
    tall = asnzs(8, 8, 10)
    assert [cladding(tall, name, theta=0).net_pa[0] / Q + 0.2 for name in ("RC1", "SA5")] == approx([-3.0, -1.95])
    assert cladding(asnzs(30, 20, 10, parapet=1), "RC1", theta=0).working["K_l"].value == approx(2.4)
    assert cladding(asnzs(100, 60, 5), "RA1", theta=0).area_m2 == approx(10**2 / 4)  # a = 2h
    ridge = cladding(pitched(site("asnzs1170"), 30, 20, 10, "gable", 20), "RC2", theta=0)
    assert ridge.net_pa[0] == approx(Q * (3 * -0.6 - 0.2))
    assert {y for part in ridge.parts for _, y in part.rings[0]} == {6, 10}


def test_asnzs_loaded_areas_that_hide_a_local_patch_are_a_check():
    hidden, shown = (asnzs(30, 20, 10, cladding_areas=areas) for areas in (20, [1, 20]))
    assert "RC1" not in {each.name for each in hidden.cladding}
    assert "local-patches" in said(hidden, "check") - said(shown, "check")


def test_asnzs_friction_permeable_cladding_and_an_elevated_floor():
    winds = asnzs(60, 20, 10, finish="corrugated").winds
    assert not winds[0].forces and winds[1].forces[0].force_n == approx(Q * 0.02 * 40 * 20)
    porous = asnzs(60, 20, 10, permeable_cladding=True).winds[3]
    assert [zone_at(porous, "roof", x).external_pa for x in (2, 45)] == [
        approx((-0.81 * Q, -0.36 * Q)),
        approx((-0.14 * Q, 0.2 * Q)),
    ]
    raised = asnzs(30, 20, 10, clearance=2).winds[0]
    assert values(raised, "underside") == {"Floor": (-0.36, 0.48)} and raised.base_shear_n == approx(1.3 * Q * 30 * 8)


def test_asnzs_tower():
    loads = asnzs(30, 30, 75)
    M = {5: 0.91, 10: 1.0, 15: 1.05, 20: 1.08, 30: 1.12, 40: 1.16, 50: 1.18, 75: 1.22}  # Table 4.1
    bands = zip([0, *M], M, strict=False)
    shear = Q * 30 * (sum(0.8 * M[top] ** 2 * (top - bottom) for bottom, top in bands) + 0.5 * 1.22**2 * 75)
    assert (loads.winds[0].base_shear_n, loads.combinations[0].torsion_nm) == approx((shear, 6 * shear))
    assert "dynamic-response" in said(loads, "check") - said(asnzs(30, 30, 75, C_dyn=1.05))


def test_asnzs_least_speed_and_free_walls():
    calm = site("asnzs1170", basic_speed=20)
    assert {
        round(wind.speed_ms, 9) for loads in (box(calm, 10, 10, 3), wall_loads(calm, 10, 2)) for wind in loads.winds
    } == {30}
    q = 0.6 * (50 * 0.91) ** 2
    normal, oblique, parallel, *_ = wall_loads(site("asnzs1170"), 20, 2, solidity=0.5, return_length=3).winds
    assert normal.base_shear_n == approx(q * 1.2 * 0.75 * 40)
    assert [(z.cpe[0], z.area_m2) for z in oblique.zones] == [(1.8, 8), (1.2, 8), (0.6, 24)]
    assert parallel.zones[0].cpe == (-1, 1) and parallel.cases[0].cross_shear_n == approx(q * 0.04 * 80)
    sign = wall_loads(site("asnzs1170"), 4, 2, clearance=3).winds[1]
    assert sign.eccentricity.value == approx(0.8) and sign.cases[0].moment_nm == approx(4 * sign.base_shear_n)


def test_an_oblique_wind_on_a_wall_takes_its_own_sector():
    lee = {"kind": "factor", "factor": "M_t", "value": 1.4, "direction": "E", "reason": "x"}
    winds = wall_loads(siteassess.calculate(10, basic_speed=40, terrain=2, overrides=lee), 60, 10).winds
    assert [wind.speed_ms for wind in winds[:3]] == approx([40, 48, 56])


def en(*shape, **more):
    return box(site("en1991"), *shape, **more)


def test_en_gable_by_hand():
    loads = en(30, 12, 5, "gable", 20)
    wind, e = loads.winds[0], 2 * (5 + 6 * TAN20)
    q = site("en1991", 5 + 6 * TAN20).governing.pressure_pa
    assert values(wind) == {
        "F": (-23 / 30, 11 / 30), "G": (-0.7, 11 / 30), "H": (-4 / 15, 4 / 15), "J": (-5 / 6, 0), "I": (-0.4, 0),
    }  # fmt: skip
    plan = {"F": e**2 / 20, "G": e / 10 * (30 - e / 2), "H": 180 - 3 * e, "J": 3 * e, "I": 180 - 3 * e}
    assert {name: zone(wind, name).plan_area_m2 for name in plan} == approx(plan)
    ratio = (e / 2 / 12 - 0.25) / 0.75
    walls = 0.85 * (0.7 + 0.1 * ratio + 0.3 + 0.2 * ratio) * 150
    roof = TAN20 * (11 / 30 * 3 * e + 4 / 15 * plan["H"] + 5 / 6 * plan["J"] + 0.4 * plan["I"])
    assert len(wind.cases) == 4 * 2 and wind.base_shear_n == approx(q * (walls + roof))
    assert cladding(loads, "F", 1, 90).net_pa[0] == approx(q * (-2 + 0.5 / 3 - 0.2))


def test_en_monopitch_and_trough():
    low, along, high, _ = en(30, 10, 4, "monoslope", 45).winds
    assert (zone(low, "F").cpe, zone(high, "F").cpe) == ((0, 0.7), (-0.6,))
    assert [zone_at(along, "roof", 29.9, y).name for y in (0.1, 5, 9.9)] == ["Fup", "G", "Flow"]
    assert zone(en(30, 10, 6, "gable", -15).winds[0], "F").cpe == (-2.5,)
    assert zone(en(30, 10, 6, "gable", 4).winds[0], "I").cpe == (-0.2, 0.2)


def test_en_hip_zones_lie_where_they_should():
    long, short, *_ = en(30, 12, 5, "hip", 15).winds  # e/10 is 1.32 m, and then 1.2 m
    points = {
        (2, 11.5): "F",
        (15, 11.5): "G",
        (15, 8): "H",
        (15, 5.5): "K",
        (3.5, 3): "J",
        (15, 2): "I",
        (2.5, 9): "L",
        (1, 5): "M",
    }
    assert {point: zone_at(long, "roof", *point).name for point in points} == points
    assert [zone_at(short, "roof", x, 1).name for x in (28.5, 25, 15)] == ["L", "M", "N"]


def test_en_eaves_and_parapets():
    assert zone(en(30, 20, 10, eave_radius=1).winds[0], "F").cpe == (-0.7,)
    assert zone(en(30, 20, 10, mansard_angle=75).winds[0], "F").cpe == approx((-1.55,))
    loads = en(30, 20, 10, parapet=0.5)
    assert loads.reference_height.value == 10.5 and zone(loads.winds[0], "F").cpe == (-1.4,)
    mean = (0.3 * 2.1 + 1.7 * 1.8 + 2 * 1.4 + 56 * 1.2) / 60
    assert loads.winds[0].forces[0].force_n == approx(site("en1991", 10.5).governing.pressure_pa * mean * 15)


@pytest.mark.parametrize("height, z_e", [(15, [15]), (30, [20, 30]), (50, [20, 25, 30, 50])])
def test_en_windward_wall_by_height(height, z_e):
    strips = [each for each in en(20, 20, height).winds[0].zones if each.surface == "windward"]
    assert [each.working["q"].value for each in strips] == approx(
        [site("en1991", z).governing.pressure_pa for z in z_e]
    )


def test_en_internal_pressure_and_the_structural_factor():
    assert en(20, 20, 5, permeable="all").winds[0].cpi == approx((0.726 - 1.14 * 0.75,))
    assert en(20, 20, 5, permeable="front").winds[0].cpi == approx((0.9 * 0.7,))
    assert en(20, 20, 5, opening="front").winds[1].cpi == approx((0.9 * -1.2, -0.3, 0.2))
    assert "setting-ignored" in said(en(20, 20, 5, opening="front", opening_ratio=1.5), "check")
    plain, dynamic = en(20, 20, 20), en(20, 20, 20, c_sc_d=1.1)
    assert "dynamic-response" in said(plain, "check") - said(dynamic) - said(en(20, 20, 14), "check")
    assert dynamic.winds[0].base_shear_n == approx(1.1 * plain.winds[0].base_shear_n)
    assert (dynamic.cladding, dynamic.winds[0].internal) == (plain.cladding, plain.winds[0].internal)


def test_en_signs_and_walls():
    sign = wall_loads(site("en1991"), 4, 2, clearance=5).winds[0]
    assert (sign.base_shear_n, sign.eccentricity.value) == approx(
        (site("en1991", 6).governing.pressure_pa * 1.8 * 8, 1)
    )
    assert wall_loads(site("en1991"), 30, 2, solidity=0.9, return_length=1).winds[0].zones[0].cpe == approx(
        ((2.75 + 1.2) / 2,)
    )


def test_borrowed_and_recommended_tables_are_named():
    sans = box(site("sans10160"), 20, 12, 5)
    assert sans.winds[0].cpi == (-0.3, 0, 0.2)
    for loads, words in ((sans, "EN 1991-1-4"), (box(site("cp3"), 20, 12, 5), "borrowed from IS 875-3")):
        assert any(words in each["message"] for each in loads.warnings if each["code"] == "borrowed-tables")
    german = siteassess.calculate(10, region="2", options={"annex": "de"})
    assert "annex-coefficients" in said(box(german, 20, 12, 5), "check") - said(en(20, 12, 5), "check")


def test_asce_applies_kd_once_in_every_edition():
    fixed = {"kind": "factor", "factor": "K_z", "value": 1, "reason": "x"}
    for edition in ("7-22", "7-16", "7-98"):
        where = siteassess.calculate(4, code="asce7", edition=edition, basic_speed=50, overrides=fixed)
        loads, q = box(where, 30, 20, 4, method="directional"), 0.61334 * 0.85 * 50**2
        assert zone(loads.winds[0], "W").net_pa[1] == approx(q * (0.85 * 0.8 + 0.18))
        assert cladding(loads, "5").net_pa[0] == approx(q * (0.9 * -1.4 - 0.18))


def test_asce_minimum_loads_and_walls_alone():
    calm = box(site("asce7", basic_speed=25), 30, 12, 4, "gable", 20)
    assert calm.winds[0].base_shear_n == approx(PSF * 30 * (16 * 4 + 8 * 6 * TAN20))
    assert calm.winds[1].base_shear_n == approx(PSF * 16 * 12 * (4 + 3 * TAN20))
    assert cladding(calm, "4").net_pa == approx((-16 * PSF, 16 * PSF))
    wind = box(site("asce7"), 30, 12, 4, "monoslope", 9).winds[0]  # whose roof only ever pulls upwind
    walls = sum(z.external_pa[0] * z.drag_area_m2 for z in wind.zones if z.surface != "roof")
    assert wind.base_shear_n == approx(walls)


def test_asce_enclosure_parapets_and_cladding_zones():
    assert box(site("asce7"), 30, 20, 5, opening="back").winds[0].cpi == (-0.55, 0.55)
    assert box(site("asce7"), 30, 20, 5, opening="back", opening_ratio=1).winds[0].cpi == (-0.18, 0.18)
    areas = {each.name: sum(part.area_m2 for part in each.parts) for each in box(site("asce7"), 30, 20, 5).cladding}
    assert areas == approx(
        {"3": 4 * 5, "2": 600 - 24 * 14 - 20, "1": 24 * 14 - 18 * 8, "1'": 18 * 8, "5": 80, "4": 420}
    )
    walled = box(site("asce7"), 30, 20, 5, parapet=1)
    assert "3" not in {each.name for each in walled.cladding} and cladding(walled, "2").cpe == approx((-2.3, 0.9))
    q = 0.85 * site("asce7", 6).governing.pressure_pa
    assert [each.force_n for each in walled.winds[0].forces] == approx([q * 1.5 * 30, q * 30])
    assert cladding(box(site("asce7"), 30, 20, 5, "hip", 36), "3").cpe[0] == approx(-2.2)


@pytest.mark.parametrize(
    "edition, shape, left",
    [("7-22", (25,), set()), ("7-16", (5, "hip", 20), {"wall"}), ("7-22", (5, "gable", 50), {"wall"})],
)
def test_asce_cladding_that_no_figure_covers_is_left_out_and_said(edition, shape, left):
    loads = box(site("asce7", edition=edition), 30, 20, *shape)
    assert {each.surface for each in loads.cladding} == left and "no-cladding" in said(loads, "check")


def test_asce_98_envelope():
    wind = box(site("asce7", edition="7-98"), 30, 12, 5, "gable", 20).winds[0]
    assert values(wind) == {"2E": (-1.07,), "2": (-0.69,), "3E": (-0.69,), "3": (-0.48,)}
    assert zone(wind, "1E").area_m2 == approx(2.4 * 5) and zone(wind, "4").cpe == (-0.43,)


def test_is_tables_and_factors():
    winds = box(site("is875"), 30, 12, 6, "gable", 25).winds  # h/w = 0.5 is in the lowest band
    assert (values(winds[0]), values(winds[1])) == ({"EF": (-0.2,), "GH": (-0.4,)}, {"EG": (-0.7,), "FH": (-0.6,)})
    low, _, high, _ = box(site("is875"), 30, 12, 4, "monoslope", 20).winds
    assert (values(low), values(high)) == (
        {"High": (-0.2, -0.5), "Low": (-1,)},
        {"High": (-0.8, -1), "Low": (-0.5, -0.6)},
    )
    least = box(site("is875"), 30, 12, 6, cyclone_region=False, tributary_area=200, combined=True)
    assert zone(least.winds[0], "W").net_pa[1] == approx(0.7 * Q * 0.9)
    assert cladding(least, "Edge", theta=0).net_pa[0] == approx(Q * -2.2)  # with none of those factors
    assert box(site("is875"), 30, 12, 6, opening="left", opening_area=15).winds[0].cpi == (-0.7, 0.7)


def test_is_roof_above_the_eaves_takes_its_own_speed():
    wind = box(site("is875"), 30, 20, 10, "gable", math.degrees(math.atan(0.5))).winds[0]
    assert [zone(wind, name).working["q"].value for name in ("W", "EF")] == approx([Q, Q * 1.05**2])


def test_cp3_cladding_takes_class_a():
    loads = box(
        siteassess.calculate(10, code="cp3", basic_speed=50, terrain=1, options={"size_class": "C"}), 20, 12, 10
    )
    assert cladding(loads, "W", theta=0).working["q"].value == approx(0.613 * 50**2)
    assert loads.winds[0].speed_ms == approx(45) and "size-class" in said(loads, "check")


def test_aij_takes_the_users_coefficients_and_refuses_without_them():
    with pytest.raises(InputError, match="give them: G, cpe_windward, cpe_leeward, cpe_side, cpe_roof, cpi"):
        box(site("aij"), 20, 12, 10)
    with pytest.raises(InputError, match="give them: G\\."):
        box(site("aij"), 20, 12, 10, **AIJ | {"G": None})
    loads, q = box(site("aij"), 20, 12, 10, **AIJ), site("aij").governing.pressure_pa
    assert loads.winds[0].base_shear_n == approx(q * 2.2 * 1.2 * 200)
    assert cladding(loads, "Walls", theta=0).net_pa == approx((-3 * q, 2.7 * q))


def test_overrides_reach_what_follows_from_them_and_show_both_values():
    given = [{"name": "cpe", "zone": "W", "theta": 0, "value": 0.9, "reason": "Wind tunnel"}, *set_to(K_a=0.5)]
    loads = asnzs(30, 20, 10, opening="front", overrides=given)
    step = zone(loads.winds[0], "W").working["cpe"]
    assert (step.value, step.origin) == (0.9, "user") and step.working.endswith("derived: 0.7")
    assert (loads.winds[0].cpi[-1], zone(loads.winds[2], "W").cpe) == (0.9, (0.7,))
    assert cladding(loads, "WA1", theta=0).net_pa[1] == approx(Q * (1.5 * 0.9 + 0.3))  # and K_a does not reach cladding
    local = en(30, 20, 10, overrides={"name": "cpe", "zone": "F", "cladding": True, "value": -3, "reason": "x"})
    assert (cladding(local, "F", theta=0).cpe, zone(local.winds[0], "F").cpe) == ((-3,), (-1.8,))
    assert "setting-ignored" not in said(loads) | said(local)


@pytest.mark.parametrize("given", [{"name": "Kz"}, {"name": "cpe", "zone": "S4"}, {"name": "cpe", "theta": 45}])
def test_an_override_that_matches_nothing_is_named(given):
    assert "setting-ignored" in said(asnzs(20, 20, 10, overrides=given | {"value": 1, "reason": "x"}), "check")


@pytest.mark.parametrize(
    "code, shape, more, words",
    [
        ("en1991", (20, 12, 5, "gable", 80), {}, "pitch up to 75°, not 80°"),
        ("en1991", (20, 12, 15, "gable", -50), {}, "trough up to 45°"),
        ("en1991", (10, 10, 60), {}, "h/d up to 5, not 6"),
        ("en1991", (20, 12, 5), {"clearance": 2}, "only buildings on the ground"),
        ("en1991", (20, 12, 5), {"C_dyn": 1}, "C_dyn is not a known setting"),
        ("sans10160", (40, 40, 110), {}, "up to 100 m"),
        ("is875", (50, 12, 5), {}, "l/w under 4, not 4.17"),
        ("is875", (10, 10, 60), {}, "h/w under 6"),
        ("is875", (20, 12, 5, "gable", 65), {}, "pitch up to 60°"),
        ("cp3", (20, 12, 5, "monoslope", 35), {}, "pitch up to 30°"),
        ("asnzs1170", (20, 12, 5, "gable", -5), {}, "0° or more"),
        ("asnzs1170", (10, 12, 5, "hip", 20), {}, "cannot be less than the width"),
        ("asnzs1170", (20, 12, 5, "gable"), {}, "needs its pitch"),
        ("asnzs1170", (20, 12, 5, "flat", 5), {}, "flat roof has no pitch"),
        ("asnzs1170", (20, 12, 5, "dome"), {}, "roof should be"),
        ("asnzs1170", (20, None, 5), {}, "width is required"),
        ("asnzs1170", (20, -1, 5), {}, "width should be"),
        ("asnzs1170", (20, 12, float("nan")), {}, "eave_height should be a finite"),
        ("asnzs1170", (None, None, 5), {}, "Typed inputs have no footprint"),
        ("asnzs1170", (20, 12, 5), {"opening_area": 4}, "where the opening is"),
        ("asnzs1170", (20, 12, 5), {"opening": "left", "opening_area": 70}, "only 60.0 m²"),
        ("asnzs1170", (20, 12, 5), {"overrides": {"name": "cpe", "value": 1}}, "reason is required"),
    ],
)
def test_what_is_out_of_range_is_refused_by_name(code, shape, more, words):
    with pytest.raises(InputError, match=words):
        box(site(code), *shape, **more)


@pytest.mark.parametrize(
    "code, more, words",
    [
        ("asnzs1170", {"height": 5}, "at least 0.5 times"),
        ("en1991", {"solidity": 0.5}, "from 0.8"),
        ("asce7", {}, "no tables"),
    ],
)
def test_walls_that_no_table_covers(code, more, words):
    with pytest.raises(InputError, match=words):
        wall_loads(site(code), **{"length": 2, "height": 2} | more)
