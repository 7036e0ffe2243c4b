"""What a raster's values look like, from patches of it, and whether they can be the ground."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from rasterio.windows import Window

from siteassess.notes import Array
from siteassess.sources import cleaning
from siteassess.sources.classes import SCHEMES, class_table
from siteassess.sources.local import naming
from siteassess.sources.raster import Tile
from siteassess.survey.surfaces import UNLISTED

_WHOLE, _PATCH, _PATCHES = 400, 80, 5  # cells across a raster that is read whole; across a patch; patches each way
_MOST_CODES = 300


@dataclass(frozen=True)
class Look:
    """Values are as stored. All are NaN for a raster with none in its patches."""

    low: float
    median: float
    high: float
    codes: Array | None  # its distinct values, if they are few
    steepness: float  # the mean change between neighbours, per metre
    roughness: float  # that change over the change in eight cells: 1/8 on smooth slopes, and 1 for noise
    wraps: bool  # neighbours jump between 0 and 360
    patchy: bool  # areas of one value that meet in any order, as classes do and contours do not
    brink: float  # if it has zeros, the least value above them; else 0

    def fits(self, scheme: str) -> bool:
        """Whether a class table lists every value."""
        table = class_table(scheme)
        return self.codes is not None and all(table.of_cell(code) != UNLISTED for code in self.codes)

    def schemes(self) -> list[str]:
        return [scheme for scheme in SCHEMES if scheme != "osm" and self.fits(scheme)]


def _values(raw: Array) -> Array:
    with np.errstate(over="ignore"):
        values = raw.astype(np.float32).filled(np.nan)  # type: ignore[attr-defined]
    return np.where(np.isin(values, cleaning.SENTINELS) | (np.abs(values) > 1e9), np.nan, values)


def _patches(tile: Tile) -> list[Array]:
    with tile.open(None) as data:
        if max(tile.shape) <= _WHOLE:
            return [_values(data.read(1, masked=True))]
        rows, columns = (np.unique(np.linspace(0, max(n - _PATCH, 0), _PATCHES).astype(int)) for n in tile.shape)
        windows = [Window(column, row, _PATCH, _PATCH) for row, column in product(rows, columns)]
        return [_values(data.read(1, window=window, masked=True)) for window in windows]


def _brink(tiles: list[Tile], values: Array) -> float:
    if not (values == 0).any() or not (values > 0).any():
        return 0.0
    least = float(values[values > 0].min())
    for tile in tiles if least > 3 else []:  # the patches may have missed a shore
        with tile.open(None) as data:
            whole = _values(data.read(1, out_shape=tuple(min(n, 1000) for n in tile.shape), masked=True))
        least = min(least, float(whole[whole > 0].min(initial=np.inf)))
    return least


def _pairs(patches: list[Array], apart: int) -> tuple[Array, Array]:
    """The values of every two cells so far apart, along rows and columns."""
    lines = [*patches, *(patch.T for patch in patches)]
    first, second = (
        np.concatenate([each[:, part].ravel() for each in lines]) for part in (slice(-apart), slice(apart, None))
    )
    known = np.isfinite(first + second)
    return first[known], second[known]


def look_at(tiles: list[Tile]) -> Look:
    patches = [patch for tile in tiles for patch in _patches(tile)]
    values = np.concatenate([patch[np.isfinite(patch)] for patch in patches])
    if not len(values):
        return Look(np.nan, np.nan, np.nan, None, np.nan, np.nan, False, False, 0.0)
    distinct = np.unique(values)
    codes = distinct if len(distinct) <= _MOST_CODES else None
    first, second = _pairs(patches, 1)
    steps, strides = np.abs(first - second), np.abs(np.subtract(*_pairs(patches, 8)))
    step, stride = (float(each.mean()) if len(each) else 0.0 for each in (steps, strides))
    patchy = False
    if codes is not None and 0 < (changes := steps > 0).sum() < 0.4 * len(steps):
        skips = np.abs(np.searchsorted(codes, first[changes]) - np.searchsorted(codes, second[changes])) > 1
        patchy = skips.mean() > 0.15 and step > 0.15 * stride and np.median(steps[changes]) > 2
    return Look(
        low=float(distinct[0]),
        median=float(np.median(values)),
        high=float(distinct[-1]),
        codes=codes,
        steepness=step / tiles[0].cell[1],
        roughness=step / stride if stride else 0.0,
        wraps=bool(distinct[0] >= -1 and distinct[-1] <= 360 and (steps > 300).sum() > 0.002 * len(steps)),
        patchy=bool(patchy),
        brink=_brink(tiles, values),
    )


def is_picture(tile: Tile) -> bool:
    return tile.facts["count"] >= 3 and tile.facts["dtype"] in ("uint8", "uint16")


def stated_kind(tile: Tile) -> str:
    """The kind of derived layer that its band's description or unit says it is, if any."""
    if str(tile.facts["unit"]).lower().startswith(("deg", "percent", "%")):
        return "angles or percentages"
    described = naming.last_kind(tile.facts["description"])
    return described if described in naming.DERIVED else ""


def not_ground(tile: Tile, look: Look) -> str:
    """Why a raster is surely not elevations; "" if it may be."""
    in_bytes, named = tile.facts["dtype"] == "uint8", naming.last_kind(tile.name)
    shades = 0 <= look.low < look.high <= 255
    if stated := stated_kind(tile):
        return f"its band is labelled as {stated}"
    if look.wraps:
        return "its values are aspects, which jump from 360 to 0"
    if look.patchy and (in_bytes or tile.facts["palette"] or look.schemes()):
        return "its values are classes, as of land cover"
    if named == naming.COVER and look.schemes():
        return "its name and values are those of land cover"
    if in_bytes and (look.high <= 5 or (look.codes is not None and set(look.codes) <= {0, 1, 254, 255})):
        return "its values are those of a mask"
    lit = look.median > 100 and (in_bytes or (look.roughness > 0.25 and look.high > 215 and look.steepness > 0.12))
    if shades and ((lit and named != naming.GROUND) or (lit and look.roughness > 0.25) or named == naming.SHADE):
        return "its values are those of a shaded relief"
    from_zero = look.low < 5 and (look.high < 400 or look.codes is not None)
    if named in naming.DERIVED and (from_zero or in_bytes or (named == "aspects" and look.high <= 360)):
        return f"its name and values are those of {named}"
    return ""


def doubt(tile: Tile, look: Look) -> str:
    """Why a raster may not be elevations, though it could be."""
    if look.patchy:
        return "its values lie in patches, as classes do"
    if -1 <= look.low < look.high <= 1 and look.roughness > 0.25:
        return "its values lie between -1 and 1, as an index's do"
    rough = look.roughness > 0.3 and look.steepness > 0.04
    if rough and -2 < look.low < 2 and look.high < 100:
        return "its values are rough and start from 0, as slopes and tree heights do"
    if look.low < 5 and naming.DERIVED & set(naming.kinds(tile.name)) and naming.last_kind(tile.name) != naming.GROUND:
        return "its name suggests a derived layer, and its values start from 0"
    return ""
