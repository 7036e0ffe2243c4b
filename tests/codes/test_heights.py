"""The height z of the speed, and the height h of the building."""

import pytest
from pytest import approx

import siteassess
from tests.landscape import BUILT, SITE, block, checks, codes, estate, flat, geojson, raster, run, toward

SHIELDED = {"kind": "shielding", "count": 6, "height_m": 9, "breadth_m": 15, "reason": "test"}


def bands(*segments):
    return [{"kind": "terrain", "segments": segments, "reason": "test"}]


def test_a_low_level_of_a_tall_building_is_not_shielded():
    def at_8_m(**more):
        return siteassess.calculate(8, region="A2", terrain=3, overrides=[SHIELDED], **more)

    assert at_8_m().speed_ms == approx(31.9, abs=0.05)
    assert at_8_m(roof_height=60).speed_ms == approx(45 * 0.83)
    assert "25 m" in checks(at_8_m(roof_height="197 ft").to_dict())["setting-ignored"]["message"]
    assert "lower than h" in checks(at_8_m(roof_height=12).to_dict())["setting-ignored"]["message"]


def test_buildings_shield_by_the_roof_height(plain, tmp_path):
    prints = geojson(tmp_path / "b.geojson", [block(0, 150, 60, height=12), block(60, 0, 10, 40, height=7)])
    low, whole = (run(plain, 5, buildings=prints, roof_height=roof) for roof in (None, 10))
    assert [toward(low, side)["shielding"]["n_s"] for side in "NE"] == [0, 1]  # 20h is 100 m
    assert [toward(whole, side)["shielding"]["n_s"] for side in "NE"] == [1, 0]


@pytest.mark.parametrize("roof, window", [(20, (400, 1200)), (60, (100, 600))])
def test_the_averaging_window_follows_h_up_to_25_m(roof, window):
    terrain = siteassess.calculate(5, roof_height=roof, region="A2", terrain=2).directions[0].terrain
    assert (terrain.from_m, terrain.to_m) == window


@pytest.mark.parametrize(
    "code, rough, smooth, reach",  # a fetch that is enough for an 8 m building, and not for a 60 m one
    [("asce7", "B", "C", 900), ("aij", "III", "II", 1000), ("is875", "3", "2", 400)],
)
def test_fetches_follow_h(code, rough, smooth, reach):
    settings = {"code": code, "basic_speed": 44, "overrides": bands((0, reach, rough), (reach, 2e4, smooth))}
    found = [siteassess.calculate(8, roof_height=roof, **settings).directions[0].terrain.category for roof in (8, 60)]
    assert found == [rough, smooth]


def test_displacement_is_limited_by_h(plain, tmp_path):
    cover = raster(tmp_path / "worldcover.tif", flat(BUILT), half=2500, dtype="uint8")
    prints = geojson(tmp_path / "b.geojson", estate(40, 25, 20, half=200))
    settings = {"code": "en1991", "basic_speed": 25, "overrides": bands((0, 2e4, "IV"))}
    low, tall = (run(plain, 20, landcover=cover, buildings=prints, roof_height=h, **settings) for h in (20, 60))
    assert toward(low, "N")["z_e"] == approx(20 - 0.6 * 20)
    assert toward(tall, "N")["z_e"] == approx(20 - 0.8 * 20.4, abs=0.3)


def test_the_speed_by_height_is_up_one_building():
    result = siteassess.calculate(8, roof_height=60, region="A2", terrain=3, overrides=[SHIELDED])
    table = {level.height_m: level.speed_ms for level in result.by_height}
    M_zcat = {3: 0.83, 5: 0.83, 8: 0.83, 10: 0.83, 15: 0.89, 20: 0.94, 30: 1.0, 40: 1.04, 50: 1.07, 60: 1.09}
    assert table == approx({z: 45 * M for z, M in M_zcat.items()})
    low = siteassess.calculate(8, region="A2", terrain=3, overrides=[SHIELDED])
    assert [(level.height_m, level.speed_ms) for level in low.by_height] == [
        (z, approx(low.speed_ms)) for z in (3, 5, 8)
    ]


def test_a_roof_below_the_height_or_above_the_code():
    mast = siteassess.calculate(30, roof_height=8, region="A2", terrain=3).to_dict()
    assert mast["site"]["roof_height_m"] == 30 and "setting-ignored" in codes(mast)
    with pytest.raises(siteassess.InputError, match="200 m"):
        siteassess.calculate(8, roof_height=250, region="A2")
    with pytest.raises(siteassess.InputError, match="Roof height"):
        siteassess.calculate(8, roof_height="tall", region="A2")


def test_a_batch_and_a_project_keep_the_roof_height(plain, tmp_path):
    layers = {"dem": plain, "buildings": geojson(tmp_path / "b.geojson", estate(28, 12, 6, half=200)), "offline": True}
    click = siteassess.assess(*SITE, 5, roof_height="60 ft", **layers)
    (tmp_path / "in.csv").write_text("lat,lon,height,Roof height (ft)\n" + "{0},{1},5,60\n{0},{1},5,\n".format(*SITE))
    tall, low = siteassess.assess_batch(tmp_path / "in.csv", **layers)["governing_speed_ms"]
    assert low < 0.9 * tall and tall == approx(click.speed_ms)
    siteassess.save_project(click, tmp_path / "p.json")
    assert siteassess.open_project(tmp_path / "p.json").by_height == click.by_height
