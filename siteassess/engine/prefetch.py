"""Filling the cache for an area."""

import math
from collections.abc import Callable

import numpy as np

from siteassess import settings
from siteassess.codes.framework.design import Design
from siteassess.codes.registry import get_code
from siteassess.engine.choosing import local_codes
from siteassess.engine.pins import Pins
from siteassess.engine.place import locate
from siteassess.engine.surveying import survey_sites
from siteassess.errors import InputError, ServiceError
from siteassess.notes import Array, Source
from siteassess.sources.grid import Bounds
from siteassess.sources.layers import LayerChoice, Layers
from siteassess.sources.online import cache
from siteassess.sources.online.patience import BULK, trying
from siteassess.survey.model import Needs

_STEP = 0.02  # degrees
_MAX_SQUARE_DEGREES = 1.0
_COVER, _BUILDINGS = 2500.0, 500.0  # m: the most that any code reads for a 25 m building, EN's procedure 2 aside


def _far_cover(lat: Array, lon: Array) -> float:
    """The furthest that a code in force at these places reads."""
    codes = [get_code(name) for name in set(local_codes(lat, lon)) if name]
    return max((code.far_cover(locate(code, Design(height=1), lat, lon).place) for code in codes), default=0.0)


def _fetch_padding(layers: Layers, used: Source, lat: Array, lon: Array) -> None:
    """A site between those surveyed may need the DEM that pads this one, to be compared with it."""
    for dem in layers.dems():
        if dem.source == used and dem.padded_with:
            dem.padded_with.near.fetch(lat, lon, 500)


def prefetch_area(box: Bounds, progress: Callable[[str, int, int], None]) -> list[str]:
    """Survey points across the box, and return the names of the sources read. Any failure raises."""
    west, south, east, north = box
    if (size := (east - west) * (north - south)) > _MAX_SQUARE_DEGREES:
        raise InputError(
            f"The area is {size:.1f} square degrees, and the limit is {_MAX_SQUARE_DEGREES:g}. Fetch it in parts."
        )
    lons, lats = (
        np.linspace(low, high, math.ceil((high - low) / _STEP) + 2) for low, high in ((west, east), (south, north))
    )
    squares = [(lats[i : i + 2], lons[j : j + 2]) for i in range(len(lats) - 1) for j in range(len(lons) - 1)]
    layers = Layers(LayerChoice())
    names: dict[str, None] = {}
    if layers.client.offline:
        raise InputError("Nothing can be fetched while SITEASSESS_OFFLINE is set.")
    for done, (two_lats, two_lons) in enumerate(squares):
        progress("Fetching", done, len(squares))
        lat, lon = (
            axis.ravel() for axis in np.meshgrid(*(np.linspace(two[0], two[1], 3) for two in (two_lats, two_lons)))
        )
        with trying(BULK):
            needs = Needs(np.full(9, max(_COVER, _far_cover(lat, lon))), np.full(9, _BUILDINGS))
            surveys = list(survey_sites(layers, lat, lon, needs, Pins()))
        for _, survey in surveys:
            if isinstance(survey, Exception):
                raise survey
            if failed := [
                flag.message(0) for flag in survey.flags if flag.code.startswith("source-") and flag.applies(0)
            ]:
                raise ServiceError(f"The area is not complete. {' '.join(failed)}")
            _fetch_padding(layers, survey.sources[0], lat, lon)
            names |= dict.fromkeys(source.name for source in survey.sources)
    if cache.contents()["bytes"] > 0.95 * settings.cache_bytes():
        raise ServiceError(
            "The cache is full, so some of the area may have been dropped. Raise SITEASSESS_CACHE_MB, or clear "
            "it, and fetch again."
        )
    return list(names)
