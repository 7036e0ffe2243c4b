"""Surveyors' contours, spot levels and point clouds."""

import zipfile

import geopandas
import laspy
import numpy as np
import pytest
import shapely
from pyproj import CRS
from pytest import approx

from siteassess import LayerError
from tests.landscape import checks, codes, files, flat, lon_lat, m_h, message, nztm, raster, run, straight, toward

RIDGE = straight("ridge", 40, 100)
ON_RIDGE = approx(m_h("ridge", 40, 100, 0, 10), abs=0.025)


def m_h_of(dem, **more):
    return toward(run(dem, **more), "W")["factors"]["M_h"]


def contours(flat_lines=False):
    easts = np.arange(-200, 201, 10)
    lines = [np.column_stack([*nztm([e, e], [-500, 500]), [RIDGE(e, 0)] * 2]) for e in (-500, *easts, 500)]
    lines.append(lines[0][[0, 0]])  # of no length, as contouring programs leave them
    frame = geopandas.GeoDataFrame({"ELEVATION": [line[0, 2] for line in lines]}, geometry=shapely.linestrings(lines))
    return frame.set_geometry(frame.force_2d() if flat_lines else frame.geometry).set_crs(2193)


def spots(count=4000):
    east, north = np.random.default_rng(0).uniform(-400, 400, (2, count))
    east[:200] = 0  # a surveyor follows the crest
    return *nztm(east, north), RIDGE(east, north)


def cloud(path, ground_class=2, crs=2193):
    x, y, z = spots(120_000)
    trees = np.arange(len(x)) % 3 == 0
    header = laspy.LasHeader(point_format=6, version="1.4")
    header.offsets, header.scales = [x.min(), y.min(), 0], [0.01] * 3
    if crs:
        header.add_crs(CRS(crs))
    data = laspy.LasData(header)
    data.x, data.y, data.z = x, y, z + 20 * trees
    data.classification = np.where(trees, 5, ground_class).astype("uint8")
    data.write(path)
    return path


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg", "degrees.geojson", "z.gpkg"])
def test_contours(tmp_path, name):
    frame = contours(flat_lines=name != "z.gpkg")
    frame = frame.drop(columns="ELEVATION") if name == "z.gpkg" else frame
    (frame.to_crs(4326) if "degrees" in name else frame).to_file(tmp_path / name)
    result = run(tmp_path / name)
    assert toward(result, "W")["factors"]["M_h"] == ON_RIDGE and "interval of 2" in message(result, "dem-gridded")


def test_a_drawing_with_boundaries_and_roofs(tmp_path):
    boundary = shapely.LineString(np.column_stack([*nztm([-30, -30], [-90, 90]), [0, 0]]))
    roof = shapely.LineString(np.column_stack([*nztm([-20, -20], [-90, 90]), [90, 90]]))
    lines = [*contours().geometry, boundary, roof]
    layers = ["CONT"] * (len(lines) - 2) + ["BDY", "Roof ridge"]
    geopandas.GeoDataFrame({"Layer": layers}, geometry=lines, crs=2193).to_file(tmp_path / "a.dxf")
    with pytest.raises(LayerError, match="contours or points, but has no CRS.*dem_crs"):
        run(tmp_path / "a.dxf")
    result = run(tmp_path / "a.dxf", dem_crs="NZTM")
    assert toward(result, "W")["factors"]["M_h"] == ON_RIDGE and "Roof ridge" in files(result)["a.dxf"][1]
    assert "setting-ignored" not in codes(result)


@pytest.mark.parametrize(
    ("name", "header", "line"),
    [
        ("a.csv", "X,Y,Z", "{x:.2f},{y:.2f},{z:.2f}"),
        ("a.csv", "Job 12\n\nPoint;Northing;Easting;RL (m);Code", "{k};{y:.2f};{x:.2f};{z:.2f};NS"),
        ("a.csv", "", "{k},{y:.2f},{x:.2f},{z:.2f},GND"),
        ("a.txt", "", "P{k}, {x:.2f}, {y:.2f}, {z:.2f}"),
        ("a.xyz", "", "  {x:.2f}   {y:.2f}  {z:.2f}"),
        ("a.csv", "E,N,Elev_ft", "{x:.2f},{y:.2f},{feet:.2f}"),
    ],
)
def test_spot_levels(tmp_path, name, header, line):
    rows = [line.format(k=k, x=x, y=y, z=z, feet=z / 0.3048) for k, (x, y, z) in enumerate(zip(*spots(), strict=True))]
    (tmp_path / name).write_text("\n".join([header, *rows]))
    assert m_h_of(tmp_path / name, dem_crs="EPSG:2193") == ON_RIDGE


def test_points_that_are_not_the_ground_are_left_out_and_counted(tmp_path):
    east, north = np.random.default_rng(1).uniform(-300, 300, (2, 500))
    rows = [f"{lat:.7f},{lon:.7f},20,NS" for lon, lat in zip(*lon_lat(east, north), strict=True)]
    rows += [
        "-37,175,45,ROOF RIDGE",
        "-37.0001,175,-999,NS",
        "-37,175.0001,0,BDY",
        "-37.0002,175,n/a,NS",
        "-37,17.5,20,NS",
    ]
    (tmp_path / "a.csv").write_text("\n".join(["Latitude,Longitude,Level,Code", *rows]))
    result = run(tmp_path / "a.csv")
    assert result["site"]["elevation_m"] == approx(20) and all(side["hill"] is None for side in result["directions"])
    assert all(part in files(result)["a.csv"][1] for part in ("500 spot", "1 row", "1 point coded", "3 points with no"))


def test_a_survey_in_a_folder_lies_on_the_regional_dem(tmp_path):
    raster(tmp_path / "regional.tif", flat(), 30)
    contours().to_file(tmp_path / "site.gpkg")
    (tmp_path / "sites.csv").write_text("lat,lon,height\n-37,175,8\n-37.001,175,8\n-37,175.001,9\n")
    result = run(tmp_path)
    assert toward(result, "W")["factors"]["M_h"] == ON_RIDGE and "regional.tif" in message(result, "dem-joined")
    assert not files(result)["sites.csv"][0]


def test_sparse_points_are_a_check(tmp_path):
    np.savetxt(tmp_path / "a.xyz", np.column_stack(spots())[200:240])
    assert "dem-gridded" in checks(run(tmp_path / "a.xyz", dem_crs="NZTM"))


def test_a_classified_cloud(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(cloud(tmp_path / "a.laz"), "tiles/a.laz")
    assert [m_h_of(tmp_path / name) for name in ("a.laz", "a.zip")] == [ON_RIDGE] * 2
    assert m_h_of(cloud(tmp_path / "b.las", crs=None), dem_crs="NZTM") == ON_RIDGE


def test_what_cannot_be_gridded_is_refused_for_its_true_cause(tmp_path):
    cloud(tmp_path / "raw.las", ground_class=1)
    for name in ("cut.las", "cut.laz"):
        (tmp_path / name).write_bytes(cloud(tmp_path / name).read_bytes()[:200_000])
    contours(flat_lines=True).drop(columns="ELEVATION").to_file(tmp_path / "roads.gpkg")
    contours().iloc[:1].to_file(tmp_path / "one.gpkg")
    contours().set_geometry(contours().buffer(2)).to_file(tmp_path / "areas.gpkg")
    np.savetxt(tmp_path / "local.xyz", np.random.default_rng(0).uniform(10, 99, (20, 3)))
    (tmp_path / "a.xml").write_text("<LandXML/>")
    causes = {
        "raw.las": "classified as ground",
        "cut.las": "cut off",
        "cut.laz": "cut off",
        "roads.gpkg": "no z, and no field",
        "one.gpkg": "one line",
        "areas.gpkg": "polygons",
        "local.xyz": "outside the area",
        "a.xml": "not in a format",
    }
    for name, cause in causes.items():
        with pytest.raises(LayerError, match=f"{name}.*{cause}"):
            run(tmp_path / name, dem_crs="NZTM")
