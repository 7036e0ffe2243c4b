"""Which column of a file of sites gives which setting, and in what unit."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from siteassess.errors import InputError
from siteassess.parsing.tables import key
from siteassess.parsing.units import FOOT, SPEED_WORDS, plain

# Headings without case, spaces or punctuation. Those after a bar are vaguer, and give way to those before it.
_WHERE = {
    "lat": "lat latitude sitelat | sitelatitude",
    "lon": "lon long lng longitude sitelon | sitelong sitelongitude",
    "east": "easting east eastings nztme nztmx | x xcoord xcoordinate nztmeasting",
    "north": "northing north northings nztmn nztmy | y ycoord ycoordinate nztmnorthing",
    "position": "coordinates coords latlon latlong latlng",
    "crs": "crs epsg",
    "address": "address fulladdress siteaddress streetaddress | propertyaddress",
    "suburb": "suburb | locality",
    "town": "town city | towncity",
    "state": "state",
    "postcode": "postcode zip | postalcode zipcode",
}
_SETTINGS = {
    "height": "height buildingheight | ht heightz heighth bldgheight designheight referenceheight refheight "
    "structureheight",
    "roof_height": "roofheight | roofheighth meanroofheight averageroofheight avgroofheight",
    "code": "windcode | code windstandard",
    "edition": "edition",
    "return_period": "returnperiod ari | mri rp averagerecurrenceinterval meanrecurrenceinterval recurrenceinterval "
    "aep apoe annualprobability annualprobabilityofexceedance annualexceedanceprobability",
    "importance_level": "importancelevel | il importance implevel buildingimportancelevel",
    "design_life": "designlife | designworkinglife workinglife dwl",
    "limit_state": "| limitstate",
    "orientation": "orientation | buildingorientation",
    "region": "windregion",
    "basic_speed": "basicspeed | basicwindspeed basicwindvelocity regionalwindspeed regionalspeed",
    "annex": "nationalannex windannex",
}
SETTINGS = tuple(_SETTINGS)
ROLES = (*_WHERE, *_SETTINGS)
_LENGTHS = {
    **dict.fromkeys(("m", "metres", "meters", "magl"), 1.0),
    **dict.fromkeys(("ft", "feet"), FOOT),
    "mm": 0.001,
}
_SPEEDS = {key(word): size for word, size in SPEED_WORDS.items() if word}
_DEGREES = dict.fromkeys(("deg", "degrees", "dd", "decimaldegrees", "wgs84", "degtrue"), 1.0)
_YEARS = dict.fromkeys(("years", "year", "yrs", "yr"), 1.0)
_UNITS = {
    "lat": _DEGREES, "lon": _DEGREES, "orientation": _DEGREES, "east": {"m": 1.0}, "north": {"m": 1.0},
    "height": _LENGTHS, "roof_height": _LENGTHS, "basic_speed": _SPEEDS, "return_period": _YEARS, "design_life": _YEARS,
}  # fmt: skip
_REMARKS = ("", "z", "h", "r", "v", "vb", "vb0", "vr", "14", "optional", "required")  # that may stand in brackets
_OUR_OWN = ("design_height_m",)  # an earlier run's result is no setting
_CUT_LENGTH = 10  # of a shapefile's field names


@dataclass(frozen=True)
class Heading:
    role: str
    unit: float = 1.0
    vague: bool = False


_NAMES = {
    name: (role, bool(vague))
    for role, text in (_WHERE | _SETTINGS).items()
    for vague, names in enumerate(text.split("|"))
    for name in names.split()
}


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading | None:
    """Such as "Height (ft)", "ARI_years" or "Importance Level (IL)". A bracket that is not understood makes it None."""
    if text in _OUR_OWN or len(text) > 80:
        return None
    outside = key(re.sub(r"[(\[].*?[)\]]", "", plain(text)))
    inside = [key(part) for bracket in re.findall(r"[(\[](.*?)[)\]]", plain(text)) for part in bracket.split(",")]
    for name, (role, vague) in _NAMES.items():
        if outside.startswith(name):
            units = _UNITS.get(role, {})
            rest = [outside.removeprefix(name), *inside] if outside != name else inside
            allowed = [*units, *(other for other, (same, _) in _NAMES.items() if same == role)]
            if all(part in allowed or (part in _REMARKS and part in inside) for part in rest):
                return Heading(role, next((units[part] for part in rest if part in units), 1.0), vague)
    if len(text) == _CUT_LENGTH and len(outside) >= _CUT_LENGTH - 2:
        roles = {role for name, (role, _) in _NAMES.items() if name.startswith(outside)}
        if len(roles) == 1 and outside not in ("buildingi", "buildingo", "structure", "reference", "regional"):
            return Heading(roles.pop(), vague=True)
    return None


def _stated_unit(heading: str, role: str) -> float:
    """The unit at the end of a heading that the user has mapped."""
    words = re.split(r"[\s_(\[,]+", plain(heading).strip(" )]"))
    return _UNITS.get(role, {}).get(key(words[-1]), 1.0)


def read_mapping(columns: Mapping[str, str | None] | None) -> dict[str, str]:
    """The user's choice of a heading for each role; "" for none. It may be given either way round."""
    if not isinstance(columns or {}, Mapping):
        raise InputError("columns must map each setting to a heading, such as {'height': 'Eave'}.")
    roles = {key(role): role for role in ROLES} | {"latitude": "lat", "longitude": "lon", "windregion": "region"}
    roles |= {"easting": "east", "northing": "north", "coordinates": "position"}
    chosen = {}
    for left, right in (columns or {}).items():
        role, heading = (left, right) if key(left) in roles else (right, left)
        if key(role) not in roles:
            raise InputError(f"{left!r} is not a setting that a column can give. Choose from {', '.join(ROLES)}.")
        chosen[roles[key(role)]] = str(heading or "").strip()
    return chosen


class Columns:
    """`of[role]` lists the position and unit of each column that gives it."""

    def __init__(self, header: list[str], chosen: dict[str, str]) -> None:
        self.header = header
        self.of: dict[str, list[tuple[int, float]]] = {}
        taken = set()
        for role, name in chosen.items():
            if name and (found := [k for k, heading in enumerate(header) if heading.lower() == name.lower()]):
                self.of[role] = [(k, _stated_unit(name, role)) for k in found]
                taken.update(found)
        known = [(k, h) for k, name in enumerate(header) if k not in taken and (h := read_heading(name))]
        plainly = {heading.role for _, heading in known if not heading.vague}
        for k, heading in known:
            if heading.role not in chosen and not (heading.vague and heading.role in plainly):
                self.of.setdefault(heading.role, []).append((k, heading.unit))

    def locate(self) -> bool:
        ways = ({"lat", "lon"}, {"east", "north"}, {"position"}, {"address"})
        return any(way <= set(self.of) for way in ways)

    def roles(self) -> dict[str, str | None]:
        """What each named column gives; None if it is not used."""
        used = {k: role for role, found in self.of.items() for k, _ in found}
        return {name: used.get(k) for k, name in enumerate(self.header) if name}


def describe(roles: dict[str, str | None]) -> str:
    used = ", ".join(f"{role} from {name!r}" for name, role in roles.items() if role)
    unused = ", ".join(repr(name) for name, role in roles.items() if not role)
    parts = [f"Columns: {used or 'none is used'}."]
    if unused:
        parts.append(f"Not used, and only copied to the results: {unused}.")
    return " ".join(parts)
