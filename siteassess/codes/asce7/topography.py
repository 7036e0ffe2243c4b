"""K_zt, ASCE 7 Section 26.8 (6.5.7 in 7-98) [second-hand]."""

import numpy as np

from siteassess.codes.framework import reading
from siteassess.codes.framework.base import Case
from siteassess.codes.framework.factor import Factor
from siteassess.compiled.kernels import kernel
from siteassess.notes import Array
from siteassess.records import Condition
from siteassess.survey.crests import ESCARPMENT, HALF, HEIGHT, KIND, RIVAL_FAR, RIVAL_NEAR, SCORE, SURROUNDINGS, X
from siteassess.survey.hills import SCORE_SIGNATURE, HillRule

# By kind (ridge, escarpment, 3-D hill), then exposure D, C, B, A.
_K = np.array([(1.55, 1.45, 1.30, 1.30), (0.95, 0.85, 0.75, 0.75), (1.15, 1.05, 0.95, 0.95)])
_GAMMA = np.array([3.0, 2.5, 4.0])
CONDITIONS = (
    "nothing comparable upwind within 100H or 2 miles",
    "at least twice the height of upwind features within 2 miles",
    "site on the upper half, or near an escarpment's crest",
    "H/L_h of 0.2 or more",
    "H of 15 ft or more in exposures C and D, 60 ft in A and B",
)


@kernel("f8[::1], f8, i8")
def multipliers(f: Array, z: float, exposure: int) -> tuple[float, float, float]:
    """K_1, K_2 and K_3. Exposure counts from 0 for D."""
    L_h = max(f[HALF], 2 * f[HEIGHT])
    mu = 4.0 if f[KIND] == ESCARPMENT and f[X] > 0 else 1.5
    kind = int(f[KIND])
    return _K[kind, exposure] * f[HEIGHT] / L_h, max(1 - abs(f[X]) / (mu * L_h), 0.0), np.exp(-_GAMMA[kind] * z / L_h)


@kernel("f8[::1], i8")
def conditions(f: Array, exposure: int) -> tuple[bool, bool, bool, bool, bool]:
    """Whether each of CONDITIONS is met. "Upper half" is read as anywhere that K_2 is above 0, the safe reading."""
    return (
        f[RIVAL_NEAR] < 0.75 * f[HEIGHT],
        f[RIVAL_FAR] <= f[HEIGHT] / 2,
        multipliers(f, 0.0, exposure)[1] > 0,
        f[HEIGHT] >= 0.2 * f[HALF],
        f[HEIGHT] >= (4.5 if exposure < 2 else 18.0),
    )


@kernel(SCORE_SIGNATURE)
def _regardless(f: Array, z: float, exposure: float) -> float:
    K_1, K_2, K_3 = multipliers(f, z, int(exposure))
    return K_1 * K_2 * K_3 if f[HEIGHT] >= 0.1 * f[HALF] else 0.0


@kernel(SCORE_SIGNATURE)
def _any_hill(f: Array, z: float, exposure: float) -> float:
    met = conditions(f, int(exposure))
    return _regardless(f, z, exposure) if met[3] and met[4] else 0.0


@kernel(SCORE_SIGNATURE)
def _isolated_hill(f: Array, z: float, exposure: float) -> float:
    met = conditions(f, int(exposure))
    return _any_hill(f, z, exposure) if met[0] and met[1] else 0.0


# L_h <= 10 H, and K_1 K_2 <= k (H / L_h) (1 - x / (mu L_h)) <= k mu H / (4 x).
REGARDLESS, ANY_HILL, ISOLATED_HILL = (
    HillRule(score, reach=(15, 40), strength=(0.59, 0.95), span=(2.7, 7.2), detail=SURROUNDINGS)
    for score in (_regardless, _any_hill, _isolated_hill)
)


def find(case: Case, exposure: Array) -> tuple[Array, Array]:
    """The governing features, and the speed-up that each direction would have if isolation were not required.

    Where no feature qualifies, the nearest miss is returned with no score, so that its conditions can be shown.
    """
    hills = reading.hills(case, ANY_HILL, exposure)
    unsheltered = hills[..., SCORE].copy()
    if case.design.edition != "7-22":
        isolated = reading.hills(case, ISOLATED_HILL, exposure)
        hills[..., SCORE] = 0
        hills = np.where(isolated[..., [SCORE]] > 0, isolated, hills)
    if not hills[..., HEIGHT].all():
        misses = reading.hills(case, REGARDLESS, exposure)
        misses[..., SCORE] = 0
        hills = np.where(hills[..., [HEIGHT]] > 0, hills, misses)
    return hills, unsheltered


def zone(f: Array) -> tuple[float, float]:
    L_h = max(f[HALF], 2 * f[HEIGHT])
    return 1.5 * L_h, (4 if f[KIND] == ESCARPMENT else 1.5) * L_h


def checklist(case: Case, feature: Array, exposure: int) -> tuple[Condition, ...]:
    rows = tuple(
        Condition(text, bool(met)) for text, met in zip(CONDITIONS, conditions(feature, exposure), strict=True)
    )
    return rows[2:] if case.design.edition == "7-22" else rows


def factor(case: Case, hills: Array, exposure: Array) -> Factor:
    K = np.array(
        [
            multipliers(f, float(case.z[0]), e) if f[HEIGHT] else (0, 0, 0)
            for f, e in zip(hills[0], exposure[0], strict=True)
        ]
    )

    def formula(d: int) -> str:
        if hills[0, d, SCORE]:
            return "(1 + {K_1:.4f} × {K_2:.4f} × {K_3:.4f})², from H = {H:.1f} m, L_h = {L_h:.1f} m, x = {x:.1f} m"
        if not hills[0, d, HEIGHT]:
            return "no hill reaches the site"
        return "not met: " + "; ".join(
            row.condition for row in checklist(case, hills[0, d], exposure[0, d]) if not row.met
        )

    inputs = {
        "K_1": K[:, 0],
        "K_2": K[:, 1],
        "K_3": K[:, 2],
        "H": hills[..., HEIGHT],
        "L_h": hills[..., HALF],
        "x": hills[..., X],
    }
    return Factor((1 + hills[..., SCORE]) ** 2, "26.8", reading.hill_origin(case), formula, inputs)
