"""Points of known ground level from one file."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
from pyproj import CRS

from siteassess.notes import Array
from siteassess.parsing.tables import key
from siteassess.sources.grid import Bounds, transformer
from siteassess.sources.local import naming
from siteassess.sources.local.placing import is_swapped
from siteassess.wording import plural

_LEVEL_NAMES = (
    "elevation", "elev", "contour", "level", "rl", "reducedlevel", "groundlevel", "z", "zvalue", "altitude", "alt",
    "contourelevation", "contourele", "spotheight", "spotlevel", "ahd", "hoehe", "hohe", "cota",
)  # fmt: skip
_VAGUE_NAMES = ("height", "h", "ht")  # as often of a building or a tree
_OFF_GROUND = {
    "roof", "gutter", "eave", "eaves", "parapet", "chimney", "canopy", "crown", "wire", "wires", "overhead", "invert",
    "pipe", "pipes", "soffit", "building", "buildings", "bldg", "title", "text",
}  # fmt: skip
_STRAY = 50_000.0  # m from the middle of a survey


class NoLevelsError(Exception):
    """A sound file that does not hold ground levels. The message says what it holds."""


@dataclass(frozen=True)
class Levels:
    name: str
    crs: CRS  # projected
    bounds: Bounds
    chunks: Callable[[], Iterator[Array]]  # each [point, 3]
    kind: str  # such as "contours"
    unit: str = ""  # of the levels, if the file states it
    interval: float = 0.0  # between contours
    remarks: list[str] = field(default_factory=list)
    is_cloud: bool = False


def level_field(names: list[str], alone: bool) -> tuple[int, str] | None:
    """The position of the field that holds levels, and its unit if it names one."""
    keys = [key(name) for name in names]
    for name in _LEVEL_NAMES + (_VAGUE_NAMES if alone else ()):
        for suffix, unit in (("", ""), ("m", "m"), ("mahd", "m"), ("ahd", "m"), ("ft", "ft"), ("feet", "ft")):
            if name + suffix in keys:
                return keys.index(name + suffix), unit
    return None


@lru_cache(maxsize=4096)
def is_off_ground(label: str) -> bool:
    """Whether a point's code or a drawing's layer names something that is not the ground."""
    return bool(_OFF_GROUND & set(naming.words(label)))


def levels_from(name: str, crs: CRS, points: Array, kind: str, unit: str, remarks: list[str]) -> Levels:
    """Points that are held in memory, less those with no real level or place."""
    z = points[:, 2]
    sound = np.isfinite(points).all(axis=1) & (z > -900) & (z < 30_000) & (z != 9999)
    levelled = z[sound & (z != 0)]
    if len(levelled) and np.abs(levelled).min() > max(3, 1.5 * contour_interval(levelled)):
        sound &= z != 0  # a drawing's flat linework, or a point that was not levelled
    if sound.sum() < 3 or not len(levelled):
        raise NoLevelsError(f"its {kind} have no levels")
    total, points = len(points), points[sound]
    if is_swapped(name, crs, *np.median(points[:, :2], axis=0)):
        points = points[:, [1, 0, 2]]
        remarks = [*remarks, "northing first"]
    if crs.is_geographic:
        lon, lat = np.median(points[:, :2], axis=0)
        grid = CRS.from_epsg((32601 if lat >= 0 else 32701) + int((lon + 180) % 360 // 6))
        points = np.column_stack([*transformer(crs, grid).transform(*points[:, :2].T), points[:, 2]])
        crs = grid
    with np.errstate(invalid="ignore"):
        away = np.hypot(*(points[:, :2] - np.median(points[:, :2], axis=0)).T)
        points = points[away < min(_STRAY, 1000 + 10 * np.quantile(away, 0.9, method="higher"))]
    if total > len(points):
        remarks = [*remarks, f"{plural(total - len(points), 'point')} with no real level or place left out"]
    west, south = points[:, :2].min(axis=0)
    east, north = points[:, :2].max(axis=0)
    levels = Levels(name, crs, (west, south, east, north), lambda: iter([points]), kind, unit, remarks=remarks)
    return replace(levels, interval=contour_interval(points[:, 2])) if "contours" in kind else levels


def contour_interval(z: Array) -> float:
    """The usual step between the levels that many points share; 0 if they share none."""
    levels, counts = np.unique(z.round(2), return_counts=True)
    steps = np.diff(levels[counts >= 8])
    return float(np.median(steps)) if len(steps) else 0.0
