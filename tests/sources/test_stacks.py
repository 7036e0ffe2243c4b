"""Layers given as lists, best first."""

import json

import numpy as np
import pandas
import pytest
from pytest import approx

import siteassess
from siteassess import InputError
from siteassess.parsing.units import Units
from siteassess.report.section_plot import section_plot
from tests import measures
from tests.landscape import (
    DATA,
    GRASS,
    SITE,
    TREES,
    WATER,
    block,
    checks,
    codes,
    estate,
    factor,
    files,
    flat,
    geojson,
    lon_lat,
    m_h,
    message,
    needs_data,
    profile,
    raster,
    run,
    speeds,
    straight,
    toward,
)
from tests.sources.test_online import degree_tile, glo, online

ESCARPMENT = straight("escarpment", 80, 200, 300)  # its crest is 300 m west of the site
BEHIND_IT = approx(m_h("escarpment", 80, 200, 300, 10), abs=0.015)


def lifted(shape, metres):
    return lambda east, north: shape(east, north) + metres


@pytest.mark.parametrize("code", ["asnzs1170", "en1991"])
@pytest.mark.parametrize("levels", [(20, 50), (50, 20), (30, 0), (-10, 20)])
def test_flat_dems_on_different_datums_have_no_hill(tmp_path, levels, code):
    fine = raster(tmp_path / "fine.tif", flat(levels[0]), 2, 60)
    coarse = raster(tmp_path / "coarse.tif", flat(levels[1]), 30)
    for dem in ([fine, coarse], tmp_path):
        result = run(dem, code=code, basic_speed=40)
        assert all(side["hill"] is None for side in result["directions"]) and "30 m" in message(result, "dem-datum")
        assert result["site"]["elevation_m"] == levels[0] and "dem-extent" not in codes(result)


@pytest.mark.parametrize("overlap", [0, 200])
def test_tiles_of_one_size_on_different_datums_have_no_step(tmp_path, overlap):
    for name, level, side in (("a", 50, 1), ("b", 20, -1)):
        raster(tmp_path / f"{name}.tif", lambda e, n, z=level, s=side: np.where(s * (e + 50) > -overlap, z, np.nan))
    result = run(tmp_path)
    assert set(factor(result, "M_h")) == {1} and "30 m" in message(result, "tiles-disagree")


@pytest.mark.parametrize("datum", [0, 100, -95])
@pytest.mark.parametrize("half", [100, 500])
def test_a_hill_beyond_or_across_the_surveys_edge_counts(tmp_path, datum, half):
    fine = raster(tmp_path / "fine.tif", lifted(ESCARPMENT, datum), 4, half)
    result = run([fine, raster(tmp_path / "coarse.tif", ESCARPMENT, 20)])
    assert toward(result, "W")["factors"]["M_h"] == BEHIND_IT and "coarse.tif" in message(result, "dem-joined")
    assert ("dem-datum" in checks(result)) == bool(datum)


def test_a_new_bank_in_the_survey_counts_and_the_join_is_kept(tmp_path, plain):
    survey = raster(tmp_path / "survey.tif", straight("escarpment", 12, 10, 5), 2, 100)
    assessment = siteassess.assess(*SITE, 8, dem=[survey, plain], offline=True)
    assert speeds(assessment.to_dict()) == approx(speeds(run(survey, 8)), rel=0.005)
    siteassess.save_project(assessment, tmp_path / "p.json")
    reopened = siteassess.open_project(tmp_path / "p.json")
    assert reopened.to_dict() == assessment.to_dict()
    assert reopened.inputs.survey.ground.joins_along(270) == approx([-100, 100], abs=10)
    alone = siteassess.assess(*SITE, 8, dem=survey, offline=True)
    assert section_plot(reopened, 6, Units()) != section_plot(alone, 6, Units())


def test_a_void_in_the_fine_dem_is_filled_from_the_next(tmp_path):
    ridge = straight("ridge", 60, 150, 100)
    holed = raster(tmp_path / "fine.tif", lambda e, n: np.where(np.abs(e + 100) < 70, np.nan, ridge(e, n) + 3), 5, 900)
    result = run([holed, raster(tmp_path / "coarse.tif", ridge, 10)])
    assert toward(result, "W")["hill"]["H_m"] == approx(60, abs=2) and "dem-voids" not in codes(result)


def test_a_survey_that_misses_the_site_is_said(tmp_path, plain):
    survey = raster(tmp_path / "survey.tif", flat(), 2, 60, site=lon_lat(200, 0)[::-1])
    result = run([survey, plain])
    assert "dem-passed-over" in checks(result) and files(result)["survey.tif"] == (
        False,
        "it has no ground at the site",
    )


def test_a_survey_in_feet_is_pointed_out(tmp_path):
    ridge = straight("ridge", 40, 100)
    survey = raster(tmp_path / "survey.tif", lambda east, north: ridge(east, north) / 0.3048, 4, 300)
    assert "feet" in checks(run([survey, raster(tmp_path / "wide.tif", ridge, 20)]))["dem-units"]["message"]


def test_a_level_run_before_the_data_ends_is_water(tmp_path):
    def island(lake):
        return lambda east, north: np.maximum(330 - np.hypot(east, north) / 10, 300 - lake * np.hypot(east, north))

    assert "dem-extent" not in codes(run(raster(tmp_path / "lake.tif", island(0), 5, 500)))
    assert "dem-extent" in checks(run(raster(tmp_path / "land.tif", island(0.01), 5, 500)))


def test_rows_and_cells_equal_clicks_across_a_join(tmp_path):
    layers = {
        "dem": [raster(tmp_path / "a.tif", lifted(ESCARPMENT, 30), 4, 150), raster(tmp_path / "b.tif", ESCARPMENT)]
    }
    lon, lat = lon_lat(np.linspace(-250, 250, 6), np.zeros(6))
    rows = siteassess.assess_batch(pandas.DataFrame({"lat": lat, "lon": lon}), height=10, offline=True, **layers)
    clicks = [run(site=site, **layers)["governing"]["speed_ms"] for site in zip(lat, lon, strict=True)]
    assert list(rows["governing_speed_ms"]) == approx(clicks, rel=1e-12) and rows["files"].nunique() == 2
    siteassess.map_zones(tmp_path / "map", bbox=[*lon_lat(-90, -90), *lon_lat(90, 90)], offline=True, **layers)
    summary = json.loads((tmp_path / "map" / "summary.json").read_text())
    assert [file["name"] for file in summary["files"]] == ["a.tif", "b.tif"]


def test_the_open_data_tops_up_only_when_asked(services, tmp_path):
    site = (-37.5, -12.5)
    services.files[glo("S38W013")] = degree_tile(-38, -13, lambda lons: np.interp(lons, [-12.508, -12.503], [20, 100]))
    survey = raster(tmp_path / "survey.tif", flat(130), 4, 100, site=site)
    layers = {"landcover": "none", "buildings": "none"}
    assert "dem-extent" in checks(online(site, dem=survey, **layers)) and not services.log
    assert "source-failed" in checks(online(site, dem=[survey, "open"], offline=True, **layers))
    result = online(site, dem=[survey, "open"], **layers)
    assert toward(result, "W")["hill"]["H_m"] == approx(80, abs=2) and "GLO-30" in result["sources"][1]["name"]


@pytest.mark.parametrize("lake", [False, True])
def test_an_open_dem_that_ends_on_land_is_topped_up_but_not_at_a_lake(services, tmp_path, lake):
    site = (39.8, -105.78)

    def shape(east, north):
        return np.maximum(1510 - lake * np.hypot(east, north) / 30, 1500)

    usgs = raster(tmp_path / "a.tif", shape, 10, 700, "EPSG:4269", site, nodata=-9999)
    services.files["/usgs/StagedProducts/Elevation/13/TIFF/current/n40w106/USGS_13_n40w106.tif"] = usgs.read_bytes()
    services.files[glo("N39W106")] = degree_tile(
        39, -106, lambda lons: np.interp(lons, [-105.802, -105.79], [1200, 1510])
    )
    result = online(site, landcover="none", buildings="none")
    assert bool(services.asked("/copernicus")) == ("dem-joined" in codes(result)) == (not lake)
    assert (toward(result, "W")["factors"]["M_h"] > 1.1) == (not lake) and "dem-extent" not in codes(result)


def test_lists_on_the_command_line_and_lists_that_make_no_sense(tmp_path, plain, cli):
    fine = raster(tmp_path / "fine.tif", flat(25), 4, 100)
    out = cli("assess", "--at=-37,175", "--height=8", "--dem", fine, "--dem", plain, "--format=json")[1]
    assert list(files(json.loads(out))) == ["fine.tif", "plain.tif"]
    for wrong in ({"dem": ["open", plain]}, {"dem": plain, "buildings": ["none", "open"]}, {"dem": [plain, 3]}):
        with pytest.raises(InputError, match="list"):
            run(**wrong)


@needs_data
def test_aucklands_dems_stacked_agree_with_the_fine_one():
    on_it = measures.stacked_against_fine(250)["The feature lies on the 5 m DEM"]
    assert len(on_it) > 400 and np.abs(on_it).max() <= 0.03


def gap(path, code, where):
    return raster(path, lambda east, north: np.where(where(east), 0, code), 20, 1500, dtype="uint8")


def test_cover_falls_to_the_next_layer_then_footprints_then_land_then_sea(plain, tmp_path):
    first = gap(tmp_path / "a_worldcover.tif", GRASS, lambda east: east < 0)
    second = gap(tmp_path / "b_worldcover.tif", WATER, lambda east: east > 5000)
    houses = geojson(tmp_path / "b.geojson", estate(25, 12, 5, half=800))
    coast = raster(tmp_path / "coast.tif", profile((-40, 0), (-10, 5)), 20)
    lake = raster(tmp_path / "lake.tif", profile((-40, 300), (-10, 305)), 20)
    results = [
        run(plain, landcover=[first, second], buildings=houses),
        run(plain, landcover=first, buildings=houses),
        run(plain, landcover=first),
        run(coast, landcover=first),
        run(lake, landcover=first),
    ]
    assert [toward(each, "W")["factors"]["M_zcat"] for each in results] == approx([1.08, 0.83, 1.0, 1.08, 1.08])
    assert [toward(each, "E")["factors"]["M_zcat"] for each in results] == approx([1.0] * 5)
    assert "cover-presumed" in checks(results[2]) and "cover-unknown" in codes(results[3])


def test_a_gap_past_the_dem_is_land_only_well_inland(tmp_path):
    for site, M_zcat in (((-31.0, 147.0), 1.0), ((-33.89, 151.27), 1.08)):
        dem = raster(tmp_path / "dem.tif", flat(50), 10, 100, site=site)
        cover = raster(tmp_path / "worldcover.tif", flat(TREES), 10, 100, site=site, dtype="uint8")
        assert factor(run(dem, site=site, region="A2", landcover=cover), "M_zcat") == approx(M_zcat, abs=0.002)


@needs_data
def test_aucklands_centre_is_built_up_between_its_polygons():
    result = run(
        site=(-36.856, 174.756), height=8, **dict.fromkeys(("dem", "landcover", "buildings"), DATA / "nz-auckland")
    )
    assert all(side["terrain"]["shares"].get("TC1", 0) < 0.05 for side in result["directions"])
    assert factor(result, "M_zcat").max() < 0.92


def test_later_footprints_add_only_what_is_new(plain, tmp_path):
    surveyed = geojson(
        tmp_path / "a.geojson", [block(0, 50, 30, height=6), block(50, 0, height=20, status="Demolished")]
    )
    wider = geojson(tmp_path / "b.geojson", [block(*at, 28, height=20) for at in ((1, 50), (50, 0), (0, -50))])
    result = run(plain, buildings=[surveyed, wider])
    assert [toward(result, side)["shielding"]["n_s"] for side in "NES"] == [0, 0, 1]
    topped_up = run(plain, buildings=[wider, "open"])
    assert toward(topped_up, "N")["shielding"]["n_s"] == 1 and "source-failed" in checks(topped_up)


def test_speed_maps_stack(plain, tmp_path):
    maps = [
        geojson(tmp_path / f"{speed}.geojson", [block(east, 0, 900, 900, basic_speed=speed)])
        for east, speed in ((2000, 30), (0, 40), (0, 50))
    ]
    assert run(plain, code="cp3", speed_map=maps)["region"]["basic_speed_ms"] == 40
    assert "covers the site" in checks(run(plain, speed_map=maps[0]))["setting-ignored"]["message"]
