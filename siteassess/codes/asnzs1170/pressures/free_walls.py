"""Appendix B.2: free-standing walls and hoardings. b is the length, c the panel's height and h that of its top."""

import numpy as np

from siteassess.codes.asnzs1170.pressures import clauses, tables
from siteassess.codes.asnzs1170.pressures.building import dynamic_factor
from siteassess.codes.asnzs1170.tables import LEAST_ULTIMATE_SPEED
from siteassess.codes.framework.loading import LoadCase
from siteassess.codes.framework.structure import Wall
from siteassess.codes.framework.zoning import WINDWARD, Coefficient, Patch, Region, Terms, WallPressures, step
from siteassess.codes.shared.lookup import bands, in_heights
from siteassess.errors import InputError
from siteassess.records import Step

Case = LoadCase[Wall]


def reference_height(wall: Wall) -> Step:
    return step(wall.top, "B.2.1", "the top of the wall or hoarding")


def _oblique_q(case: Case) -> Step:
    """Clause 2.3: the highest interpolated speed within 22.5 degrees."""
    level = case.level(case.h)
    bearing = case.design.orientation + case.theta
    at = [bearing - 22.5, 45 * round(bearing / 45), bearing + 22.5]
    speed = float(np.interp(at, 45 * np.arange(8), level.speeds, period=360).max())
    return level.pressure(max(speed, LEAST_ULTIMATE_SPEED if case.design.limit_state == "ultimate" else 0))


def _stepped(case: Case, q: Step, values: list[tuple[float, ...]], table: str, factors: Terms) -> list[Patch]:
    wall = case.structure
    size, symbol = (wall.top, "h") if wall.height / wall.top > 0.7 else (wall.height, "c")
    patches = []
    for name, (low, high), value in zip("ABC", bands(tables.WALL_STEPS), values, strict=True):
        stretch = in_heights(low, high, symbol)
        C_pn = Coefficient(value, table, f"c/h = {wall.height / wall.top:.2f}, {stretch}")
        region = Region(WINDWARD, (low * size, high * size))
        patches.append(case.patch(name, f"From the windward end, {stretch}", region, q, C_pn, factors))
    return patches


def _wind(case: Case, factors: Terms) -> WallPressures:
    wall = case.structure
    b, c, h = wall.length, wall.height, wall.top
    near_ground = c / h > 0.7
    if case.theta in (90, 270):
        values: list[tuple[float, ...]] = [(-value, value) for value in tables.PARALLEL[near_ground]]
        area = step(2 * b * c, "B.2.2", f"2 × {b:.2f} × {c:.2f}")
        terms = {"q": case.q, "C_f": case.options.friction_coefficient("Table B.3"), "A": area}
        patches = _stepped(case, case.q, values, "Table B.2(D)", factors)
        return WallPressures(case.theta, patches, [case.drag("Friction", terms, h - c / 2)])
    normal = case.theta in (0, 180)
    q = case.q if normal else _oblique_q(case)
    if normal or b / c <= 5:
        table = "Table B.2(A)" if normal else "Table B.2(B)"
        C_pn = Coefficient((clauses.hoarding(b, c, h),), table, f"b/c = {b / c:.2f}, c/h = {c / h:.2f}")
        e = step(0.0, table, "centred") if normal else step(0.2 * b, table, f"0.2 × {b:.2f}")
        return WallPressures(
            case.theta, [case.patch("Whole", "The whole face", Region(WINDWARD), q, C_pn, factors)], [], e
        )
    values = [(value,) for value in tables.OBLIQUE[near_ground]]
    if wall.return_length > c:
        values[0] = (tables.OBLIQUE_WITH_RETURN[near_ground],)
    return WallPressures(case.theta, _stepped(case, q, values, "Table B.2(C)", factors), [])


def winds(case: Case) -> list[WallPressures]:
    wall = case.structure
    ratio = wall.length / wall.height
    if ratio < 0.5:
        raise InputError(f"Table B.2 covers a length of at least 0.5 times the panel's height, not {ratio:.2f} times.")
    if wall.return_length and (wall.return_length <= wall.height or ratio <= 5):
        text = "return_length is not used: it counts if it is over the panel's height, on a wall over 5 heights long."
        case.say("setting-ignored", text, check=True)
    factors = {
        "K_p": step(clauses.porosity_factor(wall.solidity), "B.1.4", f"1 − (1 − {wall.solidity:g})²"),
        "C_dyn": dynamic_factor(case, wall.top > 10),
    }
    return [_wind(case.for_wind(theta), factors) for theta in range(0, 360, 45)]
