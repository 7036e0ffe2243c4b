"""EN 1991-1-4:2005 Annex A.3 [second-hand]. SANS shares it; IS 875, AIJ and CP3 use it as a stand-in."""

import numpy as np

from siteassess.codes.framework import reading
from siteassess.codes.framework.base import Case, Landforms
from siteassess.codes.framework.factor import Factor
from siteassess.compiled.kernels import helper, kernel
from siteassess.notes import Array
from siteassess.survey.feature import ESCARPMENT, HEIGHT, KIND, LEE, SCORE, WHOLE, WHOLE_SLOPES, X
from siteassess.survey.hills import SCORE_SIGNATURE, Found, HillRule
from siteassess.survey.rule import Bounds


@kernel("f8, f8")
def effective_length(H: float, L_u: float) -> float:
    """L_e, Table A.2."""
    return max(L_u, H / 0.3)


@helper()
def location_factor(L_e: float, L_u: float, L_d: float, x: float, z: float, escarpment: bool) -> float:
    """s, Expressions A.4 to A.13. L_u and L_d are whole slope lengths."""
    r = z / L_e
    if r > 2 or x < -1.5 * L_u or x > (3.5 * L_e if escarpment else 2 * L_d):
        return 0.0
    crest = 0.1552 * r**4 - 0.8575 * r**3 + 1.8133 * r**2 - 1.9115 * r + 1.0124
    if x <= 0:
        return crest * np.exp((0.3542 * r**2 - 1.0577 * r + 2.6456) * x / L_u)
    if not escarpment:
        return crest * np.exp((-0.3056 * r**2 + 1.0212 * r - 1.7637) * x / L_d)
    g, u = np.log10(max(r, 0.1)), np.log10(max(x / L_e, 0.1))
    A = -1.3420 * g**3 - 0.8222 * g**2 + 0.4609 * g - 0.0791
    B = -1.0196 * g**3 - 0.8910 * g**2 + 0.5343 * g - 0.1156
    C = 0.8030 * g**3 + 0.4236 * g**2 - 0.5738 * g + 0.1606
    s = A * u**2 + B * u + C
    return max(crest + (s - crest) * min(x / L_e / 0.1, 1.0), 0.0)


@kernel(SCORE_SIGNATURE)
def speed_up(f: Array, z: float, _unused: float) -> float:
    """c_o - 1, Expressions A.1 to A.3."""
    slope = f[HEIGHT] / f[WHOLE]
    if slope < 0.05:
        return 0.0
    L_e = effective_length(f[HEIGHT], f[WHOLE])
    return 2 * min(slope, 0.3) * location_factor(L_e, f[WHOLE], f[LEE], f[X], z, f[KIND] == ESCARPMENT)


@kernel(SCORE_SIGNATURE)
def gust_speed_up(f: Array, z: float, _unused: float) -> float:
    """C s of IS 875-3 and the 1986 CP3: from 3 degrees, and from 1.5 L_e upwind to 2.5 L_e downwind.

    EN's s stands in. Its curves are stretched, where they are shorter, to span that zone.
    """
    slope, L_e = f[HEIGHT] / f[WHOLE], effective_length(f[HEIGHT], f[WHOLE])
    if slope <= np.tan(np.radians(3)) or f[X] > 2.5 * L_e:
        return 0.0
    s = location_factor(L_e, L_e, max(f[LEE], 1.25 * L_e), f[X], z, f[KIND] == ESCARPMENT)
    return min(1.2 * min(slope, 0.3) * s, 0.36)


# L_u and L_d are at most 20 H. Upwind, c_o - 1 <= 2.03 (H / L_u) exp(-1.85 |x| / L_u) <= 0.41 H / |x|.
# Downwind of a ridge, c_o - 1 <= 0.61 exp(-1.76 x / L_d) <= 2.6 H / x, and behind an escarpment at most 1.2 H / x.
MEAN_RULE, GUST_RULE = (
    HillRule(score, Bounds(reach=30, strength=0.41), Bounds(reach=70, strength=2.6, far_strength=1.2), WHOLE_SLOPES)
    for score in (speed_up, gust_speed_up)
)


def landforms(case: Case, found: Found, rule: HillRule, name: str, speed: Array) -> Landforms:
    """For a speed that is proportional to the named factor, which is 1 plus the speed-up."""
    without = speed / case.unless_typed(name, 1 + found.kept[..., SCORE])
    return Landforms(found.set_aside, rule, np.zeros(1), lambda other: without * case.unless_typed(name, 1 + other))


def zone(f: Array) -> tuple[float, float]:
    return 1.5 * f[WHOLE], 3.5 * effective_length(f[HEIGHT], f[WHOLE]) if f[KIND] == ESCARPMENT else 2 * f[LEE]


def gust_zone(f: Array) -> tuple[float, float]:
    L_e = effective_length(f[HEIGHT], f[WHOLE])
    return 1.5 * L_e, 2.5 * L_e


def factor(case: Case, hills: Array, clause: str, weight: float = 2, origin: str | None = None) -> Factor:
    """1 + weight x slope x s, with its working."""
    H = hills[..., HEIGHT]
    L_u = np.maximum(hills[..., WHOLE], 1e-9)
    slope = np.clip(H / L_u, 1e-9, 0.3)
    derived = reading.hill_origin(case)

    def formula(d: int) -> str:
        if not hills[0, d, SCORE]:
            return "too gentle or too far to count" if H[0, d] else "no hill reaches the site"
        lee = ", L_d = {L_d:.1f} m" if hills[0, d, KIND] != ESCARPMENT and hills[0, d, X] > 0 else ""
        return (
            f"1 + {weight:g} × {{slope:.4f}} × {{s:.4f}}, s from H = {{H:.1f}} m, L_u = {{L_u:.1f}} m{lee}, "
            "L_e = {L_e:.1f} m, x = {x:.1f} m, z = {z:g} m"
        )

    inputs = {
        "H": H, "L_u": L_u, "L_d": hills[..., LEE], "L_e": H / slope, "x": hills[..., X], "z": case.z[:, None],
        "slope": slope, "s": hills[..., SCORE] / weight / slope,
    }  # fmt: skip
    return Factor(
        1 + hills[..., SCORE], clause, lambda d: origin if origin and H[0, d] else derived(d), formula, inputs
    )
