import tempfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from pytest import approx

import siteassess
from siteassess import InputError
from siteassess.parsing.coordinates import parse_lat_lon, parse_position
from siteassess.parsing.units import parse_length, parse_number
from siteassess.project.opening import parse_project
from siteassess.project.saving import project_text
from siteassess.sources.heights import read_heights
from tests.examples import north
from tests.landscape import BUILT, GRASS, SITE, TREES, WATER, blocks, downwind, factor, geojson, raster, run, speeds

few = settings(max_examples=8)
seeds = st.integers(0, 10_000)
SHRUBS, BLANK = 20, 0


def landscape(seed, turn=0):
    """Smooth hills, wedges of cover and some buildings, turned clockwise about the site."""
    random = np.random.default_rng(seed)
    hills = random.uniform((-300, -300, 30, 200), (300, 300, 90, 400), (3, 4))
    kinds, edge = random.choice([GRASS, TREES, WATER, BUILT], 6), random.uniform(250, 650)
    bearings, distances, heights = random.uniform((0, 30, 10), (360, 190, 20), (12, 3)).T
    bearings = np.round(bearings / 45) * 45 + random.uniform(-20, 20, 12) + turn

    def ground(east, north):
        e, n = -downwind(east, north, 90 + turn), -downwind(east, north, turn)
        return 20 + sum(H * np.exp(-((e - x) ** 2 + (n - y) ** 2) / L**2) for x, y, H, L in hills)

    def cover(east, north):
        wedge = ((np.degrees(np.arctan2(east, north)) - turn) % 360 // 60).astype(int)
        return np.where(np.hypot(east, north) < edge, kinds[wedge % 6], GRASS)

    centres = np.column_stack([distances * np.sin(np.radians(bearings)), distances * np.cos(np.radians(bearings))])
    return ground, cover, centres, heights


def assess_landscape(ground, cover, centres, heights, crs=None, turn=0):
    prints = blocks([(0, 0)] * len(centres), 6, list(heights))
    for feature, centre in zip(prints, centres, strict=True):  # squares that turn with the landscape
        angles = np.radians(turn + np.array([45, 135, 225, 315, 45]))
        corners = centre + 4 * np.column_stack([np.sin(angles), np.cos(angles)])
        feature["geometry"]["coordinates"] = [[f["geometry"]["coordinates"][0][0] for f in blocks(corners, 0, [0] * 5)]]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        dem, classes = (
            raster(folder / "dem.tif", ground, 8, 1600, crs),
            raster(folder / "worldcover.tif", cover, 5, 900, crs, dtype="uint8"),
        )
        return run(dem, landcover=classes, buildings=geojson(folder / "b.geojson", prints) if prints else "none")


def exposure(result):
    return np.array([factor(result, name) for name in ("M_zcat", "M_s", "M_h")])


@few
@given(seeds)
def test_turning_the_landscape_turns_the_factors(seed):
    before, after = (exposure(assess_landscape(*landscape(seed, turn), turn=turn)) for turn in (0, 45))
    assert np.roll(before, 1, axis=1) == approx(after, abs=0.02)


@few
@given(seeds, st.sampled_from(["EPSG:4326", "EPSG:3857", "EPSG:2193", "EPSG:32757"]))
def test_the_crs_makes_no_difference(seed, crs):
    assert exposure(assess_landscape(*landscape(seed), crs=crs)) == approx(
        exposure(assess_landscape(*landscape(seed))), abs=0.02
    )


@few
@given(
    seeds,
    st.floats(0, 360),
    st.sampled_from([{TREES: SHRUBS, BUILT: GRASS, GRASS: WATER}, dict.fromkeys((TREES, BUILT, GRASS), BLANK)]),
)
def test_smoother_or_unknown_cover_never_lowers_a_speed(seed, side, swap):
    ground, cover, *prints = landscape(seed)

    def changed(east, north):
        known = cover(east, north)
        return np.where(
            downwind(east, north, side) < 0, np.select([known == k for k in swap], list(swap.values()), known), known
        )

    assert (
        speeds(assess_landscape(ground, changed, *prints)) >= speeds(assess_landscape(ground, cover, *prints)) - 1e-9
    ).all()


@few
@given(seeds, st.integers(0, 11))
def test_fewer_buildings_of_one_size_never_lower_a_speed(seed, keep):
    ground, cover, centres, _ = landscape(seed)
    heights = np.full(len(centres), 15.0)
    fewer, more = (speeds(assess_landscape(ground, cover, centres[:n], heights[:n])) for n in (keep, 12))
    assert (fewer >= more - 1e-6).all()


def test_the_standards_own_means_can_favour_fewer_buildings_of_mixed_size():
    # Nine buildings 40 m broad and one 4 m broad: s = 10 x 6 / sqrt(10 x 36.4) = 3.145. Without the small one, 3.056.
    ten, nine = (
        north(10, {"kind": "shielding", "count": n, "height_m": 10, "breadth_m": b}, region="A2")
        for n, b in ((10, 36.4), (9, 40))
    )
    assert (ten["shielding"]["s"], nine["shielding"]["s"]) == approx((3.145, 3.056), abs=0.001)


@settings(max_examples=20)
@given(
    st.sampled_from(["asnzs1170", "sans10160", "en1991", "asce7", "is875", "aij", "cp3"]),
    st.floats(-0.01, 0.01), st.floats(2, 40), st.text(max_size=20), st.text(min_size=1, max_size=20).filter(str.strip),
)  # fmt: skip
def test_saved_projects_round_trip(code, shift, height, name, reason):
    overrides = [
        {"kind": "hill", "direction": "N", "shape": "escarpment", "H_m": 30, "Lu_m": 90, "x_m": 5, "reason": reason}
    ]
    saved = siteassess.assess(
        -42.34 + shift,
        173.89 - shift,
        height,
        code=code,
        basic_speed=44,
        sample=True,
        job={"name": name},
        overrides=overrides,
    )
    assert parse_project(project_text(saved), "p.json").to_dict() == saved.to_dict()


nearly_numbers = st.text("0123456789.,;:-+ °'\"NSEWDmft/e−²٣\n", max_size=30)


@settings(max_examples=600)
@given(st.text(max_size=30) | nearly_numbers, st.sampled_from([None, "NZTM", "MGA56", "4326", "nonsense"]))
@example("1e999, 1e999", None)
@example("nan inf", "NZTM")
def test_parsers_succeed_or_raise_our_own_error(text, crs):
    for parse in (
        lambda: parse_position(text, crs),
        lambda: parse_lat_lon(text, text),
        lambda: parse_length(text),
        lambda: parse_number(text, "x", True),
    ):
        try:
            assert np.isfinite(parse()).all()
        except InputError as error:
            assert str(error)
    assert not read_heights(np.array([text], object))[0] <= 0


@given(st.floats(-85, 85), st.floats(-180, 180))
def test_degrees_minutes_seconds_round_trip(lat, lon):
    def dms(value, letters):
        minutes, seconds = divmod(round(abs(value) * 360_000), 6000)
        return f"{minutes // 60}°{minutes % 60}'{seconds / 100}\"{letters[value < 0]}"

    assert parse_position(f"{dms(lat, 'NS')} {dms(lon, 'EW')}") == approx((lat, lon), abs=2e-6)


@pytest.mark.parametrize("code", ["sans10160", "en1991", "asce7", "is875", "aij", "cp3"])
def test_unknown_cover_gives_no_less_under_any_code(plain, grass, code):
    assert (
        speeds(run(plain, site=SITE, code=code, basic_speed=40))
        >= speeds(run(plain, landcover=grass, code=code, basic_speed=40))
    ).all()
