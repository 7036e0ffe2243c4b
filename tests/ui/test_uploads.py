import io
import json
import sqlite3
import zipfile
from contextlib import closing

import geopandas
import numpy as np
import pytest
import rasterio

from siteassess import InputError, SiteAssessError
from siteassess.ui.uploads import store_layer
from tests.landscape import block, codes, factor, raster, run, speeds, straight


def zipped(**members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


def vrt(source):
    return (
        '<VRTDataset rasterXSize="9" rasterYSize="9"><VRTRasterBand dataType="Float32" band="1"><SimpleSource>'
        f"<SourceFilename>{source}</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"
    ).encode()


def aux(band="", dataset=""):
    return f'<PAMDataset>{dataset}<PAMRasterBand band="1">{band}</PAMRasterBand></PAMDataset>'


def uploaded(folder, target):
    return store_layer([("x.zip", zipped(**{path.name: path.read_bytes() for path in folder.iterdir()}))], target)


@pytest.mark.parametrize(
    "name",
    ["dem.vrt", "dem.tif", "S37E175.hgt", "dem.asc", "b.gpkg", "b.shp", "b.geojson", "b.pbf", "b.fgb", "b.parquet"],
)
@pytest.mark.parametrize("in_zip", [False, True])
def test_a_vrt_is_refused_under_any_name(tmp_path, plain, name, in_zip):
    with pytest.raises(InputError):
        store_layer([("x.zip", zipped(**{name: vrt(plain)})) if in_zip else (name, vrt(plain))], tmp_path)


def test_links_inside_allowed_formats_are_never_followed(services, tmp_path, plain):
    for name in "abc":
        (tmp_path / name).mkdir()
    linked = {
        "type": "FeatureCollection",
        "crs": {"type": "link", "properties": {"href": services.base + "/secret"}},
        "features": [],
    }
    with pytest.raises(SiteAssessError, match="EPSG"):
        store_layer([("b.geojson", json.dumps(linked).encode())], tmp_path / "a")
    (tmp_path / "dem.tif").write_bytes(plain.read_bytes())
    with rasterio.open(tmp_path / "dem.tif", "r+") as data:
        data.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=f"/vsicurl/{services.base}/secret.tif")
    link = f'<Metadata domain="OVERVIEWS"><MDI key="OVERVIEW_FILE">/vsicurl/{services.base}/a.tif</MDI></Metadata>'
    sidecars = {"dem.tif.ovr": vrt(plain), "dem.tif.aux.xml": aux(dataset=link)}
    archive = zipped(**{"../../dem.tif": (tmp_path / "dem.tif").read_bytes()}, **sidecars)
    dem = store_layer([("x.zip", archive)], tmp_path / "b")
    houses = {"type": "FeatureCollection", "features": [block(0, 40, 30, height=12, note="<OGRVRTDataSource>")]}
    result = run(dem, buildings=store_layer([("b.geojson", json.dumps(houses).encode())], tmp_path / "c"))
    assert result["site"]["elevation_m"] == 20 and factor(result, "M_s")[0] < 1
    assert [path.name for path in (tmp_path / "b" / "layer").iterdir()] == ["dem.tif"] and not services.log


def test_a_geopackage_is_taken_unless_it_has_a_virtual_table(tmp_path, plain):
    source = tmp_path / "b.gpkg"
    geopandas.GeoDataFrame.from_features([block(0, 40, 30, height=12)], crs=4326).to_file(source)
    for name in "abc":
        (tmp_path / name).mkdir()
    assert factor(run(plain, buildings=store_layer([("b.gpkg", source.read_bytes())], tmp_path / "a")), "M_s")[0] < 1
    with closing(sqlite3.connect(source)) as db:
        db.execute("CREATE VIRTUAL TABLE other USING fts4(words)")
    with pytest.raises(InputError, match="virtual table"):
        store_layer([("b.gpkg", source.read_bytes())], tmp_path / "b")
    with pytest.raises(InputError, match="refers to other files"):
        store_layer([("b.prj", b"+proj=longlat +nadgrids=grid.gsb")], tmp_path / "c")


RIDGE = straight("ridge", 60, 150)


def with_void(value):
    return lambda east, north: np.where(east < -600, value, RIDGE(east, north))


@pytest.mark.parametrize(
    ("stored", "band"),
    [
        (lambda east, north: (RIDGE(east, north) - 5) / 10, "<Scale>10</Scale><Offset>5</Offset>"),
        (lambda east, north: RIDGE(east, north) / 0.3048, "<UnitType>ft</UnitType>"),
        (lambda east, north: RIDGE(east, north) / 0.3048, '<Metadata><MDI key="UNITS">feet</MDI></Metadata>'),
        (with_void(255), "<NoDataValue>255</NoDataValue>"),
        (with_void(0), "mask"),
        (with_void(0), "world file"),
    ],
    ids=["scale", "unit", "unit tag", "void value", "mask", "world file"],
)
def test_an_uploaded_dem_means_what_it_does_on_disk(tmp_path, stored, band):
    (folder := tmp_path / "dem").mkdir()
    dem, dataset = raster(folder / "a.tif", stored, half=1200), ""
    with rasterio.open(dem, "r+") as data:
        cells, profile = data.read(1), data.profile
        if band == "mask":
            data.write_mask(cells > 0)
    if band == "world file":
        dem.unlink()
        with rasterio.open(dem, "w", **profile, PROFILE="BASELINE", TFW="YES") as out:
            out.write(cells, 1)
        dataset, band = f"<SRS>{profile['crs'].to_wkt()}</SRS>", "<NoDataValue>0</NoDataValue>"
    if band != "mask":
        (folder / "a.tif.aux.xml").write_text(aux(band, dataset))
    on_disk, sent = run(dem), run(uploaded(folder, tmp_path))
    assert sent["site"]["elevation_m"] == pytest.approx(80, abs=1)
    assert speeds(sent) == pytest.approx(speeds(on_disk)) and codes(sent) == codes(on_disk)


def test_a_long_name_keeps_its_sidecar(tmp_path, plain):
    name = "標高" * 100 + ".tif"
    dem = store_layer([(name, plain.read_bytes()), (name + ".aux.xml", aux("<Scale>2</Scale>").encode())], tmp_path)
    assert run(dem)["site"]["elevation_m"] == 40


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.tif.msk", "", "voids"),
        ("a.tif.aux.xml", aux()[:30], "cut off"),
        ("a.tif.aux.xml", '<!DOCTYPE a [<!ENTITY b "c">]>' + aux(), "cannot be read"),
        ("a.tif.aux.xml", aux(dataset="<SRS>other.prj</SRS>"), "WKT or an EPSG code"),
        ("a.tiff", "", "both named a"),
    ],
)
def test_what_cannot_be_kept_is_refused(tmp_path, plain, name, content, cause):
    with pytest.raises(InputError, match=cause):
        store_layer([("x.zip", zipped(**{"a.tif": plain.read_bytes(), name: content}))], tmp_path)
