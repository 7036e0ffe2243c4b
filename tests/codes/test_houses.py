"""Expected classes are read from the standards' tables."""

import numpy as np
import pandas
import pytest

import siteassess
from siteassess import InputError
from siteassess.codes.asnzs1170.houses.as4055 import wind_class
from tests.annexes.places import ground
from tests.landscape import (
    BUILT,
    DATA,
    GRASS,
    SITE,
    TREES,
    WATER,
    checks,
    estate,
    flat,
    geojson,
    needs_data,
    run,
    straight,
)

CHRISTCHURCH = (-43.5214, 172.5855)


def click(folder, cover=BUILT, level=20, site=SITE, height=6, **more):
    layers = ground(folder, site, level, cover if callable(cover) else flat(cover), 1500, 20)
    return run(height=height, site=site, **layers | more)["house"]


def steps(house):
    return {step["name"]: step["value"] for step in house["steps"]}


def chosen(**choices):
    return [
        {"kind": "house", "step": step.replace("_", " "), "choice": choice, "reason": "Seen on site"}
        for step, choice in choices.items()
    ]


def typed(region, **choices):
    return siteassess.calculate(6, region=region, terrain=2, overrides=chosen(**choices)).house


@pytest.mark.parametrize(
    "region, choices, zone",
    [
        ("NZ1", {"roughness": "urban", "shelter": "sheltered"}, "Low"),
        ("NZ1", {"roughness": "urban", "shelter": "sheltered", "lee_zone": "yes"}, "High"),
        ("NZ2", {"roughness": "urban", "lee_zone": "yes"}, "Very High"),
        ("NZ2", {"lee_zone": "yes"}, "SED"),
        ("NZ2", {"topography": "T4"}, "Extra High"),
        ("NZ3", {"topography": "t2"}, "Extra High"),
        ("NZ4", {}, "Very High"),
    ],
)
def test_nzs_3604s_table(region, choices, zone):
    house = typed(region, **choices)
    assert (house.standard, house.class_) == ("NZS 3604", zone)


@pytest.mark.parametrize(
    "arguments, expected",
    [
        (("A", "TC3", "T0", "FS", 0), "N1"),
        (("B", "TC2", "T1", "NS", 0), "N4"),
        (("C", "TC2", "T0", "FS", 10), "C2"),  # at the edge, the higher
        (("C", "TC2", "T0", "FS", 20), "C1"),
        (("A", "TC3", "T5", "FS", 0), "N4"),  # no such column
        (("D", "TC3", "T4", "NS", 25), "Above C4"),
        (("D", "TC3", "T4", "NS", 26), "C4"),
    ],
)
def test_as_4055s_table(arguments, expected):
    assert wind_class(*arguments) == expected


def test_no_step_of_as_4055_lowers_the_class_as_it_worsens():
    axes = [
        ("TC3", "TC2.5", "TC2", "TC1"), ("T0", "T1", "T2", "T3", "T4", "T5"), ("FS", "PS", "NS"), (50, 32, 12, 0)
    ]  # fmt: skip
    for regions in ("AB", "CD"):
        grid = np.meshgrid(list(regions), *axes, indexing="ij")
        numbers = np.vectorize(lambda *each: int(wind_class(*each).replace("Above C4", "C5")[1]))(*grid)
        assert all((np.diff(numbers, axis=axis) >= 0).all() for axis in range(5))


@needs_data
def test_flat_suburban_christchurch_is_high_by_speed_but_low_or_medium_where_sheltered(tmp_path):
    outlines = DATA / "nz-christchurch" / "nz-building-outlines.shp"
    layers = ground(tmp_path, CHRISTCHURCH, 8, flat(BUILT), cell=30) | {"buildings": outlines}
    lat, lon = (CHRISTCHURCH + np.random.default_rng(0).uniform(-0.002, 0.002, (40, 2))).T
    rows = siteassess.assess_batch(pandas.DataFrame({"lat": lat, "lon": lon}), height=6, **layers)
    sheltered = rows[rows["house_shelter"] == "sheltered"]
    assert rows["governing_speed_ms"].between(37, 44).all()
    assert len(sheltered) > 30 and set(sheltered["house_class"]) == {"Low", "Medium"}


@pytest.mark.parametrize(
    "edge, beyond, expected",
    [(700, GRASS, "Low"), (300, GRASS, "Medium"), (50, WATER, "High"), (50, TREES, "Low")],
)
def test_new_zealands_roughness_and_shelter_follow_the_worst_side(edge, beyond, expected, tmp_path):
    assert click(tmp_path, lambda east, north: np.where(east < edge, BUILT, beyond))["class"] == expected


@pytest.mark.parametrize(
    "H, Lu, expected",
    [(8, 20, "T1"), (40, 600, "T1"), (40, 280, "T2"), (40, 160, "T3"), (40, 115, "T4"), (40, 50, "T4")],
)
def test_new_zealands_topographic_class(H, Lu, expected, tmp_path):
    found = steps(click(tmp_path, level=straight("ridge", H, Lu)))
    assert (found["topography"], found["shelter"]) == (expected, "exposed" if Lu == 50 else "sheltered")


def test_a_lee_zone_and_wellington():
    lee = siteassess.assess(-42.34, 173.89, 8, sample=True).house
    assert (lee.class_, lee.steps[-1].value) == ("SED", "yes")
    assert typed("NZ3").steps[0].value == "W" and "Figure 5.1 is missing" in typed("NZ3").steps[0].doubt


@pytest.mark.parametrize(
    "kind, H, x, expected",
    [
        ("ridge", 60, 0, "T4"), ("ridge", 20, 0, "T3"), ("ridge", 60, -120, "T2"), ("ridge", 60, -200, "T0"),
        ("escarpment", 60, 250, "T2"), ("escarpment", 8, 0, "T2"),
    ],
)  # fmt: skip
def test_australias_topographic_class_on_a_slope_of_one_in_four(kind, H, x, expected, tmp_path):
    layers = ground(tmp_path, SITE, straight(kind, H, 2 * H, x), half=800, cell=4)
    assert steps(run(height=6, region="A2", **layers)["house"])["topography"] == expected


def test_australias_shielding_needs_footprints_to_be_full(tmp_path):
    houses = geojson(tmp_path / "b.geojson", estate(25, 12, None, half=700))
    full = click(tmp_path, region="B1", buildings=houses)
    assert (full["standard"], full["class"], steps(full)["shelter"]) == ("AS 4055", "N2", "FS")
    assert [steps(click(tmp_path, cover, region="B1"))["shelter"] for cover in (BUILT, TREES)] == ["PS", "NS"]
    off = {"kind": "shielding", "direction": "N", "reason": "To be demolished"}
    assert click(tmp_path, region="B1", buildings=houses, overrides=[off])["class"] == "N3"


def test_the_cyclonic_class_falls_inland_unless_the_region_is_typed(tmp_path):
    """Region C, TC2, T0, FS is C2 for 10 km. This is over 30 km behind Townsville's coast, less the map's 15."""
    more = {"cover": GRASS, "site": (-19.6, 146.8), "overrides": chosen(shelter="FS")}
    assert [click(tmp_path, **more, region=region)["class"] for region in (None, "C")] == ["C1", "C2"]


def test_scope():
    def house(height, **more):
        return siteassess.calculate(height, terrain=2, **{"region": "A2"} | more).to_dict()["house"]

    assert not house(8.5)["too_high"] and house(9)["too_high"] and "8.5 m" in house(9)["scope"]
    assert house(10.5) is None and house(5, roof_height=12) is None and house(10, region="NZ1")["class"] == "High"
    assert house(5, region=None, basic_speed=45) is None and house(5, region=None, code="is875", basic_speed=44) is None


def test_a_corrected_step_shows_both_values_and_is_saved(tmp_path):
    result = siteassess.assess(-42.34, 173.89, 8, sample=True, overrides=chosen(lee_zone="no"))
    step = result.house.steps[-1]
    assert (step.value, step.derived, step.origin, result.house.derived) == ("no", "yes", "user", "SED")
    assert result.house.class_ == "Extra High"
    siteassess.save_project(result, tmp_path / "p.json")
    assert siteassess.open_project(tmp_path / "p.json").house == result.house


def test_a_correction_that_cannot_be_used_is_refused_or_named():
    with pytest.raises(InputError, match="NZS 3604 has no topography 'T5'. Choose from T1"):
        typed("NZ1", topography="T5")
    with pytest.raises(InputError, match="AS 4055 has no step 'lee zone'"):
        typed("A2", lee_zone="yes")
    tall = siteassess.calculate(20, region="A2", overrides=chosen(shelter="FS")).to_dict()
    assert "No house class" in checks(tall)["setting-ignored"]["message"]


def test_batch_rows_equal_clicks_and_a_tall_building_has_no_class(tmp_path):
    lat, lon = np.random.default_rng(1).uniform((-42.35, 173.885), (-42.338, 173.903), (8, 2)).T
    sites = pandas.DataFrame({"lat": lat, "lon": lon, "height": [6] * 7 + [20]})
    rows = siteassess.assess_batch(sites, sample=True)
    for row in rows[:7].itertuples():
        house = siteassess.assess(row.lat, row.lon, 6, sample=True).house
        listed = [row.house_region, row.house_roughness, row.house_shelter, row.house_topography, row.house_lee_zone]
        assert (row.house_class, listed) == (house.class_, [step.value for step in house.steps])
    assert "Indicative" in rows["house_note"][0] and pandas.isna(rows["house_class"][7])
    assert rows["house_topography"].nunique() > 1
