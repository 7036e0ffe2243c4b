"""Which code a country uses, and India's listed cities."""

import csv
import json
from functools import cache
from typing import Any

import numpy as np
import shapely

from siteassess.files import GEODATA
from siteassess.geodesy import offset
from siteassess.notes import Array
from siteassess.regions.wind import find_regions, holds


@cache
def _territories() -> dict[str, Any]:
    codes = json.loads((GEODATA / "countries.json").read_text())["codes"]
    return {code: shapely.from_wkt(text) for code, text in codes.items()}


def local_codes(lat: Array, lon: Array) -> Array:
    """The code of each site's country, or "" where we have none."""
    codes = np.full(len(lat), "", "U9")
    for code, shape in _territories().items():
        codes[holds(shape, lat, lon)] = code
    for i in np.flatnonzero((codes == "") & (lat < 0)):  # small islands, and sites well offshore
        if find_regions(lat[i : i + 1], lon[i : i + 1]).name[0]:
            codes[i] = "asnzs1170"
    return codes


@cache
def _cities() -> tuple[Array, Array]:
    with (GEODATA / "india_cities.csv").open(encoding="utf-8") as file:
        rows = np.array(list(csv.reader(file))[1:])
    return rows[:, 0], rows[:, 1:].astype(float)


def indian_city(lat: Array, lon: Array) -> tuple[Array, Array]:
    """The listed city that each site is in, and its basic speed; "" and NaN outside them all.

    A city is taken as a circle that holds its people at 5,000 a square kilometre, between 5 and 25 km in radius.
    """
    names, table = _cities()
    km = np.hypot(*offset(lat[:, None], lon[:, None], table[:, 0], table[:, 1])) / 1000
    reach = km / np.clip(np.sqrt(table[:, 2] / 5000 / np.pi), 5, 25)
    nearest, inside = reach.argmin(axis=1), reach.min(axis=1) <= 1
    return np.where(inside, names[nearest], ""), np.where(inside, table[nearest, 3], np.nan)
