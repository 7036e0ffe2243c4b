"""How to compute each row of ../shared/reference/pressure-examples.json, by the public calls wherever they reach."""

import json
import math

import numpy as np

import siteassess
from siteassess.codes.asce7.pressures import directional
from siteassess.codes.asnzs1170.pressures import clauses
from siteassess.codes.shared.en_pressures import internal
from siteassess.parsing.units import FOOT, PRESSURES, SPEEDS
from tests.landscape import SHARED
from tests.loads.structures import box, cladding, pitched, set_to, site, zone, zone_at

PATH = SHARED / "reference" / "pressure-examples.json"
ROWS = json.loads(PATH.read_text()) if PATH.exists() else []
PSF, POUND = PRESSURES["psf"], 4.4482216


def each(inputs, *names):
    return zip(*(inputs[name] for name in names), strict=True)


def asnzs_portal(i):
    given = set_to(q=1000 * i["q_kPa"], K_a=i["Ka_times_Kce"], K_ci=i["Kci"], cpi=i["Cpi"])
    wind = pitched(site("asnzs1170"), i["d_m"], i["b_m"], i["h_m"], i["roof"], i["pitch_deg"], overrides=given).winds[1]

    def along(surface, steps):
        return [zone_at(wind, surface, i["d_m"] - x * i["h_m"]).net_pa[0] / 1000 for x in steps]

    return {
        "windward_kPa": zone(wind, "W").net_pa[0] / 1000,
        "roof_kPa": along("roof", i["roof_x_over_h"]),
        "side_kPa": along("back", i["side_x_over_h"]),
    }


def asnzs_leeward(i):
    found = []
    for pitch, ratio in each(i, "pitch_deg", "d_over_b"):
        loads = box(site("asnzs1170"), 10 * max(ratio, 1 / ratio), 10, 4, i["roof"], pitch)
        found.append(zone(loads.winds[int(ratio > 1)], "L").cpe[0])
    return {"Cpe": found}


def asnzs_flat(i):
    winds = [(box(site("asnzs1170"), d, 20, i["h_m"]).winds[3], x) for d, x in each(i, "d_m", "x_m")]
    return {"Cpe": [zone_at(wind, "roof", x - 1e-6).cpe for wind, x in winds]}


def asnzs_opening(i):
    found = []
    for ratio in i["ratio"]:
        cpi = clauses.with_opening(True, ratio, i["Ka"] * i["Kl"] * i["Cpe"])
        K_v = clauses.volume_factor(i["opening_m2"], i["volume_m3"]) if ratio >= 6 else 1
        found.append([cpi[0] * K_v, cpi[-1] * K_v])
    return {"Cpi_Kv": found}


def asnzs_cyclonic(i):
    opening = {"opening": "front", "opening_ratio": i["ratio"], "opening_area": 25}  # which gives K_a = 0.95, K_l = 1
    given = [{"name": "cpe", "zone": "windward", "value": i["Cpe"], "reason": "example"}]
    wind = box(site("asnzs1170", region=i["region"]), 30, 20, 5, overrides=given, **opening).winds[0]
    return {"Cpi": next(case.cpi for case in wind.internal if case.name.startswith("Opening"))}


def asnzs_ka(i):
    winds = [box(site("asnzs1170"), 30, 20, i["h_m"], tributary_area=area).winds[0] for area in i["area_m2"]]
    names = {"roof": "R1", "windward": "W", "leeward": "L"}
    return {key: [zone(wind, name).working["K_a"].value for wind in winds] for key, name in names.items()}


def asnzs_hoarding(i):
    walls = [
        siteassess.wall_loads(site("asnzs1170"), b, c, clearance=h - c) for b, c, h in each(i, "b_m", "c_m", "h_m")
    ]
    return {"Cpn": [wall.winds[0].zones[0].cpe[0] for wall in walls]}


def en_site(speed, **more):
    return site("en1991", basic_speed=speed, terrain="III", **more)


def with_top(assessment, length, width, top, pitch, **more):
    eave = top - width / 2 * math.tan(math.radians(pitch))
    return box(assessment, length, width, eave, "gable", pitch, **more)


def en_along_ridge(i):
    areas = i["roof_loaded_area_m2"]
    loads = with_top(
        en_site(i["vb_m_s"]), i["d_m"], i["b_m"], i["h_m"], i["pitch_deg"], cladding_areas=list(areas.values())
    )
    wind = loads.winds[1]
    q, sides = zone(wind, "A").working["q"].value, [zone(wind, name) for name in "ABC"]
    on_roof = {name: cladding(loads, name, area, 90) for name, area in areas.items()}
    eave = loads.structure.eave_height

    def net(end):
        walls = {each.name: each.net_pa[end] - (1 - each.in_shear) * each.external_pa[0] for each in wind.zones[:5]}
        return {name: pa / 1000 for name, pa in (walls | {n: each.net_pa[end] for n, each in on_roof.items()}).items()}

    return {
        "qp_kPa": q / 1000,
        "e_m": (sides[0].area_m2 + sides[1].area_m2) / 2 / eave,
        "side_wall_area_m2": {each.name: each.area_m2 / 2 / eave * i["h_m"] for each in sides},  # it takes walls to h
        "roof_cpe": {name: each.cpe[0] for name, each in on_roof.items()},
        "net_kPa_cpi_plus": net(0),
        "net_kPa_cpi_minus": net(1),
    }


def en_hip(i):
    areas = i["loaded_area_m2"]
    loads = box(site("en1991"), 30, 12, 5, "hip", i["pitch_row_deg"], cladding_areas=list(areas.values()))
    values = {name: cladding(loads, name, area, 0).cpe for name, area in areas.items()}
    return {"cpe_suction": {n: cpe[0] for n, cpe in values.items()}, "cpe_pressure": {n: values[n][1] for n in "FG"}}


def en_envelope(i):
    shape = site("en1991"), i["length_m"], i["span_m"], i["h_m"], i["pitch_deg"]
    loads, opened = with_top(*shape), with_top(*shape, opening="front", opening_ratio=3)
    D, E = (zone(loads.winds[0], name) for name in "DE")
    q = D.working["q"].value
    worst = {key: each.value / q for key, each in loads.envelope.items()}
    return {
        "roof_min": worst["roof_lowest_pa"],
        "roof_max": worst["roof_highest_pa"],
        "wall_max": worst["wall_highest_pa"],
        "wall_min": worst["wall_lowest_pa"],
        "D_minus_E_across_ridge": (D.cpe[0] - E.cpe[0]) * D.in_shear,
        "wall_min_dominant_long_face_ratio_3": opened.envelope["wall_lowest_pa"].value / q,
    }


def en_friction(i):
    shape = i["d_m"], i["b_m"], i["wall_height_m"], "gable", i["pitch_deg"]
    [force] = box(site("en1991"), *shape, reference_height=i["h_m"], finish="corrugated").winds[1].forces
    return {"F_over_qp_m2": force.force_n / force.working["q"].value}


def en_tower(i):
    storey = i["h_m"] / i["storeys"]
    wind = box(en_site(i["vb_m_s"]), i["b_m"], i["d_m"], i["h_m"], c_sc_d=i["cscd"], storey_height=storey).winds[0]
    E, case = zone(wind, "E"), wind.cases[0]
    return {
        "cpe_E": E.cpe[0],
        "correlation": E.in_shear,
        "base_shear_kN": case.base_shear_n / 1000,
        "moment_kNm": case.moment_nm / 1000,
    }


def en_wall(i):
    where = en_site(i["vb0_m_s"], return_period=i["return_period_y"])
    zones = siteassess.wall_loads(where, i["length_m"], i["height_m"], reference_height=i["ze_m"]).winds[0].zones
    return {"cp_net": {z.name: z.cpe[0] for z in zones}, "w_Pa": {z.name: z.net_pa[0] for z in zones}}


def sans_walls(i):
    winds = [box(site("sans10160"), 80, 10, 10 * ratio).winds[0] for ratio in i["h_over_d"]]
    return {
        "E": [zone(wind, "E").cpe[0] for wind in winds],
        "D_at_0p25_1_5": [zone(winds[k], "D").cpe[0] for k in (0, 1, 3)],
        "correlation_at_3": zone(winds[2], "D").in_shear,
    }


def sans_duopitch(i):
    winds = [box(site("sans10160"), 30, 12, 5, "gable", pitch).winds[0] for pitch in i["pitch_deg"]]
    H, I = ([zone(wind, name).cpe for wind in winds] for name in "HI")  # noqa: E741
    return {"H_suction": [c[0] for c in H], "H_pressure": [c[-1] for c in H], "I_suction": [c[0] for c in I]}


def sans_opening(i):
    heights = {0.7: 5, 0.8: 20}  # which give those c_pe on a building 20 m deep
    found = [
        box(site("sans10160"), 30, 20, heights[cpe], opening="front", opening_ratio=r)
        for cpe, r in each(i, "cpe", "ratio")
    ]
    return {"cpi": [loads.winds[0].cpi[-1] for loads in found]}


def asce_site(edition, mph, K_z=None, exposure="C"):
    given = [{"kind": "factor", "factor": "K_z", "value": K_z, "reason": "example"}] if K_z else []
    return siteassess.calculate(
        5, code="asce7", edition=edition, basic_speed=mph * SPEEDS["mph"], terrain=exposure, overrides=given
    )


def asce_plant(i):
    given = [*set_to(q=i["qh_Pa"]), {"name": "q", "zone": "windward", "value": i["q_eave_Pa"], "reason": "example"}]
    shape = i["B_m"], i["L_m"], i["eave_m"], "gable", i["pitch_deg"]
    across, along, *_ = box(asce_site("7-16", 116), *shape, reference_height=i["h_m"], overrides=given).winds
    names = {
        "windward_wall_Pa": "W1",
        "leeward_wall_Pa": "L",
        "side_wall_Pa": "S",
        "windward_roof_Pa": "U",
        "leeward_roof_Pa": "D",
    }
    return {key: zone(across, name).external_pa[-1] for key, name in names.items()} | {
        "windward_roof_Cp_second": zone(across, "U").cpe[1],
        "along_ridge_Pa": [
            zone_at(along, "roof", i["B_m"] - x * i["h_m"]).external_pa[0] for x in i["along_ridge_x_over_h"]
        ],
    }


def asce_table(i):
    h, found = i["h_ft"] * FOOT, {}
    for case, end in (("case1", 0), ("case2", 1)):
        depth = h / i[case]["h_over_L"]
        for pitch in i["pitch_deg"]:
            loads = box(
                asce_site("7-16", i["V_mph"]), 200, depth, 4, "gable", pitch, reference_height=h, tributary_area=100
            )
            for side, name in (("windward", "U"), ("leeward", "D")):
                found.setdefault(f"{case}_{side}_psf", []).append(zone(loads.winds[0], name).net_pa[end] / PSF)
    return found


def asce_shed(i, eave_ft):
    """With the example's rounded K_z."""
    q = {height: 0.00256 * K_z * i["V_mph"] ** 2 * PSF for height, K_z in i["Kz"].items()}
    bands = [
        {"name": "q", "zone": name, "value": q[top], "reason": "example"}
        for name, top in (("W1", "15 ft"), ("W2", "16 ft"))
    ]
    shape = i["B_ft"] * FOOT, i["L_ft"] * FOOT, eave_ft * FOOT, i["roof"], i["pitch"]
    return box(
        asce_site("7-22", i["V_mph"]), *shape, reference_height=i["h_ft"] * FOOT, overrides=set_to(q=q["20 ft"]) + bands
    )


def shear(zones, case):
    return sum(each.external_pa[case] * each.drag_area_m2 for each in zones) / POUND


def asce_gable(i):
    wind = asce_shed(i, i["eave_ft"]).winds[0]
    U, D = zone(wind, "U"), zone(wind, "D")
    return {
        "roof_Cp_first_second_leeward": [*U.cpe, *D.cpe],
        "roof_external_psf": [pa / PSF for pa in (*U.external_pa, *D.external_pa)],
        "walls_lb": shear([each for each in wind.zones if each.surface != "roof"], 0),
        "roof_horizontal_lb": [shear([U, D], 0), shear([U, D], -1)],
        "base_shear_lb": wind.base_shear_n / POUND,
        "minimum_lb": wind.cases[-1].base_shear_n / POUND,
    }


def asce_monoslope(i):
    low, _, high, _ = asce_shed(i, i["eave_ft"]).winds
    D = zone(high, "D")
    return {
        "onto_low_wall_Cp": zone(low, "U").cpe,
        "onto_high_wall_Cp": D.cpe[0],
        "onto_high_wall_roof_lb": shear([D], 0),
    }


def asce_interpolation(i):
    U, D, R = i["windward"], i["leeward"], i["along_ridge"]
    wind = box(site("asce7"), 20, 10 / R["h_over_L"], 10).winds[0]
    return {
        "windward": directional.windward_slope(U["h_over_L"], U["pitch_deg"]),
        "leeward": directional.leeward_slope(D["h_over_L"], D["pitch_deg"]),
        "along_ridge": [zone(wind, name).cpe[0] for name in ("R1", "R2", "R3")],
    }


def asce_load_cases(i):
    """Coefficients are set so that each wind gives the example's force."""
    length, width, h = i["Bx_ft"] * FOOT, i["By_ft"] * FOOT, 4
    given = set_to(cpe=0, q=1000, G=1)
    for theta, force, breadth in ((0, i["Fx_lb"], length), (90, i["Fy_lb"], width)):
        given.append(
            {
                "name": "cpe",
                "zone": "windward",
                "theta": theta,
                "value": force * POUND / (1000 * breadth * h),
                "reason": "example",
            }
        )
    second, *_, fourth = box(asce_site("7-16", 115), length, width, h, overrides=given).combinations
    return {
        "case2_x_force_torque": [second.front_back_n / POUND, second.torsion_nm / POUND / FOOT],
        "case4_Fx_Fy_torque": [
            fourth.front_back_n / POUND,
            fourth.left_right_n / POUND,
            fourth.torsion_nm / POUND / FOOT,
        ],
    }


def asce_cladding(i, edition="7-22", roof="gable"):
    """A function of a zone and an area in square feet. The building is wide enough to have every zone."""
    areas = [ft2 * FOOT**2 for ft2 in np.atleast_1d(i["area_ft2"])]
    where = asce_site(edition, i.get("V_mph", 115), i.get("Kh"))
    loads = box(
        where,
        60,
        30,
        5,
        i.get("roof", roof),
        i["pitch_deg"],
        cladding_areas=areas,
        reference_height=i.get("h_ft", 30) * FOOT,
    )
    return lambda name, ft2: cladding(loads, name, ft2 * FOOT**2)


def asce_net(i, names):
    found = asce_cladding(i)
    zones = {name: found("4" if name == "+" else name, i["area_ft2"]) for name in names}
    return {"p_psf": {name: each.net_pa[name == "+"] / PSF for name, each in zones.items()}}


def asce_irc(i, edition="7-22"):
    """These tables come before the minimum of 16 psf, so the net pressure is put together here."""
    found, values = asce_cladding(i, edition), []
    for name, ft2 in each(i, "zone", "area_ft2"):
        local = found("1" if name == "+" else name, ft2)
        q = local.working["q"].value * (local.working["K_d"].value if edition == "7-22" else 1)
        values.append(i["factor"] * q / PSF * (local.cpe[1] + i["GCpi"] if name == "+" else local.cpe[0] - i["GCpi"]))
    return {"p_psf": values}


def asce_monoslope_cladding(i):
    found = asce_cladding(i, roof="monoslope")
    return {"GCp": {name: found(name, i["area_ft2"]).cpe[0] for name in "23"}}


def asce_16_gable(i):
    found = asce_cladding(i, "7-16")
    return {
        "GCp": [
            found("1", ft2).cpe[1] if name == "+" else found(name, ft2).cpe[0]
            for name, ft2 in each(i, "zone", "area_ft2")
        ]
    }


def asce_envelope(i):
    wind = box(asce_site("7-98", 98), 20, 12, 5, "gable", 20, overrides=set_to(q=i["qh_Pa"])).winds[1]
    return {"p_Pa": {name: zone(wind, name).external_pa[0] for name in ("2E", "2", "3", "3E")}}


def is_gable(i):
    winds = box(site("is875", edition="1987"), 20, 13, 13 * i["h_over_w"], "gable", i["pitch_deg"]).winds
    return {"Cpe": {each.name: each.cpe[0] for wind in winds for each in wind.zones if each.surface == "roof"}}


def is_walls(i):
    winds = box(site("is875"), i["l_m"], i["w_m"], i["eave_m"], openings_percent=100 * i["openings_fraction"]).winds
    return {
        "sides_theta0": zone(winds[0], "S").cpe[0],
        "sides_theta90": zone(winds[1], "S").cpe[0],
        "Cpi_magnitude": winds[0].cpi[1],
    }


def cp3_wall(i):
    found = []
    for S2 in i["S2"]:
        where = siteassess.calculate(
            5,
            code="cp3",
            basic_speed=i["V_m_s"],
            overrides={"kind": "factor", "factor": "S2", "value": S2, "reason": "example"},
        )
        found.append(zone(box(where, 20, 12, 5, overrides=set_to(cpi=i["Cpi"])).winds[0], "W").net_pa[1] / 1000)
    return {"p_kPa": found}


SOLVERS = {
    "asnzs-portal-along-ridge-uplift": asnzs_portal,
    "asnzs-leeward-hip": asnzs_leeward,
    "asnzs-flat-roof": asnzs_flat,
    "asnzs-cpi-windward-opening": asnzs_opening,
    "asnzs-cpi-cyclonic-minimum-ratio": asnzs_cyclonic,
    "asnzs-kv": lambda i: {"Kv": [clauses.volume_factor(*pair) for pair in each(i, "opening_m2", "volume_m3")]},
    "asnzs-ka": asnzs_ka,
    "asnzs-hoarding": asnzs_hoarding,
    "en-duopitch-20-along-ridge": en_along_ridge,
    "en-hip-30": en_hip,
    "en-duopitch-envelope": en_envelope,
    "en-cpi": lambda i: {
        "cpi": [internal.evenly_open(*pair) for pair in each(i, "mu", "h_over_d")],
        "dominant_factor": internal.dominant_share(i["dominant_ratio"]),
    },
    "en-friction": en_friction,
    "en-tower-base-shear": en_tower,
    "en-free-standing-wall": en_wall,
    "sans-walls": sans_walls,
    "sans-duopitch": sans_duopitch,
    "sans-dominant-opening": sans_opening,
    "asce16-plant-gable": asce_plant,
    "asce16-table-27.5-2": asce_table,
    "asce22-gable-base-shear": asce_gable,
    "asce22-monoslope": asce_monoslope,
    "asce22-cp-interpolation": asce_interpolation,
    "asce22-load-cases": asce_load_cases,
    "asce22-cc-walls": lambda i: asce_net(i, "+45"),
    "asce22-cc-walls-low-pitch": lambda i: asce_net(i, "+45"),
    "asce22-cc-flat": lambda i: asce_net(i, ("1'", "1", "2", "3")),
    "asce22-cc-irc-gable-14": asce_irc,
    "asce22-cc-irc-gable-35": asce_irc,
    "asce22-cc-irc-hip-18": asce_irc,
    "asce22-cc-irc-hip-25": asce_irc,
    "asce22-cc-monoslope": asce_monoslope_cladding,
    "asce16-cc-gable-15": asce_16_gable,
    "asce10-cc-irc-low-slope": lambda i: asce_irc(i, "7-98"),
    "asce98-envelope-along-ridge": asce_envelope,
    "is-gable-20": is_gable,
    "is-side-walls": is_walls,
    "cp3-wall-table-12": cp3_wall,
}


def misses(row):
    """Each expected value that we do not give within its tolerance, with ours."""
    found, missed = SOLVERS[row["id"]](row["inputs"]), {}
    for key, expected in row["expected"].items():
        ours, theirs = found[key], expected
        if isinstance(expected, dict):
            ours, theirs = [ours[name] for name in expected], list(expected.values())
        if np.shape(ours) != np.shape(theirs) or not np.allclose(ours, theirs, rtol=0, atol=row["tolerance"][key]):
            missed[key] = ours, theirs
    return missed
