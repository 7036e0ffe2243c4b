"""From a site's speeds to the pressures and forces on a structure."""

from siteassess.loads.calls import building_loads, wall_loads
from siteassess.loads.result import Loads

__all__ = ["Loads", "building_loads", "wall_loads"]
