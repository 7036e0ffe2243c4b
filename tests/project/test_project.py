import json
import shutil

import numpy as np
import pytest
from pytest import approx

import siteassess
from siteassess import InputError
from siteassess.project.schema import VERSION, Packed
from tests.landscape import (
    SITE,
    TREES,
    block,
    codes,
    factor,
    flat,
    geojson,
    lon_lat,
    m_h,
    raster,
    run,
    speeds,
    straight,
    toward,
)


@pytest.fixture
def saved(tmp_path):
    siteassess.save_project(siteassess.assess(-42.34, 173.89, 8, sample=True), tmp_path / "p.json")
    return tmp_path / "p.json"


def edit(path, change):
    data = json.loads(path.read_text("utf-8"))
    change(data)
    path.write_text(json.dumps(data))
    return path


def test_a_project_needs_neither_its_layers_nor_a_network(tmp_path, cli):
    (tmp_path / "layers").mkdir()
    dem, path = raster(tmp_path / "layers" / "dem.tif", straight("ridge", 40, 100)), tmp_path / "p.json"
    first = cli("assess", "--at=-37,175", "--height=8", "--dem", dem, "--save", path, "--job=Ōtaki", "--format=json")
    shutil.rmtree(tmp_path / "layers")
    assert cli("assess", "--project", path, "--format=json") == first and first[0] == 0
    rarer = json.loads(cli("assess", "--project", path, "--importance-level=4", "--format=json")[1])
    assert speeds(rarer) == approx(speeds(json.loads(first[1])) * 47 / 45)
    assert "own code and height" in cli("assess", "--project", path, "--height=30")[2]


def test_a_region_that_was_corrected_off_the_map_reopens_on_the_command_line(tmp_path, cli):
    dem = raster(tmp_path / "dem.tif", flat(), 30, site=(-17.7, 178.0))
    fiji = siteassess.assess(-17.7, 178.0, 10, code="asnzs1170", dem=dem, overrides=[correction("region", region="C")])
    assert fiji.directions[0].derived is None  # there is no speed without the correction
    siteassess.save_project(fiji, tmp_path / "p.json")
    assert json.loads(cli("assess", "--project", tmp_path / "p.json", "--format=json")[1]) == fiji.to_dict()


def packed(array):
    return Packed.of(array).model_dump()


def with_a_gap(rays):
    levels = Packed(**rays).array().copy()
    levels[0, 0, 3] = np.nan
    return packed(levels)


@pytest.mark.parametrize(
    "change, cause",
    [
        (lambda d: d.update(version=VERSION + 1), "newer siteassess"),
        (lambda d: d.pop("format"), "not a siteassess project"),
        (lambda d: d["survey"].pop("cover"), "lacks 'cover'"),
        (lambda d: d["place"]["facts"].pop("lee"), "lacks 'lee'"),
        (lambda d: d["place"]["facts"].update(lee=packed(np.ones((5, 3)))), "not consistent"),
        (lambda d: d["survey"].update(elevation=[1, 2]), "survey.elevation is not"),
        (lambda d: d.update(version=0), "not a siteassess project"),
        (lambda d: d["design"].update(height=900), "200 m"),
        (lambda d: d["survey"]["ground"].update(rays=packed(np.zeros((5, 3, 3), "f4"))), "not consistent"),
        (lambda d: d["survey"]["ground"].update(rays=with_a_gap(d["survey"]["ground"]["rays"])), "not consistent"),
        (lambda d: d["survey"]["footprints"].update(start=packed(np.array([0, 10**9]))), "not consistent"),
    ],
)
def test_files_that_are_refused(saved, change, cause):
    with pytest.raises(InputError, match=cause):
        siteassess.open_project(edit(saved, change))


def test_speeds_that_no_longer_match_are_reported(saved):
    assert "result-changed" in codes(
        siteassess.open_project(edit(saved, lambda d: d["design"].update(return_period=25))).to_dict()
    )


def correction(kind, **fields):
    return {"kind": kind, "reason": "seen on site", **fields}


def test_corrections_show_both_values(tmp_path):
    dem = raster(tmp_path / "dem.tif", straight("ridge", 60, 150), 5)
    overrides = [
        correction("hill", direction="W", shape="ridge", crest_m=0, foot_m=-150, bearing_deg=270),
        correction("hill", direction="E", shape="none"),
        correction("terrain", direction="N", segments=[[0, 450, "3"]]),
        correction("region", region="NZ3"),
    ]
    result = run(dem, overrides=overrides)
    west = toward(result, "W")
    assert (west["factors"]["M_h"], west["derived"]["factors"]["M_h"]) == approx(
        (m_h("ridge", 30, 75, 0, 10), m_h("ridge", 60, 150, 0, 10)), abs=0.01
    )
    assert west["working"]["M_h"]["origin"] == "user" and toward(result, "E")["hill"] is None
    assert factor(result, "M_zcat")[:2] == approx([(0.83 + 1.08) / 2, 1.08])
    assert (west["factors"]["V_R"], west["derived"]["factors"]["V_R"]) == (53, 45)


def test_building_corrections_and_future_cover(plain, tmp_path):
    layers = {
        "landcover": raster(tmp_path / "worldcover.tif", flat(TREES), dtype="uint8"),
        "buildings": geojson(
            tmp_path / "b.geojson",
            [block(0, 50, 30, id="n"), block(0, -50, 30, id="s", height=20), block(-50, 0, 9, 30, id="w", height=20)],
        ),
    }
    felled = np.column_stack(lon_lat([-30, -30, -900, -900], [-900, 900, 900, -900])).tolist()
    overrides = [
        correction("building", building="n", height_m=15),
        correction("building", building="s", counts=False),
        correction("cover", polygon=felled, surface="open"),
    ]
    result = run(plain, overrides=overrides, **layers)
    assert [toward(result, side)["factors"]["M_s"] < 1 for side in "NSW"] == [True, False, False]
    assert [toward(result, side)["factors"]["M_zcat"] for side in "WE"] == approx([1, 0.83])


def test_sensitivity_names_what_to_check(plain, grass, tmp_path):
    forest = raster(tmp_path / "worldcover.tif", flat(TREES), dtype="uint8")
    found = run(plain, landcover=forest)["sensitivity"]
    assert (found["check"], found["low_ms"], found["high_ms"]) == ("cover", approx(45 * 0.83), approx(45 * 0.92))
    ring = [block(60 * np.sin(a), 60 * np.cos(a), 20, 20, height=20) for a in np.radians(range(0, 360, 45))]
    found = run(
        raster(tmp_path / "fine.tif", flat(), 5, 1200), landcover=grass, buildings=geojson(tmp_path / "b.geojson", ring)
    )["sensitivity"]
    assert (found["check"], found["high_ms"]) == ("shielding", approx(45))
    assert (
        run(raster(tmp_path / "dem.tif", straight("ridge", 60, 100, -90), 20), site=SITE, landcover=grass)[
            "sensitivity"
        ]["check"]
        == "position"
    )
    assert run(plain, landcover=grass)["sensitivity"]["check"] is None
