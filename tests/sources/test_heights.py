"""Building heights must be believable, as a tall neighbour lowers the speed."""

import geopandas
import numpy as np
import pytest
import shapely
from pytest import approx

from siteassess import LayerError
from siteassess.sources.local import vector
from tests.landscape import block, blocks, checks, codes, flat, geojson, message, nztm, raster, run

CENTRES = [(east, north) for east in range(-90, 91, 30) for north in range(-90, 91, 30) if east or north]
TRUE = 4 + np.arange(len(CENTRES)) % 9 / 4


def houses(path, heights, **more):
    features = blocks(CENTRES, 12, np.broadcast_to(heights, len(CENTRES)).tolist())
    for number, feature in enumerate(features):
        feature["properties"] |= more | {"id": number}
    return geojson(path, features)


def listed(result):
    found = [building for side in result["directions"] for building in side["shielding"]["buildings"]]
    return sorted(found, key=lambda building: (len(building["id"]), building["id"]))


def heights_of(result):
    return [building["height_m"] for building in listed(result)]


@pytest.mark.parametrize(
    ("ground", "more"),
    [(flat(20), {"storeys": 1}), (flat(120), {}), (lambda east, north: 30 + east / 10, {})],
    ids=["by the storeys", "by their slenderness", "by following the ground"],
)
def test_roof_levels_become_heights(tmp_path, ground, more):
    levels = TRUE + ground(*np.transpose(CENTRES))
    result = run(raster(tmp_path / "dem.tif", ground, 5, 400), buildings=houses(tmp_path / "b.geojson", levels, **more))
    assert heights_of(result) == approx(TRUE, abs=0.3) and "levels" in checks(result)["heights-converted"]["message"]


def test_feet_are_caught_by_the_storeys_or_else_doubted(plain, tmp_path):
    with_storeys = run(plain, buildings=houses(tmp_path / "a.geojson", TRUE / 0.3048, storeys=1))
    assert heights_of(with_storeys) == approx(TRUE) and "feet" in checks(with_storeys)["heights-converted"]["message"]
    bare = houses(tmp_path / "b.geojson", TRUE / 0.3048)
    assert "heights-doubtful" in checks(run(plain, buildings=bare))
    for unit, heights in (("ft", TRUE), ("m", TRUE / 0.3048)):
        settled = run(plain, buildings=bare, height_units=unit)
        assert heights_of(settled) == approx(heights) and not checks(settled)


def test_a_layer_laid_out_in_feet_has_heights_in_feet(tmp_path):
    denver = (39.7, -105.0)
    frame = geopandas.GeoDataFrame.from_features([block(0, 50, 30, site=denver, height=40)], crs=4326)
    frame.to_crs(2232).to_file(tmp_path / "b.gpkg")
    result = run(
        raster(tmp_path / "dem.tif", flat(), site=denver), site=denver, region="A2", buildings=tmp_path / "b.gpkg"
    )
    assert heights_of(result) == approx([12.192]) and "heights-converted" in checks(result)


def test_sound_heights_raise_nothing(plain, tmp_path):
    result = run(plain, buildings=houses(tmp_path / "b.geojson", TRUE, storeys=1))
    assert heights_of(result) == approx(TRUE) and not {code for code in codes(result) if code.startswith("height")}


def test_storeys_a_roof_contradictions_and_the_count_with_no_height(plain, tmp_path):
    rows = [{"storeys": 2}, {"height": 65, "storeys": 2}, {"height": 3, "storeys": 9}, {}, {}]
    rows += [{"height": 7, "storeys": 2}] * 4
    features = [block(25 * k - 100, 60, id=k, **row) for k, row in enumerate(rows)]
    result = run(plain, buildings=geojson(tmp_path / "b.geojson", features))
    assert heights_of(result)[:5] == [7, 7, 3, None, None]
    assert all(message(result, code).startswith("2 buildings") for code in ("heights-missing", "heights-contradicted"))


def test_what_does_not_stand_on_the_ground_never_shields(plain, tmp_path):
    gone = [
        {"location": "underground"},
        {"layer": "-1"},
        {"demolished:building": "yes"},
        {"status": "Demolished 2019"},
        {"demolition_date": "2020-01-05"},
        {"min_height": "8 m"},
        {"building:min_level": "2"},
        {"building": "Carport"},
        {"other_tags": '"location"=>"underground"', "building": "yes"},
    ]
    standing = [{"status": "Existing"}, {"layer": "1"}, {"min_height": "0"}, {"demolished": "No"}]
    for rows, counted in ((gone[:-1], False), (gone[-1:], False), (standing, True)):
        features = [block(15 * k - 60, 60, height=12, **row) for k, row in enumerate(rows)]
        result = run(plain, buildings=geojson(tmp_path / f"{len(rows)}.geojson", features))
        assert [building["counted"] for building in listed(result)] == [counted] * len(rows)


@pytest.mark.parametrize("datum", [0, 30, -30])
def test_heights_from_a_surface_model(tmp_path, datum):
    def ground(east, north):
        return 50 + east / 20

    def surface(east, north):
        number = np.round(east / 30).astype(int) * 7 + np.round(north / 30).astype(int) + 24
        on_house = (np.abs((east + 15) % 30 - 15) < 6) & (np.abs((north + 15) % 30 - 15) < 6) & (number != 24)
        on_house &= (np.maximum(np.abs(east), np.abs(north)) < 100) & (number != 0)  # the first is gone
        tree = ((east + 15) % 30 > 16) & ((north + 15) % 30 > 16) & ((east + 15) % 30 < 24) & ((north + 15) % 30 < 24)
        roof = TRUE[(number - (number > 24)).clip(0, 47)]
        return ground(east, north) + datum + np.where(tree & (number != 0), 15, roof * on_house)

    layers = {"dem": raster(tmp_path / "dem.tif", ground, 4, 400), "buildings": houses(tmp_path / "b.geojson", None)}
    result = run(**layers, surface=raster(tmp_path / "a.tif", surface, 1, 150))
    assert heights_of(result)[1:] == approx(TRUE[1:], abs=0.4) and "heights-unknown" not in codes(result)
    assert "standing" in listed(result)[0]["reason"] and listed(result)[1]["height_from"] == "surface model"
    assert message(result, "buildings-not-seen").startswith("1 building ")
    elsewhere = raster(tmp_path / "far.tif", flat(), 2, 50, site=(-37.1, 175))
    assert "does not cover the site" in checks(run(**layers, surface=elsewhere))["setting-ignored"]["message"]
    with pytest.raises(LayerError, match="30 m cells show no houses"):
        run(**layers, surface=raster(tmp_path / "coarse.tif", surface, 30))


def box_faces(base=20, top=32):
    ring = list(zip(*nztm([-15, 15, 15, -15, -15], [45, 45, 55, 55, 45]), strict=True))
    walls = [[(*a, base), (*b, base), (*b, top), (*a, top), (*a, base)] for a, b in zip(ring, ring[1:], strict=False)]
    return [*walls, *([(*corner, z) for corner in ring] for z in (base, top))]


@pytest.mark.parametrize("form", ["multipatch", "triangles", "large", "citygml", "northing first"])
def test_a_3d_building_is_a_footprint_with_a_height(plain, tmp_path, monkeypatch, form):
    faces = box_faces()
    if form in ("citygml", "northing first"):
        order = slice(None) if form == "citygml" else slice(None, None, -1)
        rings = (" ".join(f"{v:.2f}" for *xy, z in face for v in (*xy[order], z)) for face in faces)
        polygons = "".join(
            f"<g:exterior><g:LinearRing><g:posList>{r}</g:posList></g:LinearRing></g:exterior>" for r in rings
        )
        (path := tmp_path / "b.gml").write_text(
            f'<CityModel xmlns:g="g" xmlns:b="b"><b:Building><g:Solid srsName="urn:ogc:def:crs:EPSG::2193">{polygons}'
            "</g:Solid></b:Building></CityModel>"
        )
    else:
        if form == "triangles":
            faces = [part for face in faces for part in (face[:3], [face[0], *face[2:4]])]
        monkeypatch.setattr(vector, "IN_MEMORY_BYTES", 0 if form == "large" else 10**7)
        frame = geopandas.GeoDataFrame(geometry=[shapely.MultiPolygon(map(shapely.Polygon, faces))], crs=2193)
        frame.to_file(path := tmp_path / "b.shp", layer_options={"SHPT": "MULTIPATCH"})
    result = run(plain, buildings=path)
    (building,) = listed(result)
    assert (building["height_m"], building["breadth_m"]) == approx((12, 30), abs=0.1) and building["counted"]
    assert "heights-unknown" not in codes(result)


def test_footprints_with_no_crs_and_files_that_are_no_footprints(plain, tmp_path):
    frame = geopandas.GeoDataFrame.from_features([block(0, 50, 30, height=12)], crs=4326).to_crs(2193)
    frame.to_file(tmp_path / "b.shp")
    (tmp_path / "b.prj").unlink()
    (tmp_path / "b.geojson").write_text(frame.set_crs(None, allow_override=True).to_json())
    for name in ("b.shp", "b.geojson"):
        with pytest.raises(LayerError, match="buildings_crs"):
            run(plain, buildings=tmp_path / name)
        assert heights_of(run(plain, buildings=tmp_path / name, buildings_crs="NZTM")) == [12]
    (tmp_path / "city.json").write_text('{"type": "CityJSON", "CityObjects": {}}')
    for path, cause in ((tmp_path / "city.json", "is 3-D CityJSON"), (plain, "is a raster")):
        with pytest.raises(LayerError, match=cause):
            run(plain, buildings=path)
