"""Where each zone lies, and its external coefficient."""

import math
from typing import NamedTuple

from siteassess.codes.framework.loading import LoadCase, at_most
from siteassess.codes.framework.structure import Building
from siteassess.codes.framework.zoning import (
    CROSSWIND,
    DOWNWIND,
    LEEWARD,
    PERIMETER,
    ROOF,
    SIDE,
    UPWIND,
    WALLS,
    WINDWARD,
    Coefficient,
    Region,
    Zone,
)
from siteassess.codes.shared.is_pressures import tables
from siteassess.codes.shared.lookup import linear
from siteassess.errors import InputError

Case = LoadCase[Building]
_LEAST_MONOSLOPE = 5.0  # degrees: a lower one is read as a flat roof


class Names(NamedTuple):
    """Of the three tables."""

    walls: str
    roofs: str
    monoslope: str


def _band(ratio: float, limits: list[float]) -> float:
    """A ratio on a limit belongs to the lower band."""
    return next(limit for limit in limits if ratio <= limit + 1e-9)


def _h(building: Building) -> float:
    return building.eave_height + building.parapet


def check_range(building: Building, names: Names) -> None:
    w = building.least_side
    for symbol, ratio, limit, table in (
        ("l/w", max(building.length, building.width) / w, 4, names.walls),
        (
            "h/w",
            _h(building) / w,
            2 if _is_monoslope(building) else 6,
            names.monoslope if _is_monoslope(building) else names.roofs,
        ),
    ):
        if ratio >= limit:
            raise InputError(f"{table} covers {symbol} under {limit}, not {ratio:.3g}.")
    if _is_monoslope(building):
        at_most("a pitch", building.pitch, 30, names.monoslope, "°")
    at_most("a pitch", building.pitch, 60, names.roofs, "°")


def _is_monoslope(building: Building) -> bool:
    return building.roof == "monoslope" and building.pitch >= _LEAST_MONOSLOPE


def _wall_row(building: Building) -> tuple[tables.Walls, str]:
    w = building.least_side
    tall, long = _h(building) / w, max(building.length, building.width) / w
    rows = tables.WALLS[_band(tall, list(tables.WALLS))]
    return rows[_band(long, list(rows))], f"h/w = {tall:.2f}, l/w = {long:.2f}"


def walls(case: Case, names: Names) -> list[Zone]:
    row, working = _wall_row(case.structure)
    onto_long = case.b >= case.d
    working += f", wind onto a {'long' if onto_long else 'short'} wall"
    windward, leeward, side = (
        Coefficient((value,), names.walls, working) for value in (row.onto_long if onto_long else row.onto_short)
    )
    return [
        Zone("W", "Windward wall", Region(WINDWARD), windward),
        Zone("L", "Leeward wall", Region(LEEWARD), leeward),
        Zone("S", "Side walls", Region(SIDE), side),
    ]


def _pitched(building: Building, names: Names, *columns: str) -> Coefficient:
    tall = _h(building) / building.least_side
    rows = tables.ROOFS[_band(tall, list(tables.ROOFS))]
    values = (
        linear(building.pitch, {pitch: getattr(row, column) for pitch, row in rows.items()}) for column in columns
    )
    return Coefficient(
        tuple(values), names.roofs, f"h/w = {tall:.2f}, α = {building.pitch:g}°, {' and '.join(columns)}"
    )


def roof(case: Case, names: Names) -> list[Zone]:
    building = case.structure
    if _is_monoslope(building):
        return _monoslope(case, names)
    near, far = (0, case.d / 2), (case.d / 2, math.inf)
    across = case.across_ridge if building.roof == "gable" else case.b >= case.d
    if building.roof != "hip":
        first, second = ("EF", "GH") if across else ("EG", "FH")
        return [
            Zone(first, "Roof, windward half", Region(ROOF, near), _pitched(building, names, first)),
            Zone(second, "Roof, leeward half", Region(ROOF, far), _pitched(building, names, second)),
        ]
    case.say(
        "stand-in",
        "There is no table for hip roofs, so each slope takes a gable's values for a slope that faces the same way.",
    )
    upwind, downwind = (("EF",), ("GH",)) if across else (("EG", "EF"), ("FH", "GH"))
    return [
        Zone("EF", "Upwind slope", Region(UPWIND), _pitched(building, names, *upwind)),
        Zone("GH", "Downwind slope", Region(DOWNWIND), _pitched(building, names, *downwind)),
        Zone("EG", "Side slopes, windward half", Region(CROSSWIND, near), _pitched(building, names, "EG")),
        Zone("FH", "Side slopes, leeward half", Region(CROSSWIND, far), _pitched(building, names, "FH")),
    ]


def _monoslope(case: Case, names: Names) -> list[Zone]:
    """The table's oblique winds are the second load case of the winds onto the front and back."""
    building = case.structure

    def read(*columns: str) -> Coefficient:
        places = [tables.MONOSLOPE_COLUMNS.index(column) for column in columns]
        values = (linear(building.pitch, {pitch: row[k] for pitch, row in tables.MONOSLOPE.items()}) for k in places)
        return Coefficient(tuple(values), names.monoslope, f"α = {building.pitch:g}°, {' and '.join(columns)}")

    if not case.across_ridge:
        first = building.least_side / 2
        return [
            Zone("Near", f"Roof, to w/2 = {first:.2f} m", Region(ROOF, (0, first)), read("near90")),
            Zone("Far", "Rest of the roof", Region(ROOF, (first, math.inf)), read("far90")),
        ]
    square, oblique = (180, 135) if case.theta == 0 else (0, 45)
    half = building.width / 2
    return [
        Zone("High", "Roof, high half", Region(ROOF).within(half, "back"), read(f"H{square}", f"H{oblique}")),
        Zone("Low", "Roof, low half", Region(ROOF).within(half, "front"), read(f"L{square}", f"L{oblique}")),
    ]


def local(case: Case, names: Names) -> list[Zone]:
    building = case.structure
    row, working = _wall_row(building)
    corner, y = 0.25 * building.least_side, min(_h(building), 0.15 * building.least_side)
    if _is_monoslope(building):
        on_roof = Coefficient((tables.MONOSLOPE_LOCAL,), names.monoslope, "on every edge")
    else:
        on_roof = _pitched(building, names, "local")
    case.say(
        "unverified-table",
        "The widths and places of the local strips are unverified, so every edge of the roof takes the worst local "
        "value.",
    )
    return [
        Zone(
            "Corner",
            f"Walls, within {corner:.2f} m of a corner",
            Region(WALLS).within(corner, *PERIMETER),
            Coefficient((row.local,), names.walls, f"{working}, local"),
        ),
        Zone(
            "Edge",
            f"Roof, within {y:.2f} m of an edge, ridge or hip",
            Region(ROOF).within(y, *PERIMETER, "ridge", "hip"),
            on_roof,
        ),
    ]
