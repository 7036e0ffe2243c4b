"""A feature is one landform: what is set aside, what is kept, and what ASCE asks of the ground around it."""

import numpy as np
import pytest
from pytest import approx

import siteassess
from tests import measures
from tests.landscape import (
    DATA,
    checks,
    cliff,
    codes,
    factor,
    m_h,
    message,
    needs_data,
    profile,
    raster,
    run,
    straight,
    toward,
)

EN = {"code": "en1991", "basic_speed": 25}
ASCE = {
    "code": "asce7",
    "basic_speed": 50,
    "overrides": [{"kind": "terrain", "segments": [(0, 2e4, "C")], "reason": "open"}],
}
RESTORE = {"kind": "hill", "direction": "W", "restore": True, "reason": "one massif"}


def ground(tmp_path, *points):
    return raster(tmp_path / "dem.tif", profile(*points), 10, 3000)


# A 200 m hill with Lu = 800 m, whose zone reaches 1,152 m. The site is 900 m behind it, past a valley and a lower hill.
ACROSS_A_VALLEY = [(-2500, 10), (-900, 210), (-600, 20), (-300, 130), (-100, 60), (3000, 60)]


def test_a_crest_does_not_reach_across_a_valley(tmp_path):
    west = toward(run(ground(tmp_path, *ACROSS_A_VALLEY)), "W")
    aside = west["set_aside"]
    assert "valley" in aside["hill"]["apart"] and aside["hill"]["x_m"] == approx(900, rel=0.1)
    assert 1 + aside["speed_up"] == approx(m_h("ridge", 200, 800, 900, 10), abs=0.015)
    assert west["factors"]["M_h"] < 1.01 and aside["speed_ms"] > west["speed_ms"]


def test_nor_behind_a_higher_ridge(tmp_path):
    # A 60 m cliff, whose zone under EN runs 700 m. The site is 500 m behind it.
    cliff_top = [(-620, 10), (-500, 70)]
    in_the_open = toward(run(ground(tmp_path, *cliff_top), **EN), "W")["factors"]["c_o"]
    behind = toward(run(ground(tmp_path, *cliff_top, (-400, 70), (-350, 120), (-300, 70)), **EN), "W")
    assert "higher ridge" in behind["set_aside"]["hill"]["apart"]
    assert behind["factors"]["c_o"] < 1.01 < in_the_open == approx(1 + behind["set_aside"]["speed_up"], abs=0.005)


def test_a_correction_restores_what_was_set_aside(tmp_path):
    dem = ground(tmp_path, *ACROSS_A_VALLEY)
    before, after = run(dem), run(dem, overrides=[RESTORE])
    west = toward(after, "W")
    assert west["speed_ms"] == approx(toward(before, "W")["set_aside"]["speed_ms"])
    assert west["derived"]["speed_ms"] == toward(before, "W")["speed_ms"] and "set_aside" not in west
    assert west["working"]["M_h"]["origin"] == "user"
    assert "W" in message(before, "hill-set-aside").split(":")[0].replace(",", "").split()
    assert "setting-ignored" in checks(run(dem, overrides=[RESTORE | {"direction": "N"}])).keys() - checks(after)
    with pytest.raises(siteassess.InputError, match="restore"):
        run(dem, overrides=[RESTORE | {"shape": "ridge"}])


def test_a_slope_is_not_measured_across_another_summit(tmp_path):
    # Two summits 110 m above a saddle. From the plain Lu is 1,000 m, and reaches the site; from the saddle, 100 m.
    points = [(-1900, 10), (-1300, 290), (-900, 190), (-700, 310), (0, 110), (3000, 110)]
    west = toward(run(ground(tmp_path, *points)), "W")
    assert west["factors"]["M_h"] == 1 and "another summit" in west["set_aside"]["hill"]["apart"]


def test_a_slight_dip_between_twin_summits_does_not_hide_the_hill_from_its_top(tmp_path):
    west = toward(run(ground(tmp_path, (-1200, 10), (-600, 205), (-150, 185), (0, 210), (600, 10))), "W")
    assert west["factors"]["M_h"] == approx(m_h("ridge", 200, 892, 0, 10), abs=0.02)


def test_a_lone_hill_reaches_past_its_foot_but_not_out_on_a_valley_floor(tmp_path):
    # H 100 and both slopes 400 m; the site is 150 m past the foot. s = 0.966 exp(-1.738 x 550 / 400).
    lone = [(-950, 10), (-550, 110), (-150, 10)]
    assert toward(run(ground(tmp_path, *lone), **EN), "W")["factors"]["c_o"] == approx(1 + 0.5 * 0.0885, abs=0.005)
    in_valley = toward(run(ground(tmp_path, *lone, (900, 10), (1100, 110)), **EN), "W")
    assert in_valley["factors"]["c_o"] < 1.005 and "valley floor" in in_valley["set_aside"]["hill"]["apart"]


def test_a_gully_that_keeps_its_speed_up_is_said_to_be_a_valley(tmp_path):
    result = run(ground(tmp_path, (-1400, 10), (-200, 310), (0, 190), (200, 310), (1400, 10)))
    assert toward(result, "W")["factors"]["M_h"] == approx(m_h("ridge", 300, 600, 200, 10), abs=0.03)
    assert checks(result)["valley-floor"]["effect_ms"] < -5


def test_wind_along_a_gorge_is_said_to_be_in_a_valley(tmp_path):
    terrace = straight("escarpment", 200, 400, 600)
    dem = raster(tmp_path / "dem.tif", lambda e, n: terrace(e, n) + np.clip(0.6 * np.abs(n) - 150, 0, 200), 10, 2000)
    assert "W" in message(run(dem), "valley-floor").split(":")[0].replace(",", "").split()


def test_a_feature_that_counts_in_part_says_what_the_whole_would_give(tmp_path):
    # The top rises at 40% behind a 45 degree face: half way from 0.2 F to 0.5 F, after the 0.05 that is free.
    result = run(raster(tmp_path / "dem.tif", cliff(60, 30, 10, 0.4), 5, 600))
    hill = toward(result, "W")["hill"]
    assert 0.3 < hill["H_m"] / hill["rise_m"] < 0.8 and hill["rise_m"] == approx(60, abs=3)
    whole = result["governing"]["speed_ms"] + checks(result)["hill-in-part"]["effect_ms"]
    assert whole == approx(45 * 1.08 * m_h("escarpment", 60, 30, 10, 10), rel=0.02)


def test_asce_counts_only_the_upper_half_and_gives_the_taper(tmp_path):
    # H 60, L_h 150: K_1 = 1.45 x 0.4 and K_3 = exp(-0.2). Half height is at x = -150.
    def K_zt(x):
        return (1 + 0.58 * (1 - abs(x) / 225) * np.exp(-0.2)) ** 2

    upper, lower = (
        run(raster(tmp_path / f"{x}.tif", straight("ridge", 60, 150, x), 5, 1500), **ASCE) for x in (-140, -160)
    )
    assert toward(upper, "W")["factors"]["K_zt"] == approx(K_zt(-140), abs=0.03)
    west = toward(lower, "W")
    assert west["factors"]["K_zt"] == 1 and [row["met"] for row in west["hill"]["conditions"]] == [False, True, True]
    assert float(west["working"]["K_zt"]["working"].split()[-1]) == approx(K_zt(-160), abs=0.03)
    assert "hill-lower-half" in checks(lower)
    typed = {"kind": "hill", "shape": "ridge", "H_m": 60, "Lu_m": 150, "x_m": -160, "reason": "surveyed"}
    by_formula = siteassess.calculate(10, code="asce7", basic_speed=50, terrain="C", overrides=[typed])
    assert by_formula.directions["W"].factors["K_zt"] == approx(K_zt(-160))


def cone(H, radius, east=0, north=0):
    return lambda e, n: H * np.clip(1 - np.hypot(e - east, n - north) / radius, 0, 1)


def test_asce_tests_isolation_over_the_whole_sector(tmp_path):
    # The rival is 15 degrees north of west and 16 degrees wide, so most sections of the sector miss it.
    dem = raster(tmp_path / "dem.tif", lambda e, n: 10 + cone(60, 250)(e, n) + cone(70, 250, -1740, 466)(e, n))
    result = run(dem, edition="7-16", **ASCE)
    assert toward(result, "W")["factors"]["K_zt"] == 1 < toward(result, "SW")["factors"]["K_zt"]
    assert "hill-not-isolated" in codes(result) and toward(run(dem, **ASCE), "W")["factors"]["K_zt"] > 1.5


def test_asce_sees_a_cone_beside_a_mountain_as_a_hill_and_a_ridge_as_a_ridge(tmp_path):
    dem = raster(tmp_path / "cone.tif", lambda e, n: 10 + cone(150, 300)(e, n) + cone(300, 600, 0, -950)(e, n))
    assert {row["hill"]["kind"] for row in run(dem, **ASCE)["directions"]} == {"hill"}
    ridge = run(raster(tmp_path / "ridge.tif", straight("ridge", 60, 100, 0, 280)), **ASCE)
    assert {row["hill"]["kind"] for row in ridge["directions"] if row["hill"]} == {"ridge"}


@needs_data
def test_reported_low_ground():
    canyon = run(DATA / "us-missoula" / "dem_30m.tif", 8, (46.861194, -113.967708), basic_speed=47)
    assert set(factor(canyon, "K_zt")) == {1} and "hill-lower-half" in checks(canyon)
    wharf = run(DATA / "nz-wellington" / "S42E174.zip", 8, (-41.285, 174.7785), **EN)
    assert factor(wharf, "c_o").max() < 1.05
    gorge = run(DATA / "eu-lanjaron-spain" / "dem_25m.tif", 8, (36.94643, -3.46744), region="A2")
    assert "valley-floor" in checks(gorge)
    beach = run(measures.CAPE_TOWN, 8, (-33.951, 18.379), region="A2")
    assert factor(beach, "M_h").max() < 1.03 and "hill-set-aside" in codes(beach)


@needs_data
def test_a_real_cone():
    result = run(measures.CAPE_TOWN, 8, (-33.93504, 18.38916), **ASCE)
    assert {row["hill"]["kind"] for row in result["directions"]} == {"hill"}


@needs_data
@pytest.mark.parametrize("code", ["en1991", "is875"])
def test_flat_land_in_wellington(code):
    assert measures.share_sped_up(measures.WELLINGTON, *measures.flat_land(measures.WELLINGTON, 400), code) < 0.05
