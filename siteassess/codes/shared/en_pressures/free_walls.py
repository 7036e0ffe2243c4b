"""Clause 7.4: free-standing walls, parapets and signboards."""

import numpy as np

from siteassess.codes.framework.factor import DEFAULT, USER
from siteassess.codes.framework.loading import LoadCase
from siteassess.codes.framework.structure import Wall
from siteassess.codes.framework.zoning import WINDWARD, Coefficient, Region, WallPressures, step
from siteassess.codes.shared.en_pressures import tables
from siteassess.codes.shared.lookup import bands, in_heights, linear
from siteassess.errors import InputError
from siteassess.records import Step

Case = LoadCase[Wall]
_STIFF = 15.0  # m


def structural_factor(case: LoadCase) -> Step:
    if case.options.c_sc_d:
        return step(case.options.c_sc_d, "Section 6", "given by the user", USER)
    in_doubt = case.structure.top >= _STIFF
    text = "c_s c_d is taken as 1.0, which holds below 15 m. No dynamic response is computed."
    if in_doubt:
        text += " At this height it must be justified by Clause 6.2 or worked out: give it as c_sc_d."
    case.say("dynamic-response", text, check=in_doubt)
    return step(1.0, "6.2", "assumed", DEFAULT)


def net_coefficient(zone: str, l_over_h: float, return_over_h: float, solidity: float) -> float:
    """c_p,net, Table 7.9."""
    free = linear(l_over_h, {ratio: row[zone].large for ratio, row in tables.FREE_WALL.items()})
    solid = linear(return_over_h, {0: free, 1: tables.WITH_RETURN[zone]})
    return linear(solidity, {0.8: tables.AT_80_PERCENT_SOLID, 1: solid})


def zones() -> list[tuple[str, float, float]]:
    """Each with its limits, in heights from a free end."""
    ends = tables.FREE_WALL_ENDS
    return [(name, *limits) for name, limits in zip(ends, bands(list(ends.values())), strict=True)]


def is_signboard(wall: Wall) -> bool:
    """Clause 7.4.3 [unverified]: a board that is wider than tall and close to the ground is a wall."""
    return wall.clearance >= wall.height / 4 or (wall.clearance > 0 and wall.length <= wall.height)


def reference_height(wall: Wall) -> Step:
    if is_signboard(wall):
        return step(wall.clearance + wall.height / 2, "7.4.3", "the centre of the signboard")
    return step(wall.top, "7.4.1", "the top of the wall")


def _q(case: Case) -> Step:
    """Oblique winds give the end zones, so any wind onto the face counts."""
    level = case.level(case.h)
    count = len(level.speeds)
    apart = np.abs((np.arange(count) * 360 / count - case.design.orientation - case.theta + 180) % 360 - 180)
    return level.pressure(float(np.array(level.speeds)[apart < 90 + 180 / count].max()), ", of any wind onto this face")


def _wind(case: Case) -> WallPressures:
    wall, q = case.structure, _q(case)
    factors = {"c_sc_d": structural_factor(case)}
    if is_signboard(wall):
        c_f = Coefficient((tables.SIGNBOARD,), "7.4.3", "signboard")
        e = step(0.25 * wall.length, "7.4.3", f"0.25 × {wall.length:.2f}")
        return WallPressures(
            case.theta, [case.patch("Whole", "The whole face", Region(WINDWARD), q, c_f, factors)], [], e
        )
    h = wall.top
    ratio, corner = wall.length / h, wall.return_length / h
    working = f"l/h = {ratio:.2f}, return = {corner:.2f}h, solidity {wall.solidity:g}"
    patches = []
    for name, low, high in zones():
        net = Coefficient((net_coefficient(name, ratio, corner, wall.solidity),), "Table 7.9", working)
        where = f"From either end, {in_heights(low, high)}"
        patches.append(case.patch(name, where, Region(WINDWARD, (low * h, high * h)), q, net, factors))
    return WallPressures(case.theta, patches, [])


def winds(case: Case) -> list[WallPressures]:
    wall = case.structure
    if wall.solidity < 0.8:
        raise InputError(
            f"Table 7.9 of EN 1991-1-4 covers a solidity from 0.8, not {wall.solidity:g}. Below that it is a lattice."
        )
    if is_signboard(wall) and (wall.return_length or wall.solidity < 1):
        case.say(
            "setting-ignored",
            "solidity and return_length are not used: a signboard is taken as solid and alone.",
            check=True,
        )
    if wall.clearance:
        case.say("unverified-table", "The rule that tells a signboard from a wall is unverified. Check Clause 7.4.3.")
    return [_wind(case.for_wind(theta)) for theta in (0, 180)]
