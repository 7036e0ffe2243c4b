"""Choosing each site's DEM, and reading its ground."""

import numpy as np

from siteassess.errors import LayerError, NoNetworkError, ServiceError
from siteassess.notes import Array
from siteassess.sources.cleaning import in_depression
from siteassess.sources.dem import Dem
from siteassess.sources.layers import Layers
from siteassess.survey import sections
from siteassess.survey.window import Window

_WAYS_ON = (
    "Connect and try again; give your own DEM (--dem FILE); prefetch the area where there is a network "
    "(siteassess data prefetch); type the inputs (siteassess calc); or try the made-up district (--sample)."
)


def read_ground(layers: Layers, dem: Dem, lat: Array, lon: Array) -> tuple[sections.Ground, Window, Array]:
    near, far = dem.windows(lat, lon)
    dry = np.full(len(lat), layers.choice.below_sea_level == "land")
    if layers.choice.below_sea_level == "auto":
        dry = in_depression(lat, lon) | (near.at_sites() < 0)
    sea_level = np.where(dry, -np.inf, 0.0)
    return sections.survey_ground(near, far, dem.cell, sea_level), near, sea_level


def choose_dems(layers: Layers, lat: Array, lon: Array, together: bool) -> tuple[Array, list[str]]:
    """Each site's DEM (-1 for none), and the sources that failed.

    It is the first that does not end near the site, or else the one whose nearest end is furthest away.
    """
    dems, failed = layers.dems(), []
    chosen, clear = np.full(len(lat), -1), np.full(len(lat), -1.0)
    for index, dem in enumerate(dems):
        open_sites = np.flatnonzero((clear < 2000) & dem.extent.holds(lat, lon))
        if together:  # the first site chooses for all
            open_sites = open_sites[open_sites == 0]
        if not len(open_sites):
            continue
        try:
            ground = read_ground(layers, dem, lat[open_sites], lon[open_sites])[0]
        except ServiceError as error:
            failed.append(str(error))
            continue
        reach = np.full(len(open_sites), np.inf)
        if len(dems) > 1:
            buffer = ground.buffer(1)
            for site in range(len(open_sites)):
                ground.cut(site, buffer)
            reach = ground.short
        better = np.isfinite(ground.elevation) & (reach > clear[open_sites])
        chosen[open_sites[better]] = index
        clear[open_sites[better]] = reach[better]
    return np.full(len(lat), chosen[0]) if together else chosen, failed


def dem_cell(layers: Layers, lat: float, lon: float) -> float:
    """The cell of the best DEM whose extent holds a place. Nothing is fetched."""
    dems = layers.dems()
    return next((dem for dem in dems if dem.extent.holds(lat, lon)), dems[0]).cell


def no_ground(layers: Layers, lat: float, lon: float, failed: list[str]) -> LayerError | ServiceError:
    dem = layers.dems()[-1]
    if failed:
        kind = NoNetworkError if all("offline" in f or "no network" in f for f in failed) else ServiceError
        return kind(f"No ground levels could be fetched for the site ({'; '.join(failed)}). {_WAYS_ON}")
    if not layers.choice.dem:
        return LayerError(f"No open DEM has ground levels at {lat:.5f}, {lon:.5f}. Give your own (--dem FILE).")
    name = "the made-up sample district" if dem.made_up else dem.source.name
    if not dem.extent.holds(lat, lon):
        return LayerError(dem.extent.miss(name, lat, lon))
    return LayerError(
        f"{name} has no ground level at the site ({lat:.5f}, {lon:.5f}): it is in a void or past the data's edge."
    )
