import numpy as np
import pytest
from pytest import approx

import siteassess
from siteassess import InputError
from tests.examples import hill, north
from tests.landscape import (
    BUILT,
    GRASS,
    WATER,
    block,
    checks,
    codes,
    estate,
    factor,
    flat,
    geojson,
    message,
    raster,
    run,
    straight,
    toward,
)


def typed(height=10, **settings):
    return siteassess.calculate(height, **{"terrain": 2} | settings).to_dict()


@pytest.mark.parametrize(
    "region, column",  # Tables 3.1(A) and (B) at R = 1, 5, 25, 100, 500, 2500 and 10,000
    [
        ("A3", [30, 32, 37, 41, 45, 48, 51]), ("B1", [26, 28, 39, 48, 57, 64, 69]), ("C", [23, 33, 47, 56, 66, 74, 81]),
        ("D", [23, 35, 53, 66, 80, 91, 99]), ("NZ2", [31, 35, 39, 42, 45, 47, 49]),
        ("NZ3", [37, 42, 46, 50, 53, 55, 57]), ("NZ4", [38, 42, 45, 47, 50, 52, 53]),
    ],
)  # fmt: skip
def test_regional_speeds(region, column):
    assert [factor(typed(region=region, return_period=R), "V_R")[0] for R in (1, 5, 25, 100, 500, 2500, 1e4)] == column


@pytest.mark.parametrize(
    "region, settings, R",
    [
        ("A2", {}, 500),
        ("A2", {"importance_level": 1}, 100),
        ("C", {"importance_level": 1}, 200),
        ("A2", {"importance_level": 2, "design_life": 25}, 200),
        ("NZ1", {"importance_level": 2, "design_life": 25}, 250),
        ("NZ1", {"importance_level": 3, "design_life": 60}, 2500),
        ("NZ1", {"limit_state": "serviceability"}, 25),
    ],
)
def test_return_period_from_importance(region, settings, R):
    assert typed(region=region, **settings)["design"]["return_period"] == R


def test_direction_multiplier_exceptions():
    assert set(factor(typed(region="A2", options={"structure": "round"}), "M_d")) == {1}
    assert set(factor(typed(region="B2", options={"structure": "cladding"}), "M_d")) == {1}
    assert factor(typed(region="B1", options={"structure": "cladding"}), "M_d")[0] == 0.75


def test_speed_and_pressure_in_a_cyclonic_region():
    row = typed(region="C")["directions"][0]
    assert row["speed_ms"] == approx(66 * 1.05 * 0.9)
    assert row["pressure_pa"] == approx(0.6 * 62.37**2)


def test_faces_interpolate_and_have_a_floor_only_at_ultimate():
    # A2 at TC2 and 10 m is 45 M_d. A front at 60 degrees sees 15 to 105: 0.85 + (0.95 - 0.85) / 3 at 105.
    assert typed(region="A2", orientation=60)["faces"][0]["speed_ms"] == approx(45 * (0.85 + 0.1 / 3))
    assert typed(region="A2", terrain=4, return_period=25)["faces"][0]["speed_ms"] == 30
    assert typed(region="A2", terrain=4, limit_state="serviceability")["faces"][0]["speed_ms"] == approx(
        37 * 0.95 * 0.75
    )


@pytest.mark.parametrize(
    "z, x, M_h",  # H = Lu = 20: L1 = 8, and L2 = 32 upwind and 80 downwind. The zone is 2 m tall and 5 m long.
    [
        (2, 0, 1.71), (2, 5, 1 + 0.71 * (1 - 5 / 80)), (8, 0, 1.357), (2.1, 0, 1 + 20 / 35.35),
        (2, 6, 1 + 20 / 35 * (1 - 6 / 80)), (2, -1, 1 + 20 / 35 * (1 - 1 / 32)),
    ],
)  # fmt: skip
def test_peak_zone(z, x, M_h):
    result = typed(z, region="A2", overrides=[hill("escarpment", 20, 20, x, reason="test")])
    assert factor(result, "M_h")[0] == approx(M_h, abs=5e-4)
    assert ("peak-zone" in codes(result)) == (z == 2 and 0 <= x <= 5)


KARRATHA, CARNARVON, GERALDTON, INLAND_OF_MACKAY = (
    (-20.736, 116.846),
    (-24.88, 113.66),
    (-28.78, 114.61),
    (-21.3, 148.4),
)


def placed(tmp_path, site, **settings):
    open_country = [{"kind": "terrain", "segments": [(0, 2e4, 2)], "reason": "test"}]
    return run(raster(tmp_path / "dem.tif", flat(), 30, 300, site=site), site=site, overrides=open_country, **settings)


@pytest.mark.parametrize(
    "site, region, level, R",
    [
        (KARRATHA, "D", 1, 250), (KARRATHA, "D", 2, 1000), (CARNARVON, "D", 2, 500), (GERALDTON, "B2", 1, 200),
        (INLAND_OF_MACKAY, "B2", 1, 100),
    ],
)  # fmt: skip
def test_western_australias_return_periods(tmp_path, site, region, level, R):
    result = placed(tmp_path, site, importance_level=level)
    assert (result["region"]["name"], result["design"]["return_period"]) == (region, R)
    assert not {"wa-return-period", "below-ncc"} & codes(result)


def test_karratha(tmp_path):
    assert placed(tmp_path, KARRATHA)["governing"]["speed_ms"] == approx(85 * 1.05 * 0.9)
    for too_low in (placed(tmp_path, KARRATHA, return_period=500), typed(region="D")):
        assert checks(too_low)["wa-return-period"]["effect_ms"] == approx((85 - 80) * 1.05 * 0.9)
    assert "not at hand" in checks(placed(tmp_path, KARRATHA, importance_level=3))["wa-return-period"]["message"]


def test_a_short_life_below_the_ncc():
    assert checks(typed(region="A2", design_life=25))["below-ncc"]["effect_ms"] == approx(45 - 43)
    for settings in ({"region": "NZ1", "design_life": 25}, {"region": "A2", "importance_level": 4}):
        assert "below-ncc" not in codes(typed(**settings))


def test_cladding_speed_and_the_floor_stand_beside_the_governing_speed():
    def others(**settings):
        return {other["name"]: other["speed_ms"] for other in typed(**settings)["other_speeds"]}

    assert others(region="C") == {"cladding": approx(66 * 1.05)}
    assert others(region="A2", terrain=4, return_period=25) == {"minimum": 30}  # 37 x 0.75
    assert others(region="C", options={"structure": "cladding"}) == others(region="B1") == {}
    assert others(region="A2", terrain=4, limit_state="serviceability") == {}


def test_2021_says_what_amendment_2_would_give(tmp_path):
    dem = raster(tmp_path / "dem.tif", straight("escarpment", 7, 10, 5), 2, 300)
    first, amended = run(dem, 5), run(dem, 5, edition="2021+A2")
    assert set(factor(first, "M_h")) == {1} and "amendment-2" not in codes(amended)
    higher = amended["governing"]["speed_ms"]
    assert checks(first)["amendment-2"]["effect_ms"] == approx(higher - first["governing"]["speed_ms"])
    assert f"{higher:.1f} m/s" in message(first, "amendment-2")
    assert "amendment-2" in checks(typed(5, region="A2", overrides=[hill("ridge", 6, 20, 0, reason="test")]))


def test_amendment_2_counts_low_hills():
    low = hill("ridge", 6, 20, 0)
    assert north(5, low, region="A2")["factors"]["M_h"] == 1
    assert north(5, low, region="A2", edition="2021+A2")["factors"]["M_h"] == approx(1 + 6 / (3.5 * 12.2))


@pytest.mark.parametrize(
    "region, elevation, M_t",
    [("NZ2", 500, 1.35), ("NZ2", 800, 1.2 * 1.35 * 1.12), ("A0", 800, 1.1), ("A3", 800, 1.35)],
)
def test_topographic_multiplier_cases(region, elevation, M_t):
    given = [{"kind": "factor", "factor": name, "value": value} for name, value in (("M_h", 1.2), ("M_lee", 1.35))]
    assert north(10, *given, region=region, elevation=elevation)["factors"]["M_t"] == approx(M_t)


@pytest.mark.parametrize(
    "settings, cause",
    [
        ({"height": 201}, "200 m"), ({"height": -1}, "height"), ({"height": float("nan")}, "height"),
        ({"region": "Z9"}, "Z9"), ({"edition": "2011"}, "2011"), ({"terrain": 7}, "category"), ({"code": "nbc"}, "nbc"),
        ({"importance_level": 4, "design_life": 100}, "no return period"), ({"options": {"colour": 1}}, "colour"),
        ({"overrides": [{"kind": "shielding", "reason": " "}]}, "reason"),
        ({"overrides": [{"kind": "shielding", "reason": "x", "direction": "NNE"}]}, "NNE"),
        ({"overrides": [{"kind": "factor", "reason": "x", "factor": "c_o", "value": 1}]}, "c_o"),
    ],
)  # fmt: skip
def test_bad_input_names_its_cause(settings, cause):
    with pytest.raises(InputError, match=cause):
        typed(**{"region": "A2"} | settings)


def test_terrain_is_averaged_by_length_after_the_lag(plain, tmp_path):
    def rings(east, north):
        return np.select([np.hypot(east, north) < 200, np.hypot(east, north) < 450], [WATER, BUILT], GRASS)

    result = run(plain, landcover=raster(tmp_path / "worldcover.tif", rings, cell=5, half=1200, dtype="uint8"))
    # 200 to 700 m: half TC3 and half TC2. By area it would be 0.939.
    assert factor(result, "M_zcat") == approx((0.83 + 1.0) / 2, abs=0.003)
    assert "built-up-unchecked" in codes(result)


@pytest.mark.parametrize(
    "spacing, size, height, M_zcat",
    [(50, 12, 5, 0.92), (28, 12, 5, 0.83), (40, 25, 20, 0.75), (40, 25, None, 0.83), (200, 12, 5, 1.0)],
)
def test_footprints_refine_built_up_cover(plain, tmp_path, spacing, size, height, M_zcat):
    cover = raster(tmp_path / "worldcover.tif", flat(BUILT), half=1200, dtype="uint8")
    prints = geojson(tmp_path / "buildings.geojson", estate(spacing, size, height, half=1000))
    result = run(plain, landcover=cover, buildings=prints, assume_height=20)  # an assumed height is no evidence of TC4
    assert factor(result, "M_zcat") == approx(M_zcat, abs=0.003)
    assert "built-up-unchecked" not in codes(result)


def test_shielding_counts_the_right_buildings_and_explains_the_rest(plain, grass, tmp_path):
    features = [
        block(0, 0, id="own", height="30"),
        block(0, 50, 20, 8, id="a", height="12 m"),
        block(0.2, 50, 20, 8, id="twin", height="13"),
        block(20, 120, 10, 30, id="b", **{"building:levels": "4"}),
        block(-20, 100, id="low", height="9,5"),
        block(0, 150, id="blank"),
        block(-15, 70, id="tree", height="25", natural="tree"),
        block(0, 210, id="far", height="20"),
        block(80, 0, 6, 18, id="east", height="40'"),
    ]
    result = run(plain, landcover=grass, buildings=geojson(tmp_path / "b.geojson", features))
    row = toward(result, "N")
    # n = 2, h_s = (12 + 4 x 3 + 1) / 2, b_s = 15: s = 10 (10 / 2 + 5) / sqrt(187.5) = 7.303.
    assert row["factors"]["M_s"] == approx(0.9 + 0.1 * (7.303 - 6) / 6, abs=1e-4)
    listed = {b["id"]: b for side in result["directions"] for b in side["shielding"]["buildings"]}
    assert (listed["a"]["height_from"], listed["b"]["height_from"]) == ("height field", "storeys")
    for name, why in {
        "own": "own",
        "twin": "duplicate",
        "low": "lower",
        "blank": "unknown",
        "tree": "not a solid",
        "far": "20h",
    }.items():
        assert why in listed[name]["reason"] and not listed[name]["counted"]
    assert (listed["east"]["breadth_m"], listed["east"]["height_m"]) == (approx(18, abs=0.01), approx(12.192))
    assert toward(result, "S")["factors"]["M_s"] == 1


def test_no_shielding_on_a_steep_slope_or_above_25_m(plain, tmp_path):
    prints = geojson(tmp_path / "b.geojson", [block(0, 60, 40, height=40), block(60, 0, 10, 40, height=40)])
    slope = run(raster(tmp_path / "dem.tif", lambda east, north: 500 + 0.25 * north, half=1000), buildings=prints)
    assert "gradient" in toward(slope, "N")["shielding"]["buildings"][0]["reason"]
    assert toward(slope, "N")["factors"]["M_s"] == 1 > toward(slope, "E")["factors"]["M_s"]
    assert set(factor(run(plain, 26, buildings=prints), "M_s")) == {1}


def test_assumed_heights_shield_only_when_chosen_and_say_so(plain, tmp_path):
    prints = geojson(tmp_path / "b.geojson", [block(0, 40, 30)])
    unknown, assumed = run(plain, 5, buildings=prints), run(plain, 5, buildings=prints, assume_height=6)
    assert factor(unknown, "M_s")[0] == 1 and "heights-unknown" in codes(unknown)
    assert factor(assumed, "M_s")[0] < 1 and "heights-assumed" in codes(assumed)
    assert toward(assumed, "N")["working"]["M_s"]["origin"] == "estimated"
