"""The wind zone of NZS 3604:2011, Section 5.2 [second-hand]."""

import numpy as np

from siteassess.codes.asnzs1170.houses.site import MOSTLY, OBSTRUCTED, TALLEST, HouseSite, Steps, sides
from siteassess.codes.asnzs1170.location import REGION_NAMES
from siteassess.codes.framework.factor import DERIVED, USER
from siteassess.codes.framework.house import Houses
from siteassess.notes import Array
from siteassess.survey.feature import HALF, HEIGHT

ZONES = np.array(["Low", "Medium", "High", "Very High", "Extra High", "SED"])
_L, _M, _H, _VH, _EH, _SED = range(6)
_TABLE = np.array(  # [region A or W][urban or open][T1 to T4][sheltered or exposed]
    [
        [[(_L, _M), (_M, _H), (_H, _H), (_H, _VH)], [(_M, _H), (_H, _VH), (_H, _VH), (_VH, _EH)]],
        [[(_M, _H), (_H, _VH), (_H, _VH), (_EH, _EH)], [(_H, _VH), (_VH, _EH), (_VH, _EH), (_SED, _SED)]],
    ]
)
_IN_LEE_ZONE = np.array([_H, _VH, _SED, _SED, _SED, _SED])
_GRADIENTS = (0.05, 0.10, 0.15, 0.20)  # where gentle, low, mild and moderate end [unverified]
_STEEP = len(_GRADIENTS)
_CREST_ZONE, _OUTER_ZONE = np.array([0, 1, 2, 3, 3]), np.array([0, 0, 1, 1, 2])  # T1 is 0
_LOWEST_HILL = 10.0  # m
_WINDY = ("NZ3", "NZ4")
_SCOPE = f"Timber-framed buildings of ordinary importance, up to {TALLEST:g} m high. SED means specific design."


def _gradients(site: HouseSite) -> Array:
    """[site, feature]: the drop from the crest over the lesser of 3 H and 500 m, on a slope as straight as its top."""
    H, L_u = site.hills[..., HEIGHT], site.hills[..., HALF]
    counts = (site.slopes > 0) & (H >= _LOWEST_HILL)
    return np.where(counts, H / np.maximum(np.maximum(2 * L_u, np.minimum(3 * H, 500)), 1), 0)


def _add_region(steps: Steps, site: HouseSite) -> None:
    windy = np.isin(site.regions, _WINDY)
    nearby = site.case.place.facts["nearby"][:, [REGION_NAMES.index(name) for name in _WINDY]]
    near = np.isfinite(nearby).any(axis=1) & (site.region_origin != USER) & ~windy
    steps.add(
        "region", ("A", "W"), windy | near, site.region_origin,
        lambda: f"from AS/NZS region {site.regions[0]}" + (", but a windier one is near" if near[0] else ""),
        "Figure 5.1 is missing, so NZ3, NZ4 and their edges are taken as W",
    )  # fmt: skip


def _add_lee_zone(steps: Steps, site: HouseSite) -> None:
    in_lee = site.M_lee > 1

    def working() -> str:
        if in_lee[0].any():
            return f"M_lee is above 1 in wind from {sides(in_lee)}"
        doubt = site.case.place.facts["lee_doubt"][0]
        return f"M_lee is 1, but the {doubt} zone is near" if doubt else "M_lee is 1"

    doubt = "Figure 5.1 is missing, so the lee zones of AS/NZS 1170.2:2021 stand in"
    steps.add("lee zone", ("no", "yes"), in_lee.any(axis=1), DERIVED, working, doubt)


def _look_up(region: Array, roughness: Array, shelter: Array, topography: Array, lee: Array) -> Array:
    zone = _TABLE[region, roughness, topography, shelter]
    return ZONES[np.where(lee, _IN_LEE_ZONE[zone], zone)]


def wind_zones(site: HouseSite) -> Houses:
    steps = Steps(site.case, "NZS 3604")
    gradients = _gradients(site)
    band = np.searchsorted(_GRADIENTS, gradients.max(axis=1), "right")
    is_open, unsheltered = site.smoothest < OBSTRUCTED, site.obstructed < MOSTLY

    def roughness() -> str:
        if is_open[0].any():
            return f"open ground, water or no data within 500 m to {sides(is_open)}"
        return "buildings or forest for 500 m on all sides"

    def shelter() -> str:
        if unsheltered[0].any():
            return f"no two rows of buildings or trees to {sides(unsheltered)}"
        return "steep ground" if band[0] == _STEEP else "buildings or forest for 100 m on all sides"

    def topography() -> str:
        if not band[0]:
            return "no hill of 10 m and 1:20 reaches the site"
        H = site.hills[0, gradients[0].argmax(), HEIGHT]
        return (
            f"crest zone of a hill {H:.0f} m high, with a smoothed gradient of {gradients[0].max():.2f}; its outer "
            f"zone would be T{_OUTER_ZONE[band[0]] + 1}"
        )

    _add_region(steps, site)
    density = "the density of 10 obstructions a hectare is unverified"
    steps.add("roughness", ("urban", "open"), is_open.any(axis=1), site.cover_origin(), roughness, density)
    exposed = unsheltered.any(axis=1) | (band == _STEEP)
    steps.add("shelter", ("sheltered", "exposed"), exposed, site.cover_origin(), shelter, "")
    steps.add(
        "topography", ("T1", "T2", "T3", "T4"), _CREST_ZONE[band], site.hill_origin(), topography,
        "the gradient bands are unverified; the zones' widths are missing, so all of a hill is crest zone, as an "
        "upper bound; a valley that funnels the wind is T4, and is not detected",
    )  # fmt: skip
    _add_lee_zone(steps, site)
    applies = np.char.startswith(site.regions, "NZ") & (site.case.h <= TALLEST)
    return Houses(
        steps.standard, _SCOPE, applies, np.zeros(len(applies), bool), tuple(steps.listed), *steps.classes(_look_up)
    )
