import json
import shutil
import struct
import zipfile

import geopandas
import numpy as np
import pyogrio
import pytest
import rasterio
from pyproj import Transformer
from pytest import approx

from siteassess import InputError, LayerError
from siteassess.sources.heights import read_heights
from siteassess.sources.local import vector
from tests.landscape import (
    DATA,
    block,
    codes,
    estate,
    factor,
    flat,
    geojson,
    lon_lat,
    message,
    needs_data,
    raster,
    run,
    speeds,
    straight,
    toward,
)

HILL = straight("ridge", 40, 100)


def height_of(dem, **more):
    return toward(run(dem, **more), "W")["hill"]["H_m"]


def test_scale_tags_and_feet(tmp_path):
    with rasterio.open(raster(tmp_path / "dm.tif", lambda e, n: 10 * HILL(e, n), dtype="int16"), "r+") as data:
        data.scales = (0.1,)
    with rasterio.open(raster(tmp_path / "ft.tif", lambda e, n: HILL(e, n) / 0.3048), "r+") as data:
        data.units = ("ft",)
    with rasterio.open(raster(tmp_path / "gedtm.tif", HILL), "r+") as data:
        data.scales = (0.1,)
    assert [height_of(tmp_path / name) for name in ("dm.tif", "ft.tif", "gedtm.tif")] == approx([40] * 3, abs=1)


def test_a_state_plane_dem(tmp_path):
    denver, feet = (39.7, -105.0), lambda e, n: HILL(e, n) / 0.3048
    untagged, compound = (
        raster(tmp_path / f"{k}.tif", feet, crs=crs, site=denver)
        for k, crs in enumerate(("EPSG:2232", "EPSG:2232+6360"))
    )
    assert "dem-units" in codes(run(untagged, site=denver, region="A2"))
    for hill in (
        toward(run(dem, site=denver, region="A2", **more), "W")["hill"]
        for dem, more in ((untagged, {"dem_units": "ft"}), (compound, {}))
    ):
        assert (hill["H_m"], hill["Lu_m"]) == approx((40, 100), abs=4)


@pytest.mark.parametrize("cell", [1, 10])
def test_tiles_in_a_folder_or_zip_equal_the_whole(tmp_path, cell):
    whole, folder = raster(tmp_path / "whole.tif", HILL, cell, 600), tmp_path / "tiles"
    folder.mkdir()
    with rasterio.open(whole) as data:
        for k, (left, width) in enumerate(((0, data.width // 2), (data.width // 2, data.width // 2))):
            window = rasterio.windows.Window(left, 0, width, data.height)
            with rasterio.open(
                folder / f"{k}.tif", "w", **data.profile | {"width": width, "transform": data.window_transform(window)}
            ) as out:
                out.write(data.read(window=window))
    for layer in (folder, shutil.make_archive(tmp_path / "tiles", "zip", folder)):
        assert speeds(run(layer)) == approx(speeds(run(whole)), rel=1e-6)


def test_a_dem_across_180_degrees(tmp_path):
    site = (-16.8, 179.999)
    dem = raster(
        tmp_path / "dem.tif",
        straight("ridge", 40, 100, -107),
        crs="+proj=longlat +datum=WGS84 +lon_wrap=180",
        site=site,
    )
    with rasterio.open(dem, "r+") as data:
        data.crs = "EPSG:4326"
    hill = toward(run(dem, site=(-16.8, -179.9995), region="C"), "W")["hill"]
    assert (hill["H_m"], hill["x_m"]) == approx((40, 53), abs=6)


def test_bad_rasters_are_named(tmp_path, plain):
    (tmp_path / "cut.tif").write_bytes(plain.read_bytes()[: plain.stat().st_size // 3])
    (tmp_path / "cut.zip").write_bytes(b"PK\x03\x04 and no more")
    (tmp_path / "text.tif").write_text("not a raster")
    with rasterio.open(plain) as data, rasterio.open(tmp_path / "bare.tif", "w", **data.profile | {"crs": None}) as out:
        out.write(data.read())
    raster(tmp_path / "void.tif", flat(-9999))
    raster(tmp_path / "away.tif", flat(), site=(-41, 174))
    causes = {
        "cut.tif": "cut off",
        "cut.zip": "cut off",
        "text.tif": "cannot be read",
        "bare.tif": "no CRS",
        "void.tif": "void",
        "away.tif": "covers latitude",
        "none.tif": "does not exist",
    }
    for name, cause in causes.items():
        with pytest.raises(LayerError, match=f"{name}.*{cause}"):
            run(tmp_path / name)


def test_a_changed_file_is_read_again(tmp_path):
    assert [run(raster(tmp_path / "dem.tif", flat(level)))["site"]["elevation_m"] for level in (5, 7)] == [5, 7]


def test_a_swap_is_pointed_out(tmp_path):
    with pytest.raises(LayerError, match="swapped"):
        run(
            raster(tmp_path / "dem.tif", flat(), site=(-33.9, 18.4)),
            site=(18.4, -33.9),
            code="sans10160",
            basic_speed=40,
        )


def test_class_tables(plain, tmp_path):
    cover = raster(tmp_path / "cover.tif", flat(77), dtype="uint8")
    with pytest.raises(LayerError, match="class 77"):
        run(plain, landcover=cover)
    for text, M_zcat in (("code,surface\n77,forest", 0.83), ("Class;z0\n77;0,1", 0.92), ("code,category\n77,TC2", 1.0)):
        (tmp_path / "table.csv").write_text(text)
        assert factor(run(plain, landcover=cover, landcover_scheme=tmp_path / "table.csv"), "M_zcat") == approx(M_zcat)
    (tmp_path / "table.csv").write_text("code,surface\n77,jungle")
    with pytest.raises(InputError, match="line 2.*jungle"):
        run(plain, landcover=cover, landcover_scheme=tmp_path / "table.csv")


def test_polygons_leave_the_sea_blank_and_small_ones_lie_on_top(tmp_path):
    plain = raster(tmp_path / "coast.tif", lambda east, north: np.where(east < -20, 0, 4), 30)
    bowtie = block(5000, 0, 99, 99, **{"class": "grass"})
    ring = bowtie["geometry"]["coordinates"][0]
    ring[1], ring[2] = ring[2], ring[1]
    features = [
        block(450, 0, 700, 900, **{"class": "park"}),
        block(1000, 0, 2000, 4000, **{"class": "residential"}),
        bowtie,
    ]
    result = run(plain, landcover=geojson(tmp_path / "use.geojson", features))
    assert [toward(result, side)["factors"]["M_zcat"] for side in "WE"] == approx([1.08, 1.0])
    assert "cover-unknown" in codes(result)
    with pytest.raises(LayerError, match="moon_base"):
        run(plain, landcover=geojson(tmp_path / "odd.geojson", [block(0, 300, 99, 99, landuse="moon_base")]))


def test_heights_as_people_type_them():
    texts = ["12 m", "30'", "7,5", "10'6\"", "3;4", "25 ft", "tall", "", "-3", "9999"]
    assert read_heights(np.array(texts, object)) == approx(
        [12, 9.144, 7.5, 3.2004, 3, 7.62, *[np.nan] * 4], nan_ok=True
    )


def test_a_repeated_height_does_not_shield_until_accepted(plain, tmp_path):
    features = estate(30, 12, 6, half=150)
    for feature in features:
        feature["properties"]["height"] = 6
    prints = geojson(tmp_path / "b.geojson", features)
    doubted, accepted = run(plain, 5, buildings=prints), run(plain, 5, buildings=prints, accept_repeated_height=True)
    assert set(factor(doubted, "M_s")) == {1} and "6 m" in message(doubted, "height-placeholder")
    assert factor(accepted, "M_s").max() < 1


@pytest.mark.parametrize("large", [False, True])
def test_vector_formats_agree(plain, tmp_path, monkeypatch, large):
    source = geojson(tmp_path / "b.geojson", estate(30, 12, 6, half=150))
    expected, frame = factor(run(plain, 5, buildings=source), "M_s"), geopandas.read_file(source).to_crs(2193)
    monkeypatch.setattr(vector, "IN_MEMORY_BYTES", 0 if large else 1e9)
    frame.to_file(tmp_path / "b.shp")
    frame.to_parquet(tmp_path / "b.parquet")
    frame.to_file(tmp_path / "b.gpkg", layer="parcels")
    frame.to_file(tmp_path / "b.gpkg", layer="buildings")
    frame.to_crs(3857).to_file(tmp_path / "c.geojson")
    with zipfile.ZipFile(tmp_path / "b.zip", "w") as archive:
        for suffix in ("shp", "dbf", "shx", "prj"):
            archive.write(tmp_path / f"b.{suffix}", f"inner/b.{suffix}")
    for name in ("b.shp", "b.parquet", "b.gpkg", "b.gpkg::parcels", "b.zip", "c.geojson"):
        assert (
            factor(run(plain, 5, buildings=tmp_path / name), "M_s") == approx(expected, abs=1e-6) and expected.max() < 1
        )


def test_bad_vectors_are_named(plain, tmp_path):
    frame = geopandas.read_file(geojson(tmp_path / "b.geojson", estate(30, 12, 6, half=300))).to_crs(2193)
    for name in ("bare.shp", "cut.shp", "cut.gpkg", "cut.geojson"):
        frame.to_file(tmp_path / name)
    frame.to_parquet(tmp_path / "cut.parquet")
    (tmp_path / "bare.prj").unlink()
    for path in (tmp_path / f"cut.{suffix}" for suffix in ("shp", "gpkg", "geojson", "parquet")):
        path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    (tmp_path / "metres.geojson").write_text(
        json.dumps({k: v for k, v in json.loads(frame.to_json()).items() if k != "crs"})
    )
    for layer in "ab":
        frame.to_file(tmp_path / "two.gpkg", layer=layer)
    causes = {"bare.shp": "no CRS", "metres.geojson": "CRS", "two.gpkg": "several layers"}
    for name, cause in (
        causes | {f"cut.{suffix}": "cut off" for suffix in ("shp", "gpkg", "geojson", "parquet")}
    ).items():
        with pytest.raises(LayerError, match=f"{name}.*{cause}"):
            run(plain, buildings=tmp_path / name)


@pytest.mark.parametrize("form", ["small", "large", "zipped"])
def test_a_footprint_that_gdal_cannot_read_is_not_dropped(plain, tmp_path, monkeypatch, form):
    path = geojson(tmp_path / "b.geojson", estate(30, 12, 6, half=150))
    data = json.loads(path.read_text())
    data["features"][0]["geometry"] = None  # allowed, and no fault
    data["features"][1]["properties"]["geometry"] = {"source": "lidar"}
    monkeypatch.setattr(vector, "IN_MEMORY_BYTES", 100 if form == "large" else 10**7)

    def save(name):
        (tmp_path / f"{name}.geojson").write_text(json.dumps(data, indent=1))
        with zipfile.ZipFile(tmp_path / f"{name}.zip", "w") as archive:
            archive.write(tmp_path / f"{name}.geojson", f"{name}.geojson")
        return tmp_path / f"{name}.{'zip' if form == 'zipped' else 'geojson'}"

    assert max(factor(run(plain, 5, buildings=save("good"), accept_repeated_height=True), "M_s")) < 1
    shape = data["features"][2]["geometry"]
    shape["coordinates"] = [[[str(x), str(y)] for x, y in shape["coordinates"][0]]]
    for _ in range(2):  # a failure leaves no index behind
        with pytest.raises(LayerError, match="quoted.geojson has .* shapes, but only .* quotation marks"):
            run(plain, buildings=save("quoted"))


NEAR, FAR = (block(0, north, 30)["geometry"]["coordinates"] for north in (40, 80))
QUOTED = [[[str(x), str(y)] for x, y in FAR[0]]]


@pytest.mark.parametrize(
    "shape",
    [
        {"type": "MultiPolygon", "coordinates": [NEAR, QUOTED]},
        {"type": "MultiPolygon", "coordinates": [NEAR, FAR[0]]},
        {"type": "MultiPolygon", "coordinates": FAR},
        {"type": "Polygon", "coordinates": NEAR + QUOTED},
        {"type": "GeometryCollection", "geometries": [{"type": "Polygon", "coordinates": c} for c in (NEAR, QUOTED)]},
    ],
    ids=["quoted part", "shallow part", "all shallow", "quoted hole", "collection"],
)
def test_a_part_that_gdal_cannot_read_is_not_dropped(plain, tmp_path, shape):
    whole = block(0, 0, height=12, ranges=[[0, 1], [2, 3]]) | {
        "geometry": {"type": "MultiPolygon", "coordinates": [NEAR, FAR]}
    }
    assert factor(run(plain, buildings=geojson(tmp_path / "whole.geojson", [whole])), "M_s")[0] < 1
    with pytest.raises(LayerError, match="feature 2 in part.geojson"):
        run(plain, buildings=geojson(tmp_path / "part.geojson", [block(50, 0), block(0, 0) | {"geometry": shape}]))


@pytest.mark.parametrize(("value", "cause"), [(float("inf"), "NaN or infinite"), (float("nan"), "must be numbers")])
def test_a_coordinate_that_is_no_number(plain, tmp_path, value, cause):
    footprint = block(0, 40, 30, height=12)
    footprint["geometry"]["coordinates"][0][0][0] = value
    with pytest.raises(LayerError, match=f"b.geojson.*{cause}"):
        run(plain, buildings=geojson(tmp_path / "b.geojson", [footprint]))


@pytest.mark.parametrize("name", ["small.gpkg", "large.gpkg", "tanks.gdb"])
def test_curved_footprints(plain, tmp_path, monkeypatch, name):
    monkeypatch.setattr(vector, "IN_MEMORY_BYTES", 100 if name == "large.gpkg" else 10**7)
    x, y = Transformer.from_crs(4326, 2193, always_xy=True).transform(*lon_lat(0, 50))
    circle = [x - 15, y, x, y + 15, x + 15, y, x, y - 15, x - 15, y]
    # A MultiSurface of a CurvePolygon of a CircularString: a tank 30 m across.
    wkb = struct.pack("<BIIBIIBII10d", 1, 12, 1, 1, 10, 1, 1, 8, 5, *circle)
    driver, kind = ("OpenFileGDB", "MultiPolygon") if "gdb" in name else ("GPKG", "Unknown")
    path = tmp_path / name
    pyogrio.raw.write(
        str(path),
        np.array([wkb], object),
        [np.array([12.0])],
        ["height"],
        driver=driver,
        geometry_type=kind,
        crs="EPSG:2193",
    )
    (tank,) = toward(run(plain, buildings=path), "N")["shielding"]["buildings"]
    assert tank["counted"] and tank["breadth_m"] == approx(30, abs=0.1)


@needs_data
def test_a_cut_off_osm_extract(plain, tmp_path):
    (tmp_path / "cut.osm.pbf").write_bytes((DATA / "eu-monaco" / "monaco.osm.pbf").read_bytes()[:400_000])
    with pytest.raises(LayerError, match="cut.osm.pbf.*cut off"):
        run(plain, buildings=tmp_path / "cut.osm.pbf")


ALL = ("dem", "landcover", "buildings")
FOLDERS = [  # folder, its layers, a site, the code or region there, its ground level, and a warning that must be given
    ("nz-auckland", ALL, (-36.852, 174.765), "NZ1", 18, "height-placeholder"),
    ("nz-wellington", ("dem", "buildings"), (-41.288, 174.767), "NZ3", 120, "cover-missing"),
    ("nz-christchurch", ("dem", "buildings"), (-43.5225, 172.584), "NZ2", 13, "heights-unknown"),
    ("au-queensland-ga", ("dem", "landcover"), (-23.3, 143.3), "A0", 255, "buildings-missing"),
    ("za-cape-town", ("dem", "buildings"), (-33.93, 18.465), "sans10160", 10, "sans-edition"),
    ("eu-lanjaron-spain", ("dem", "landcover"), (36.918, -3.48), "en1991", 659, "built-up-unchecked"),
    ("eu-monaco", ALL, (43.7311, 7.42), "en1991", 59, "dem-resolution"),
    ("us-zion", ("dem", "landcover"), (37.3, -113.0), "asce7", 1695, "dem-resolution"),
    ("us-big-southern-butte", ("dem",), (43.3965, -113.0225), "asce7", 2297, "cover-missing"),
    ("askervein", ("dem",), (57.1878, -7.3797), "en1991", 59, "cover-missing"),
    ("formats", ("dem",), (34.0, -118.0), "asce7", 296, "surface-model"),
]


@needs_data
@pytest.mark.parametrize("folder, roles, site, expected, level, warning", FOLDERS, ids=[row[0] for row in FOLDERS])
def test_every_real_folder_works_as_it_is(folder, roles, site, expected, level, warning):
    result = run(
        site=site, height=6, basic_speed=None if expected.isupper() else 40, **dict.fromkeys(roles, DATA / folder)
    )
    assert (result["region"]["name"] or result["code"]) == expected and warning in codes(result)
    assert result["site"]["elevation_m"] == approx(level, abs=2)
    assert len({source["role"] for source in result["sources"]}) == len(roles) + expected.isupper()
    assert "tiles-disagree" not in codes(result) and "dem-doubtful" not in codes(result)
    assert 25 < result["governing"]["speed_ms"] < 110


@needs_data
def test_blenheim_vineyards_and_the_blank_sea():
    result = run(DATA / "nz-wellington" / "S42E174.zip", site=(-41.455, 174.03), landcover=DATA / "nz-blenheim")
    assert toward(result, "E")["terrain"]["category"] == "TC1" and toward(result, "W")["factors"]["M_zcat"] <= 1.0


@needs_data
def test_corine_as_raster_and_as_polygons_agree():
    folder = DATA / "eu-lanjaron-spain"
    grid, polygons = (
        run(folder, site=(36.918, -3.48), region="A2", landcover=folder / name)
        for name in ("corine2018_25m.tif", "corine2018.gpkg")
    )
    assert factor(grid, "M_zcat") == approx(factor(polygons, "M_zcat"), abs=0.01)
