"""The built-in list of towns, for moving the map with no network."""

import csv
from functools import cache

from siteassess.addresses.matching import Match
from siteassess.addresses.words import words
from siteassess.files import GEODATA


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
