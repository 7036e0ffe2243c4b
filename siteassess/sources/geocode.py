"""From an address to a place, always saying what was matched and how exactly."""

import csv
import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from siteassess.errors import InputError, NoNetworkError
from siteassess.files import GEODATA
from siteassess.geodesy import offset
from siteassess.sources import settings
from siteassess.sources.addresses import AddressFile, words
from siteassess.sources.http import DAY, Client

NOMINATIM_POLICY = "https://operations.osmfoundation.org/policies/nominatim/"
EXACT_LEVELS = ("address", "building")
_OSM = "© OpenStreetMap contributors, ODbL"
_PHOTON_KINDS = {"house": "building", "street": "street"}
_APART = 150.0  # m: matches further apart than this are different places


@dataclass(frozen=True)
class Match:
    address: str
    level: str  # address, building, street, town, or other-address where the number, street or town differs
    lat: float
    lon: float
    source: str

    @property
    def exact(self) -> bool:
        return self.level in EXACT_LEVELS

    @property
    def label(self) -> str:
        return f"{self.address} (level: {self.level})"


@cache
def _towns() -> list[tuple[list[str], Match]]:
    with (GEODATA / "towns.csv").open(encoding="utf-8") as file:
        rows = list(csv.reader(file))[1:]
    credit = "built-in town list (GeoNames, CC BY 4.0)"
    return [
        (words(name), Match(f"{name}, {country}", "town", float(lat), float(lon), credit))
        for name, country, lat, lon in rows
    ]


def find_towns(text: str) -> list[Match]:
    """Towns named by any comma-separated part of the text, largest first."""
    parts = [words(part) for part in text.split(",")]
    return [town for name, town in _towns() if name in parts][:5]


def _level(query: str, label: str, parts: dict[str, Any], kind: str) -> str:
    """How well a result fits. `parts` are its number, street and name; `kind` is building, street or town."""
    typed = {piece for word in words(query) for piece in (word, word.split("/")[-1])}
    number, street, name = (set(words(str(parts[key] or ""))) for key in ("number", "street", "name"))
    if kind != "building" and not number:
        return kind
    by_number, by_name = bool(number) and number | street <= typed, bool(name) and name <= typed
    # A geocoder that lacks the address offers the same number and street in another town.
    locality = {word for word in typed - number - street - name if word.isalpha() and len(word) > 3} - {"unit", "flat"}
    if not (by_number or by_name) or (locality and not locality & set(words(label))):
        return "other-address"
    return "address" if by_number else "building"


def _photon(query: str, body: bytes) -> list[Match]:
    def match(feature: dict[str, Any]) -> Match:
        p, (lon, lat) = feature["properties"], feature["geometry"]["coordinates"]
        parts = {"number": p.get("housenumber"), "street": p.get("street"), "name": p.get("name")}
        street = " ".join(filter(None, [parts["number"], parts["street"]]))
        places = map(p.get, ("locality", "district", "city", "county", "state", "country"))
        label = ", ".join(dict.fromkeys(filter(None, [parts["name"], street, *places])))
        kind = "street" if p.get("osm_key") == "highway" else _PHOTON_KINDS.get(p.get("type"), "town")
        return Match(label, _level(query, label, parts, kind), float(lat), float(lon), f"Photon ({_OSM})")

    return [match(feature) for feature in json.loads(body)["features"]]


def _nominatim(query: str, body: bytes) -> list[Match]:
    def match(place: dict[str, Any]) -> Match:
        address, rank, label = place.get("address", {}), place["place_rank"], place["display_name"]
        parts = {"number": address.get("house_number"), "street": address.get("road"), "name": place.get("name")}
        level = _level(query, label, parts, "building" if rank >= 30 else "street" if rank >= 26 else "town")
        return Match(label, level, float(place["lat"]), float(place["lon"]), f"Nominatim ({_OSM})")

    return [match(place) for place in json.loads(body)]


class Geocoder:
    """An address file if given, else Photon. Nominatim only when named: see NOMINATIM_POLICY."""

    def __init__(
        self, service: str = "photon", address_file: str | Path | None = None, offline: bool = False, bulk: bool = False
    ) -> None:
        if service not in ("photon", "nominatim"):
            raise InputError(
                f"Unknown geocoder {service!r}. Choose photon, or nominatim after reading {NOMINATIM_POLICY}"
            )
        self.service, self._client = service, Client(offline)
        self.file = AddressFile(address_file) if address_file else None
        # Nominatim's policy allows one request a second, and four a minute for regular jobs. Photon states no rate.
        self._pace = 15.0 if bulk and service == "nominatim" else 1.0

    def search(self, query: str, towns: bool = True) -> list[Match]:
        """Candidates, best first. Without a network, and if `towns`, those of the built-in list."""
        query = " ".join(query.split())[:300]
        if self.file:
            return [
                Match(label, "address", lat, lon, self.file.name) for label, lat, lon in self.file.find(query)
            ] or find_towns(query)
        parse, path, more = (
            (_photon, "api", {})
            if self.service == "photon"
            else (_nominatim, "search", {"format": "jsonv2", "addressdetails": 1})
        )
        url, params = f"{settings.url(self.service)}/{path}", {"q": query, "limit": 5, **more}
        try:
            return self._client.fetch(
                self.service, url, lambda body: parse(query, body), 90 * DAY, self._pace, params=params
            )
        except NoNetworkError as error:
            if towns and (found := find_towns(query)):
                return found
            raise NoNetworkError(
                f"The address cannot be looked up ({error}). Give coordinates, or an address file."
            ) from None


def pick(query: str, matches: list[Match], accept_approximate: bool) -> Match:
    """The one match that is the site. A street, a town or a choice of places is refused unless the user accepts it."""
    if not matches:
        raise InputError(f"No match for the address {query!r}.")
    exact = [match for match in matches if match.exact]
    # A geocoder also offers the same number and street in other towns: keep those that share most with what was typed.
    shared = [len(set(words(query)) & set(words(match.address))) for match in exact]
    exact = [match for match, count in zip(exact, shared, strict=True) if count == max(shared)]
    best = (exact or matches)[0]
    if not exact and not accept_approximate:
        raise InputError(
            f"{query!r} matched only {best.address!r} (level: {best.level}), which is not the site. Give coordinates "
            "or a fuller address, or accept it with --accept-approximate."
        )
    if rivals := [m.address for m in exact if np.hypot(*offset(best.lat, best.lon, m.lat, m.lon)) > _APART]:
        raise InputError(
            f"{query!r} matches several places: {'; '.join([best.address, *rivals[:3]])}. Add the suburb or town."
        )
    return best
