"""A windward wall whose pressure varies with height."""

from collections.abc import Sequence

from siteassess.codes.framework.loading import LoadCase
from siteassess.codes.framework.structure import Building
from siteassess.codes.framework.zoning import WINDWARD, Coefficient, Patch, Region, Terms
from siteassess.codes.shared.lookup import bands


def by_height(
    case: LoadCase[Building], name: str, heights: Sequence[float], cpe: Coefficient, factors: Terms
) -> list[Patch]:
    """Bands between the code's tabled heights. Each takes q at its top, or at its middle if a hill makes that more."""
    building = case.structure
    top = building.wall_top(case.windward_face)
    found = bands([*(z for z in heights if z < top - 0.01), top], building.clearance)
    patches = []
    for number, (low, high) in enumerate(found, 1):
        q = max((case.level(z).q(case.theta) for z in (high, (low + high) / 2)), key=lambda each: each.value)
        label = f"{name}{number}" if len(found) > 1 else name
        where = f"Windward wall, {low:.2f} to {high:.2f} m up"
        patches.append(case.patch(label, where, Region(WINDWARD, up=(low, high)), q, cpe, factors))
    return patches
