import io
import json
import sqlite3
import zipfile
from contextlib import closing

import geopandas
import pytest
import rasterio

from siteassess import InputError, SiteAssessError
from siteassess.ui.uploads import store_layer
from tests.landscape import block, factor, run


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
    archive = zipped(
        **{"../../dem.tif": (tmp_path / "dem.tif").read_bytes(), "dem.tif.ovr": vrt(plain), "dem.tif.aux.xml": "x"}
    )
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
