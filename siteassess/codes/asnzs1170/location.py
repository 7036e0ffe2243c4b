"""The wind region of Figure 3.1 and the lee zones of Clause 4.4.3, from a site's position."""

import numpy as np

from siteassess.codes.asnzs1170 import tables
from siteassess.codes.framework.base import EIGHT
from siteassess.codes.framework.place import MappedRegions, RegionMap
from siteassess.notes import Array
from siteassess.regions import countries, lee, wind
from siteassess.regions.outlines import region_outlines

REGION_NAMES = wind.NAMES  # in the order of the fact "nearby"
BAND_KM = wind.BAND_KM  # what the fact "inland" is a part of
_TROPIC_OF_CAPRICORN = -23.4394
_BLANK_FACTS = {
    "nearby": np.full(len(wind.NAMES), np.inf),  # km to each other region that is within the map's error
    "inland": np.zeros(2),  # how far across region C's band and region D's, from 0 to 1
    "lee": np.ones(8),  # M_lee by direction
    "lee_zone": np.full(8, ""),  # the zone that gives it
    "lee_km": np.zeros(8),  # downwind of its crest
    "lee_estimated": np.zeros(8, bool),  # whether that crest is estimated
    "lee_doubt": np.array(""),  # an estimated zone that the site could be in
}


def _read(lat: Array, lon: Array) -> MappedRegions:
    regions = wind.find_regions(lat, lon)
    zones = lee.find_lee(lat, lon)
    facts = {
        "nearby": regions.nearby,
        "inland": regions.inland,
        "lee": zones.multiplier,
        "lee_zone": zones.zone,
        "lee_km": zones.distance_km,
        "lee_estimated": zones.estimated,
        "lee_doubt": zones.doubt,
    }
    return MappedRegions(regions.name, facts, regions.source)


REGION_MAP = RegionMap(tuple(tables.SPEEDS), _read, _BLANK_FACTS, region_outlines)


def territory(lat: Array, lon: Array) -> Array:
    """The region map adds small islands, and sites well offshore."""
    return countries.within("Australasia", lat, lon) | wind.on_map(lat, lon)


def in_western_table(regions: Array, lat: Array, lon: Array) -> Array:
    """Where Western Australia has return periods of its own: its region B2, and its region D in the tropics."""
    in_state = (lon > 112) & (lon < 129) & (lat < -13) & (lat > -36)
    return in_state & ((regions == "B2") | ((regions == "D") & (lat > _TROPIC_OF_CAPRICORN)))


def full_lee(zone_names: Array) -> Array:
    """[site, 8]: M_lee as it would be in the shadow of each site's named zone."""
    multipliers = np.ones((len(zone_names), 8))
    for zone in lee.zones():
        multipliers[np.ix_(zone_names == zone.name, np.isin(EIGHT, zone.directions))] = zone.multiplier
    return multipliers


def neighbouring_regions(nearby: Array) -> dict[str, float]:
    """One site's "nearby" fact, as km by region."""
    return {name: km for name, km in zip(wind.NAMES, nearby, strict=True) if np.isfinite(km)}
