"""A row's settings as people write them: IL4, 1/500, NE, 50 years."""

import re
from collections.abc import Callable
from typing import Any

from siteassess.codes.registry import all_codes
from siteassess.errors import InputError
from siteassess.parsing.tables import key
from siteassess.parsing.units import parse_length, parse_number, parse_speed

_POINTS = ["N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"]
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4"}
_YEARS = r"[\s-]*(years?|yrs?|y)\.?( ari)?$"


def _return_period(text: str) -> float:
    """In years, from 500, "500 yr", "1/500", "1 in 500", "0.2%" or 0.002."""
    if text.endswith("%"):
        years = 100 / max(parse_number(text[:-1].strip(), "Annual probability"), 1e-9)
    else:
        bare = re.sub(rf"^(1\s*(/|:|in)|ari|r\s*=?)\s*|{_YEARS}", "", text.lower())
        years = parse_number(bare, "Return period", large=True)
    return round(1 / years if 0 < years < 1 else years, 6)


def _importance_level(text: str) -> float:
    bare = re.sub(r"^(importance\s*level|level|il|l)(?![a-z])[\s.:=-]*", "", text.lower())
    return parse_number(_ROMAN.get(bare, bare), "Importance level")


def _orientation(text: str) -> float:
    point = re.sub(r"(n)orth|(s)outh|(e)ast|(w)est", lambda word: word[0][0], key(text)).upper()
    if point in _POINTS:
        return 22.5 * _POINTS.index(point)
    return parse_number(re.sub(r"\s*(°|deg(rees)?\.?)\s*(t|true)?$", "", text.lower()), "Orientation")


def _code(text: str) -> str:
    """A code's name, from that or its title."""
    wanted = key(text)
    return next((code.name for code in all_codes() if wanted in (code.name, key(code.title))), text)


def _limit_state(text: str) -> str:
    return {"uls": "ultimate", "sls": "serviceability"}.get(key(text), key(text))


_READERS: dict[str, Callable[[str], Any]] = {
    "return_period": _return_period,
    "importance_level": _importance_level,
    "design_life": lambda text: parse_number(re.sub(_YEARS, "", text.lower()), "Design life"),
    "limit_state": _limit_state,
    "orientation": _orientation,
    "code": _code,
    "edition": lambda text: text.removesuffix(".0"),
    "region": lambda text: re.sub(r"(?i)^(wind\s*)?(region|zone|area)\s*", "", text).removesuffix(".0"),
}


def read_value(role: str, text: str, unit: float) -> Any:
    """`unit` is the column's, for a number that states none. What is not a setting stays text."""
    if role in ("height", "roof_height"):
        return parse_length(text, role.replace("_", " ").capitalize(), unit)
    if role == "basic_speed":
        return parse_speed(text, unit)
    if role == "return_period" and re.match(r"\d{4}-\d\d-\d\d|\d\d:\d\d:", text):
        raise InputError(f"Return period {text!r} is a date or time, as a spreadsheet makes of 1/25. Write the years.")
    return _READERS[role](text) if role in _READERS else text
