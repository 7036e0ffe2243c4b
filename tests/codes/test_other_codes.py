"""Each code from rasters to speeds, against hand calculations at 10 m."""

from math import exp, log, sqrt

import numpy as np
import pytest
from pytest import approx

import siteassess
from siteassess import InputError
from tests.landscape import (
    BUILT,
    GRASS,
    WATER,
    block,
    codes,
    estate,
    flat,
    geojson,
    message,
    raster,
    run,
    straight,
    toward,
)


def en_gust(z_0, c_o=1.0, z=10):
    return 40 * 0.19 * (z_0 / 0.05) ** 0.07 * log(z / z_0) * c_o * sqrt(1 + 7 / (c_o * log(z / z_0)))


# A ridge 40 m high with 200 m sides, site on the crest: z / L_e = 0.05, so s = 0.9213 (EN Expression A.5).
S = 0.9213
C_O = 1 + 2 * 0.2 * S
K_ZT = (1 + 1.45 * 0.4 * exp(-3 * 10 / 100)) ** 2
B_PROFILE, FT = 1.36 * (10 / 300) ** 0.095, 10 / 0.3048
ASCE_C = 40 * sqrt(2.41 * (FT / 2460) ** (2 / 9.8))
# Code, edition: speed from the sea, over suburb, and on the ridge in open country; the topographic factor.
HAND = {
    ("sans10160", "2019"): (
        40 * 1.36 * (10 / 250) ** 0.07,
        40 * 1.36 * (7 / 347) ** 0.12,
        40 * B_PROFILE * C_O,
        "c_o",
        C_O,
    ),
    ("sans10160", "2011"): (
        56 * 1.36 * (10 / 250) ** 0.07,
        56 * 1.36 * (7 / 347) ** 0.12,
        56 * B_PROFILE * C_O,
        "c_o",
        C_O,
    ),
    ("en1991", "2005+A1"): (en_gust(0.003), en_gust(0.3), en_gust(0.05, C_O), "c_o", C_O),
    ("asce7", "7-22"): (
        40 * sqrt(2.41 * (FT / 1935) ** (2 / 11.5)),
        40 * sqrt(2.41 * (FT / 3280) ** (2 / 7.5)),
        ASCE_C * sqrt(K_ZT),
        "K_zt",
        K_ZT,
    ),
    **{
        ("asce7", edition): (
            40 * sqrt(2.01 * (FT / 700) ** (2 / 11.5)),
            40 * sqrt(2.01 * (FT / 1200) ** (2 / 7)),
            40 * sqrt(2.01 * (FT / 900) ** (2 / 9.5) * K_ZT),
            "K_zt",
            K_ZT,
        )
        for edition in ("7-16", "7-98")
    },
    **{
        ("is875", edition): (40 * 1.05, 40 * 0.91, 40 * (1 + 0.24 * S), "k3", 1 + 0.24 * S)
        for edition in ("1987", "2015")
    },
    ("aij", "2015"): (68 * (10 / 250) ** 0.1, 68 * (10 / 450) ** 0.2, 68 * (10 / 350) ** 0.15 * C_O, "E_g", C_O),
    ("cp3", "1972"): (40, 40 * 0.78, 44, "S1", 1.1),
    ("cp3", "1986"): (40, 40 * 0.78, 40 * (1 + 0.24 * S), "S1", 1 + 0.24 * S),
}


def cover(folder, shape):
    return raster(folder / "worldcover.tif", shape, half=3500, dtype="uint8")


@pytest.fixture(scope="module")
def coast(tmp_path_factory):
    return cover(tmp_path_factory.mktemp("coast"), lambda east, north: np.where(east < -20, WATER, BUILT))


@pytest.fixture(scope="module")
def ridge(tmp_path_factory):
    return raster(tmp_path_factory.mktemp("ridge") / "dem.tif", straight("ridge", 40, 100), cell=5, half=3500)


@pytest.mark.parametrize("code, edition", HAND)
def test_coast_suburb_and_hill(code, edition, plain, grass, coast, ridge):
    sea, suburb, crest, name, value = HAND[code, edition]
    settings = {"code": code, "edition": edition, "basic_speed": 40}
    level, hill = run(plain, landcover=coast, **settings), toward(run(ridge, landcover=grass, **settings), "W")
    assert (toward(level, "W")["speed_ms"], toward(level, "E")["speed_ms"]) == approx((sea, suburb), rel=1e-4)
    assert (hill["factors"][name], hill["speed_ms"]) == approx((value, crest), rel=0.02)
    assert len(level["directions"]) == (12 if code in ("sans10160", "en1991") else 8)


@pytest.mark.parametrize(
    "smooth, start, end, en, sans",
    [
        (WATER, 1950, 9999, "0", "A"), (WATER, 2100, 9999, "III", "C"), (GRASS, 950, 9999, "II", "B"),
        (GRASS, 1100, 9999, "III", "C"), (WATER, 400, 480, "III", "C"),  # the last is 7% of the area within 1 km
    ],
)  # fmt: skip
def test_the_2_km_and_1_km_rules(plain, tmp_path, smooth, start, end, en, sans):
    layer = cover(tmp_path, lambda e, n: np.where((np.hypot(e, n) > start) & (np.hypot(e, n) < end), smooth, BUILT))
    for code, expected in (("en1991", en), ("sans10160", sans)):
        assert toward(run(plain, landcover=layer, code=code, basic_speed=28), "N")["terrain"]["category"] == expected


def test_en_procedure_2_depends_on_height():
    def category(z):  # Table A.1, II to III: 0.3 km at 5 m, 1 km at 10 m
        bands = [{"kind": "terrain", "segments": [(0, 600, "III"), (600, 1e6, "II")], "reason": "test"}]
        result = siteassess.calculate(z, code="en1991", basic_speed=26, options={"procedure": 2}, overrides=bands)
        return result.to_dict()["directions"][0]["terrain"]["category"]

    assert (category(5), category(10)) == ("III", "II")


def category_among(bands, z=6, **settings):
    given = [{"kind": "terrain", "segments": bands, "reason": "test"}]
    return siteassess.calculate(z, basic_speed=28, overrides=given, **settings).directions[0].terrain.category


@pytest.mark.parametrize("start, end, smooth", [(0, 300, True), (20, 130, True), (0, 100, False), (100, 300, False)])
def test_smoother_ground_beside_the_site_is_no_patch(start, end, smooth):
    assert category_among([(0, 2e4, "C"), (start, end, "B")], code="sans10160") == ("B" if smooth else "C")
    for procedure in ("1", "2") if start < 100 and end > 100 else ("1",):
        found = category_among([(0, 2e4, "III"), (start, end, "II")], code="en1991", options={"procedure": procedure})
        assert found == ("II" if smooth else "III")


@pytest.mark.parametrize(
    "z, bands, category",
    [
        (10, [(0, 3000, "II"), (3000, 2e4, "0")], "0"),  # the sea has no column
        (10, [(0, 3000, "II"), (3000, 2e4, "I")], "II"),  # tabled, at 2 km
        (10, [(0, 2e4, "IV"), (300, 500, "I")], "I"),  # nor has I to IV
        (60, [(0, 15_000, "III"), (15_000, 2e4, "II")], "II"),  # above the table
    ],
)
def test_en_procedure_2_takes_the_smoother_ground_where_untabled(z, bands, category):
    assert category_among(bands, z, code="en1991", options={"procedure": 2}) == category


@pytest.mark.parametrize("edition", ["7-22", "7-16", "7-98"])
@pytest.mark.parametrize("option", ["chapter_28", "case_1"])
def test_asce_chapter_28_floor(edition, option):
    result = siteassess.calculate(4, code="asce7", edition=edition, basic_speed=50, terrain="B", options={option: True})
    assert result.directions[0].factors["K_z"] == approx(0.70, abs=0.001) and result.other_speeds == ()


def test_asce_shows_the_chapter_28_speed_and_has_the_exact_constant():
    result = siteassess.calculate(4, code="asce7", basic_speed=50, terrain="B")
    assert [(other.name, other.speed_ms) for other in result.other_speeds] == [("chapter_28", approx(50 * sqrt(0.7)))]
    assert result.governing.pressure_pa == approx(0.61334 * result.speed_ms**2)


@pytest.mark.parametrize(
    "shape, x, reaches",  # H 60 and L 100 is steep, so L_e = 200 m
    [
        ("escarpment", -160, True),
        ("escarpment", -295, True),
        ("escarpment", -305, False),
        ("ridge", 495, True),
        ("ridge", 505, False),
    ],
)
def test_is_875_k3_spans_its_own_zone(shape, x, reaches):
    given = [{"kind": "hill", "shape": shape, "H_m": 60, "Lu_m": 100, "Ld_m": 100, "x_m": x, "reason": "test"}]
    north = siteassess.calculate(10, code="is875", basic_speed=47, terrain=2, overrides=given).directions[0]
    assert (north.factors["k3"] > 1) == reaches and north.hill.zone_m == (300, 500)


def test_en_national_parameters_from_a_file(tmp_path):
    (tmp_path / "annex.toml").write_text(f"c_season = 0.9\nrho = 1.226\nc_dir = {[0.8] + [1] * 11}")
    rows = siteassess.calculate(
        10, code="en1991", basic_speed=40, terrain="II", options=tmp_path / "annex.toml"
    ).to_dict()["directions"]
    assert (rows[0]["speed_ms"], rows[1]["pressure_pa"]) == approx(
        (0.72 * en_gust(0.05), 0.613 * (0.9 * en_gust(0.05)) ** 2)
    )


def test_a_tall_neighbour_raises_the_height(plain, grass, tmp_path):
    prints = geojson(
        tmp_path / "b.geojson", [block(0, 50, 40, 20, height=100), block(60, 0, height=8), block(-60, 0, height=9)]
    )
    result = run(plain, landcover=grass, buildings=prints, code="en1991", basic_speed=40)
    # r = min(100, 2 x 40) = 80 and x = 40, so z_n = r / 2.
    assert toward(result, "S")["speed_ms"] == approx(en_gust(0.05, z=40), rel=0.002)
    assert "tall-neighbour" in codes(result)


def test_displacement_height_in_a_city(plain, tmp_path):
    layers = {
        "landcover": cover(tmp_path, flat(BUILT)),
        "buildings": geojson(tmp_path / "b.geojson", estate(45, 25, 20, half=1350)),
    }
    row = toward(run(plain, 40, code="en1991", basic_speed=40, **layers), "N")
    # h_ave is about 20.4 m and the next wall under 2 h_ave away, so h_dis = 0.8 h_ave.
    assert (row["terrain"]["category"], row["z_e"]) == ("IV", approx(40 - 0.8 * 20.4, abs=1.6))


def test_sans_editions_cannot_be_confused():
    def sans(**settings):
        return siteassess.calculate(**{"height": 10, "code": "sans10160", "terrain": "B"} | settings).to_dict()

    for settings, cause in (
        ({"basic_speed": 28, "edition": "2019"}, "1.4"),
        ({"basic_speed": 36}, "needs an edition"),
        ({"basic_speed": 28, "height": 101}, "100 m"),
    ):
        with pytest.raises(InputError, match=cause):
            sans(**settings)
    result = sans(basic_speed=28, elevation=1750)
    assert result["edition"] == "2011" and "10-minute mean" in message(result, "sans-edition")
    assert result["governing"]["pressure_pa"] == approx(0.5 * 0.97 * (28 * 1.4 * B_PROFILE) ** 2)


@pytest.mark.parametrize("edition, rest", [("7-98", 0.85 * 1.15), ("7-16", 0.85 * exp(-0.119)), ("7-22", exp(-0.119))])
def test_asce_pressure_by_edition(edition, rest):
    result = siteassess.calculate(
        "30 ft", code="asce7", edition=edition, basic_speed="115 mph", terrain="C", elevation=1000, importance_level=3
    )
    row = result.to_dict()["directions"][0]
    assert row["pressure_pa"] / 47.88 == approx(0.00256 * 0.98 * 115**2 * rest, rel=0.004)


def test_asce_takes_the_worse_sector_and_needs_the_whole_fetch(plain, tmp_path):
    wedge = cover(
        tmp_path, lambda e, n: np.where((n > 0) & (e > 0) & (e < n), GRASS, BUILT)
    )  # open from 0 to 45 degrees
    assert [
        r["terrain"]["category"] for r in run(plain, landcover=wedge, code="asce7", basic_speed=50)["directions"]
    ] == list("CCBBBBBB")
    town = cover(tmp_path, lambda e, n: np.where(np.hypot(e, n) < 600, BUILT, GRASS))  # over 457 m, under 792 m
    assert [
        toward(run(plain, z, landcover=town, code="asce7", basic_speed=50), "N")["terrain"]["category"] for z in (9, 10)
    ] == ["B", "C"]


def test_asce_tells_the_three_shapes_apart(grass, tmp_path):
    shapes = {
        "hill": (lambda e, n: 20 + 40 * np.clip(1 - np.hypot(e, n) / 200, 0, 1), 1.05, 4),
        "escarpment": (straight("escarpment", 40, 100), 0.85, 2.5),
    }
    for kind, (shape, k, gamma) in shapes.items():
        row = toward(
            run(raster(tmp_path / f"{kind}.tif", shape, 5, 1500), landcover=grass, code="asce7", basic_speed=50), "W"
        )
        assert (row["hill"]["kind"], row["factors"]["K_zt"]) == (
            kind,
            approx((1 + k * 0.4 * exp(-gamma * 0.1)) ** 2, rel=0.02),
        )


def test_asce_conditions_are_shown_and_depend_on_the_edition(grass, tmp_path):
    first, second = straight("ridge", 40, 100), straight("ridge", 40, 100, x=1000)
    twins = raster(tmp_path / "twins.tif", lambda e, n: np.maximum(first(e, n), second(e, n)))
    old, new = (
        run(twins, landcover=grass, code="asce7", edition=edition, basic_speed=50) for edition in ("7-16", "7-22")
    )
    assert [c["met"] for c in toward(old, "W")["hill"]["conditions"]] == [False, False, True, True, True]
    assert toward(old, "W")["factors"]["K_zt"] == 1 and "hill-not-isolated" in codes(old)
    assert toward(new, "W")["factors"]["K_zt"] > 1.9
    gentle = toward(
        run(raster(tmp_path / "g.tif", straight("ridge", 30, 200)), landcover=grass, code="asce7", basic_speed=50), "W"
    )
    assert gentle["factors"]["K_zt"] == 1 and "H/L_h" in gentle["working"]["K_zt"]["working"]


def test_is875_city_fetch_and_options(plain, tmp_path):
    chennai = (13.06, 80.25)
    result = run(
        raster(tmp_path / "dem.tif", flat(), 30, site=chennai),
        site=chennai,
        design_life=100,
        options={"cyclone_importance": "industrial"},
    )
    assert result["governing"]["speed_ms"] == approx(50 * 1.08 * 1.05 * 1.15) and "Chennai" in message(
        result, "basic-speed-suggested"
    )
    town = cover(
        tmp_path, lambda e, n: np.where(np.hypot(e, n) < 600, BUILT, GRASS)
    )  # category 3 develops to 55 m in 500 m
    settings = {
        "landcover": town,
        "code": "is875",
        "edition": "1987",
        "basic_speed": 44,
        "options": {"size_class": "C"},
    }
    assert [toward(run(plain, z, **settings), "N")["factors"]["k2"] for z in (50, 65)] == approx([1.02, 1.121])


def test_aij_names_its_stand_in_until_the_user_gives_e_g(ridge, grass):
    settings = {"landcover": grass, "code": "aij", "basic_speed": 36}
    assert "stand-in" in codes(run(ridge, **settings))
    given = run(ridge, return_period=500, options={"E_g": 1.3, "speed_ratio": 1.1}, **settings)
    assert toward(given, "W")["speed_ms"] == approx(36 * 0.997 * 1.3 * 1.102, rel=0.001) and "stand-in" not in codes(
        given
    )
    assert toward(given, "W")["hill"]["slope_deg"] == approx(11.3, abs=0.3)
    with pytest.raises(InputError, match="speed_ratio"):
        run(ridge, return_period=500, **settings)


def test_a_basic_speed_is_never_guessed(plain, tmp_path):
    with pytest.raises(InputError, match="needs the basic speed"):
        run(plain, code="cp3")
    zones = geojson(
        tmp_path / "zones.geojson", [block(0, 0, 900, 900, basic_speed=44), block(0, 0, 90, 90, basic_speed=46)]
    )
    result = run(plain, code="cp3", speed_map=zones)
    assert result["governing"]["speed_ms"] == 46 and {"withdrawn", "code-abroad"} <= codes(result)


def test_a_setting_that_a_code_does_not_use_is_reported(plain):
    assert "return_period" in message(run(plain, code="asce7", basic_speed=50, return_period=700), "setting-ignored")


def test_comparison_is_one_over_flat_open_country(plain, grass):
    rows = siteassess.compare(-37, 175, 10, dem=plain, landcover=grass, offline=True)
    assert [row["ratio"] for row in rows] == approx([1] * 7)
    assert [row["code"] for row in siteassess.compare(-37, 175, 150, dem=plain, offline=True) if "error" in row] == [
        "sans10160"
    ]
