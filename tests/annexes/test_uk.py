import numpy as np
import pytest
from pytest import approx

import siteassess
from siteassess.codes.en1991.annexes import uk_charts
from siteassess.regions.sea import sea_km
from siteassess.survey.surfaces import Surface
from tests.annexes.places import SHEFFIELD, ground
from tests.landscape import (
    BUILT,
    GRASS,
    TREES,
    WATER,
    block,
    checks,
    factor,
    flat,
    geojson,
    needs_data,
    profile,
    run,
    speeds,
    straight,
    toward,
)
from validation.annexes import CHARTS, chart_errors, typed


def click(folder, height=10, level=20, cover=None, site=SHEFFIELD, half=3000, cell=100, **more):
    return run(height=height, site=site, **ground(folder, site, level, cover, half, cell) | more)


@needs_data
@pytest.mark.parametrize("figure", CHARTS)
def test_a_fit_never_reads_over_one_percent_below_its_chart(figure):
    assert chart_errors(figure).min() >= -0.01


def test_the_fits_are_carried_over_whole():
    at_10_km_and_10_m = [chart.at(10, 10) / chart.margin for chart in CHARTS.values()]
    assert at_10_km_and_10_m == approx([1.0346, 0.7482, 0.1767, 1.5683, 2.5104, 0.7947], abs=1e-4)


def test_sheffield_from_the_ground(tmp_path):
    """SCI P394 has 1,058 Pa, 2 km into town and 100 km from the sea."""
    result = click(tmp_path, 27, 105, lambda east, north: np.where(np.hypot(east, north) < 2000, BUILT, GRASS))
    wind = toward(result, result["governing"]["name"])
    assert (wind["name"], wind["shore_km"], wind["town_km"]) == ("WSW", 100, approx(2, abs=0.05))
    assert wind["pressure_pa"] == approx(1058, rel=0.02)
    assert factor(result, "c_dir") == approx([0.78, 0.73, 0.73, 0.74, 0.73, 0.8, 0.85, 0.93, 1, 0.99, 0.91, 0.82])


def test_the_shore_is_found_in_each_sector():
    """Blackpool airport is 1.5 km from a coast that runs north and south, and the North Sea is over 100 km east."""
    km = sea_km(np.array([53.772]), np.array([-3.033]), 12)[0]
    assert 1.0 < km[9] < 1.7 and km[3] == np.inf
    assert sea_km(np.array([51.507]), np.array([-0.09]), 12).min() > 35  # the Thames in London is no sea


def test_the_town_runs_far_and_ends_at_open_country_but_not_at_a_park(tmp_path):
    def cover(east, north):
        park = (east < -3000) & (east > -3400)
        return np.where((east > -9000) & (east < 200) & ~park, BUILT, GRASS)

    result = click(tmp_path, cover=cover, half=12_000)
    assert toward(result, "W")["town_km"] == approx(8.6, abs=0.3)
    assert toward(result, "E")["town_km"] == approx(0.2, abs=0.08)
    assert toward(result, "W")["factors"]["c_eT"] < toward(result, "E")["factors"]["c_eT"] <= 1


@pytest.mark.parametrize("start, length, km", [(500, 1500, 0.5), (500, 600, 82), (1400, 1500, 82)])
def test_a_lake_is_sea_only_if_it_is_long_and_near(start, length, km, tmp_path):
    result = click(
        tmp_path, cover=lambda east, north: np.where((-east > start) & (-east < start + length), WATER, GRASS)
    )
    assert toward(result, "W")["shore_km"] == approx(km, rel=0.1)  # else the Mersey


def test_woodland_counts_as_town_with_a_check_that_gives_the_open_speed(tmp_path):
    wooded, felled = click(tmp_path, cover=flat(TREES)), click(tmp_path)
    assert toward(wooded, "W")["terrain"]["category"] == "Town"
    assert speeds(wooded).max() + checks(wooded)["annex-terrain"]["effect_ms"] == approx(speeds(felled).max())


def test_with_no_cover_an_inland_site_is_country_and_not_sea(tmp_path):
    result = click(tmp_path, landcover="none")
    assert speeds(result) == approx(speeds(click(tmp_path)))
    assert "category Country" in next(w["message"] for w in result["warnings"] if w["code"] == "cover-missing")


def test_typed_town_does_not_move_the_mapped_sea_but_typed_sea_and_the_options_do(tmp_path):
    def west(**more):
        return toward(click(tmp_path, site=(53.772, -3.033), **more), "W")

    town = west(overrides=[{"kind": "terrain", "segments": [[0, 20_000, "III"]], "reason": "x"}])
    assert town["shore_km"] == west()["shore_km"] < 2 and town["terrain"]["category"] == "Town"
    assert west(overrides=[{"kind": "terrain", "segments": [[400, 900, "sea"]], "reason": "x"}])["shore_km"] == 0.4
    given = west(options={"shore_km": 7, "town_km": [1] * 9 + [3, 1, 1]})
    assert (given["shore_km"], given["town_km"]) == (7, 3)


def test_with_no_position_the_unknown_shore_is_a_check():
    result = typed("uk", 10, "Country", basic_speed=22)
    at_sea = typed("uk", 10, "Sea", basic_speed=22)
    assert result.speed_ms + checks(result.to_dict())["annex-terrain"]["effect_ms"] == approx(at_sea.speed_ms)


def test_displacement_lowers_the_height_in_town_only(tmp_path):
    """Houses 10 m high at 15 m: h_dis = 0.8 h_ave = 8 m, under 0.6 h = 12 m."""
    houses = [block(east, 0, site=SHEFFIELD, height=10) for east in (-20, -45, 20, 45)]
    options = {"town_km": [0] * 9 + [2, 0, 0]}
    result = click(tmp_path, 20, buildings=geojson(tmp_path / "b.geojson", houses), options=options)
    assert [toward(result, side)["z_e"] for side in "WE"] == approx([12, 20])
    assert toward(result, "W")["factors"]["c_e"] == approx(uk_charts.C_E.at(toward(result, "W")["shore_km"], 12))


def test_footprints_refine_far_cover_only_as_far_as_they_were_read(tmp_path):
    """They are read to 2.3 km and cover to 20 km. Sampling them further out once read past their window."""
    houses = geojson(tmp_path / "b.geojson", [block(east, 0, site=SHEFFIELD, height=6) for east in (-20, -2800)])
    result = siteassess.assess(*SHEFFIELD, 10, **ground(tmp_path, SHEFFIELD, cover=flat(BUILT)) | {"buildings": houses})
    cover = result.inputs.survey.cover
    assert (cover.surfaces[0][:, (cover.middles > 2300) & (cover.middles < 2800)] == Surface.BUILT).all()


def test_a_hill_takes_the_altitude_of_its_foot_and_acts_on_the_gust(tmp_path):
    wind = toward(click(tmp_path, level=straight("ridge", 100, 250, base=200), cell=25), "W")
    c_o, c_e = wind["factors"]["c_o"], wind["factors"]["c_e"]
    assert (c_o, wind["factors"]["c_alt"]) == approx((1 + 2 * 0.2 * 0.975, 1.2), abs=0.02)
    v_b = wind["factors"]["v_b0"] * 0.99 * wind["factors"]["c_alt"]
    assert wind["pressure_pa"] == approx(0.613 * v_b**2 * c_e * ((c_o + 0.6) / 1.6) ** 2)


def test_above_50_m_a_hill_acts_on_the_mean_speed(tmp_path):
    wind = toward(click(tmp_path, 60, straight("ridge", 100, 250), cell=25), "W")
    assert wind["pressure_pa"] == approx((1 + 3 * wind["I_v"]) ** 2 * 0.613 * wind["v_m"] ** 2)


def test_no_hill_gives_less_than_level_ground_at_the_sites_altitude(tmp_path):
    """A slope of 0.06 adds 7% to the gust, and its foot is 12% lower by altitude."""
    on_hill = click(tmp_path, level=straight("escarpment", 150, 1250), half=6000, cell=50)
    assert factor(on_hill, "c_o").max() > 1.1
    assert speeds(on_hill) == approx(speeds(click(tmp_path, level=170)), rel=1e-3)


def test_a_small_hill_high_up_outranks_the_large_one_that_it_stands_on(tmp_path):
    """The whole has the greater c_o, from a foot at 0 m. The knoll's foot is at 400 m, which gives it 1.4 x 1.2."""
    shape = profile((-1900, 1), (-800, 400), (-200, 400), (0, 440), (200, 400), (800, 400), (1900, 1))
    wind = toward(click(tmp_path, level=shape, half=5000, cell=25), "W")
    gain = (wind["factors"]["c_o"] + 0.6) / 1.6
    assert wind["factors"]["c_alt"] * gain == approx(1.4 * (1 + 2 * 0.2 * 0.92 / 1.6), rel=0.03)


def test_cover_that_cannot_be_had_far_out_is_done_without(tmp_path, monkeypatch):
    """As in a cache that was filled before there were annexes."""
    from siteassess.sources.grid import Grid

    window = Grid.window

    def near_only(self, lat, lon, reach):
        if reach == 20_300:
            raise siteassess.NoNetworkError("offline")
        return window(self, lat, lon, reach)

    monkeypatch.setattr(Grid, "window", near_only)
    wind = toward(click(tmp_path, cover=flat(BUILT), half=6000), "W")
    assert wind["town_km"] == approx(2.2) and "end of the survey" in wind["working"]["town_km"]["working"]
