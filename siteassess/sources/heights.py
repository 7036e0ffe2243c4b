"""Building heights from attributes as they really come."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from siteassess.errors import InputError
from siteassess.notes import Array
from siteassess.parsing.units import parse_length, parse_number
from siteassess.survey import buildings

STOREY = 3.0  # m
_FEWEST = 50  # heights needed before a repeated one looks like a placeholder


def _lowest(text: str, parse: Callable[[str], float], most: float) -> float:
    """NaN where unreadable. Of "3;4" or "6-9", the lower is the safe one."""
    try:
        value = min(
            parse(part)
            for part in re.split(r";|(?<=\d)\s*-\s*(?=\d)", text.strip('"') if text.startswith('"') else text)
        )
    except InputError:
        return np.nan
    return value if 0 < value <= most else np.nan


def _each(texts: Array, parse: Callable[[str], float], most: float) -> Array:
    known = {text: _lowest(text, parse, most) if text else np.nan for text in set(texts)}
    return np.array([known[text] for text in texts], float)


def read_heights(texts: Array, unit: float = 1.0) -> Array:
    return _each(texts, lambda text: parse_length(text, bare=unit), 850)


def find_placeholder(heights: Array) -> float | None:
    """The height that more than half of a layer shares, if any."""
    known = heights[np.isfinite(heights)]
    if len(known) < _FEWEST:
        return None
    value, count = Counter(known.tolist()).most_common(1)[0]
    return value if count > len(known) / 2 else None


@dataclass(frozen=True)
class HeightRules:
    assumed: float | None = None
    accept_repeated: bool = False

    def resolve(self, heights: Array, storeys: Array, placeholder: float | None) -> tuple[Array, Array]:
        """Each building's height and its origin: the height field, else storeys, else the assumed height."""
        floors = STOREY * _each(storeys, lambda text: parse_number(text, "Storeys"), 170)
        doubted = (heights == placeholder) & (not self.accept_repeated)
        known = [
            np.isfinite(heights) & ~doubted,
            np.isfinite(floors) & ~(doubted & (floors <= heights)),
            np.full(len(heights), bool(self.assumed)),
        ]
        origin = np.select(
            [*known, doubted], [buildings.MEASURED, buildings.STOREYS, buildings.ASSUMED, buildings.PLACEHOLDER]
        )
        return np.select(known, [heights, floors, self.assumed or np.nan], np.nan), origin.astype(np.uint8)
