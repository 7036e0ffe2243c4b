"""The countries that have a National Annex here, and their wind maps. geodata/README.md says how they were built."""

import json
from functools import cache
from typing import Any

import numpy as np
import shapely

from siteassess.files import GEODATA
from siteassess.geodesy import along
from siteassess.notes import Array
from siteassess.regions.shapes import holds, km_to
from siteassess.sources.contours import Contours

_BORDER_ERROR = 500.0  # m


def _read(name: str) -> dict[str, Any]:
    return json.loads((GEODATA / "annexes" / f"{name}.json").read_text())


@cache
def _shapes(name: str, kind: str) -> dict[str, Any]:
    shapes = {key: shapely.from_wkt(text) for key, text in _read(name)[kind].items()}
    shapely.prepare(list(shapes.values()))
    return shapes


def _named(shapes: dict[str, Any], lat: Array, lon: Array) -> Array:
    names = np.full(len(lat), "", f"U{max(map(len, shapes), default=1)}")
    for name, shape in shapes.items():
        names[holds(shape, lat, lon)] = name
    return names


def country(lat: Array, lon: Array) -> Array:
    """The two letters of each place's annex, or "". A country takes in the sea for some 20 km around it."""
    return _named(_shapes("countries", "zones"), lat, lon)


def near_border(lat: Array, lon: Array) -> Array:
    """Which places have another country within the error of our borders."""
    lats, lons = along(lat[:, None], lon[:, None], np.arange(0, 360, 45), _BORDER_ERROR)
    around = country(lats.ravel(), lons.ravel()).reshape(lats.shape)
    return (around != country(lat, lon)[:, None]).any(axis=1)


def possible_zones(annex: str, zones: tuple[str, ...], lat: Array, lon: Array) -> Array:
    """[site, zone]. A site may be in several where its district is split, or a border is near."""
    return np.column_stack([holds(_shapes(annex, "zones")[zone], lat, lon) for zone in zones])


def area(annex: str, lat: Array, lon: Array) -> Array:
    """Which of an annex's named areas each place is in, or ""."""
    return _named(_shapes(annex, "areas"), lat, lon)


def km_to_area(annex: str, name: str, lat: Array, lon: Array, within_km: float) -> Array:
    shape = _shapes(annex, "areas")[name]
    return np.where(holds(shape, lat, lon), 0, km_to(shape.boundary, lat, lon, within_km))


@cache
def contours(annex: str) -> Contours:
    lines = _read(annex)["contours"]
    return Contours((shapely.LineString(each["line"]) for each in lines), (each["speed"] for each in lines))
