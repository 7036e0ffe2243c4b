"""Region boundaries and lee zones as shapes to draw."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from siteassess.regions import lee, wind

_REACH = 150_000.0  # m around the site


def region_outlines(lat: float, lon: float, wind_from: str) -> Iterator[tuple[Any, Any, str]]:
    """The kind, shape and label of each line near a place."""
    for name, line in wind.outlines(lat, lon, _REACH).items():
        yield "region", line, f"Boundary of region {name}"
    for zone in lee.zones_near(np.array([lat]), np.array([lon])):
        crest = shapely.LineString(zone.crest) if len(zone.crest) > 1 else shapely.Point(zone.crest[0])
        label = f"{zone.name} lee crest"
        if zone.estimated:
            label += " (estimated)"
        yield "lee crest", crest, label
        if wind_from not in zone.directions:
            continue
        for part, start_km, end_km in (("shadow", 0, zone.shadow_km), ("outer", zone.shadow_km, zone.outer_km)):
            strip = zone.strip(wind_from, start_km, end_km)
            ring = shapely.LineString([(x, y) for y, x in strip + strip[:1]])
            label = f"{zone.name} {part} zone, wind from {wind_from}"
            if zone.holds_to:
                label += f"; the full multiplier holds to the {zone.holds_to} crest"
            yield "lee zone", ring, label
