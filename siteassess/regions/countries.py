"""The territories in which each family of codes is in force, with the sea for some 40 km around them."""

import json
from functools import cache
from typing import Any

import numpy as np
import shapely

from siteassess.files import GEODATA
from siteassess.notes import Array
from siteassess.regions.shapes import holds


@cache
def _territories() -> dict[str, Any]:
    shapes = json.loads((GEODATA / "countries.json").read_text())["territories"]
    return {name: shapely.from_wkt(text) for name, text in shapes.items()}


def within(territory: str, lat: Array, lon: Array) -> Array:
    """Which places are in a territory of geodata/countries.json."""
    return holds(_territories()[territory], lat, lon)


def nowhere(lat: Array, _lon: Array) -> Array:
    """The territory of a withdrawn code."""
    return np.zeros(len(lat), bool)
