"""Pressures against worked examples, and plans fitted to real footprints."""

import geopandas
import numpy as np

import siteassess
from tests.landscape import DATA
from tests.loads.examples import ROWS, misses
from validation.markdown import table

_KINDS = {
    "published_table": "Published tables",
    "worked_example": "Worked examples",
    "spreadsheet": "Spreadsheets",
    "program_output": "Programs' output",
    "test_suite": "Programs' tests",
}


def examples() -> str:
    passed = {row["id"] for row in ROWS if not misses(row)}

    def count(rows: list) -> str:
        return f"{sum(row['id'] in passed for row in rows)} of {len(rows)}" if rows else ""

    def line(name: str, rows: list) -> list[str]:
        return [name, *(count([row for row in rows if row["kind"] == kind]) for kind in _KINDS), count(rows) or "none"]

    codes = [*dict.fromkeys(row["code"] for row in ROWS), "AIJ"]
    lines = [line(code, [row for row in ROWS if row["code"] == code]) for code in codes]
    return table(["Code", *_KINDS.values(), "All"], [*lines, line("All", ROWS)])


def _fits(folder: str, dem: str, buildings: str, crs: int) -> list[object]:
    outlines = geopandas.read_file(DATA / folder / buildings).to_crs(crs)
    chosen = outlines[outlines.area > 50].sample(40, random_state=0)
    ratios, fills = [], []
    for point, area in zip(chosen.representative_point().to_crs(4326), chosen.area, strict=True):
        layers = {"dem": DATA / folder / dem, "buildings": DATA / folder / buildings, "landcover": "none"}
        site = siteassess.assess(point.y, point.x, 5, code="asnzs1170", basic_speed=45, offline=True, **layers)
        building = siteassess.building_loads(site, eave_height=5).structure
        fills.append(building.footprint.fill)
        ratios.append(building.length * building.width * building.footprint.fill / area)
    same = np.abs(np.array(ratios) - 1) < 0.01
    return [len(fills), int(same.sum()), f"{np.median(fills):.0%}", sum(fill < 0.85 for fill in fills)]


def footprints() -> str:
    places = {
        "Wellington, OpenStreetMap": ("nz-wellington", "dem_nzdem_1s_clip.tif", "buildings_osm_kelburn.geojson", 2193),
        "Auckland, Overture": ("nz-auckland", "dem_nzdem_1s_clip.tif", "buildings_overture_height.geojson", 2193),
    }
    header = ["Footprints", "Clicked", "Fitted to that outline", "Median share of its rectangle", "Under 85%"]
    return table(header, [[name, *_fits(*files)] for name, files in places.items()])
