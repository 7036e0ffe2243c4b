"""What EN 1991-1-4 and SANS 10160-3 share: c_prob, tall neighbours (A.4) and displacement height (A.5)."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from siteassess.codes.framework.base import Case
from siteassess.codes.framework.checks import in_directions
from siteassess.codes.framework.factor import DEFAULT, DERIVED, USER, Factor
from siteassess.errors import InputError
from siteassess.notes import Array, Flag
from siteassess.survey import buildings

BUILDING_REACH = 400.0
_AROUND = 150.0  # m: the buildings that set the average height
_LOW = 3.0  # m: an unknown height is taken as this, which makes neighbours taller and displacement less
_CITY_ONLY = "whose limit to city terrain is unverified"


def probability_factor(R: float, K: Any = 0.2, n: float = 0.5) -> Any:
    """c_prob, EN Expression 4.2 and SANS Equation 2."""
    if R < 2:
        raise InputError(f"c_prob needs a return period of 2 years or more, not {R:g}.")
    return ((1 - K * np.log(-np.log(1 - 1 / R))) / (1 - K * np.log(-np.log(0.98)))) ** n


def probability(case: Case, clause: str, K: Any = 0.2, n: float = 0.5) -> Factor:
    R = case.design.return_period or 50
    formula = "((1 − {K:g} ln(−ln(1 − 1/{R:g}))) / (1 − {K:g} ln(−ln 0.98)))^{n:g}"
    origin = USER if case.design.return_period else DEFAULT
    return Factor(probability_factor(R, K, n), clause, origin, formula, {"R": R, "K": K, "n": n})


def neighbour_height(h_low: Any, h_high: Any, d_large: Any, x: Any) -> Any:
    """z_n, A.4 [unverified]: the height at which to take the wind x metres from a tall building."""
    r = np.minimum(h_high, 2 * d_large)
    z_n = np.where(x <= r, r / 2, 0.5 * (r - (1 - 2 * h_low / r) * (x - r)))
    return np.where((x < 2 * r) & (h_low <= h_high / 2), np.maximum(z_n, h_low), h_low)


def displacement_height(h: Any, h_ave: Any, x: Any) -> Any:
    """h_dis, A.5 [second-hand]."""
    return np.clip(np.minimum(0.8 * h_ave, 1.2 * h_ave - 0.2 * x), 0, 0.6 * h)


def effective_height(case: Case, in_city: Array, doubt: str = _CITY_ONLY) -> tuple[Factor, list[Flag]]:
    """The height at which the profile is read: raised by a tall neighbour, else lowered by displacement in a city."""
    near, sites, sectors = case.survey.neighbours, *case.shape
    distance = near.distance
    height = np.nan_to_num(near.height, nan=_LOW)
    solid = (near.exclusion == buildings.USABLE) & (distance <= BUILDING_REACH)
    around = solid & (distance <= _AROUND)

    # The average leaves out the building under test, which would otherwise hide itself among few neighbours.
    total, count = (np.bincount(near.site[around], w, sites)[near.site] for w in (height[around], None))
    others_total = np.where(around, total - height, total)
    others_count = np.where(around, count - 1, count)
    average = (others_total + case.h[near.site]) / (others_count + 1)  # with the site's own building
    tall = np.flatnonzero(solid & (height > 2 * average) & (near.gap < 2 * height))
    d_large = np.max([near.breadth(np.full(len(tall), float(angle)), tall) for angle in range(0, 180, 15)], axis=0)
    narrow = np.min([near.breadth(np.full(len(tall), float(angle)), tall) for angle in range(0, 180, 5)], axis=0)
    # The longer side of a rectangle follows from its diagonal and its width.
    d_large = np.maximum(np.sqrt(np.maximum(d_large**2 - narrow**2, 0)), narrow)
    z_n = case.h.astype(float)
    np.maximum.at(
        z_n, near.site[tall], neighbour_height(case.h[near.site[tall]], height[tall], d_large, near.gap[tall])
    )

    slot = (near.site * sectors + near.sector(sectors))[around]
    counts = np.bincount(slot, minlength=sites * sectors)
    h_ave = np.bincount(slot, height[around], sites * sectors) / np.maximum(counts, 1)
    spacing = np.full(sites * sectors, _AROUND * 10)
    high = height[around] >= 0.8 * h_ave[slot]  # a low building close by does not make the spacing small
    np.minimum.at(spacing, slot[high], near.gap[around][high])
    h_ave = h_ave.reshape(case.shape)
    spacing = spacing.reshape(case.shape)
    z = case.z[:, None]
    z_n = np.where(z_n > case.h, z_n, case.z)[:, None]
    h_dis = np.where(in_city & (z_n == z), np.minimum(displacement_height(case.h[:, None], h_ave, spacing), z), 0.0)
    h_dis[:, [direction for direction, _ in case.corrected("shielding")]] = 0

    def formula(d: int) -> str:
        if z_n[0, 0] > z[0, 0]:
            return "z_n = {z_n:.2f} m beside a tall building (A.4)"
        if h_dis[0, d]:
            return "{z:g} − h_dis {h_dis:.2f}, from h_ave = {h_ave:.1f} m at x = {x:.1f} m (A.5)"
        return "z = {z:g} m: no tall neighbour, no displacement"

    @cache
    def without_buildings() -> Array:
        return case.speeds_with(survey=replace(case.survey, neighbours=buildings.Neighbours.none()))

    flags = [
        Flag(
            "tall-neighbour",
            lambda i: f"A much taller building is near, so the wind is taken at {z_n[i, 0]:.1f} m. The formula of "
            "Annex A.4 is unverified, and the building may not count; check both.",
            (z_n > z)[:, 0],
            otherwise=without_buildings,
        ),
        in_directions(
            case, "displacement", h_dis > 0,
            f"the profile is lowered by the displacement height of Annex A.5, {doubt}. Turn shielding off to leave it "
            "out.",
            without_buildings,
        ),
    ]  # fmt: skip
    inputs = {"z": z, "z_n": z_n, "h_dis": h_dis, "h_ave": h_ave, "x": spacing}
    return Factor(z_n - h_dis, "A.4, A.5", DERIVED if case.survey.has_buildings else DEFAULT, formula, inputs), flags
