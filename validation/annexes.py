"""The National Annexes against published values, chart points and other people's zone maps."""

import csv
import json

import numpy as np
import shapely

import siteassess
from siteassess.codes.en1991 import location
from siteassess.codes.en1991.annexes import uk_charts
from siteassess.codes.en1991.annexes.listed import ANNEXES
from tests.landscape import DATA
from validation.markdown import table

MAPS = DATA / "speed-maps"
CHARTS = {
    "NA.3": uk_charts.C_R,
    "NA.4": uk_charts.C_R_TOWN,
    "NA.5": uk_charts.I_V_FLAT,
    "NA.6": uk_charts.K_I_TOWN,
    "NA.7": uk_charts.C_E,
    "NA.8": uk_charts.C_E_TOWN,
}
# Table NB.4 of the Dutch annex, quoted at second hand: area, category, height in m, kN/m2.
DUTCH = [
    ("I", "0", 10, 1.58), ("I", "II", 10, 1.02), ("I", "III", 10, 0.81), ("II", "0", 10, 1.32), ("II", "II", 10, 0.85),
    ("II", "III", 10, 0.68), ("III", "II", 7, 0.62), ("III", "III", 10, 0.56),
]  # fmt: skip
GERMAN = {"1": 128, "2": 142, "3": 156, "4": 170}  # km/h in category III at 40 m, as etz publishes them
SHEFFIELD = 1058  # Pa, SCI P394: 105 m above the sea, 27 m high, 100 km from the shore and 2 km into town


def typed(annex, height, terrain, options=None, **more):
    options = {"annex": annex} | (options or {})
    return siteassess.calculate(height, code="en1991", terrain=terrain, options=options, **more)


def published():
    """For each case: its name, unit, the published value and ours."""
    speed = float(location.mapped_speeds(ANNEXES["uk"], np.array([53.383]), np.array([-1.466])).speed[0])
    sheffield = typed("uk", 27, "Town", {"shore_km": 100, "town_km": 2}, basic_speed=speed, elevation=105)
    yield "Sheffield, with our map's speed", "Pa", SHEFFIELD, sheffield.governing.pressure_pa
    for area, category, height, q_p in DUTCH:
        ours = typed("nl", height, category, region=area).governing.pressure_pa / 1000
        yield f"Dutch area {area}, category {category}, {height} m", "kN/m²", q_p, ours
    for zone, gust in GERMAN.items():
        yield (
            f"German zone {zone}, category III, 40 m",
            "km/h",
            gust,
            3.6 * typed("de", 40, "III", region=zone).speed_ms,
        )


def chart_errors(figure):
    """Our value over each digitised point's, less 1."""
    with (MAPS / "uk_na_chart_points.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["figure"] == figure]
    km, z, value = (np.array([float(row[name]) for row in rows]) for name in ("distance_km", "height_m", "value"))
    return CHARTS[figure].at(km, z) / value - 1


def against_zones(annex, count=20_000, seed=0):
    """At random points of a country: the shares where a click's speed is equal, higher, lower and missing."""
    features = json.loads((MAPS / f"{annex}_zones.geojson").read_text())["features"]
    shapes = [shapely.make_valid(shapely.geometry.shape(feature["geometry"])) for feature in features]
    west, south, east, north = shapely.total_bounds(shapes)
    lon, lat = np.random.default_rng(seed).uniform((west, south), (east, north), (6 * count, 2)).T
    theirs = np.zeros(len(lat))
    for shape, feature in zip(shapes, features, strict=True):
        shapely.prepare(shape)
        theirs = np.maximum(theirs, shapely.intersects_xy(shape, lon, lat) * feature["properties"]["basic_speed"])
    lat, lon, theirs = (values[theirs > 0][:count] for values in (lat, lon, theirs))
    speeds = ANNEXES[annex].zones
    ours = np.array(
        [speeds.get(zone, np.nan) for zone in location.mapped_zones(ANNEXES[annex], lat, lon).region], float
    )
    ours[location.country(lat, lon) != annex] = np.nan
    shares = {"equal": ours == theirs, "higher": ours > theirs, "lower": ours < theirs, "missing": np.isnan(ours)}
    return {name: float(where.mean()) for name, where in shares.items()} | {"points": len(lat)}


def annexes():
    cases = [
        [f"{name}, {unit}", f"{theirs:g}", f"{ours:.4g}", f"{ours / theirs - 1:+.1%}"]
        for name, unit, theirs, ours in published()
    ]
    charts = [
        [
            figure,
            len(errors := chart_errors(figure)),
            *(f"{e:+.1%}" for e in (errors.min(), errors.mean(), errors.max())),
        ]
        for figure in CHARTS
    ]
    maps = []
    for name in ("de", "fr", "it", "nl"):
        points, *shares = reversed(against_zones(name).values())
        maps.append([ANNEXES[name].country, f"{points:,}", *(f"{share:.2%}" for share in reversed(shares))])
    return "\n\n".join(
        [
            table(["Published value", "Theirs", "Ours", "Difference"], cases),
            table(["UK figure", "Points", "Lowest", "Mean", "Highest"], charts),
            table(["Map", "Points", "Equal", "Higher", "Lower", "In another country or none"], maps),
        ]
    )
