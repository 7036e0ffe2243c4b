from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

import siteassess
from siteassess.codes.asce7.topography import ISOLATED, UPPER_HALF
from siteassess.codes.asnzs1170.topography import RULE
from siteassess.codes.shared import orography
from siteassess.survey import feature
from siteassess.survey.hills import find_hills
from siteassess.survey.rule import Bounds
from tests.landscape import (
    DATA,
    cliff,
    codes,
    factor,
    flat,
    m_h,
    needs_data,
    noisy,
    profile,
    raster,
    run,
    straight,
    toward,
    worst_m_h,
)
from tests.measures import ASKERVEIN, WELLINGTON, bolund, hill_top, small_moves

CRSS = ["EPSG:2193", "EPSG:4326", "EPSG:3857", "EPSG:32757"]  # the last is three zones away


@pytest.mark.parametrize("sigma, tolerance", [(0, 0.02), (0.5, 0.05)])
def test_straight_features_at_any_bearing_in_any_crs(tmp_path, sigma, tolerance):
    random, errors = np.random.default_rng(7), []
    for k in range(24):
        kind, H, bearing = ("ridge", "escarpment")[k // 4 % 2], random.uniform(25, 100), random.uniform(0, 360)
        Lu = H / (2 * random.uniform(0.1, 0.4))
        x = Lu * random.uniform(-1, 1.2 if kind == "ridge" else 2.5)
        dem = raster(tmp_path / f"{k}.tif", noisy(straight(kind, H, Lu, x, bearing), sigma, k), 8, 3000, CRSS[k % 4])
        errors += list(factor(run(dem), "M_h") - [worst_m_h(kind, H, Lu, x, bearing, d, 10) for d in range(0, 360, 45)])
    assert np.mean(np.abs(errors) <= tolerance) >= 0.95


def test_the_reported_feature(tmp_path):
    hill = toward(run(raster(tmp_path / "dem.tif", straight("escarpment", 50, 100, 80, 225), 5)), "SW")["hill"]
    assert (hill["kind"], hill["bearing_deg"]) == ("escarpment", approx(225, abs=5))
    assert (hill["H_m"], hill["Lu_m"], hill["x_m"]) == approx((50, 100, 80), abs=3)


def spiky(east, north):
    cells = np.full(east.shape, 20.0)
    cells[::17, ::13], cells[5::19, 3::11], cells[9::23, 7::29] = 90, -60, -9999
    return cells


NOT_HILLS = {
    "noise": noisy(flat(), 0.5),
    "whole metres": lambda e, n: np.round(100 + 0.03 * e),
    "spikes, pits and voids": spiky,
    "a seam": lambda e, n: 20 + 2.0 * (e > 15),
    "seabed": lambda e, n: np.where(e < -40, -45, 1.5),
    "a large void": lambda e, n: np.where(np.hypot(e + 250, n) < 150, -32768, 300),
}


@pytest.mark.parametrize("name", NOT_HILLS)
@pytest.mark.parametrize("edition", ["2021", "2021+A2"])
def test_what_is_not_a_hill(tmp_path, name, edition):
    assert set(factor(run(raster(tmp_path / "dem.tif", NOT_HILLS[name], 5, 1500), 5, edition=edition), "M_h")) == {1}


@pytest.mark.parametrize(
    "points, feature",
    [
        ([(-800, 10), (-220, 155), (-190, 150), (0, 210), (800, 10)], ("ridge", 200, 400, 0)),  # a dip on the way up
        ([(-200, 10), (-100, 25), (-70, 22), (100, 110), (500, 10)], ("ridge", 100, 97, -100)),  # a spur in front
        ([(-400, 10), (-100, 70), (0, 40), (3000, 40)], ("ridge", 60, 150, 100)),  # a short far side
        ([(-2400, 10), (-900, 160), (-80, 160), (0, 200), (80, 160), (900, 160)], ("ridge", 40, 40, 0)),  # hill on hill
        ([(-1000, 10), (-200, 90), (0, 170), (200, 90), (1000, 10)], ("ridge", 160, 200, 0)),  # on a long, gentle foot
    ],
)
def test_compound_hills(tmp_path, points, feature):
    row = toward(run(raster(tmp_path / "dem.tif", profile(*points), 5, 3000)), "W")
    assert row["hill"]["kind"] == feature[0]
    assert row["factors"]["M_h"] == approx(m_h(*feature, 10), abs=0.03)


def test_a_large_escarpment_reaches_from_far_away(tmp_path):
    dem = raster(tmp_path / "dem.tif", straight("escarpment", 800, 2500, 6000), 60, 14_000)
    assert toward(run(dem), "W")["factors"]["M_h"] == approx(m_h("escarpment", 800, 2500, 6000, 10), abs=0.01)


def test_a_sea_cliff_is_measured_from_the_water_and_a_basin_from_its_floor(tmp_path):
    dem = raster(tmp_path / "sea.tif", straight("escarpment", 80, 150, base=-40))
    assert toward(run(dem), "W")["hill"]["H_m"] == approx(40, abs=1) and "seabed" in codes(run(dem))
    assert toward(run(dem, below_sea_level="land"), "W")["hill"]["H_m"] == approx(80, abs=1)
    death_valley = (36.25, -116.8)
    basin = run(
        raster(tmp_path / "basin.tif", straight("escarpment", 80, 150, base=-40), site=death_valley),
        site=death_valley,
        region="A2",
    )
    assert toward(basin, "W")["hill"]["H_m"] == approx(80, abs=1)


def test_thin_data_is_reported(tmp_path):
    assert "dem-coarse" in codes(run(raster(tmp_path / "a.tif", straight("ridge", 30, 50), 30)))
    assert "dem-ends-before-foot" in codes(run(raster(tmp_path / "b.tif", straight("ridge", 200, 500), half=600)))
    assert "dem-voids" in codes(run(raster(tmp_path / "c.tif", NOT_HILLS["a large void"])))
    assert not {code for code in codes(run(raster(tmp_path / "d.tif", straight("ridge", 40, 100)))) if "dem" in code}


def test_a_forest_edge_in_a_surface_model_is_questioned(tmp_path):
    dsm = raster(tmp_path / "copernicus_dsm.tif", lambda e, n: 50 + 25.0 * (e > -40), 30)
    assert {"surface-model", "surface-model-step"} <= codes(run(dsm))


@needs_data
def test_askervein():
    hill = toward(run(ASKERVEIN, site=hill_top(), region="A2"), "SW")["hill"]
    assert 100 <= hill["H_m"] <= 126 and 170 <= hill["Lu_m"] <= 260


@needs_data
def test_bolund():
    masts = bolund()
    assert len(masts) == 13 and abs((masts["M_h"] - masts["gust"]).mean()) <= 0.05


@needs_data
def test_a_3_m_move_in_the_wellington_hills():
    before, after = small_moves(600)
    change = np.abs(before - after)[..., feature.SCORE]
    assert np.percentile(change, 95) <= 0.03 and np.mean(change > 0.1) <= 0.002  # with the Standard's own steps


def west_M_h(tmp_path, shape, cell=5):
    return toward(run(raster(tmp_path / "dem.tif", shape, cell, 600), 8), "W")["factors"]["M_h"]


@pytest.mark.parametrize("cell, bearing", [(5, 270), (10, 263)])
def test_a_cliff_edge_is_a_crest_though_its_top_goes_on_rising(tmp_path, cell, bearing):
    # H 30, Lu 15: L1 = 12 and L2 = 120, so M_h = 1 + 30 / (3.5 x 20) x (1 - 12 / 120).
    found = [west_M_h(tmp_path, cliff(30, 15, 12, top, bearing), cell) for top in (0, 0.05, 0.055, 0.12)]
    assert found == approx([1.386] * 4, abs=0.02)


def test_a_cliff_fades_out_as_its_top_steepens(tmp_path):
    found = [west_M_h(tmp_path, cliff(70, 35, 20, top)) for top in np.arange(0.2, 0.57, 0.02)]
    assert found[0] > 1.5 and found[-1] == 1
    assert (
        np.abs(np.diff([M_h for M_h in found if M_h > 1])).max() < 0.1
    )  # the step to 1 is the Standard's, at H = 10 m


@pytest.mark.parametrize(
    "code, name, value",  # H 60, and 120 m of slope: the site is on the crest, z = 8 m
    [
        ("asce7", "K_zt", (1 + 0.95 * 0.5 * np.exp(-2.5 * 8 / 120)) ** 2),
        ("en1991", "c_o", 1 + 0.6 * 0.939),
        ("is875", "k3", 1 + 0.36 * 0.939),
    ],
)
def test_a_rising_top_under_other_codes(tmp_path, code, name, value):
    dem = raster(tmp_path / "dem.tif", cliff(60, 60, 0, 0.1), 5, 1000)
    assert toward(run(dem, 8, code=code, basic_speed=40), "W")["factors"][name] == approx(value, rel=0.03)


def test_a_gentle_hillside_that_eases_has_no_crest(tmp_path):
    dem = raster(tmp_path / "dem.tif", profile((-100, 0), (0, 6), (1500, 73.5)), 5, 1500)
    assert toward(run(dem, code="en1991", basic_speed=25), "W")["factors"]["c_o"] == 1


@needs_data
def test_a_real_sea_cliff_and_a_real_bank():
    dem = DATA / "nz-auckland" / "dem_lidar_from_mesh_5m.tif"
    assert toward(run(dem, 8, (-36.848769, 174.786973)), "NE")["factors"]["M_h"] == approx(1.31, abs=0.03)
    assert factor(run(dem, 100, (-36.846379, 174.758185)), "M_h").max() < 1.1


@needs_data
@pytest.mark.parametrize(
    "rule, parameter", [(RULE, 10), (orography.MEAN_RULE, 0), (orography.GUST_RULE, 0), (UPPER_HALF, 0), (ISOLATED, 0)]
)
def test_skipping_crests_never_changes_the_answer(rule, parameter):
    # Whole-slope detail turns off the shortcuts that the bounds do not control.
    everything = replace(rule, upwind=Bounds(), downwind=Bounds(), detail=max(rule.detail, feature.WHOLE_SLOPES))
    for ground in wellington_grounds():
        quick, full = (
            find_hills(ground, r, np.full(5, 10.0), np.full((5, 8), parameter)).kept[..., feature.SCORE]
            for r in (rule, everything)
        )
        assert quick == approx(full, abs=1e-8)


@cache
def wellington_grounds():
    sites = np.random.default_rng(3).uniform((-41.33, 174.7), (-41.2, 174.92), (60, 2))
    return [siteassess.assess(*site, 10, dem=WELLINGTON, offline=True).inputs.survey.ground for site in sites]
