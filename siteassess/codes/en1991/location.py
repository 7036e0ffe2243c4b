"""What follows from position under a National Annex: the country, its zones or speed, and the sea."""

import numpy as np

from siteassess.codes.en1991.annex import Annex
from siteassess.codes.en1991.annexes.listed import ANNEXES
from siteassess.codes.en1991.annexes.tabled import DENMARK, danish_speed
from siteassess.codes.en1991.annexes.uk import CHANNEL_ISLANDS, UNITED_KINGDOM
from siteassess.codes.framework.base import TWELVE
from siteassess.codes.framework.place import MappedRegions, MappedSpeeds, Place
from siteassess.notes import Array, Source
from siteassess.regions import annex_maps, sea

BLANK_FACTS = {
    "country": np.array(""),  # the annex of the place
    "near_border": np.array(False),
    # The rest are of the annex that is asked for, else of the place's own.
    "zones": np.array(""),  # those that the site may be in, with spaces between
    "area": np.array(""),  # a named part of the country
    "map_speed": np.array(np.nan),  # m/s, where the map has no zones
    "sea_km": np.full(len(TWELVE), np.nan),  # by sector
}
_BORDERS = Source("country", "Built-in borders", "about 500 m", "© OpenStreetMap contributors, ODbL")
_COAST_ERROR_KM = 0.3
country = annex_maps.country


def has_speed_map(annex: Annex) -> bool:
    return bool(annex.speed) or annex in (DENMARK, UNITED_KINGDOM)


def _speeds(annex: Annex, lat: Array, lon: Array) -> Array:
    if annex is UNITED_KINGDOM:
        channel_islands = (lat < 50.1) & (lon > -3.2)
        speed = np.where(channel_islands, CHANNEL_ISLANDS, annex_maps.contours(annex.name).read(lat, lon)[0])
    elif annex is DENMARK:
        km = annex_maps.km_to_area(annex.name, "North Sea", lat, lon, 26)
        speed = danish_speed(np.maximum(km - _COAST_ERROR_KM, 0))
    else:
        speed = np.full(len(lat), annex.speed or np.nan)
    return np.where(country(lat, lon) == annex.name, speed, np.nan)


def _source(annex: Annex, role: str) -> Source:
    kind = "zones" if annex.zones else "one speed" if annex.speed else "about 0.2 m/s"
    return Source(role, f"Built-in map of the {annex.title}", kind, annex.map_credit or "Second-hand")


def mapped_speeds(annex: Annex, lat: Array, lon: Array) -> MappedSpeeds:
    note = np.full(len(lat), f"{annex.title}, from our map")
    return MappedSpeeds(_speeds(annex, lat, lon), note, _source(annex, "basic speed"))


def _possible(annex: Annex, lat: Array, lon: Array) -> Array:
    return annex_maps.possible_zones(annex.name, tuple(annex.zones), lat, lon)


def mapped_zones(annex: Annex, lat: Array, lon: Array) -> MappedRegions:
    """The zone with the highest speed at sea level."""
    speeds = _possible(annex, lat, lon) * (np.array(list(annex.zones.values())) + 1e-6 * np.arange(len(annex.zones)))
    names = np.where(speeds.any(axis=1), np.array(list(annex.zones))[speeds.argmax(axis=1)], "")
    return MappedRegions(names, {}, _source(annex, "regions"))


def _facts_under(annex: Annex, lat: Array, lon: Array) -> dict[str, Array]:
    facts = {}
    if annex.zones:
        possible = _possible(annex, lat, lon)
        facts["zones"] = np.array([" ".join(np.array(list(annex.zones))[row]) for row in possible])
        facts["area"] = annex_maps.area(annex.name, lat, lon)
    else:
        facts["map_speed"] = _speeds(annex, lat, lon)
    if annex.uses_coast:
        facts["sea_km"] = sea.sea_km(lat, lon, len(TWELVE))
    return facts


def read_facts(asked: Annex | None, lat: Array, lon: Array) -> tuple[dict[str, Array], list[Source]]:
    countries = country(lat, lon)
    facts = {name: np.repeat(blank[None], len(lat), axis=0) for name, blank in BLANK_FACTS.items()}
    facts |= {"country": countries, "near_border": annex_maps.near_border(lat, lon)}
    for annex in [asked] if asked else [ANNEXES[name] for name in np.unique(countries) if name]:
        sites = np.full(len(lat), True) if asked else countries == annex.name
        for name, values in _facts_under(annex, lat[sites], lon[sites]).items():
            facts[name] = facts[name].astype(np.result_type(facts[name], values))
            facts[name][sites] = values
    if not asked:
        return facts, []
    return facts, [_BORDERS, sea.SOURCE] if asked.uses_coast else [_BORDERS]


def far_cover(place: Place) -> float:
    """With no annex, enough to say what each site's own would give."""
    return max((ANNEXES[name].far_cover for name in np.unique(place.facts["country"]) if name), default=0.0)
