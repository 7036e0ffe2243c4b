"""India's listed cities and their basic speeds."""

import csv
from functools import cache

import numpy as np

from siteassess.files import GEODATA
from siteassess.geodesy import offset
from siteassess.notes import Array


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
    nearest = reach.argmin(axis=1)
    inside = reach.min(axis=1) <= 1
    return np.where(inside, names[nearest], ""), np.where(inside, table[nearest, 3], np.nan)
