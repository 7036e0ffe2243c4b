"""Coordinates as people type them."""

import math
import re
from functools import lru_cache
from typing import Any

from pyproj import CRS, Transformer
from pyproj.exceptions import CRSError

from siteassess.errors import InputError
from siteassess.geodesy import wrap
from siteassess.parsing.units import parse_number, plain

_NUMBER = r"\d{1,3}(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"([NSEW]?)\s*([+-]?)\s*({_NUMBER}|\.\d+)\s*[°D]?(?:(?<=[°D\s])\s*({_NUMBER})|:({_NUMBER}))?\s*'?"
    rf"(?:(?<=['\s])\s*({_NUMBER})|:({_NUMBER}))?\s*(?:\"|'')?\s*([NSEW]?)"
)
_MAX_LATITUDE = 85


def _angle(value: Any, what: str) -> tuple[float, str]:
    """Degrees, and the hemisphere letter if there was one."""
    text = plain(value).upper().removeprefix("'")
    match = _ANGLE.fullmatch(re.sub(r"\s+", " ", text)) if len(text) < 60 else None
    if not match:
        try:
            return parse_number(value, what), ""
        except InputError:
            raise InputError(
                f"{what} {str(value)[:40]!r} is not understood. Write it like -41.2865 or 41°17'11\"S."
            ) from None
    letter = match[1] + match[8]
    parts = [float((part or "0").replace(",", ".")) for part in (match[3], match[4] or match[5], match[6] or match[7])]
    if len(letter) > 1 or (match[2] == "-" and letter in ("N", "E")):
        raise InputError(f"{what} {value!r} gives two different hemispheres.")
    if max(parts[1:]) >= 60 or (parts[0] % 1 and any(parts[1:])):
        raise InputError(f"{what} {value!r} needs whole degrees, then minutes and seconds under 60.")
    return (parts[0] + parts[1] / 60 + parts[2] / 3600) * (-1 if match[2] == "-" or letter in ("S", "W") else 1), letter


def parse_lat_lon(lat: Any, lon: Any) -> tuple[float, float]:
    """Checked decimal degrees, with the longitude wrapped into -180..180."""
    if not (isinstance(lat, float) and isinstance(lon, float) and math.isfinite(lat + lon)):
        lat, first = _angle(lat, "Latitude")
        lon, second = _angle(lon, "Longitude")
        if first in ("E", "W") or second in ("N", "S"):
            raise InputError("Latitude and longitude look swapped: latitude is N or S, and longitude E or W.")
    if max(abs(lat), abs(lon)) > 1080:
        raise InputError(
            f"{lat:.10g}, {lon:.10g} are not degrees. For an easting and northing, give their CRS (NZTM, MGA56)."
        )
    if abs(lat) > _MAX_LATITUDE:
        swapped = " Latitude and longitude look swapped: latitude comes first." if abs(lon) <= _MAX_LATITUDE else ""
        raise InputError(f"Latitude {lat:g} is outside -{_MAX_LATITUDE} to {_MAX_LATITUDE}.{swapped}")
    return float(lat), float(lon if abs(lon) <= 180 else wrap(lon))


@lru_cache(maxsize=16)
def _to_degrees(name: str) -> tuple[CRS, Transformer]:
    short = re.sub(r"[\s_-]|ZONE", "", name.upper())
    if short in ("NZTM", "NZTM2000"):
        name = "EPSG:2193"
    elif mga := re.fullmatch(r"MGA(94|2020)?(49|5[0-6])", short):
        name = f"EPSG:{283 if mga[1] == '94' else 78}{mga[2]}"
    try:
        # Codes only: a PROJ string can name files, and this text may come from a visitor to the app.
        if not (code := re.fullmatch(r"(?:(EPSG|ESRI)[: ]*)?(\d{4,6})", name.strip().upper())):
            raise ValueError(name)
        crs = CRS.from_authority(code[1] or "EPSG", code[2])
        return crs, Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except (CRSError, RuntimeError, ValueError):
        raise InputError(f"Unknown CRS {name[:40]!r}. Use NZTM, MGA with its zone (MGA56), or an EPSG code.") from None


def parse_crs(name: str) -> CRS:
    return _to_degrees(name)[0]


def in_area_of_use(crs: CRS, lon: float, lat: float) -> bool:
    """Or within a few degrees of it."""
    area = crs.area_of_use
    if not (area and math.isfinite(lon + lat)):
        return math.isfinite(lon + lat)
    return (
        area.south - 3 <= lat <= area.north + 3 and (lon - area.west + 4) % 360 <= (area.east - area.west) % 360.001 + 8
    )


def from_grid(easting: Any, northing: Any, crs: str) -> tuple[float, float]:
    """Latitude and longitude of an easting and northing."""
    system, transformer = _to_degrees(crs)
    if system.is_geographic:
        y, x = parse_lat_lon(northing, easting)
        return parse_lat_lon(*transformer.transform(x, y)[::-1])
    x = parse_number(easting, "Easting")
    y = parse_number(northing, "Northing")
    lon, lat = transformer.transform(x, y)
    if not in_area_of_use(system, lon, lat):
        fits_swapped = in_area_of_use(system, *transformer.transform(y, x))
        swapped = " They look swapped: the easting comes first." if fits_swapped else ""
        raise InputError(f"Easting {x:.0f}, northing {y:.0f} is outside the area of {system.name}.{swapped}")
    return parse_lat_lon(lat, lon)


def parse_position(text: str, crs: str | None = None) -> tuple[float, float]:
    """A pasted pair: "lat, lon" in any form, or an easting and northing with `crs` or a trailing CRS name."""
    text = re.sub(r"\s+", " ", plain(text).strip("()[] ").upper())
    if named := re.fullmatch(r"(.*?)[ ,;]+((?:NZTM|MGA|EPSG).*)", text[:200]):
        text, crs = named[1], named[2]
    if crs:
        text = re.sub(r"M?[EN]\b|\b[EN]", "", text).strip()
    for pattern in (r"\s*[;/]\s*", r"\s*,\s+", r"\s*,", r"(?<=[NSEW])\s*(?=[\d+-])", r"\s+(?=[NSEW]\s*\d)", r"\s+"):
        parts = re.split(pattern, text)
        if len(parts) == 2 and all(re.search(r"\d", part) for part in parts):
            if crs:
                return from_grid(parts[0], parts[1], crs)
            if re.search("[EW]", parts[0]) and re.search("[NS]", parts[1]):
                parts.reverse()
            return parse_lat_lon(*parts)
    raise InputError(f"{text[:60]!r} is not a pair of coordinates. Write it like -41.2865, 174.7762.")


def looks_like_position(text: str) -> bool:
    """Whether typed text is meant as coordinates and not as an address."""
    rest = re.sub(r"NZTM|MGA|EPSG|ZONE|M[EN]\b", "", plain(text).upper())
    return len(re.findall(r"\d+", rest)) >= 2 and not re.search(r"[^\W\d_NSEWD]", rest)
