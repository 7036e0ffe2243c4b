"""Turning a DEM's raw values into ground levels in metres."""

import numpy as np

from siteassess.errors import LayerError
from siteassess.notes import Array, Flag
from siteassess.parsing.units import FOOT
from siteassess.sources.masks import grown
from siteassess.sources.raster import Tile
from siteassess.survey.sections import SHORE

UNIT_TAGS = ("units", "unit", "vertical_units")
SENTINELS = (-999, -9999, -32767, -32768, -99999, -999999, 32767, 65535)
# West, south, east, north of the large areas of dry land below sea level.
_DEPRESSIONS = (
    (35.2, 30.4, 35.8, 33.2),  # Jordan valley and Dead Sea
    (44.0, 36.4, 55.5, 50.0),  # Caspian
    (-117.4, 35.7, -116.4, 36.9),  # Death Valley
    (-116.4, 32.2, -115.1, 33.9),  # Salton Trough
    (25.0, 28.6, 31.1, 30.6),  # Qattara and Faiyum
    (39.9, 13.0, 41.2, 14.7),  # Danakil
    (42.2, 11.5, 42.5, 11.8),  # Lake Assal
    (88.3, 42.4, 90.1, 43.1),  # Turpan
    (135.8, -29.7, 139.0, -26.8),  # Kati Thanda
    (5.8, 33.7, 8.1, 34.7),  # Chott Melrhir
    (-68.7, -49.8, -68.0, -49.3),  # Laguna del Carbon
    (-71.9, 18.3, -71.3, 18.6),  # Enriquillo
)


def _stated_unit(tile: Tile) -> str:
    vertical = [axis.unit_name for axis in tile.crs.axis_info if axis.direction == "up"]
    tags = [value for name, value in tile.facts["tags"].items() if name.lower() in UNIT_TAGS]
    return str(next((unit for unit in (tile.facts["unit"], *vertical, *tags) if unit), "")).lower()


def _scale(tile: Tile) -> float:
    return 1.0 if "gedtm" in tile.name.lower() else tile.facts["scale"]  # GEDTM30 holds metres under a 0.1 tag


def metres_per_unit(tile: Tile, chosen: str | None) -> float:
    unit = chosen or _stated_unit(tile)
    if "ft" in unit or "foot" in unit or "feet" in unit:
        return FOOT
    for names, metres in (
        (("", "m", "meter", "metre"), 1.0),
        (("dm", "decimeter", "decimetre"), 0.1),
        (("cm", "centimeter", "centimetre"), 0.01),
    ):
        if unit.split(" ")[0].removesuffix("s") in names:
            return metres
    raise LayerError(f"{tile.name} gives its heights in {unit!r}, which is not known. Set dem_units to m or ft.")


def to_metres(tile: Tile, values: Array, chosen_unit: str | None = None) -> Array:
    with np.errstate(over="ignore"):
        levels = (values * np.float32(_scale(tile)) + np.float32(tile.facts["offset"])) * np.float32(
            metres_per_unit(tile, chosen_unit)
        )
    levels[np.isin(values, SENTINELS) | (levels < -11_000) | (levels > 9000)] = np.nan
    if tile.facts.get("zero_is_void"):  # resampling has often mixed the zeros into the cells beside them
        levels[(values == 0) | (grown(values == 0) & (levels > SHORE))] = np.nan
    return levels


def unit_flags(tile: Tile, chosen: str | None) -> list[Flag]:
    return [
        Flag(
            "dem-units",
            f"{tile.name} is laid out in feet and does not state the unit of its heights. They are taken as metres; if "
            "they are feet, set dem_units to ft.",
            "foot" in tile.crs.axis_info[0].unit_name.lower() and not (chosen or _stated_unit(tile)),
            check=True,
        ),
        Flag(
            "dem-scale",
            f"{tile.name} holds decimals and also a scale tag of {_scale(tile):g}, which was applied. Some "
            "providers tag "
            "this wrongly: check the site's elevation.",
            _scale(tile) != 1 and tile.facts["dtype"].startswith("float"),
            check=True,
        ),
    ]


def in_depression(lat: Array, lon: Array) -> Array:
    return np.any([(lon > w) & (lat > s) & (lon < e) & (lat < n) for w, s, e, n in _DEPRESSIONS], axis=0)
