"""The rectangle that fits the footprint under a site."""

from typing import NamedTuple

import numpy as np
import shapely

from siteassess.codes.framework.structure import Footprint
from siteassess.engine.loading import load_buildings
from siteassess.engine.single import Site
from siteassess.errors import InputError
from siteassess.geodesy import offset
from siteassess.notes import Flag
from siteassess.sources.layers import open_layers
from siteassess.survey.buildings import DUPLICATE, OWN_GAP, Footprints, find_neighbours

_REACH = 400.0  # m, from the site to the centroid of the largest building that we look for
_RECTANGULAR = 0.85  # the least share of its rectangle that such a building fills
_TYPE_IT = "Give the length and width."


class Plan(NamedTuple):
    length: float
    width: float
    footprint: Footprint


def _near(site: Site) -> Footprints:
    """From the layers if they are at hand: a survey keeps only the buildings that its code can count."""
    if site.layers:
        lat, lon = site.lat[:1], site.lon[:1]
        if layer := load_buildings(open_layers(site.layers), lat, lon, 0.0, _REACH, overpass=True).for_density:
            return layer.around(lat, lon, _REACH)
    return site.survey.neighbours.footprints


def _under(site: Site) -> tuple[str, shapely.Polygon]:
    """Its id, and its outline in metres east and north. Of several, the nearest and then the largest."""
    prints = _near(site)
    if not len(prints.id):
        raise InputError(f"No footprints are known near the site, or a saved survey did not keep them. {_TYPE_IT}")
    _, rows, _, _, measured = find_neighbours(prints, site.lat[:1], site.lon[:1], np.array([np.inf]))
    gaps = np.full(len(prints.id), np.inf)
    gaps[rows] = measured
    gaps[prints.exclusion == DUPLICATE] = np.inf
    row = int(np.lexsort((-prints.area, gaps))[0])
    if gaps[row] > OWN_GAP:
        raise InputError(
            f"There is no footprint under the site; the nearest is {gaps[row]:.0f} m away. Move onto it, or "
            f"{_TYPE_IT.lower()}"
        )
    lon, lat = prints.ring(row).T
    return str(prints.id[row]), shapely.Polygon(np.column_stack(offset(site.lat[0], site.lon[0], lat, lon)))


def fit(site: Site, orientation: float | None) -> Plan:
    """The front is the side that faces nearest an `orientation`; with none, the long side nearest the site's."""
    if not len(site.lat):
        raise InputError(f"Typed inputs have no footprint. {_TYPE_IT}")
    name, outline = _under(site)
    rectangle = shapely.oriented_envelope(outline)
    sides = np.diff(rectangle.exterior.coords, axis=0)
    lengths = np.hypot(*sides.T)
    bearings = (np.degrees(np.arctan2(*sides.T)) + 90) % 360
    wanted = site.design.orientation if orientation is None else orientation
    apart = np.abs((bearings - wanted + 180) % 360 - 180)
    if orientation is None:
        apart[lengths < lengths.max() - 1e-6] = np.inf
    front = int(apart.argmin())
    footprint = Footprint(
        id=name, fill=round(outline.area / rectangle.area, 3), bearing=round(float(bearings[front]), 1) % 360
    )
    return Plan(round(float(lengths[front]), 2), round(float(lengths[front - 1]), 2), footprint)


def flag(footprint: Footprint) -> Flag:
    text = (
        f"The plan is the least rectangle around footprint {footprint.id}, with its front facing "
        f"{footprint.bearing:g}°. An outline may include the eaves, and does not show which way the ridge runs: check "
        "both."
    )
    if footprint.fill < _RECTANGULAR:
        text += f" It fills only {footprint.fill:.0%} of that rectangle, so the code's zones may not suit it."
    return Flag("plan-from-footprint", text, check=True)
