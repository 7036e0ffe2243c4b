"""Exposure maps for planners, on the same engine as a click."""

from siteassess.zones.run import map_zones

__all__ = ["map_zones"]
