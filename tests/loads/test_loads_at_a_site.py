"""The reference height and the footprint, on surveyed ground."""

import numpy as np
import pytest
import shapely
from pytest import approx

import siteassess
from siteassess import InputError
from tests.landscape import BUILT, GRASS, SITE, estate, flat, geojson, lon_lat, raster, straight
from tests.loads.structures import AIJ, box, said, site

RISE = 6 * np.tan(np.radians(20))


@pytest.fixture(scope="module")
def layers(tmp_path_factory):
    """A ridge in a town that ends 2 km out."""
    folder = tmp_path_factory.mktemp("ridge")
    return {
        "dem": raster(folder / "dem.tif", straight("ridge", 60, 200, 30), 20, 3000),
        "landcover": raster(
            folder / "worldcover.tif",
            lambda e, n: np.where(np.hypot(e, n) < 2000, BUILT, GRASS),
            30,
            4000,
            dtype="uint8",
        ),
        "buildings": geojson(folder / "town.geojson", estate(60, 25, 26, half=480)),
    }


def assess(height, layers, **more):
    return siteassess.assess(*SITE, height, offline=True, **layers, **more)


def face_speeds(assessment):
    return approx([face.speed_ms for face in assessment.faces])


@pytest.mark.parametrize(
    "code, h",
    {
        "asnzs1170": 5 + RISE / 2,
        "en1991": 5 + RISE,
        "sans10160": 5 + RISE,
        "asce7": 5 + RISE / 2,
        "is875": 5,
        "cp3": 5,
        "aij": 5 + RISE / 2,
    }.items(),
)
def test_each_code_takes_the_site_at_its_own_height(code, h, layers):
    basis = {"code": code, "basic_speed": 44, "orientation": 20}
    loads = box(assess(15, layers, **basis), 30, 12, 5, "gable", 20, **AIJ if code == "aij" else {})
    assert loads.reference_height.value == approx(h)
    assert [wind.speed_ms for wind in loads.winds] == face_speeds(assess(h, layers, **basis))
    assert "reference-height" in said(loads)


def test_asce_takes_the_eaves_up_to_10_degrees_but_not_a_monoslopes_low_eave():
    heights = [box(site("asce7"), 30, 20, 5, roof, 10).reference_height.value for roof in ("gable", "monoslope")]
    assert heights == approx([5, 5 + 10 * np.tan(np.radians(10))])


@pytest.mark.parametrize("first, h", [(3, 24), (3, 45), (100, 24)])
def test_a_building_beyond_the_survey_has_it_surveyed_again(first, h, layers, tmp_path):
    before = assess(first, layers)
    loads = box(before, 40, 40, h)
    assert [wind.speed_ms for wind in loads.winds] == face_speeds(assess(h, layers))
    assert face_speeds(before) == [face.speed_ms for face in loads.assessment.faces]
    siteassess.save_project(loads, tmp_path / "p.json")
    assert box(siteassess.open_project(tmp_path / "p.json")).to_dict() == loads.to_dict()


def test_the_sample_district_can_be_surveyed_again():
    loads = box(siteassess.assess(-42.34, 173.89, 3, sample=True), 30, 30, 20)
    assert [wind.speed_ms for wind in loads.winds] == face_speeds(siteassess.assess(-42.34, 173.89, 20, sample=True))


def test_a_saved_survey_that_falls_short_errs_high_and_says_so(layers, tmp_path):
    siteassess.save_project(assess(3, layers), tmp_path / "p.json")
    loads = box(siteassess.open_project(tmp_path / "p.json"), 40, 40, 45)
    assert "survey-short" in said(loads, "check")
    assert all(wind.speed_ms > face.speed_ms for wind, face in zip(loads.winds, assess(45, layers).faces, strict=True))


def test_a_factor_typed_for_another_height_is_a_check():
    def typed(factor):
        given = {"kind": "factor", "factor": factor, "value": 0.9, "reason": "x"}
        return siteassess.calculate(5, region="A2", overrides=given)

    assert "factor-other-height" in said(box(typed("M_zcat"), 20, 20, 15), "check")
    assert "factor-other-height" not in said(box(typed("M_zcat"), 20, 20, 5)) | said(box(typed("M_d"), 20, 20, 15))


def footprints(path, *shapes):
    features = []
    for number, shape in enumerate(shapes):
        ring = np.column_stack(lon_lat(*np.array(shape.exterior.coords).T)).tolist()
        features.append(
            {
                "type": "Feature",
                "properties": {"id": f"b{number}"},
                "geometry": {"type": "Polygon", "coordinates": [ring]},
            }
        )
    return geojson(path, features)


def on(tmp_path, plain, *shapes, **more):
    return assess(
        6, {"dem": plain, "landcover": "none", "buildings": footprints(tmp_path / "f.geojson", *shapes)}, **more
    )


@pytest.mark.parametrize("code", ["asnzs1170", "asce7"])  # the second surveys no buildings
def test_the_footprint_gives_the_plan_and_its_bearing(code, tmp_path, plain):
    shed = shapely.affinity.rotate(shapely.box(-10, -15, 290, 25), -30, (0, 0))  # its centroid is 140 m away
    where = on(tmp_path, plain, shapely.box(-60, 40, -50, 50), shed, code=code, basic_speed=45)
    loads = box(where, eave_height=6)
    assert (loads.structure.length, loads.structure.width, loads.orientation) == approx((300, 40, 30), abs=0.1)
    assert loads.winds[1].bearing_deg == approx(120, abs=0.1) and "plan-from-footprint" in said(loads, "check")
    turned = box(where, eave_height=6, orientation=110)
    assert (turned.structure.length, turned.orientation) == approx((40, 120), abs=0.1)


def test_a_footprint_that_is_no_rectangle_or_is_elsewhere(tmp_path, plain):
    corner = shapely.box(-5, -5, 15, 11) - shapely.box(3, 3, 15, 11)
    [check] = [
        w for w in box(on(tmp_path, plain, corner), eave_height=3).warnings if w["code"] == "plan-from-footprint"
    ]
    assert "fills only 70%" in check["message"]
    with pytest.raises(InputError, match="nearest is 12 m away"):
        box(on(tmp_path, plain, shapely.box(12, -5, 20, 5)), eave_height=3)
    with pytest.raises(InputError, match="No footprints are known"):
        box(
            assess(6, {"dem": raster(tmp_path / "d.tif", flat(), 30, 300), "landcover": "none", "buildings": "none"}),
            eave_height=3,
        )
