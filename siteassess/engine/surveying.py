"""Surveying sites from open layers."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field

import numpy as np

from siteassess.engine.ground import choose_dems, no_ground, read_ground
from siteassess.errors import LayerError, ServiceError
from siteassess.geodesy import box_around
from siteassess.notes import Array, Flag, Source
from siteassess.sources.buildings import BuildingLayer
from siteassess.sources.cleaning import in_depression
from siteassess.sources.dem import Dem
from siteassess.sources.layers import NONE, Layers
from siteassess.survey.buildings import Footprints, Neighbours, find_neighbours
from siteassess.survey.cover import MAX_REACH, Cover, survey_cover
from siteassess.survey.model import Needs, Survey
from siteassess.survey.surfaces import UNLISTED, Surface
from siteassess.survey.window import Window

Progress = Callable[[str], object]
_OFF_COVER = 1000.0  # m outside a cover layer at which a site is off it; nearer, it may just be at sea
_DENSITY_REACH = 3000.0  # m within which footprints refine built-up cover


@dataclass
class _Part:
    """What reading one layer had to say."""

    sources: list[Source] = field(default_factory=list)
    flags: list[Flag] = field(default_factory=list)
    failures: dict[int, str] = field(default_factory=dict)
    made_up: bool = False


def _failed(error: ServiceError, layers: Layers, what: str) -> list[Flag]:
    return [
        Flag(
            "source-failed",
            f"{what} could not be fetched ({error}), so the safe value is used. Try again.",
            not layers.client.offline,
            check=True,
        )
    ]


def _cover_window(layers: Layers, lat: Array, lon: Array, reach: float) -> tuple[Window | None, _Part]:
    if (layer := layers.cover()) is None:
        return None, _Part()
    off = ~layer.extent.holds(lat, lon, _OFF_COVER)
    failures = {int(i): layer.extent.miss(layer.source.name, lat[i], lon[i]) for i in np.flatnonzero(off)}
    try:
        window = None if off.all() else layer.grid.window(lat, lon, reach)
    except ServiceError as error:
        return None, _Part(flags=_failed(error, layers, "Land cover"))
    return window, _Part([layer.source], layer.flags, failures, layer.made_up)


def _footprints(
    layers: Layers, lat: Array, lon: Array, needs: Needs, single: bool
) -> tuple[Footprints | None, Window | None, _Part]:
    reach = float(needs.buildings.max())
    density_reach = min(float(needs.cover.max()), _DENSITY_REACH)

    def read(layer: BuildingLayer) -> tuple[Footprints, Window | None, _Part]:
        prints = layer.around(lat, lon, reach)
        density = layer.density.window(lat, lon, density_reach + 100) if layers.choice.landcover != NONE else None
        off = ~layer.extent.holds(lat, lon, 400) if layer.extent else np.ones(len(lat), bool)
        text = f"{layer.source.name} has no buildings near the site, so none shield. Check that it is the right layer."
        return (
            prints,
            density,
            _Part(
                [layer.source], [*layer.flags, Flag("buildings-off-layer", text, off, check=True)], {}, layer.made_up
            ),
        )

    try:
        layer = layers.buildings()
        return read(layer) if layer else (None, None, _Part())
    except ServiceError as error:
        failure = error
    if single:
        from siteassess.sources.online.overpass import overpass_buildings

        try:
            box = box_around(lat, lon, max(reach, min(density_reach, 1200)) + 100)
            prints, density, part = read(overpass_buildings(layers.client, box, layers.height_rules))
            part.flags.append(
                Flag(
                    "source-fallback",
                    f"Overture failed ({failure}), so buildings are from OpenStreetMap alone.",
                    check=True,
                )
            )
            return prints, density, part
        except ServiceError as error:
            failure = ServiceError(f"{failure}; {error}")
    return None, None, _Part(flags=_failed(failure, layers, "Buildings"))


def _neighbours(
    prints: Footprints, lat: Array, lon: Array, needs: Needs, near: Window, sea_level: Array, elevation: Array
) -> Neighbours:
    if needs.lowest_building:
        prints = prints.take(np.flatnonzero(prints.height >= needs.lowest_building))
    site, building, east, north, gap = find_neighbours(prints, lat, lon, needs.buildings)
    rise = np.maximum(near.level(site, east, north), sea_level[site]) - elevation[site]
    return Neighbours(prints, site, building, east, north, gap, rise)


def survey_sites(
    layers: Layers, lat: Array, lon: Array, needs: Needs, single: bool = False, progress: Progress | None = None
) -> Iterator[tuple[Array, Survey | LayerError | ServiceError]]:
    """Survey sites that lie near one another. Yields each set of sites that share a DEM, and each that has none.

    With `single`, the sites are one and its variants: they share its DEM, and the layers are read side by side.
    """
    reach = min(float(needs.cover.max()), MAX_REACH) + 300
    if single:
        jobs: dict[str, Callable[[], object]] = {
            "ground levels": lambda: choose_dems(layers, lat, lon, True),
            "land cover": lambda: _cover_window(layers, lat, lon, reach),
            "buildings": lambda: _footprints(layers, lat, lon, needs, True),
        }
        done = _side_by_side(jobs, progress or (lambda _: None))
        (chosen, failed), cover, prints = done
    else:
        chosen, failed = choose_dems(layers, lat, lon, False)
    for site in np.flatnonzero(chosen < 0):
        yield np.array([site]), no_ground(layers, lat[site], lon[site], failed)
        if single:
            return
    for index in np.unique(chosen[chosen >= 0]):
        rows = np.flatnonzero(chosen == index)
        own = Needs(needs.cover[rows], needs.buildings[rows], needs.lowest_building, needs.margin)
        if not single:
            cover = _cover_window(layers, lat[rows], lon[rows], reach)
            prints = _footprints(layers, lat[rows], lon[rows], own, False)
        yield rows, _assemble(layers, layers.dems()[index], lat[rows], lon[rows], own, failed, *cover, *prints)


def _side_by_side(jobs: dict[str, Callable[[], object]], progress: Progress) -> list:
    with ThreadPoolExecutor(len(jobs)) as pool:
        futures = {pool.submit(job): name for name, job in jobs.items()}
        waiting = list(jobs)
        progress(f"Reading {', '.join(waiting)}")
        for future in as_completed(futures):
            waiting.remove(futures[future])
            progress(f"Reading {', '.join(waiting)}" if waiting else "Measuring")
        return [future.result() for future in futures]


def _assemble(
    layers: Layers, dem: Dem, lat: Array, lon: Array, needs: Needs, failed: list[str],
    window: Window | None, covered: _Part, prints: Footprints | None, density: Window | None, built: _Part,
) -> Survey:  # fmt: skip
    ground, near, sea_level = read_ground(layers, dem, lat, lon)
    reach = float(needs.cover.max())
    failures = dict(covered.failures)
    cover = survey_cover(window, density, reach, _DENSITY_REACH) if window else Cover.unknown(len(lat), reach)
    if (layer := layers.cover()) and layer.unlisted:
        unlisted = cover.surfaces == UNLISTED
        for site in np.flatnonzero((unlisted.any(axis=1) & (cover.edges[:-1] < needs.counted[:, None])).any(axis=1)):
            failures[int(site)] = layer.unlisted_error()
        cover.surfaces[unlisted] = Surface.UNKNOWN
    flags = [
        Flag(
            "sample-data",
            "Made-up sample district: these numbers describe no real site.",
            dem.made_up or covered.made_up or built.made_up,
        ),
        Flag(
            "source-fallback",
            f"A better DEM failed ({'; '.join(failed)}), so {dem.source.name} is used.",
            bool(failed),
            check=True,
        ),
        Flag(
            "surface-model",
            f"{dem.source.name} includes trees and roofs, which can add false hills and hide real ones. Use a "
            "bare-earth DEM if you can.",
            dem.surface_model,
        ),
        Flag(
            "below-sea-level",
            "The site is below sea level, so all such ground is taken as dry land. If it is seabed, set "
            "below_sea_level to 'sea'.",
            (ground.elevation < -1) & ~in_depression(lat, lon) & (layers.choice.below_sea_level == "auto"),
            check=True,
        ),
        Flag(
            "buildings-missing",
            "No buildings are known, so no shielding, displacement or tall neighbour is counted. Give a "
            "building layer.",
            (prints is None) & (needs.buildings > 0),
        ),
    ]
    neighbours = Neighbours.none()
    if prints:
        neighbours = _neighbours(prints, lat, lon, needs, near, sea_level, ground.elevation)
    return Survey(
        ground=ground,
        elevation=ground.elevation,
        cover=cover,
        neighbours=neighbours,
        has_cover=window is not None,
        has_buildings=prints is not None,
        surface_model=dem.surface_model,
        sources=[dem.source, *covered.sources, *built.sources],
        flags=[*flags, *dem.flags, *covered.flags, *built.flags],
        failures=failures,
    )
