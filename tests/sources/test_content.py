"""A layer is known by what it holds, and every file is accounted for."""

import gzip
import shutil
import tarfile
import zipfile

import numpy as np
import pytest
import rasterio
from pytest import approx

from siteassess import LayerError
from siteassess.sources.local import archives, naming
from tests.landscape import (
    DATA,
    GRASS,
    TREES,
    block,
    blocks,
    checks,
    codes,
    estate,
    factor,
    files,
    flat,
    geojson,
    m_h,
    message,
    needs_data,
    raster,
    run,
    straight,
    toward,
)

RIDGE = straight("ridge", 40, 100)
ON_RIDGE = approx(m_h("ridge", 40, 100, 0, 10), abs=0.02)


def ground(path, shape=RIDGE, **more):
    path.parent.mkdir(exist_ok=True)
    return raster(path, shape, **{"half": 1200} | more)


def m_h_of(result):
    return toward(result, "W")["factors"]["M_h"]


def derived(z, cell):
    """What a GIS makes of a DEM."""
    down, across = np.gradient(z.astype(float), cell)
    slope, aspect = np.arctan(np.hypot(down, across)), np.arctan2(-across, down)
    shade = 255 * np.clip(0.707 * (np.cos(slope) + np.sin(slope) * np.cos(np.radians(315) - aspect)), 0, 1)
    trees = np.random.default_rng(0).random(z.shape)
    return {
        "slope": np.degrees(slope).astype("float32"),
        "aspect": (np.degrees(aspect) % 360).astype("float32"),
        "shade": shade.astype("uint8"),
        "float shade": shade.astype("float32"),
        "canopy": np.where(trees > 0.6, 25 * trees - 10, 0).astype("float32"),
        "mask": (trees > 0.8).astype("uint8"),
        "surface": (z + np.where(trees > 0.6, 25 * trees - 10, 0)).astype("float32"),
    }


def beside(dem, name, kind):
    with rasterio.open(dem) as data:
        cells, profile = derived(data.read(1), 10 if data.crs.is_projected else 27)[kind], data.profile
    with rasterio.open(name, "w", **profile | {"dtype": cells.dtype, "nodata": None}) as out:
        out.write(cells, 1)
    return name


@pytest.mark.parametrize("kind", ["slope", "shade", "float shade", "canopy", "mask"])
def test_a_companion_with_a_blank_name_is_passed_over(tmp_path, kind):
    beside(ground(tmp_path / "b.tif"), tmp_path / "a.tif", kind)
    result = run(tmp_path)
    assert m_h_of(result) == ON_RIDGE and "a.tif" in message(result, "files-passed-over")
    assert [used for used, _ in files(result).values()] == [False, True]


def test_ground_is_never_taken_for_the_companion(tmp_path):
    ground(tmp_path / "forest" / "a.tif", lambda east, north: RIDGE(east, north) + 15 * (east > 100))
    ground(tmp_path / "forest" / "b.tif")
    assert "tiles-disagree" in checks(run(tmp_path / "forest"))
    ground(tmp_path / "cover" / "a.tif", flat(GRASS), cell=5, dtype="uint8")
    ground(tmp_path / "cover" / "b.tif")
    assert m_h_of(run(tmp_path / "cover")) == ON_RIDGE


def test_a_surface_model_is_known_by_the_ground_under_it(tmp_path):
    beside(ground(tmp_path / "b.tif"), tmp_path / "a.tif", "surface")
    result = run(tmp_path)
    assert m_h_of(result) == ON_RIDGE and files(result)["a.tif"] == (False, "it adds no ground to the better DEMs")


@needs_data
def test_real_ground_is_told_from_what_is_made_of_it(tmp_path):
    dem, site = DATA / "nz-wellington" / "dem_nzdem_1s_clip.tif", (-41.288, 174.767)
    for kind, cause in {"shade": "shaded", "float shade": "shaded", "aspect": "aspects", "mask": "mask"}.items():
        with pytest.raises(LayerError, match=f"x.tif cannot be used.*{cause}"):
            run(beside(dem, tmp_path / "x.tif", kind), site=site)
    for kind in ("slope", "canopy"):
        assert "dem-doubtful" in checks(run(beside(dem, tmp_path / "x.tif", kind), site=site))
    for cover in (DATA / "us-zion" / "nlcd2011.tif", DATA / "eu-lanjaron-spain" / "corine2018_25m.tif"):
        with pytest.raises(LayerError, match="classes"):
            run(shutil.copy(cover, tmp_path / "x.tif"))


@pytest.mark.parametrize("name", ["Recovery_Park", "slope_point", "Hadsmere", "Clcn_dem", "shade_valley_dem"])
def test_a_fragment_or_a_place_name_decides_nothing(tmp_path, name):
    ground(tmp_path / f"{name}.tif")
    (tmp_path / "notes.txt").write_text("Supplied by the council.")
    result = run(tmp_path)
    assert m_h_of(result) == ON_RIDGE and "surface-model" not in codes(result) and "dem-doubtful" not in codes(result)


def test_words_and_years():
    assert [naming.last_kind(name) for name in ("dem_slope_10m.tif", "AucklandDSM.tif", "block_nDSM.tif")] == [
        "slopes",
        naming.SURFACE,
        "heights above the ground",
    ]
    assert [naming.year_in(name) for name in ("DEM_BX24_2018_1000_2005", "t_20240131", "n5920154")] == [2018, 2024, 0]


def test_the_user_can_overrule_a_refusal(tmp_path):
    dem = ground(tmp_path / "north_slope.tif", straight("ridge", 40, 100, base=1))
    with pytest.raises(LayerError, match="slopes.*dem_units"):
        run(dem)
    assert m_h_of(run(dem, dem_units="m")) == ON_RIDGE


@pytest.mark.parametrize("names", [("dem_2013", "dem_2024"), ("z_20130301", "a_20240301")])
def test_the_newer_of_two_surveys_is_preferred(tmp_path, names):
    ground(tmp_path / f"{names[0]}.tif", flat())
    ground(tmp_path / f"{names[1]}.tif")
    result = run(tmp_path)
    assert m_h_of(result) == ON_RIDGE and "the newer (2024)" in message(result, "tiles-disagree")


def test_undated_tiles_that_disagree_are_a_check(tmp_path):
    ground(tmp_path / "east_dem.tif", flat())
    ground(tmp_path / "west_dem.tif")
    assert "give them as a list" in checks(run(tmp_path))["tiles-disagree"]["message"]


def test_zeros_are_a_border_unless_they_may_be_the_sea(tmp_path):
    def bordered(level, width):
        return lambda east, north: np.where(east < -1200 + width, 0, level + 0 * east)

    site = (-37.0, 174.9885)  # 1,020 m west
    inland, fringed, coast = (
        run(ground(tmp_path / f"{k}.tif", bordered(*how)), site=site)
        for k, how in enumerate([(300, 150), (40, 60), (40, 0)])
    )
    assert m_h_of(inland) == m_h_of(fringed) == 1 and "no data" in message(fringed, "dem-zeros")
    cliff = run(ground(tmp_path / "cliff.tif", lambda east, north: np.where(east < -30, 0, 40)))
    assert m_h_of(cliff) > 1.2 and "dem-zeros" in checks(cliff) and "dem-zeros" not in codes(coast)


def test_cover_is_found_by_its_values(plain, tmp_path):
    def patches(east, north):
        return np.array([41, 82, 23, 95])[np.where(np.abs(east) > 1500, (east // 90 + north // 70) % 4, 1).astype(int)]

    ground(tmp_path / "a.tif")
    raster(tmp_path / "b.tif", flat(1), 30, dtype="uint8")
    raster(tmp_path / "c.tif", patches, 30, dtype="uint8")
    result = run(plain, landcover=tmp_path)
    assert factor(result, "M_zcat") == approx(1) and "nlcd" in message(result, "cover-scheme-assumed")
    assert [used for used, _ in files(result, "land cover").values()] == [False, False, True]


def test_the_newer_cover_is_preferred(plain, tmp_path):
    for year, code in ((2020, TREES), (2021, GRASS)):
        raster(tmp_path / f"worldcover_{year}.tif", flat(code), 30, dtype="uint8")
    result = run(plain, landcover=tmp_path)
    assert factor(result, "M_zcat") == approx(1) and "2021" in message(result, "tiles-disagree")


def test_a_raster_of_roughness_lengths(plain, tmp_path):
    (tmp_path / "table.csv").write_text("code,z0\n0.03,0.03\n")
    cover = raster(tmp_path / "z0.tif", flat(0.03), 30)
    assert factor(run(plain, landcover=cover, landcover_scheme=tmp_path / "table.csv"), "M_zcat") == approx(1)


def test_parcels_are_not_buildings(plain, tmp_path):
    lots = blocks([(e, n) for e in range(-150, 151, 30) for n in range(-150, 151, 30)], 30, [12] * 121)
    parcels = geojson(tmp_path / "a.geojson", lots)
    geojson(tmp_path / "b.geojson", [block(0, 50, 30, height=12)])
    result = run(plain, buildings=tmp_path)
    assert "parcels" in files(result)["a.geojson"][1] and toward(result, "N")["shielding"]["n_s"] == 1
    assert "buildings-doubtful" in checks(run(plain, buildings=parcels))


def test_archives_within_archives(tmp_path):
    dem = ground(tmp_path / "in" / "dem.tif")
    (tmp_path / "dem.tif.gz").write_bytes(gzip.compress(dem.read_bytes()))
    with tarfile.open(tmp_path / "a.tar.gz", "w:gz") as tar:
        tar.add(dem, "tile/dem.tif")
    inner = "dem.tif.gz"
    for outer in ("b.zip", "c.zip", "d.zip"):
        with zipfile.ZipFile(tmp_path / outer, "w") as archive:
            archive.write(tmp_path / inner, f"../{inner}")
        inner = outer
    for name in ("dem.tif.gz", "a.tar.gz", "b.zip", "c.zip"):
        assert m_h_of(run(tmp_path / name)) == ON_RIDGE
    with pytest.raises(LayerError, match="3 archives deep"):
        run(tmp_path / "d.zip")


def test_an_archive_too_large_or_cut_off_is_named(tmp_path, plain, monkeypatch):
    packed = gzip.compress(plain.read_bytes())
    (tmp_path / "cut.tif.gz").write_bytes(packed[: len(packed) // 2])
    (tmp_path / "large.tif.gz").write_bytes(packed)
    with pytest.raises(LayerError, match="cut.tif.gz.*cut off"):
        run(tmp_path / "cut.tif.gz")
    monkeypatch.setattr(archives, "MAX_BYTES", 1000)
    with pytest.raises(LayerError, match="large.tif.gz unpacks to more than"):
        run(tmp_path / "large.tif.gz")


def test_a_missing_crs_can_be_given(tmp_path, cli):
    ground(tmp_path / "tile.asc", crs="EPSG:2193", driver="AAIGrid")
    (tmp_path / "tile.prj").rename(tmp_path / "kept")
    with pytest.raises(LayerError, match="dem_crs"):
        run(tmp_path / "tile.asc")
    assert m_h_of(run(tmp_path / "tile.asc", dem_crs="NZTM")) == ON_RIDGE
    assert cli("data", "inspect", tmp_path / "tile.asc")[0] == 1
    assert cli("data", "inspect", tmp_path / "tile.asc", "--dem-crs", "2193")[0] == 0
    (tmp_path / "tile.asc.gz").write_bytes(gzip.compress((tmp_path / "tile.asc").read_bytes()))
    (tmp_path / "kept").rename(tmp_path / "tile.prj")
    assert m_h_of(run(tmp_path / "tile.asc.gz")) == ON_RIDGE


def test_a_setting_with_nothing_to_act_on_is_a_check(plain, tmp_path):
    speeds = geojson(tmp_path / "s.geojson", [block(0, 0, 900, 900, basic_speed=50)])
    given = {"dem_crs": 27700, "height_field": "h", "landcover_scheme": "nlcd", "assume_height": 5}
    result = run(plain, buildings="none", speed_map=speeds, basic_speed=40, **given)
    said = " ".join(each["message"] for each in result["warnings"] if each["code"] == "setting-ignored")
    assert all(f"{name} is not used" in said for name in (*given, "speed_map"))


def test_inspect_shows_what_a_result_will(tmp_path, cli):
    beside(ground(tmp_path / "dem.tif"), tmp_path / "a.tif", "shade")
    geojson(tmp_path / "b.geojson", estate(30, 12, 6, half=60))
    (tmp_path / "plan.dwg").write_bytes(b"AC1032")
    status, out, _ = cli("data", "inspect", tmp_path)
    listed = files(run(tmp_path, buildings=tmp_path), "ground")
    assert status == 0 and "footprints, with heights from height" in out and "DXF" in listed["plan.dwg"][1]
    assert all(listed[name][1][:25] in out for name in ("dem.tif", "a.tif"))
