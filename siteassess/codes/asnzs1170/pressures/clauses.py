"""The coefficients and factors of AS/NZS 1170.2:2021, Section 5 and Appendix B.2. Metres and degrees."""

import math

from siteassess.codes.asnzs1170.pressures import tables
from siteassess.codes.shared.lookup import blend, linear, two_way, weights

LOW_RISE = 25.0  # m
STEEP = 10.0  # degrees: from here a roof's slopes have their own coefficients


def leeward_wall(d_over_b: float) -> float:
    """C_p,e, Table 5.2(B): a pitch under 10 degrees, or wind along a gable's ridge."""
    return linear(d_over_b, tables.LEEWARD)


def leeward_wall_pitched(d_over_b: float, alpha: float) -> float:
    """C_p,e, Table 5.2(B): from 10 degrees, with wind across a ridge or onto a hip."""
    return two_way(d_over_b, alpha, tables.LEEWARD_PITCHES, tables.LEEWARD_PITCHED)[0]


def low_roof(h_over_d: float, step: int) -> tuple[float, ...]:
    """C_p,e, Table 5.3(A), in one of the steps from the windward edge."""
    return two_way(h_over_d, step, range(len(tables.ROOF_STEPS)), tables.LOW_ROOF)


def upwind_slope(h_over_d: float, alpha: float) -> tuple[float, ...]:
    """C_p,e, Table 5.3(B)."""
    if alpha >= 45:
        return 0.0, 0.8 * math.sin(math.radians(alpha))
    return two_way(h_over_d, alpha, tables.UPWIND_PITCHES, tables.UPWIND)


def downwind_slope(h_over_d: float, b_over_d: float, alpha: float) -> float:
    """C_p,e, Table 5.3(C)."""
    from_25 = min(max(-0.06 * (7 + b_over_d), -0.9), -0.6)
    rows = {ratio: (*row, from_25) for ratio, row in tables.DOWNWIND.items()}
    return two_way(h_over_d, alpha, tables.DOWNWIND_PITCHES, rows)[0]


def area_factor(role: str, A: float, h: float) -> float:
    """K_a, Table 5.4."""
    if role in ("windward", "leeward"):
        table = tables.AREA_WINDWARD if role == "windward" else tables.AREA_LEEWARD
        return linear(A, table) if h < LOW_RISE else 1.0
    return 1.0 if role == "underside" else linear(A, tables.AREA_ROOF_OR_SIDE)


def combination_factor(surfaces: int) -> float:
    """K_c, Clause 5.4.3."""
    return {1: 1.0, 2: 0.9}.get(surfaces, 0.8)


def wall_edge(b: float, d: float, h: float) -> float:
    """a, Clause 5.4.4."""
    return min(0.2 * b, 0.2 * d, h)


def roof_edge(b: float, d: float, h: float) -> float:
    """a, Clause 5.4.4."""
    return 2 * h if h / b < 0.2 and h / d < 0.2 else 0.2 * min(b, d)


def parapet_factor(h_p: float, h: float, w: float) -> float:
    """K_r, Table 5.7."""
    return linear(h_p / h, tables.PARAPET_LOW) if h <= LOW_RISE else linear(h_p / w, tables.PARAPET_HIGH)


def with_opening(windward: bool, ratio: float, outside: float) -> tuple[float, ...]:
    """C_p,i, Table 5.1(B), linear between its rows. `outside` is K_a K_l C_p,e at the opening."""
    if windward:
        rows = ((-0.3, 0.0), (-0.1, 0.2), 0.7 * outside, 0.85 * outside, outside)
    else:
        rows = ((-0.3, 0.0), (-0.3, 0.0), outside, outside, outside)
    return blend([(rows[row], share) for row, share in weights(min(ratio, 6), (0.5, 1, 2, 3, 6))])


def volume_factor(A: float, Vol: float) -> float:
    """K_v, Equation 5.3(1)."""
    size = 100 * A**1.5 / Vol
    if size < 0.09:
        return 0.85
    return 1.085 if size > 3 else 1.01 + 0.15 * math.log10(size)


def hoarding(b: float, c: float, h: float) -> float:
    """C_p,n, Table B.2(A)."""
    if c / h < 0.2:
        return 1.4 + 0.3 * math.log10(b / c)
    if b / c > 5:
        return 1.7 - 0.5 * c / h
    return 1.3 + 0.5 * (0.3 + math.log10(b / c)) * (0.8 - c / h)


def porosity_factor(solidity: float) -> float:
    """K_p, Equation B.1."""
    return 1 - (1 - solidity) ** 2
