"""How to compute each row of ../shared/reference/examples.json, through the public calculator wherever it reaches."""

import json

import numpy as np

import siteassess
from siteassess.codes.asnzs1170 import clauses
from siteassess.codes.en1991.options import Options as EnOptions
from siteassess.codes.is875.clauses import risk_coefficient
from siteassess.parsing.units import FOOT, PRESSURES, SPEEDS
from tests.landscape import SHARED

PATH = SHARED / "reference" / "examples.json"
ROWS = json.loads(PATH.read_text()) if PATH.exists() else []
GROUND = 1e-9  # a height of 0, which no structure has


def calc(height, *overrides, **settings):
    given = [{"reason": "example", **override} for override in overrides]
    return siteassess.calculate(max(height, GROUND), overrides=given, **settings).to_dict()["directions"]


def north(*arguments, **settings):
    return calc(*arguments, **settings)[0]


def hill(shape, H, Lu, x, **more):
    return {"kind": "hill", "shape": shape, "H_m": H, "Lu_m": Lu, "x_m": x, **more}


def fixed(**factors):
    return [{"kind": "factor", "factor": name, "value": value} for name, value in factors.items()]


def asnzs_hill(i):
    Lu = i.get("Lu_m") or i.get("L2_m", 0) / 3.6
    shape = [hill(i["feature"], i["H_m"], Lu, i["x_m"])] if Lu else []
    row = north(i.get("z_m", 10), *shape, region=i.get("region", "A2"), elevation=i.get("E_m", 0))
    lengths = row["working"]["M_h"]["inputs"]
    return {"Mt": row["factors"]["M_t"], "L1_m": lengths.get("L_1"), "L2_m": lengths.get("L_2")}


def asnzs_averaging(i):
    row = north(i["z_m"], {"kind": "terrain", "segments": i["bands_from_to_tc"]}, region=i["region"])
    return {"Mzcat": row["factors"]["M_zcat"], "window_m": [row["terrain"]["from_m"], row["terrain"]["to_m"]]}


def en_hill(i):
    shape = "ridge" if "Ld_m" in i else "escarpment"
    rows = [
        north(i["z_m"], hill(shape, i["H_m"], i["Lu_m"], x, Ld_m=i.get("Ld_m")), code="en1991", basic_speed=26)
        for x in i["x_m"]
    ]
    return {"co": [row["factors"]["c_o"] for row in rows]}


def en_pressure(i):
    speed = i.get("vb0") or i.get("vb", 26)
    row = north(i["z_m"], code="en1991", basic_speed=speed, terrain=i["terrain"], return_period=i.get("R_years"))
    c_e = row["pressure_pa"] / (0.5 * EnOptions().rho * speed**2)
    return {
        "cprob": row["factors"]["c_prob"],
        "qp_Pa": row["pressure_pa"],
        "cr": row["factors"]["c_r"],
        "Iv": row["I_v"],
        "ce": c_e,
    }


def asce_hill(i):
    rows = [
        north(
            i["z_m"],
            hill(i["feature"], i["H_m"], i["Lh_m"], x),
            code="asce7",
            edition="7-16",
            basic_speed=50,
            terrain="C",
        )
        for x in i["x_m"]
    ]
    return {"Kzt": [row["factors"]["K_zt"] for row in rows]}


def asce_k1(i):
    def K_1(shape, ratio):
        return north(10, hill(shape, 100 * ratio, 100, 0), code="asce7", basic_speed=50, terrain="C")["working"][
            "K_zt"
        ]["inputs"]["K_1"]

    return {shape: [K_1(shape, ratio) for ratio in i["H_over_Lh"]] for shape in ("ridge", "escarpment", "hill")}


def asce_pressure(edition):
    def compute(i):
        heights = np.atleast_1d(i["z_m"] if "z_m" in i else np.multiply(i["z_ft"], FOOT))
        speed = i.get("V_ms") or i.get("V_mph", 100) * SPEEDS["mph"]
        rows = [north(z, code="asce7", edition=edition, basic_speed=speed, terrain=i["exposure"]) for z in heights]
        q = np.array([row["pressure_pa"] for row in rows])
        return {"Kz": [row["factors"]["K_z"] for row in rows], "q_Pa": q, "q_psf": q / PRESSURES["psf"]}

    return compute


def is875_review(i):
    row = north(10, *fixed(k1=i["k1"], k2=i["k2"], k3=i["k3"]), code="is875", edition="1987", basic_speed=i["Vb"])
    return {"Vz": row["speed_ms"], "pz_Pa": row["pressure_pa"]}


def cp3_table(i):
    rows = [
        north(z, code="cp3", basic_speed=i["V"], terrain=category) for category, z, _ in i["cases_category_height_S2"]
    ]
    return {"Vs": [row["speed_ms"] for row in rows], "q_kPa": [row["pressure_pa"] / 1000 for row in rows]}


COMPUTE = {
    # The last column is headed "0.45 or more", which is the peak zone's equation.
    "asnzs-mh": lambda i: {
        "Mh": [
            north(0, hill("ridge", i["H_m"], i["H_m"] / (2 * s + 1e-9), 0), region="A2")["factors"]["M_h"]
            for s in i["slope_H_over_2Lu"]
        ]
    },
    "asnzs-mt": asnzs_hill,
    "asnzs-escarpment": asnzs_hill,
    "asnzs-averaging": asnzs_averaging,
    "asnzs-mzcat": lambda i: {
        "Mzcat": [north(z, region=r, terrain=tc)["factors"]["M_zcat"] for tc, r, z in i["cases_tc_region_z"]]
    },
    "asnzs-shielding": lambda i: north(
        i["h_m"], {"kind": "shielding", "count": i["ns"], "height_m": i["hs_m"], "breadth_m": i["bs_m"]}, region="A2"
    )["shielding"],
    "asnzs-vsit": lambda i: {
        "Vsit": [r["speed_ms"] for r in calc(10, *fixed(M_zcat=i["Mzcat"]), region=i["region"], basic_speed=i["VR"])]
    },
    "asnzs-vdes": lambda i: {
        "Vdes": clauses.design_speeds(np.array([i["Vsit_N_to_NW"]]), np.array([i["orientation_deg"]]), True)[0]
    },
    "asnzs-vr": lambda i: {
        "VR": [north(10, region=r, return_period=R)["factors"]["V_R"] for r, R in i["cases_region_R"]]
    },
    "en-co": en_hill,
    "en-": en_pressure,
    "asce-kzt": asce_hill,
    "asce-k1": asce_k1,
    "asce22": asce_pressure("7-22"),
    "asce10": asce_pressure("7-16"),  # the same profile, and K_e is 1 at sea level
    "asce98": asce_pressure("7-98"),
    "sans": lambda i: {
        f"cr_{c}": [
            north(z, code="sans10160", edition="2011", basic_speed=28, terrain=c)["factors"]["c_r"] for z in i["z_m"]
        ]
        for c in "ABCD"
    },
    "is875-k1": lambda i: {f"N{life}": risk_coefficient(i["Vb"], life) for life in (5, 25, 100)},
    "is875-review": is875_review,
    "cp3": cp3_table,
}


def misses(row):
    """The expected quantities that we do not reproduce within the row's own tolerance."""
    ours = next(compute for prefix, compute in COMPUTE.items() if row["id"].startswith(prefix))(row["inputs"])
    return {
        name: (ours[name], expected)
        for name, expected in row["expected"].items()
        if not np.all(np.abs(np.subtract(ours[name], expected)) <= row["tolerance"][name] + 1e-12)
    }
