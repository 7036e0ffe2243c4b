"""Levels and effects, and that nothing given is ignored silently."""

import json
from collections import Counter

import numpy as np
import pytest
from pytest import approx

import siteassess
from tests import measures
from tests.landscape import BUILT, SITE, checks, codes, flat, lon_lat, needs_data, raster, run, straight


def typed(**settings):
    return siteassess.calculate(10, **settings).to_dict()


@pytest.fixture(scope="module")
def layers(tmp_path_factory):
    """A ridge too sharp for its DEM, under built-up cover with no footprints."""
    folder = tmp_path_factory.mktemp("doubts")
    return {
        "dem": raster(folder / "dem.tif", straight("ridge", 30, 50, 30), 30),
        "landcover": raster(folder / "worldcover.tif", flat(BUILT), 30, dtype="uint8"),
    }


def test_checks_come_largest_first_and_name_their_effect(layers):
    result = run(**layers, code="asnzs1170", options={"construction_equipment": True}, importance_level=3)
    listed = [(warning["level"], warning["code"]) for warning in result["warnings"]]
    assert listed[:3] == [("check", "built-up-unchecked"), ("check", "dem-coarse"), ("check", "setting-ignored")]
    assert {level for level, _ in listed[3:]} == {"note"} and ("note", "dem-resolution") in listed
    effect = result["warnings"][0]["effect_ms"]
    assert effect == approx(result["governing"]["speed_ms"] * (0.92 / 0.83 - 1))  # TC2.5 for TC3
    assert f"{effect:.1f} m/s" in result["warnings"][0]["message"]


def test_a_doubt_that_the_user_has_settled_is_no_check(layers):
    settled = [{"kind": "factor", "factor": name, "value": 1.2, "reason": "test"} for name in ("M_h", "M_zcat")]
    assert checks(run(**layers, overrides=settled)) == {}


def test_batches_and_maps_carry_the_level(layers, tmp_path):
    click = run(**layers)
    (tmp_path / "in.csv").write_text(f"lat,lon,height\n{SITE[0]},{SITE[1]},10\n")
    row = siteassess.assess_batch(tmp_path / "in.csv", offline=True, **layers).iloc[0]
    assert row["checks"].split() == list(checks(click)) and set(row["warnings"].split()) == codes(click)
    assert row["warning_text"] == " | ".join(f"{w['level'].capitalize()}: {w['message']}" for w in click["warnings"])
    siteassess.map_zones(tmp_path / "map", bbox=[*lon_lat(-90, -90), *lon_lat(90, 90)], offline=True, **layers)
    mapped = json.loads((tmp_path / "map" / "summary.json").read_text())["warnings"]
    assert (mapped[0]["level"], mapped[0]["code"]) == ("check", "built-up-unchecked")
    assert {warning["level"] for warning in mapped if warning["code"] == "dem-resolution"} == {"note"}


@needs_data
def test_few_checks_on_30_m_wellington():
    sites = measures.checks_at(measures.WELLINGTON, *measures.on_land(300, np.random.default_rng(6)))
    assert np.median([len(site) for site in sites]) <= 1
    assert 0 < max(Counter(code for site in sites for code in site).values()) <= len(sites) / 2


ASCE, IS = {"code": "asce7", "basic_speed": 50}, {"code": "is875", "basic_speed": 47}
SHELTER = [{"kind": "shielding", "count": 3, "height_m": 12, "breadth_m": 9, "reason": "test"}]


@pytest.mark.parametrize(
    "settings, name",
    [
        ({"region": "A2", "importance_level": 3, "options": {"construction_equipment": True}}, "importance_level"),
        ({"region": "A2", "importance_level": 3, "return_period": 500}, "importance_level"),
        ({"region": "A2", "limit_state": "serviceability", "options": {"construction_equipment": True}}, "equipment"),
        ({"basic_speed": 45, "return_period": 1000}, "return_period"),
        (ASCE | {"options": {"hurricane_region": True}}, "hurricane_region"),
        (ASCE | {"edition": "7-98", "options": {"ground_elevation_factor": True}}, "ground_elevation_factor"),
        (ASCE | {"overrides": SHELTER}, "shielding"),
        (IS | {"options": {"size_class": "C"}}, "size_class"),
        (IS | {"edition": "1987", "options": {"cyclone_importance": "industrial"}}, "cyclone_importance"),
        (IS | {"return_period": 25, "design_life": 100}, "design_life"),
        ({"code": "cp3", "basic_speed": 46, "return_period": 25, "design_life": 100}, "design_life"),
        ({"code": "aij", "basic_speed": 36, "options": {"speed_ratio": 1.1}}, "speed_ratio"),
    ],
)
def test_a_setting_that_does_not_apply_is_a_check(settings, name):
    assert name in checks(typed(**settings))["setting-ignored"]["message"]


@pytest.mark.parametrize(
    "settings",
    [
        {"region": "A2", "options": {"construction_equipment": True}},
        ASCE | {"edition": "7-98", "options": {"hurricane_region": True}},
        IS | {"edition": "1987", "options": {"size_class": "C"}},
        {"code": "en1991", "basic_speed": 25, "options": {"c_dir": 0.9}},
    ],
)
def test_one_that_applies_is_not(settings):
    assert checks(typed(**settings)) == {}


def test_a_typed_factor_outside_its_range_is_used_and_questioned():
    result = typed(
        region="A2", terrain=2, overrides=[{"kind": "factor", "factor": "M_s", "value": 0.07, "reason": "slip"}]
    )
    assert result["governing"]["speed_ms"] == approx(45 * 0.07)
    assert checks(result)["factor-out-of-range"]["effect_ms"] == approx(45 * (0.7 - 0.07))
    assert "factor-out-of-range" in checks(typed(code="en1991", basic_speed=25, options={"c_dir": 0.09}))
