"""The pressure coefficients of IS 875 (Part 3) [second-hand]: Tables 5, 6 and 7 of 2015, which are 4, 5 and 6 of 1987.

h is the height to the eaves or parapet, and w and l are the lesser and greater plan sizes. Ratios are in bands,
keyed by their upper limits.
"""

from typing import NamedTuple


class Walls(NamedTuple):
    onto_long: tuple[float, float, float]  # windward, leeward, sides
    onto_short: tuple[float, float, float]
    local: float


class Roof(NamedTuple):
    EF: float  # across the ridge: the windward slope
    GH: float  # and the leeward
    EG: float  # along it: the windward half
    FH: float  # and the other
    local: float  # the worst in its row: which local column is for which edge is not known for sure


# By h/w, then l/w.
WALLS: dict[float, dict[float, Walls]] = {
    0.5: {
        1.5: Walls((0.7, -0.2, -0.5), (0.7, -0.2, -0.5), -0.8),
        4: Walls((0.7, -0.25, -0.6), (0.7, -0.1, -0.5), -1.0),
    },
    1.5: {
        1.5: Walls((0.7, -0.25, -0.6), (0.7, -0.25, -0.6), -1.1),
        4: Walls((0.7, -0.3, -0.7), (0.7, -0.1, -0.5), -1.1),
    },
    6: {
        1.5: Walls((0.8, -0.25, -0.8), (0.8, -0.25, -0.8), -1.2),
        4: Walls((0.7, -0.4, -0.7), (0.8, -0.1, -0.5), -1.2),
    },
}
# By h/w, then pitch.
ROOFS: dict[float, dict[float, Roof]] = {
    0.5: {
        0: Roof(-0.8, -0.4, -0.8, -0.4, -2.0),
        5: Roof(-0.9, -0.4, -0.8, -0.4, -1.4),
        10: Roof(-1.2, -0.4, -0.8, -0.6, -1.4),
        20: Roof(-0.4, -0.4, -0.7, -0.6, -1.2),
        30: Roof(0, -0.4, -0.7, -0.6, -1.1),
        45: Roof(0.3, -0.5, -0.7, -0.6, -1.1),
        60: Roof(0.7, -0.6, -0.7, -0.6, -1.1),
    },
    1.5: {
        0: Roof(-0.8, -0.6, -1.0, -0.6, -2.0),
        5: Roof(-0.9, -0.6, -0.9, -0.6, -2.0),
        10: Roof(-1.1, -0.6, -0.8, -0.6, -2.0),
        20: Roof(-0.7, -0.5, -0.8, -0.6, -1.5),
        30: Roof(-0.2, -0.5, -0.8, -0.8, -1.0),
        45: Roof(0.2, -0.5, -0.8, -0.8, -0.8),
        60: Roof(0.6, -0.5, -0.8, -0.8, -0.8),
    },
    6: {
        0: Roof(-0.7, -0.6, -0.9, -0.7, -2.0),
        5: Roof(-0.7, -0.6, -0.8, -0.8, -2.0),
        10: Roof(-0.7, -0.6, -0.8, -0.8, -2.0),
        20: Roof(-0.8, -0.6, -0.8, -0.8, -1.5),
        30: Roof(-1.0, -0.5, -0.8, -0.7, -1.5),
        40: Roof(-0.2, -0.5, -0.8, -0.7, -1.0),
        50: Roof(0.2, -0.5, -0.8, -0.7, -0.8),
        60: Roof(0.5, -0.5, -0.8, -0.7, -0.8),
    },
}
# By pitch. H is the high half and L the low, and 0 is wind onto the high wall. At 90, near is the first w/2.
MONOSLOPE_COLUMNS = ("H0", "L0", "H45", "L45", "near90", "far90", "H135", "L135", "H180", "L180")
MONOSLOPE: dict[float, tuple[float, ...]] = {
    5: (-1.0, -0.5, -1.0, -0.9, -1.0, -0.5, -0.9, -1.0, -0.5, -1.0),
    10: (-1.0, -0.5, -1.0, -0.8, -1.0, -0.5, -0.8, -1.0, -0.4, -1.0),
    15: (-0.9, -0.5, -1.0, -0.7, -1.0, -0.5, -0.6, -1.0, -0.3, -1.0),
    20: (-0.8, -0.5, -1.0, -0.6, -0.9, -0.5, -0.5, -1.0, -0.2, -1.0),
    25: (-0.7, -0.5, -1.0, -0.6, -0.8, -0.5, -0.3, -0.9, -0.1, -0.9),
    30: (-0.5, -0.5, -1.0, -0.6, -0.8, -0.5, -0.1, -0.6, 0, -0.6),
}
MONOSLOPE_LOCAL = -2.0  # [unverified]
