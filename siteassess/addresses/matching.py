"""How exactly a result fits the address that was typed, and which result is the site."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from siteassess.addresses.words import words
from siteassess.errors import InputError
from siteassess.geodesy import offset

EXACT_LEVELS = ("address", "building")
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


def match_level(query: str, label: str, parts: dict[str, Any], kind: str) -> str:
    """How well a result fits. `parts` are its number, street and name; `kind` is building, street or town."""
    typed = {piece for word in words(query) for piece in (word, word.split("/")[-1])}
    number, street, name = (set(words(str(parts[key] or ""))) for key in ("number", "street", "name"))
    if kind != "building" and not number:
        return kind
    by_number = bool(number) and number | street <= typed
    by_name = bool(name) and name <= typed
    # A geocoder that lacks the address offers the same number and street in another town.
    locality = {word for word in typed - number - street - name if word.isalpha() and len(word) > 3} - {"unit", "flat"}
    if not (by_number or by_name) or (locality and not locality & set(words(label))):
        return "other-address"
    return "address" if by_number else "building"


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
