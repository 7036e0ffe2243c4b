import gzip
import io
import json
import sqlite3
import tarfile
import zipfile
from contextlib import closing
from pathlib import Path

import geopandas
import numpy as np
import pytest
import rasterio

from siteassess import InputError, SiteAssessError
from siteassess.batch.reading import Sites
from siteassess.ui.uploads import store_layer
from tests.landscape import block, codes, factor, files, geojson, raster, run, speeds, straight
from tests.sources.test_surveys import cloud, contours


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


@pytest.mark.parametrize("name", ["a.dxf", "a.kml", "a.gml", "a.las", "a.laz", "a.csv", "a.xyz", "a.txt", "a.geojsonl"])
@pytest.mark.parametrize("packing", ["plain", "gzip", "nested"])
def test_a_vrt_is_refused_under_the_surveyors_types_and_any_packing(tmp_path, plain, name, packing):
    upload = {
        "plain": (name, vrt(plain)),
        "gzip": (f"{name}.gz", gzip.compress(vrt(plain))),
        "nested": ("x.zip", zipped(**{"y.zip": zipped(**{name: vrt(plain)})})),
    }
    with pytest.raises(InputError):
        store_layer([upload[packing]], tmp_path)


@pytest.mark.parametrize(
    ("name", "start"), [("a.csv", "x,y,z\n"), ("a.txt", "ncols 9\n"), ("a.xyz", "1 2 3\n"), ("a.dxf", "0\nSECTION\n")]
)
def test_a_vrt_behind_an_honest_start_reads_nothing(tmp_path, plain, name, start):
    houses = geojson(tmp_path / "secret.geojson", [block(0, 40, 30, height=12)])
    layer = f'<OGRVRTDataSource><OGRVRTLayer name="secret"><SrcDataSource>{houses}</SrcDataSource></OGRVRTLayer>'
    contents = {"dem": vrt(plain), "landcover": vrt(plain), "buildings": f"{layer}</OGRVRTDataSource>".encode()}
    for role, content in contents.items():
        (folder := tmp_path / role).mkdir()
        with pytest.raises(SiteAssessError):
            run(**{"dem": plain, role: store_layer([(name, start.encode() + content)], folder)})


def test_links_in_kml_and_tar_files_are_not_followed(services, tmp_path, plain):
    for name in "abc":
        (tmp_path / name).mkdir()
    point = "<Point><coordinates>175,-37</coordinates></Point>"
    data = (
        '<ExtendedData><SchemaData schemaUrl="{0}/s"><SimpleData name="IL">4</SimpleData></SchemaData></ExtendedData>'
    )
    kml = (
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Document><NetworkLink><Link><href>{0}/a.kml</href></Link>'
        f"</NetworkLink><Placemark><styleUrl>{{0}}/b.kml#c</styleUrl>{data}{point}</Placemark></Document></kml>"
    ).format(services.base)
    sites = Sites(stored := store_layer([("a.kmz", zipped(**{"doc.kml": kml}))], tmp_path / "a"))
    assert [sites.settings(row) for row in sites.rows] == [{"importance_level": 4}]
    assert services.base not in Path(stored).read_text() and not services.log
    entity = f'<!DOCTYPE kml [<!ENTITY a SYSTEM "{plain.as_uri()}">]><kml><Placemark><name>&a;</name></Placemark></kml>'
    with pytest.raises(InputError, match="not KML"):
        store_layer([("a.kml", entity.encode())], tmp_path / "b")
    link, packed = tarfile.TarInfo("dem.tif"), io.BytesIO()
    link.type, link.linkname = tarfile.SYMTYPE, str(plain)
    with tarfile.open(fileobj=packed, mode="w") as tar:
        tar.addfile(link)
    with pytest.raises(InputError, match="no layer"):
        store_layer([("a.tar", packed.getvalue())], tmp_path / "c")


def test_surveyors_files_and_companions_can_be_uploaded(tmp_path):
    (sent := tmp_path / "sent").mkdir()
    contours().geometry.to_file(sent / "a.dxf")
    cloud(sent / "b.laz")
    for path in list(sent.iterdir()):
        (folder := tmp_path / path.suffix).mkdir()
        stored = store_layer([(f"{path.name}.gz", gzip.compress(path.read_bytes()))], folder)
        assert speeds(run(stored, dem_crs="NZTM")) == pytest.approx(speeds(run(path, dem_crs="NZTM")))
        path.unlink()
    with rasterio.open(raster(sent / "dem.tif", RIDGE, half=600)) as data:
        profile = data.profile | {"count": 3, "dtype": "uint8"}
    with rasterio.open(sent / "a.tif", "w", **profile) as out:
        out.write(np.full((3, *out.shape), 90, "uint8"))
    (sent / "old.img").write_bytes(b"EHFA")
    listed = files(run(uploaded(sent, tmp_path)))
    assert listed["dem.tif"][0] and "picture" in listed["a.tif"][1] and "can be uploaded" in listed["old.img"][1]


def test_an_upload_that_unpacks_too_far_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("siteassess.ui.uploads._MAX_UNPACKED", 1 << 20)
    with pytest.raises(InputError, match="more than 1 MB"):
        store_layer([("x.zip", zipped(**{"a.xyz.gz": gzip.compress(bytes(2 << 20))}))], tmp_path)
