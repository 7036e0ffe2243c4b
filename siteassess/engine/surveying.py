"""Surveying sites from open layers."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field

import numpy as np

from siteassess.engine import layer_checks
from siteassess.engine.ground import GroundRead, Stack, Stacks, choose_stacks, no_ground, read_ground
from siteassess.errors import LayerError, ServiceError
from siteassess.geodesy import box_around
from siteassess.notes import Array, Flag, Source
from siteassess.sources.buildings import BuildingLayer
from siteassess.sources.choice import NONE
from siteassess.sources.extent import any_holds
from siteassess.sources.inland import inland
from siteassess.sources.layers import Layers
from siteassess.survey.buildings import Footprints, Neighbours, find_neighbours
from siteassess.survey.cover import DENSITY_REACH, MAX_REACH, Cover, survey_cover
from siteassess.survey.gaps import fill_gaps
from siteassess.survey.model import Needs, Survey
from siteassess.survey.surfaces import UNLISTED, Surface
from siteassess.survey.window import Window

Progress = Callable[[str], object]
_OFF_COVER = 1000.0  # m outside a cover layer at which a site is off it; nearer, it may just be at sea


@dataclass
class _Part:
    """What reading one layer had to say."""

    sources: list[Source] = field(default_factory=list)
    flags: list[Flag] = field(default_factory=list)
    failures: dict[int, str] = field(default_factory=dict)
    made_up: bool = False


def _failed(error: ServiceError, layers: Layers, layer: str, what: str) -> Flag:
    """Offline, it is no news that a layer which was left out is missing."""
    text = f"{what} could not be fetched ({error}), so the safe value is used. Try again."
    if topping_up := bool(layers.choice.own(layer)):
        text = f"{what} could not be fetched ({error}), so only your own files are used. Try again."
    return Flag("source-failed", text, topping_up or not layers.client.offline, check=True)


def _cover_windows(layers: Layers, lat: Array, lon: Array, reach: float) -> tuple[list[Window], _Part]:
    windows, part, covers = [], _Part(), layers.covers()
    off = ~any_holds((layer.extent for layer in covers), lat, lon, _OFF_COVER)
    for site in np.flatnonzero(off).tolist() if covers else []:
        part.failures[site] = covers[-1].extent.miss(covers[-1].source.name, lat[site], lon[site])
    for layer in covers:
        try:
            if layer.extent.holds(lat, lon, reach + _OFF_COVER).any():
                windows.append(layer.grid.window(lat, lon, reach))
            part.sources.append(layer.source)
            part.made_up |= layer.made_up
        except ServiceError as error:
            part.flags.append(_failed(error, layers, "landcover", "Land cover"))
    return windows, part


def _footprints(
    layers: Layers, lat: Array, lon: Array, needs: Needs, single: bool
) -> tuple[Footprints | None, Window | None, _Part]:
    reach = float(needs.buildings.max())
    density_reach = min(float(needs.cover.max()), DENSITY_REACH)

    def read(layer: BuildingLayer | None, *flags: Flag) -> tuple[Footprints | None, Window | None, _Part]:
        if layer is None:
            return None, None, _Part(flags=list(flags))
        prints = layer.around(lat, lon, reach)
        density = layer.density.window(lat, lon, density_reach + 100) if layers.choice.landcover != NONE else None
        names = " or ".join(source.name for source in layer.sources)
        text = f"{names} has no buildings near the site, so none shield. Check that it is the right layer."
        off = Flag("buildings-off-layer", text, ~layer.holds(lat, lon, 400), check=True)
        sources = [*layer.sources, *(dem.source for dem in layers.surfaces())]
        return (
            prints,
            density,
            _Part(sources, [off, *layer_checks.height_flags(layer, lat, lon), *flags], {}, layer.made_up),
        )

    try:
        return read(layers.buildings())
    except ServiceError as error:
        failure = error
    if single:
        from siteassess.sources.online.overpass import overpass_buildings

        try:
            box = box_around(lat, lon, max(reach, min(density_reach, 1200)) + 100)
            parts = [*layers.building_files(), overpass_buildings(layers.client, box)]
            text = f"Overture failed ({failure}), so the open buildings are from OpenStreetMap alone."
            return read(BuildingLayer(parts, layers.height_rules()), Flag("source-fallback", text, check=True))
        except ServiceError as error:
            failure = ServiceError(f"{failure}; {error}")
    return read(layers.own_buildings(), _failed(failure, layers, "buildings", "Buildings"))


def _neighbours(prints: Footprints, lat: Array, lon: Array, needs: Needs, read: GroundRead) -> Neighbours:
    if needs.lowest_building:
        prints = prints.take(np.flatnonzero(prints.height >= needs.lowest_building))
    site, building, east, north, gap = find_neighbours(prints, lat, lon, needs.buildings)
    return Neighbours(prints, site, building, east, north, gap, read.rise(site, east, north))


def survey_sites(
    layers: Layers, lat: Array, lon: Array, needs: Needs, single: bool = False, progress: Progress | None = None
) -> Iterator[tuple[Array, Survey | LayerError | ServiceError]]:
    """Survey sites that lie near one another. Yields each set of sites that share DEMs, and each that has none.

    With `single`, the sites are one and its variants: they share its DEMs, and the layers are read side by side.
    """
    reach = min(float(needs.cover.max()), MAX_REACH) + 300
    if single:
        jobs: dict[str, Callable[[], object]] = {
            "ground levels": lambda: choose_stacks(layers, lat, lon, True),
            "land cover": lambda: _cover_windows(layers, lat, lon, reach),
            "buildings": lambda: _footprints(layers, lat, lon, needs, True),
        }
        done = _side_by_side(jobs, progress or (lambda _: None))
        stacks, cover, prints = done
    else:
        stacks = choose_stacks(layers, lat, lon, False)
    sharing: dict[Stack, list[int]] = {}
    for site, stack in enumerate(stacks.by_site):
        sharing.setdefault(stack, []).append(site)
    for site in sharing.pop((), []):
        yield np.array([site]), no_ground(layers, lat[site], lon[site], stacks.failed)
        if single:
            return
    for stack, sites in sorted(sharing.items()):
        rows = np.array(sites)
        own = Needs(needs.cover[rows], needs.buildings[rows], needs.lowest_building, needs.margin)
        if not single:
            cover = _cover_windows(layers, lat[rows], lon[rows], reach)
            prints = _footprints(layers, lat[rows], lon[rows], own, False)
        yield rows, _assemble(layers, stack, stacks, lat[rows], lon[rows], own, *cover, *prints)


def _side_by_side(jobs: dict[str, Callable[[], object]], progress: Progress) -> list:
    with ThreadPoolExecutor(len(jobs)) as pool:
        futures = {pool.submit(job): name for name, job in jobs.items()}
        waiting = list(jobs)
        progress(f"Reading {', '.join(waiting)}")
        for future in as_completed(futures):
            waiting.remove(futures[future])
            progress(f"Reading {', '.join(waiting)}" if waiting else "Measuring")
        return [future.result() for future in futures]


def _cover(
    layers: Layers,
    windows: list[Window],
    density: Window | None,
    read: GroundRead,
    lat: Array,
    lon: Array,
    needs: Needs,
) -> tuple[Cover, dict[int, str]]:
    """The cover, and the sites that fail for a class that no table lists."""
    reach = float(needs.cover.max())
    if not windows:
        return Cover.unknown(len(lat), reach), {}
    dems = [(dem.far, dem.sea_level) for dem in read.dems]
    cover = fill_gaps(
        survey_cover(windows, density, reach), dems, density, lambda: inland().window(lat, lon, MAX_REACH)
    )
    failures = {}
    if lacking := [layer for layer in layers.covers() if layer.unlisted]:
        unlisted = cover.surfaces == UNLISTED
        counted = (unlisted.any(axis=1) & (cover.edges[:-1] < needs.counted[:, None])).any(axis=1)
        failures = dict.fromkeys(np.flatnonzero(counted).tolist(), " ".join(each.unlisted_error() for each in lacking))
        cover.surfaces[unlisted] = Surface.UNKNOWN
    return cover, failures


def _assemble(
    layers: Layers, stack: Stack, stacks: Stacks, lat: Array, lon: Array, needs: Needs,
    windows: list[Window], covered: _Part, prints: Footprints | None, density: Window | None, built: _Part,
) -> Survey:  # fmt: skip
    dems = [layers.dems()[index] for index in stack]
    read = read_ground(layers, dems, lat, lon)
    cover, unlisted = _cover(layers, windows, density, read, lat, lon, needs)
    flags = [
        Flag(
            "sample-data",
            "Made-up sample district: these numbers describe no real site.",
            any(dem.made_up for dem in dems) or covered.made_up or built.made_up,
        ),
        *layer_checks.dem_flags(layers, stack, stacks, read, lat, lon),
        Flag(
            "buildings-missing",
            "No buildings are known, so no shielding, displacement or tall neighbour is counted. Give a "
            "building layer.",
            (prints is None) & (needs.buildings > 0),
        ),
        *covered.flags,
        *built.flags,
        *layer_checks.file_flags(layers, lat, lon),
    ]
    return Survey(
        ground=read.ground,
        elevation=read.ground.elevation,
        cover=cover,
        neighbours=_neighbours(prints, lat, lon, needs, read) if prints else Neighbours.none(),
        has_cover=bool(windows),
        has_buildings=prints is not None,
        surface_model=dems[0].surface_model,
        sources=[*(dem.source for dem in dems), *covered.sources, *built.sources],
        flags=flags,
        failures=covered.failures | unlisted,
        files=layer_checks.files_used(layers, stack),
    )
