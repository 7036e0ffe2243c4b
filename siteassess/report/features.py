"""A result as GeoJSON features, for the map, the report's site plan and the export."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from siteassess.assessment import Assessment
from siteassess.assessment.plain_data import as_data
from siteassess.codes.framework.base import Code
from siteassess.geodesy import along
from siteassess.notes import Array
from siteassess.parsing.units import Units
from siteassess.records import Direction, Hill, Location
from siteassess.report.summary import hill_line

Feature = dict[str, Any]  # GeoJSON
CATEGORY_COLOURS = ("#56b4e9", "#f0e442", "#8fce72", "#e69f00", "#cc79a7")
STYLES: dict[str, tuple[str, dict[str, Any]]] = {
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
    """From blue for the smoothest to purple for the roughest."""
    places = np.rint(np.linspace(0, len(CATEGORY_COLOURS) - 1, len(names))).astype(int)
    return {name: CATEGORY_COLOURS[place] for name, place in zip(names, places, strict=True)}


def feature(kind: str, shape: Any, label: str, **more: Any) -> Feature:
    return {
        "type": "Feature",
        "geometry": shape.__geo_interface__,
        "properties": {"kind": kind, "label": label, **more},
    }


def _points(site: Location, bearing: Any, distance: Any) -> Array:
    """Rows of (lon, lat) at bearings and distances from the site."""
    lat, lon = along(site.lat, site.lon, bearing, distance)
    return np.column_stack([lon, lat])


def direction_features(assessment: Assessment, direction: Direction) -> Iterator[Feature]:
    """The sector's cover, the buildings in it, and the governing section."""
    yield from _cover_features(assessment, direction)
    yield from _building_features(assessment, direction)
    if direction.hill:
        yield from _hill_features(assessment, direction.hill, direction.name)


def _cover_features(assessment: Assessment, direction: Direction) -> Iterator[Feature]:
    site, terrain = assessment.site, direction.terrain
    half = (assessment.standard.sector_width or 360 / len(assessment.directions)) / 2
    arc = direction.bearing_deg + np.linspace(-half, half, 13)
    for band in terrain.bands:
        wedge = shapely.Polygon([*_points(site, arc, band.to_m), *_points(site, arc[::-1], max(band.from_m, 0.01))])
        label = f"Mostly {band.category}, {band.from_m:.0f} to {band.to_m:.0f} m"
        yield feature("terrain", wedge, label, direction=direction.name, **as_data(band))
    for label, distance in (("End of the lag", terrain.from_m), ("End of the fetch", terrain.to_m)):
        if distance:
            ring = shapely.LineString(_points(site, arc, distance))
            yield feature("ring", ring, f"{label}, {distance:.0f} m", direction=direction.name)


def _building_features(assessment: Assessment, direction: Direction) -> Iterator[Feature]:
    prints = assessment.inputs.survey.neighbours.footprints
    for building in direction.buildings:
        # The parts of a multi-part building share its id.
        parts = np.flatnonzero(prints.id == building.id)
        lon, lat = _points(assessment.site, building.bearing_deg, building.distance_m)[0]
        outline = shapely.Polygon(
            prints.ring(parts[np.hypot(prints.lon[parts] - lon, prints.lat[parts] - lat).argmin()])
        )
        height = f"{building.height_m:.1f} m ({building.height_from})" if building.height_m else "no height"
        label = f"Building {building.id}, {height}: {building.reason or 'counted'}"
        kind = "counted" if building.counted else "rejected"
        yield feature(kind, outline, label, direction=direction.name, **as_data(building))


def _hill_features(assessment: Assessment, hill: Hill, name: str) -> Iterator[Feature]:
    upwind = np.array([-hill.foot_m, hill.x_m, max(-hill.foot_m, 0), min(hill.x_m, 0)])
    foot, crest, start, end = _points(assessment.site, hill.bearing_deg, upwind)
    label = hill_line(assessment.standard, hill, Units())
    sizes = {"H_m": hill.H_m, "Lu_m": hill.Lu_m, "x_m": hill.x_m}
    yield feature("section", shapely.LineString([start, end]), label, direction=name, **sizes)
    yield feature("foot", shapely.Point(foot), "Foot", direction=name)
    yield feature("crest", shapely.Point(crest), "Crest", direction=name)


def context_features(assessment: Assessment) -> Iterator[Feature]:
    """The nearest footprints, whatever their sector."""
    near = assessment.inputs.survey.neighbours
    for building in near.nearest(400):
        outline = shapely.Polygon(near.footprints.ring(building))
        yield feature("building", outline, f"Building {near.footprints.id[building]}")


def region_features(code: Code, lat: float, lon: float, wind_from: str) -> Iterator[Feature]:
    """Whatever the code's region map draws near a place."""
    if code.region_map and code.region_map.outlines:
        for kind, shape, label in code.region_map.outlines(lat, lon, wind_from):
            yield feature(kind, shape, label)


def site_features(assessment: Assessment) -> Iterator[Feature]:
    for correction in assessment.corrections:
        if correction.polygon:
            yield feature(
                "future", shapely.Polygon(correction.polygon), f"{correction.description}. {correction.reason}"
            )
    point = shapely.Point(assessment.site.lon, assessment.site.lat)
    yield feature("site", point, "Site", speed_ms=assessment.speed_ms, direction=assessment.direction)
