"""The pressure coefficients of ASCE 7 [second-hand]. A pair is two load cases. Areas are in square feet."""

from math import inf
from typing import NamedTuple

from siteassess.codes.shared.lookup import Cell

Rows = dict[float, tuple[Cell, ...]]

HEIGHTS_FT = (15, 20, 25, *range(30, 100, 10), *range(100, 200, 20), *range(200, 500, 50), *range(500, 1700, 100))

# Figure 27.3-1. The leeward wall is by L/B, and roofs are by h/L.
LEEWARD_WALL: dict[float, float] = {1: -0.5, 2: -0.3, 4: -0.2}
WINDWARD_PITCHES = (10, 15, 20, 25, 30, 35, 45, 60)
WINDWARD_ROOF: Rows = {
    0.25: ((-0.7, -0.18), (-0.5, 0), (-0.3, 0.2), (-0.2, 0.3), (-0.2, 0.3), (0, 0.4), (0, 0.4), (0, 0.6)),
    0.5: ((-0.9, -0.18), (-0.7, -0.18), (-0.4, 0), (-0.3, 0.2), (-0.2, 0.2), (-0.2, 0.3), (0, 0.4), (0, 0.6)),
    1.0: ((-1.3, -0.18), (-1.0, -0.18), (-0.7, -0.18), (-0.5, 0), (-0.3, 0.2), (-0.2, 0.2), (0, 0.3), (0, 0.6)),
}
LEEWARD_PITCHES = (10, 15, 20)
LEEWARD_ROOF: Rows = {0.25: (-0.3, -0.5, -0.6), 0.5: (-0.5, -0.5, -0.6), 1.0: (-0.7, -0.6, -0.6)}
ROOF_STEPS = (0.5, 1, 2, inf)  # in heights from the windward edge
LOW_ROOF: Rows = {0.5: (-0.9, -0.9, -0.5, -0.3), 1.0: (-1.3, -0.7, -0.7, -0.7)}
LOW_ROOF_SECOND = -0.18
AREA_REDUCTION: dict[float, float] = {100: 1.0, 250: 0.9, 1000: 0.8}  # of each -1.3

# 7-98, Figure 6-4: GC_pf by pitch, with wind across the ridge.
ENVELOPE_ZONES = ("1", "2", "3", "4", "1E", "2E", "3E", "4E")
ENVELOPE: Rows = {
    5: (0.40, -0.69, -0.37, -0.29, 0.61, -1.07, -0.53, -0.43),
    20: (0.53, -0.69, -0.48, -0.43, 0.80, -1.07, -0.69, -0.64),
    30: (0.56, 0.21, -0.43, -0.37, 0.69, 0.27, -0.53, -0.48),
    45: (0.56, 0.21, -0.43, -0.37, 0.69, 0.27, -0.53, -0.48),
    90: (0.56, 0.56, -0.37, -0.37, 0.69, 0.69, -0.48, -0.48),
}
# With wind along the ridge. The end strips of the walls are [unverified].
ENVELOPE_ALONG = {
    "1": -0.45,
    "2": -0.69,
    "3": -0.37,
    "5": 0.40,
    "6": -0.29,
    "1E": -0.48,
    "2E": -1.07,
    "3E": -0.53,
    "5E": 0.61,
    "6E": -0.43,
}


class Curve(NamedTuple):
    """GC_p is `first` up to the small area and `second` from the large."""

    small: float
    first: float
    large: float
    second: float


Curves = dict[str, Curve]  # by zone; "+" is the positive value of every zone

# Chapter 30, up to 60 ft. Pitched roofs are keyed by the greatest pitch that each figure covers.
WALL: Curves = {"+": Curve(10, 1.0, 500, 0.7), "4": Curve(10, -1.1, 500, -0.8), "5": Curve(10, -1.4, 500, -0.8)}
FLAT: Curves = {
    "+": Curve(10, 0.3, 100, 0.2),
    "1'": Curve(100, -0.9, 1000, -0.4),
    "1": Curve(10, -1.7, 500, -1.0),
    "2": Curve(10, -2.3, 500, -1.4),
    "3": Curve(10, -3.2, 500, -1.4),
}
GABLE_22: dict[float, Curves] = {
    20: {
        "+": Curve(10, 0.6, 200, 0.3),
        "1": Curve(10, -2.0, 300, -0.5),
        "2": Curve(10, -2.7, 200, -1.0),
        "3": Curve(10, -3.6, 100, -1.8),
    },
    27: {
        "+": Curve(10, 0.6, 200, 0.3),
        "1": Curve(10, -1.5, 200, -0.8),
        "2": Curve(10, -2.5, 100, -1.2),
        "3": Curve(10, -3.0, 100, -1.4),
    },
    45: {
        "+": Curve(10, 0.9, 200, 0.5),
        "1": Curve(10, -1.8, 100, -0.8),
        "2": Curve(10, -2.0, 200, -1.0),
        "3": Curve(10, -2.5, 200, -1.0),
    },
}
HIP_22: dict[float, Curves] = {
    20: {
        "+": Curve(10, 0.7, 100, 0.3),
        "1": Curve(10, -1.8, 200, -0.8),
        "2": Curve(10, -2.4, 200, -1.3),
        "3": Curve(10, -2.6, 200, -1.4),
    },
    27: {
        "+": Curve(10, 0.7, 100, 0.3),
        "1": Curve(10, -1.4, 100, -0.8),
        "2": Curve(10, -2.0, 100, -1.0),
        "3": Curve(10, -2.0, 100, -1.0),
    },
    45: {
        "+": Curve(10, 0.7, 100, 0.3),
        "1": Curve(10, -1.5, 100, -0.7),
        "2": Curve(10, -1.8, 100, -0.8),
        "3": Curve(10, -2.4, 100, -1.0),
    },
}  # the last is at 45 degrees, and is interpolated from 27
MONOSLOPE: dict[float, Curves] = {
    10: {
        "+": Curve(10, 0.3, 100, 0.2),
        "1": Curve(10, -1.1, 100, -1.1),
        "2": Curve(10, -1.3, 100, -1.2),
        "2'": Curve(10, -1.6, 100, -1.5),
        "3": Curve(10, -1.8, 100, -1.2),
        "3'": Curve(10, -2.6, 100, -1.6),
    },
    30: {
        "+": Curve(10, 0.4, 100, 0.3),
        "1": Curve(10, -1.3, 100, -1.1),
        "2": Curve(10, -1.6, 100, -1.2),
        "3": Curve(10, -2.9, 100, -2.0),
    },
}
GABLE_16: dict[float, Curves] = {
    20: {
        "+": Curve(2, 0.7, 100, 0.3),
        "1": Curve(20, -2.0, 100, -0.5),
        "2e": Curve(20, -2.0, 100, -0.5),
        "2n": Curve(10, -3.0, 250, -1.0),
        "2r": Curve(10, -3.0, 250, -1.0),
        "3e": Curve(10, -3.0, 250, -1.0),
        "3r": Curve(10, -3.6, 100, -1.8),
    },
    27: {
        "+": Curve(2, 0.7, 100, 0.3),
        "1": Curve(20, -1.5, 300, -0.8),
        "2e": Curve(20, -1.5, 300, -0.8),
        "2n": Curve(10, -2.5, 150, -1.2),
        "2r": Curve(10, -2.5, 150, -1.2),
        "3e": Curve(10, -2.5, 150, -1.2),
        "3r": Curve(4, -3.6, 50, -1.8),
    },
    45: {
        "+": Curve(10, 0.9, 100, 0.5),
        "1": Curve(10, -1.8, 100, -0.8),
        "2e": Curve(10, -1.8, 100, -0.8),
        "2r": Curve(10, -1.8, 100, -0.8),
        "2n": Curve(10, -2.0, 200, -1.0),
        "3r": Curve(10, -2.0, 200, -1.0),
        "3e": Curve(2, -3.2, 300, -1.0),
    },
}
GABLE_98: dict[float, Curves] = {
    10: {
        "+": Curve(10, 0.3, 100, 0.2),
        "1": Curve(10, -1.0, 100, -0.9),
        "2": Curve(10, -1.8, 100, -1.1),
        "3": Curve(10, -2.8, 100, -1.1),
    },
    30: {
        "+": Curve(10, 0.5, 100, 0.3),
        "1": Curve(10, -0.9, 100, -0.8),
        "2": Curve(10, -2.1, 100, -1.4),
        "3": Curve(10, -2.1, 100, -1.4),
    },
    45: {
        "+": Curve(10, 0.9, 100, 0.8),
        "1": Curve(10, -1.0, 100, -0.8),
        "2": Curve(10, -1.2, 100, -1.0),
        "3": Curve(10, -1.2, 100, -1.0),
    },
}
