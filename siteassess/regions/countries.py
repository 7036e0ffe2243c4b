"""Which code a country uses, and India's listed cities."""

import json
from functools import cache
from typing import Any

import numpy as np
import shapely

from siteassess.files import GEODATA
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
