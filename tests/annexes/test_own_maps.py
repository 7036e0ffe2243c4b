"""Where we have no map: the values on offer, the user's contours, and maps saved as defaults."""

import json
from pathlib import Path

import geopandas
import pandas
import pytest
import shapely
from pytest import approx

import siteassess
from siteassess import InputError, LayerError
from tests.annexes.places import FRANKFURT, ground
from tests.landscape import checks, codes, run

DENVER, CAPE_TOWN = (39.7, -105.0), (-33.9, 18.5)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("SITEASSESS_HOME", str(tmp_path / "home"))


def speed_map(path, shapes, crs=4326):
    frame = geopandas.GeoDataFrame({"basic_speed": list(shapes.values())}, geometry=list(shapes), crs=4326)
    frame.to_crs(crs).to_file(path)
    return path


def meridian(lon):
    return shapely.segmentize(shapely.LineString([(lon, 38), (lon, 42)]), 0.1)


def square(site, speed):
    return {shapely.box(site[1] - 1, site[0] - 1, site[1] + 1, site[0] + 1): speed}


def basic_speed(result):
    return result["region"]["basic_speed_ms"]


CONTOURS = {meridian(-105.25): "110 mph", meridian(-104.25): "130 mph", meridian(-106): "100 mph"}


@pytest.mark.parametrize(
    "arguments, words",
    [
        (["--at=39.7,-105"], ["ascehazardtool.org", "115 mph", "180 mph"]),
        (["--at=39.7,-105", "--edition=7-98"], ["85 mph", "Figure 6-1"]),
        (["--at=-33.9,18.5"], ["28, 32 or 36", "32, 36, 40 or 44", "Figure 1"]),
        (["--at=-33.9,18.5", "--edition=2019"], ["44 m/s (2019)"]),
        (["--at=35.7,139.7"], ["30 m/s", "50 m/s", "never use"]),
        (["--at=24,78"], ["33 m/s, 39 m/s, 44 m/s, 47 m/s, 50 m/s, 55 m/s"]),
        (["--at=52,-1", "--code=cp3"], ["38 m/s", "56 m/s"]),
        (["--at=40.4,-3.7"], ["26 m/s (zone A), 27 m/s (zone B), 29 m/s (zone C)"]),
    ],
)
def test_the_error_lists_the_values_and_where_they_are_read(arguments, words, cli):
    status, _, error = cli("assess", "--height=10", *arguments)
    assert status == 2 and all(word in " ".join(error.split()) for word in words)


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized")
@pytest.mark.parametrize("name, crs", [("v.geojson", 4326), ("v.gpkg", 26913), ("v.shp", 2232)])
def test_contours_are_interpolated(name, crs, tmp_path):
    result = run(site=DENVER, speed_map=speed_map(tmp_path / name, CONTOURS, crs), **ground(tmp_path, DENVER))
    assert basic_speed(result) == approx(115 * 0.44704, rel=1e-3) and "beyond-contours" not in codes(result)


def test_past_the_last_contour_is_a_check_and_far_past_is_off_the_map(tmp_path):
    layers = ground(tmp_path, DENVER)
    near = speed_map(tmp_path / "near.geojson", {meridian(-105.3): 50, meridian(-106): 45})
    result = run(site=DENVER, speed_map=near, **layers)
    assert basic_speed(result) == 50 and "beyond-contours" in checks(result)
    with pytest.raises(InputError, match="needs the basic speed"):
        run(site=DENVER, speed_map=speed_map(tmp_path / "far.geojson", {meridian(-108): 50}), **layers)


def test_a_special_region_among_contours_takes_the_higher(tmp_path):
    both = speed_map(tmp_path / "v.geojson", CONTOURS | square(DENVER, "140 mph"))
    assert basic_speed(run(site=DENVER, speed_map=both, **ground(tmp_path, DENVER))) == approx(140 * 0.44704)


def test_contours_in_bare_miles_an_hour_are_refused(tmp_path):
    lines = speed_map(tmp_path / "v.geojson", {meridian(-105.25): 110, meridian(-104.25): 130})
    with pytest.raises(LayerError, match="130 m/s is outside 10 to 120. Add the unit"):
        run(site=DENVER, speed_map=lines, **ground(tmp_path, DENVER))


def test_a_saved_map_is_the_default_for_its_own_edition_and_risk_category_only(tmp_path, cli):
    layers, path = ground(tmp_path, DENVER), speed_map(tmp_path / "Front Range.gpkg", CONTOURS, 26913)
    assert cli("data", "speed-map", path, "--code=asce7")[0] == 0
    path.unlink()
    result = run(site=DENVER, **layers)
    assert basic_speed(result) == approx(115 * 0.44704, rel=1e-3) and "speed-map-saved" in codes(result)
    assert "Front Range.gpkg, saved as your default" in [source["name"] for source in result["sources"]]
    rows = siteassess.assess_batch(pandas.DataFrame({"lat": [39.7], "lon": -105.0}), height=10, **layers)
    assert rows["governing_speed_ms"][0] == approx(result["governing"]["speed_ms"])
    assert basic_speed(run(site=DENVER, basic_speed=60, **layers)) == 60
    for other in ({"importance_level": 4}, {"edition": "7-16"}, {"speed_map": "open"}):
        with pytest.raises(InputError, match="needs the basic speed"):
            run(site=DENVER, **layers, **other)
    assert cli("data", "speed-map")[1].strip() == "asce7 7-22 level 2"
    assert cli("data", "speed-map", "--code=asce7", "--remove")[0] == 0
    assert "No speed map" in cli("data", "speed-map")[1]


def test_a_saved_map_settles_the_south_african_edition(tmp_path, cli):
    path = speed_map(tmp_path / "v.geojson", square(CAPE_TOWN, 36))
    assert "Give the edition" in cli("data", "speed-map", path, "--code=sans10160")[2]
    cli("data", "speed-map", path, "--code=sans10160", "--edition=2011")
    result = run(site=CAPE_TOWN, **ground(tmp_path, CAPE_TOWN))
    assert (result["edition"], basic_speed(result)) == ("2011", 36)
    assert "return period" in cli("data", "speed-map", path, "--code=asnzs1170")[2]


def test_a_map_given_for_one_run_keeps_the_recommended_values_and_a_saved_one_takes_the_annex(tmp_path, cli):
    layers, path = ground(tmp_path, FRANKFURT), speed_map(tmp_path / "v.geojson", square(FRANKFURT, 26))
    given = run(site=FRANKFURT, speed_map=path, **layers)
    assert (given["annex"], basic_speed(given), "annex-not-applied" in codes(given)) == (None, 26, True)
    cli("data", "speed-map", path, "--code=en1991")
    saved = run(site=FRANKFURT, **layers)
    assert (saved["annex"], basic_speed(saved)) == ("de", 26)


def test_a_saved_map_of_version_1_opens_and_a_newer_or_damaged_one_is_named(tmp_path):
    target = tmp_path / "home" / "speed-maps" / "asce7 7-22 level 2.geojson"
    target.parent.mkdir(parents=True)
    text = (Path(__file__).parent / "saved-speed-map-1.geojson").read_text()
    target.write_text(text)
    layers = ground(tmp_path, DENVER)
    assert basic_speed(run(site=DENVER, **layers)) == approx(51, rel=1e-3)
    for changed, words in ((json.dumps(json.loads(text) | {"version": 2}), "newer"), (text[:90], "damaged")):
        target.write_text(changed)
        with pytest.raises(LayerError, match=words):
            run(site=DENVER, **layers)
