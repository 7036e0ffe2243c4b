"""Looking an address up: in the user's address file, or through Photon or Nominatim."""

import json
from pathlib import Path
from typing import Any

from siteassess import settings
from siteassess.addresses.address_file import AddressFile
from siteassess.addresses.matching import Match, match_level
from siteassess.addresses.towns import find_towns
from siteassess.errors import InputError, NoNetworkError
from siteassess.sources.online.http import DAY, Client

NOMINATIM_POLICY = "https://operations.osmfoundation.org/policies/nominatim/"
_OSM = "© OpenStreetMap contributors, ODbL"
_PHOTON_KINDS = {"house": "building", "street": "street"}


def _photon(query: str, body: bytes) -> list[Match]:
    def match(feature: dict[str, Any]) -> Match:
        p, (lon, lat) = feature["properties"], feature["geometry"]["coordinates"]
        parts = {"number": p.get("housenumber"), "street": p.get("street"), "name": p.get("name")}
        street = " ".join(filter(None, [parts["number"], parts["street"]]))
        places = map(p.get, ("locality", "district", "city", "county", "state", "country"))
        label = ", ".join(dict.fromkeys(filter(None, [parts["name"], street, *places])))
        kind = "street" if p.get("osm_key") == "highway" else _PHOTON_KINDS.get(p.get("type"), "town")
        return Match(label, match_level(query, label, parts, kind), float(lat), float(lon), f"Photon ({_OSM})")

    return [match(feature) for feature in json.loads(body)["features"]]


def _nominatim_kind(rank: int) -> str:
    if rank >= 30:
        return "building"
    return "street" if rank >= 26 else "town"


def _nominatim(query: str, body: bytes) -> list[Match]:
    def match(place: dict[str, Any]) -> Match:
        address = place.get("address", {})
        rank = place["place_rank"]
        label = place["display_name"]
        parts = {"number": address.get("house_number"), "street": address.get("road"), "name": place.get("name")}
        level = match_level(query, label, parts, _nominatim_kind(rank))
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
        self.service = service
        self._client = Client(offline)
        self.file = AddressFile(address_file) if address_file else None
        self.notes = self.file.notes if self.file else []
        # Nominatim's policy allows one request a second, and four a minute for regular jobs. Photon states no rate.
        self._pace = 15.0 if bulk and service == "nominatim" else 1.0

    def search(self, query: str, towns: bool = True) -> list[Match]:
        """Candidates, best first. Without a network, and if `towns`, those of the built-in list."""
        query = " ".join(query.split())[:300]
        if self.file:
            return [
                Match(label, "address", lat, lon, self.file.name) for label, lat, lon in self.file.find(query)
            ] or find_towns(query)
        params: dict[str, Any] = {"q": query, "limit": 5}
        if self.service == "photon":
            parse, path = _photon, "api"
        else:
            parse, path = _nominatim, "search"
            params |= {"format": "jsonv2", "addressdetails": 1}
        url = f"{settings.url(self.service)}/{path}"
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
