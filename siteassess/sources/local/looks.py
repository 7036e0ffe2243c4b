"""What a raster's values look like, from patches of it, and whether they can be the ground."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from rasterio.windows import Window

from siteassess.notes import Array
from siteassess.sources import cleaning, masks
from siteassess.sources.classes import SCHEMES, class_table
from siteassess.sources.local import naming
from siteassess.sources.raster import Tile
from siteassess.survey.sections import SHORE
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
    fringe: bool  # its zeros are a narrow strip between high ground and the edge of its data

    def fits(self, scheme: str) -> bool:
        """Whether a class table lists every value."""
        table = class_table(scheme)
        return self.codes is not None and all(table.of_cell(code) != UNLISTED for code in self.codes)

    @cached_property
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


def _whole(tile: Tile) -> Array:
    with tile.open(None) as data:
        return _values(data.read(1, out_shape=tuple(min(length, 1000) for length in tile.shape), masked=True))


def _brink(tiles: list[Tile], values: Array) -> float:
    if not (values == 0).any() or not (values > 0).any():
        return 0.0
    least = float(values[values > 0].min())
    for whole in map(_whole, tiles if least > SHORE else []):  # the patches may have missed a shore
        least = min(least, float(whole[whole > 0].min(initial=np.inf)))
    return least


def _has_fringe(tile: Tile, patches: list[Array]) -> bool:
    first, second = _pairs(patches, 2)
    beside_zeros = np.concatenate([first[second == 0], second[first == 0]])
    if (beside_zeros > 10).sum() < max(20, 0.3 * (beside_zeros > 0).sum()):
        return False
    zeros = (whole := _whole(tile)) == 0
    edge = np.pad(np.isnan(whole)[1:-1, 1:-1], 1, constant_values=True)
    has_sea = not masks.near(~zeros & ~edge, 10)[zeros].all()
    return not has_sea and bool(masks.near(edge, 10)[zeros].sum() > 0.8 * zeros.sum() > 0)


def _pairs(patches: list[Array], apart: int) -> tuple[Array, Array]:
    """The values of every two cells so far apart, along rows and columns."""
    lines = [*patches, *(patch.T for patch in patches)]
    first, second = (
        np.concatenate([each[:, part].ravel() for each in lines]) for part in (slice(-apart), slice(apart, None))
    )
    known = np.isfinite(first + second)
    return first[known], second[known]


def roughness(patches: list[Array], apart: int = 8) -> float:
    """The mean change between neighbours over that between cells further apart."""
    step, stride = (np.abs(np.subtract(*_pairs(patches, cells))) for cells in (1, apart))
    return float(step.mean() / stride.mean()) if stride.any() else 0.0


def look_at(tiles: list[Tile]) -> Look:
    patches = [patch for tile in tiles for patch in _patches(tile)]
    values = np.concatenate([patch[np.isfinite(patch)] for patch in patches])
    if not len(values):
        return Look(np.nan, np.nan, np.nan, None, np.nan, np.nan, False, False, 0.0, False)
    distinct = np.unique(values)
    codes = distinct if len(distinct) <= _MOST_CODES else None
    first, second = _pairs(patches, 1)
    steps, rough = np.abs(first - second), roughness(patches)
    patchy = False
    if codes is not None and 0 < (changes := steps > 0).sum() < 0.4 * len(steps):
        skips = np.abs(np.searchsorted(codes, first[changes]) - np.searchsorted(codes, second[changes])) > 1
        patchy = skips.mean() > 0.15 and rough > 0.15 and np.median(steps[changes]) > 2
    return Look(
        low=float(distinct[0]),
        median=float(np.median(values)),
        high=float(distinct[-1]),
        codes=codes,
        steepness=float(steps.sum()) / max(len(steps), 1) / tiles[0].cell[1],
        roughness=rough,
        wraps=bool(distinct[0] >= -1 and distinct[-1] <= 360 and (steps > 300).sum() > 0.002 * len(steps)),
        patchy=bool(patchy),
        brink=_brink(tiles, values),
        fringe=len(tiles) == 1 and _has_fringe(tiles[0], patches),
    )


def is_picture(tile: Tile) -> bool:
    return tile.facts["count"] >= 3 and tile.facts["dtype"] in ("uint8", "uint16")


def stated_kind(tile: Tile) -> str:
    """The kind of derived layer that its band's description or unit says it is, if any."""
    if str(tile.facts["unit"]).lower().startswith(("deg", "percent", "%")):
        return "angles or percentages"
    described = naming.last_kind(tile.facts["description"])
    return described if described in naming.DERIVED else ""


def said(tile: Tile) -> str:
    """The words of a raster's name, title and band description."""
    titles = [str(value) for name, value in tile.facts["tags"].items() if name.lower() == "title"]
    return " ".join(naming.words(" ".join([tile.name, *titles, tile.facts["description"]])))


def says_ground(tile: Tile) -> bool:
    return naming.last_kind(tile.name) in (naming.GROUND, naming.SURFACE) or tile.name.lower().endswith(".hgt")


def _is_lit(tile: Tile, look: Look) -> bool:
    """A shaded relief is rough, and spreads both ways from the grey of flat ground: 180 under the usual sun."""
    spread = min(look.median - look.low, look.high - look.median)
    grey = abs(look.median - 180.3) < 1 and spread > 8
    contrasty = look.median > 100 and spread > 40 and look.steepness > 0.1
    exactly_grey = grey and abs(look.median - 180.3) < 0.2
    return (exactly_grey or (look.roughness > 0.27 and (grey or contrasty))) and not says_ground(tile)


def not_ground(tile: Tile, look: Look) -> str:
    """Why a raster is surely not elevations; "" if it may be."""
    in_bytes, named = tile.facts["dtype"] == "uint8", naming.last_kind(tile.name)
    shades = 0 <= look.low < look.high <= 255
    if stated := stated_kind(tile):
        return f"its band is labelled as {stated}"
    if look.wraps:
        return "its values are aspects, which jump from 360 to 0"
    if look.patchy and (in_bytes or look.schemes):
        return "its values are classes, as of land cover"
    spaced = look.codes is not None and (np.diff(look.codes) > 1).any()
    if look.schemes and in_bytes and (spaced or tile.facts["palette"]) and not says_ground(tile):
        return "its values are classes of land cover"
    if look.schemes and naming.COVER in naming.kinds(said(tile)) and not says_ground(tile):
        return "its name and values are those of land cover"
    if in_bytes and (look.high <= 5 or (look.codes is not None and set(look.codes) <= {0, 1, 254, 255})):
        return "its values are those of a mask"
    if shades and (
        named == naming.SHADE or (in_bytes and look.median > 100 and not says_ground(tile)) or _is_lit(tile, look)
    ):
        return "its values are those of a shaded relief"
    from_zero = look.low < 5 and (look.high < 400 or look.codes is not None)
    if named in naming.DERIVED and (from_zero or in_bytes or (named == "aspects" and look.high <= 360)):
        return f"its name and values are those of {named}"
    return ""


def doubt(tile: Tile, look: Look) -> str:
    """Why a raster may not be elevations, though it could be."""
    if look.patchy and look.codes is not None and not (look.codes % 1).any():
        return "its values lie in patches, as classes do"
    if -1 <= look.low < look.high <= 1 and not says_ground(tile):
        return "its values lie between -1 and 1, as an index's do"
    steep = look.steepness > 0.04 and -2 < look.low < 2 and look.high < 100
    never_negative = 0 <= look.low < 1 and look.high > 3 and look.codes is None and not says_ground(tile)
    if look.roughness > 0.27 and (steep or never_negative):
        return "its values are rough and start from 0, as slopes and tree heights do"
    if look.low < 5 and naming.DERIVED & set(naming.kinds(tile.name)) and not says_ground(tile):
        return "its name suggests a derived layer, and its values start from 0"
    return ""
