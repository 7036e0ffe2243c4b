"""The formulas of AS/NZS 1170.2:2021, Sections 2 to 4. Metres, m/s and years."""

import math
from typing import Any

import numpy as np

from siteassess.codes.asnzs1170 import tables
from siteassess.compiled.kernels import helper, kernel
from siteassess.errors import InputError
from siteassess.notes import Array

LOWEST_HILL = 10.0  # Clause 4.4.2, before Amendment 2


def return_period(region: str, importance_level: int, design_life: float) -> int:
    """Ultimate return period by AS/NZS 1170.0. A life between two rows takes the longer."""
    country = "New Zealand" if region.startswith("NZ") else "Australia"
    rows = tables.RETURN_PERIODS[country]
    life = min((life for life in rows if life >= design_life), default=100)
    period = rows[life][importance_level - 1]
    if period is None:
        raise InputError(
            f"AS/NZS 1170.0 gives no return period for importance level {importance_level} with a {life:g}-year life "
            f"in {country}. Give the return period itself."
        )
    if region in ("C", "D") and life == 50 and importance_level == 1:
        return tables.CYCLONIC_LEVEL_1
    return period


def ncc_return_period(region: str, importance_level: int, western: bool) -> int:
    """The least ultimate return period for a building in Australia. `western` is where WA's own table applies."""
    if western and importance_level <= 2:
        return tables.WESTERN_AUSTRALIA[region][importance_level - 1]
    if region in ("C", "D") and importance_level == 1:
        return tables.CYCLONIC_LEVEL_1
    return tables.NCC[importance_level - 1]


def regional_speed(region: str, R: float) -> float:
    """V_R, Table 3.1, rounded to 1 m/s as the table is. Between 1 and 5 years it is interpolated in log R."""
    V_1, a, b = tables.SPEEDS[region]
    V = float(math.floor(a - b * max(R, 5) ** -0.1 + 0.5))
    return V if R >= 5 else V_1 + (V - V_1) * math.log(R) / math.log(5)


def open_terrain_multiplier(z: Any) -> Any:
    """M_z,cat of category 2, Table 4.1."""
    return np.interp(z, tables.HEIGHTS, tables.TERRAIN[2.0])


def averaging_window(z: Any, h: Any) -> tuple[Any, Any]:
    """Clause 4.2.3: from the end of the lag distance to the end of the averaging distance. Up to 25 m, z is h."""
    z = np.where(h <= 25, h, z)
    return 20 * z, 20 * z + np.maximum(500, 40 * z)


def shielding_parameter(h: Any, n_s: Any, h_s: Any, b_s: Any) -> Any:
    """s, Equations 4.3(1) and (2)."""
    return h * (10 / n_s + 5) / np.sqrt(h_s * b_s)


def shielding_multiplier(s: Any) -> Any:
    """M_s, Table 4.2."""
    return np.interp(s, *tables.SHIELDING)


@kernel("f8, f8, f8, b1")
def hill_lengths(H: float, L_u: float, x: float, escarpment: bool) -> tuple[float, float]:
    """L_1 and L_2, Clause 4.4.2."""
    L_1 = max(0.36 * L_u, 0.4 * H)
    return L_1, (10 if escarpment and x > 0 else 4) * L_1


@kernel("f8, f8, f8, f8")
def in_peak_zone(H: float, L_u: float, x: float, z: float) -> bool:
    """Figure 4.5: on a steep slope, from the crest to H/4 downwind, and H/10 tall."""
    return H / (2 * L_u) > 0.45 and 0 <= x <= H / 4 and z <= H / 10


@helper()
def hill_multiplier(H: float, L_u: float, x: float, z: float, escarpment: bool) -> float:
    """M_h, Equations 4.4(3) and (4), for a feature high enough to count."""
    L_1, L_2 = hill_lengths(H, L_u, x, escarpment)
    if H / (2 * L_u) < 0.05 or abs(x) >= L_2:
        return 1.0
    peak = H / (3.5 * (z + L_1))
    return 1 + (0.71 if in_peak_zone(H, L_u, x, z) else peak) * (1 - abs(x) / L_2)


def lowest_hill(edition: str, h: Any) -> Any:
    """Clause 4.4.2: a lower feature is ignored. Amendment 2 is [second-hand]."""
    return np.minimum(0.4 * h, 5.0) if edition == "2021+A2" else np.full(np.shape(h), LOWEST_HILL)


def topographic_multiplier(region: Any, M_h: Any, M_lee: Any, E: Any) -> Any:
    """M_t, Clause 4.4.1."""
    high = np.isin(region, tables.ELEVATED) & (np.asarray(E) > 500)
    plain = np.where(np.asarray(region) == "A0", 0.5 + 0.5 * M_h, np.maximum(M_h, M_lee))
    return np.where(high, M_h * M_lee * (1 + 0.00015 * E), plain)


def design_speeds(V_sit: Array, orientation: Array, ultimate: bool) -> Array:
    """V_des for four faces, Clause 2.3: the highest interpolated V_sit within 45 degrees. [site, 8] -> [site, 4]."""
    face = (orientation[:, None] / 45 + 2 * np.arange(4))[:, :, None]
    at = np.concatenate([face - 1, face + 1, np.floor(face), np.ceil(face)], axis=2)
    site = np.arange(len(V_sit))[:, None, None]
    before = np.floor(at).astype(int)
    V = V_sit[site, before % 8] + (at - before) * (V_sit[site, (before + 1) % 8] - V_sit[site, before % 8])
    return np.maximum(V.max(axis=2), tables.LEAST_ULTIMATE_SPEED if ultimate else 0)
