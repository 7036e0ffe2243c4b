"""A result as GeoJSON features, for the map, the report's site plan and the export."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from siteassess.assessment import Assessment
from siteassess.geodesy import along
from siteassess.parsing.units import Units
from siteassess.regions import lee, wind
from siteassess.report.summary import Data, hill_line

CATEGORY_COLOURS = ("#56b4e9", "#f0e442", "#8fce72", "#e69f00", "#cc79a7")
STYLES: dict[str, tuple[str, Data]] = {
    "ring": ("Limits of the fetch", {"color": "#222222", "weight": 1.5, "dashArray": "5 4"}),
    "building": ("Other building", {"color": "#999999", "weight": 0.4, "fillColor": "#999999", "fillOpacity": 0.55}),
    "counted": ("Shields", {"color": "#004f2d", "weight": 1, "fillColor": "#009e5f", "fillOpacity": 0.95}),
    "rejected": ("Does not shield", {"color": "#555555", "weight": 0.7, "fillColor": "#ffffff", "fillOpacity": 0.8}),
    "section": ("Section", {"color": "#b2182b", "weight": 2.5}),
    "crest": ("Crest", {"color": "#ffffff", "weight": 1.5, "fillColor": "#b2182b", "fillOpacity": 1}),
    "foot": ("Foot", {"color": "#b2182b", "weight": 2, "fillColor": "#ffffff", "fillOpacity": 1}),
    "future": ("Future cover", {"color": "#6a3d9a", "weight": 2, "fillColor": "#6a3d9a", "fillOpacity": 0.2}),
    "region": ("Region boundary", {"color": "#000000", "weight": 2}),
    "lee crest": ("Lee crest", {"color": "#3f007d", "weight": 3}),
    "lee zone": ("Lee zone", {"color": "#807dba", "weight": 1.5, "dashArray": "2 5", "fillOpacity": 0}),
    "site": ("Site", {"color": "#ffffff", "weight": 2, "fillColor": "#08306b", "fillOpacity": 1}),
}


def category_colours(names: tuple[str, ...]) -> dict[str, str]:
    return dict(
        zip(names, CATEGORY_COLOURS if len(names) == 5 else CATEGORY_COLOURS[:2] + CATEGORY_COLOURS[3:], strict=True)
    )


def feature(kind: str, shape: Any, label: str, **more: Any) -> Data:
    return {
        "type": "Feature",
        "geometry": shape.__geo_interface__,
        "properties": {"kind": kind, "label": label, **more},
    }


def direction_features(assessment: Assessment, d: int) -> Iterator[Data]:
    """The sector's cover, the buildings in it, and the governing section."""
    site, row = assessment._site, assessment._data["directions"][d]
    half = (site.code.sector_width or 360 / len(site.code.directions)) / 2
    arc, name = row["bearing_deg"] + np.linspace(-half, half, 13), row["name"]

    def points(bearing: Any, distance: Any) -> Any:
        return np.column_stack(along(site.lat[0], site.lon[0], bearing, distance)[::-1])

    for band in row["terrain"]["bands"]:
        wedge = shapely.Polygon([*points(arc, band["to_m"]), *points(arc[::-1], max(band["from_m"], 0.01))])
        yield feature(
            "terrain",
            wedge,
            f"Mostly {band['category']}, {band['from_m']:.0f} to {band['to_m']:.0f} m",
            direction=name,
            **band,
        )
    for label, distance in (("End of the lag", row["terrain"]["from_m"]), ("End of the fetch", row["terrain"]["to_m"])):
        if distance:
            yield feature(
                "ring", shapely.LineString(points(arc, distance)), f"{label}, {distance:.0f} m", direction=name
            )
    prints = site.survey.neighbours.footprints
    for building in row["shielding"].get("buildings", []):
        rows = np.flatnonzero(prints.id == building["id"])
        centre = points(building["bearing_deg"], building["distance_m"])[0]
        outline = prints.ring(rows[np.hypot(prints.lon[rows] - centre[0], prints.lat[rows] - centre[1]).argmin()])
        height = f"{building['height_m']:.1f} m ({building['height_from']})" if building["height_m"] else "no height"
        label = f"Building {building['id']}, {height}: {building['reason'] or 'counted'}"
        yield feature(
            "counted" if building["counted"] else "rejected",
            shapely.Polygon(outline),
            label,
            direction=name,
            **building,
        )
    if hill := row["hill"]:
        foot, crest, behind = points(hill["bearing_deg"], np.array([-hill["foot_m"], hill["x_m"], min(hill["x_m"], 0)]))
        start = points(hill["bearing_deg"], max(-hill["foot_m"], 0))[0]
        yield feature(
            "section",
            shapely.LineString([start, behind]),
            hill_line(hill, Units()),
            direction=name,
            H_m=hill["H_m"],
            Lu_m=hill["Lu_m"],
            x_m=hill["x_m"],
        )
        yield feature("foot", shapely.Point(foot), "Foot", direction=name)
        yield feature("crest", shapely.Point(crest), "Crest", direction=name)


def context_features(assessment: Assessment) -> Iterator[Data]:
    """The nearest footprints, whatever their sector."""
    near = assessment._site.survey.neighbours
    rows = np.flatnonzero(near.site == 0)
    for building in near.building[rows[near.distance[rows].argsort()[:400]]]:
        yield feature(
            "building", shapely.Polygon(near.footprints.ring(building)), f"Building {near.footprints.id[building]}"
        )


def zone_features(lat: float, lon: float, wind_from: str) -> Iterator[Data]:
    """AS/NZS region boundaries and lee zones near a place."""
    for name, line in wind.outlines(lat, lon, 150_000).items():
        yield feature("region", line, f"Boundary of region {name}")
    for zone in lee.zones_near(np.array([lat]), np.array([lon])):
        crest = shapely.LineString(zone.crest) if len(zone.crest) > 1 else shapely.Point(zone.crest[0])
        yield feature("lee crest", crest, f"{zone.name} lee crest{' (estimated)' * zone.estimated}")
        for label, start, end in (("shadow", 0, zone.shadow_km), ("outer", zone.shadow_km, zone.outer_km)):
            if wind_from in zone.directions:
                strip = zone.strip(wind_from, start, end)
                ring = shapely.LineString([(x, y) for y, x in strip + strip[:1]])
                yield feature("lee zone", ring, f"{zone.name} {label} zone, wind from {wind_from}")


def site_features(assessment: Assessment) -> Iterator[Data]:
    site = assessment._site
    for correction in site.corrections:
        if correction.polygon:
            yield feature(
                "future", shapely.Polygon(correction.polygon), f"{correction.describe()}. {correction.reason}"
            )
    yield feature(
        "site",
        shapely.Point(site.lon[0], site.lat[0]),
        "Site",
        speed_ms=assessment.speed_ms,
        direction=assessment.direction,
    )
