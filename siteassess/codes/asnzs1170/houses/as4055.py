"""The wind class of AS 4055:2021 [second-hand]."""

import numpy as np

from siteassess.codes.asnzs1170.houses.site import MOSTLY, OBSTRUCTED, TALLEST, HouseSite, Steps, sides
from siteassess.codes.framework.house import Houses
from siteassess.notes import Array
from siteassess.survey.feature import BASE, ESCARPMENT, HALF, HEIGHT, KIND, SITE_BELOW, TOP, X
from siteassess.survey.surfaces import Surface

_REGIONS = ("A", "B", "C", "D")
_TERRAIN = ("TC3", "TC2.5", "TC2", "TC1")
_SHIELDING = ("FS", "PS", "NS")
_HIGHEST_ROOF = 8.5  # m
_SCOPE = (
    f"Houses with the top of the roof at most {_HIGHEST_ROOF:g} m high, eaves at most 6 m, width at most 16 m, length "
    "at most 5 widths, and pitch at most 35°."
)

# The N number in regions A and B, and the C number in C and D; X is beyond the standard. "2/10" is class 2 up to
# 10 km inland, and one class lower after that.
_COLUMNS = "T0FS  T0PS  T0NS  T1FS  T1PS  T1NS  T2FS  T2PS  T2NS  T3PS  T3NS  T4NS  T5NS".split()  # noqa: SIM905
_CLASSES = {
    "A TC3":   "1     1     1     1     2     2     2     2     2     3     3     3     4",
    "A TC2.5": "1     1     2     1     2     2     2     3     3     3     3     4     4",
    "A TC2":   "1     2     2     2     2     3     2     3     3     3     3     4     4",
    "A TC1":   "2     2     3     2     3     3     3     3     3     4     4     4     5",
    "B TC3":   "2     2     3     2     3     3     3     3     4     4     4     4     5",
    "B TC2.5": "2     3     3     3     3     3     3     4     4     4     4     5     5",
    "B TC2":   "2     3     3     3     3     4     3     4     4     4     5     5     6",
    "B TC1":   "3     3     4     3     4     4     4     4     5     5     5     6     6",
    "C TC3":   "1     2/10  2/20  2/5   2/30  2/40  2/25  3/5   3/20  3/25  3/30  4/10  4/35",
    "C TC2.5": "1     2/25  2/35  2/20  2/40  3/10  2/35  3/20  3/30  3/35  4/5   4/25  X/15",
    "C TC2":   "2/10  2/35  2/45  2/30  3/10  3/25  3/10  3/30  3/40  4/10  4/20  X/5   X/25",
    "C TC1":   "2/30  3/10  3/25  3/10  3/30  4/5   3/25  4/10  4/20  4/30  X/5   X/25  X/45",
    "D TC3":   "2/30  3/10  3/25  3/5   3/35  3     3/30  4/5   4/20  4/30  4/40  X/25  X",
    "D TC2.5": "2     3/25  3/40  3/25  3     4/15  3/45  4/25  4/40  X/5   X/20  X/40  X",
    "D TC2":   "3/10  3/40  4/5   3/35  4/15  4/30  4/10  4/40  X/15  X/20  X/35  X     X",
    "D TC1":   "3/35  4/10  4/30  4/10  4/40  X/15  4/35  X/25  X/40  X/45  X     X     X",
}  # fmt: skip

# The topographic class [unverified]. Rows end at these slopes of the hill's top half.
_SLOPES = (1 / 20, 1 / 10, 1 / 7.5, 1 / 5, 1 / 3)
_PLACES = ("lower third", "middle third", "top third", "top third", "top third", "ground behind the crest")
_TOPOGRAPHY = np.array(  # the three top thirds are of hills up to 10 m high, up to 30 m, and higher
    [
        (0, 0, 0, 0, 0, 0),
        (0, 0, 1, 1, 1, 0),
        (0, 1, 1, 2, 2, 0),
        (0, 1, 2, 2, 3, 1),
        (0, 2, 2, 3, 4, 2),
        (0, 2, 3, 4, 5, 3),
    ]
)


def wind_class(region: str, terrain: str, topography: str, shielding: str, inland_km: float) -> str:
    """Where the table has no column for the shielding, that for the next less is used."""
    columns = [topography + each for each in _SHIELDING[_SHIELDING.index(shielding) :]]
    column = next(name for name in columns if name in _COLUMNS)
    cell, _, edge_km = _CLASSES[f"{region} {terrain}"].split()[_COLUMNS.index(column)].partition("/")
    number = 5 if cell == "X" else int(cell)
    if edge_km and inland_km > float(edge_km):
        number -= 1
    if region in ("A", "B"):
        return f"N{number}"
    return f"C{number}" if number < 5 else "Above C4"


def _places(hills: Array) -> Array:
    """[site, feature]: where the site stands on each, as an index into _PLACES.

    Behind an escarpment, the top third runs as far past the crest as it does down the face.
    """
    H, L_u, x = hills[..., HEIGHT], np.maximum(hills[..., HALF], 0.5), hills[..., X]
    behind = (hills[..., KIND] == ESCARPMENT) & (x > 0)
    measured = hills[..., SITE_BELOW] / np.maximum(hills[..., TOP] - hills[..., BASE], 0.1)
    down = np.where(hills[..., SITE_BELOW] == 0, np.abs(x) / (2 * L_u), measured)  # a typed hill has straight sides
    top_third = 2 + (H > 10).astype(int) + (H > 30)
    return np.select([behind & (x > 2 * L_u / 3), behind | (down <= 1 / 3), down <= 2 / 3], [5, top_third, 1], 0)


def _add_topography(steps: Steps, site: HouseSite) -> None:
    slopes, places = site.slopes, _places(site.hills)
    classes = _TOPOGRAPHY[np.searchsorted(_SLOPES, slopes, "right"), places]

    def working() -> str:
        if not slopes[0].any():
            return "no hill of 1:20 reaches the site"
        worst = (classes[0] + slopes[0] / 100).argmax()
        H = site.hills[0, worst, HEIGHT]
        place = _PLACES[places[0, worst]]
        return f"{place} of a hill {H:.0f} m high, whose top half slopes at 1:{1 / slopes[0, worst]:.1f}"

    steps.add(
        "topography", ("T0", "T1", "T2", "T3", "T4", "T5"), classes.max(axis=1), site.hill_origin(), working,
        "the table is unverified, so the worst section of any direction is used",
    )  # fmt: skip


def _add_shelter(steps: Steps, site: HouseSite) -> None:
    not_full, not_partial = site.share_of(Surface.SUBURB) < MOSTLY, site.share_of(Surface.BUILT) < 0.5

    def working() -> str:
        if not_partial[0].any():
            return f"under half of the nearest 100 m is closely built to {sides(not_partial)}"
        if not_full[0].any():
            return f"built-up all round, but footprints do not show two rows of houses to {sides(not_full)}"
        return "10 houses a hectare for 100 m on all sides"

    steps.add(
        "shelter", _SHIELDING, np.select([not_partial.any(axis=1), not_full.any(axis=1)], [2, 1], 0),
        site.cover_origin(), working, "the classes are unverified, so trees and scattered houses do not count",
    )  # fmt: skip


def wind_classes(site: HouseSite) -> Houses:
    steps = Steps(site.case, "AS 4055")
    letters = site.regions.astype("U1")
    mapped = np.array([_REGIONS.index(letter) if letter in _REGIONS else 0 for letter in letters])
    smoothest = site.smoothest.min(axis=1)

    def region() -> str:
        band = f", taken as {site.inland_km[0]:.0f} km into its band" if letters[0] in ("C", "D") else ""
        return f"from AS/NZS region {site.regions[0]}{band}"

    def roughness() -> str:
        return f"the smoothest ground within 500 m, to {sides(site.smoothest == smoothest[:, None])}"

    def look_up(region: Array, terrain: Array, shelter: Array, topography: Array) -> Array:
        inland = np.where(region == mapped, site.inland_km, 0)  # another region is taken at its windy edge
        rows = zip(region, terrain, topography, shelter, inland, strict=True)
        return np.array([wind_class(_REGIONS[r], _TERRAIN[c], f"T{t}", _SHIELDING[s], km) for r, c, t, s, km in rows])

    steps.add("region", _REGIONS, mapped, site.region_origin, region, "")
    steps.add("roughness", _TERRAIN, OBSTRUCTED - smoothest, site.cover_origin(), roughness, "")
    _add_shelter(steps, site)
    _add_topography(steps, site)
    h = site.case.h
    applies = np.isin(letters, _REGIONS) & (h <= TALLEST)
    return Houses(steps.standard, _SCOPE, applies, h > _HIGHEST_ROOF, tuple(steps.listed), *steps.classes(look_up))
