"""Many sites under one design."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from siteassess.codes.framework.base import Code, Result
from siteassess.codes.framework.design import Design
from siteassess.engine.annexes import by_annex
from siteassess.engine.evaluation import evaluate
from siteassess.engine.pins import Pins
from siteassess.engine.place import find_place
from siteassess.engine.surveying import survey_sites
from siteassess.errors import LayerError, SiteAssessError
from siteassess.notes import Array, FileUse, Flag, Source
from siteassess.sources.layers import Layers
from siteassess.sources.online.patience import BULK, trying

AT_ONCE = 1024  # sites; bounds the memory of a run
_TILE = 0.05  # degrees


@dataclass(frozen=True)
class Outcome:
    """The result for some of the sites. `failures` is keyed by position in `rows`, and overrides `result`."""

    rows: Array
    failures: dict[int, SiteAssessError]
    result: Result | None = None
    flags: tuple[Flag, ...] = ()
    elevation: Array | None = None
    sources: tuple[Source, ...] = ()
    files: tuple[FileUse, ...] = ()
    annex: str = ""


def tile_of(lat: Array, lon: Array) -> Array:
    """A number that sites share when they are near, and that orders tiles so that neighbours follow each other."""
    row = np.floor((lat + 90) / _TILE).astype(int)
    column = np.floor((lon + 180) / _TILE).astype(int)
    return ((row // 8 * 1000 + column // 8) * 8 + row % 8) * 8 + column % 8


def run_sites(
    code: Code, design: Design, layers: Layers, lat: Array, lon: Array, z: Array, orientation: Array, pins: Pins
) -> Iterator[Outcome]:
    tiles = tile_of(lat, lon)
    for tile in np.unique(tiles):
        members = np.flatnonzero(tiles == tile)
        for rows in np.array_split(members, math.ceil(len(members) / AT_ONCE)):
            try:
                with trying(BULK):
                    outcomes: list[Outcome] = []
                    for part, own_code, own_design in by_annex(code, design, layers, lat[rows], lon[rows]):
                        own = rows[part]
                        sites = lat[own], lon[own], z[own], orientation[own]
                        outcomes += _run_tile(own_code, own_design, layers, pins, own, *sites)
            except SiteAssessError as error:
                outcomes = [Outcome(rows, dict.fromkeys(range(len(rows)), error))]
            yield from outcomes


def _run_tile(
    code: Code, design: Design, layers: Layers, pins: Pins, rows: Array, lat: Array, lon: Array, z: Array,
    orientation: Array,
) -> Iterator[Outcome]:  # fmt: skip
    placed = find_place(code, design, layers, lat, lon, [])
    if placed.failures:
        yield Outcome(rows[list(placed.failures)], dict(enumerate(placed.failures.values())))
    usable = np.setdiff1d(np.arange(len(rows)), list(placed.failures))
    if not len(usable):
        return
    needs = code.needs(design.building_height(z[usable]), code.options.checked(design.options))
    needs = replace(needs, far_cover=code.far_cover(placed.place))
    for part, survey in survey_sites(layers, lat[usable], lon[usable], needs, pins):
        sites = usable[part]
        if isinstance(survey, Exception):
            yield Outcome(rows[sites], {0: survey})
            continue
        result = evaluate(code, design, z[sites], orientation[sites], placed.place.among(sites), survey, [])
        flags = (*(flag.among(sites) for flag in placed.flags), *result.flags)
        failures: dict[int, SiteAssessError] = {site: LayerError(text) for site, text in survey.failures.items()}
        yield Outcome(
            rows[sites],
            failures,
            result,
            tuple(f for f in flags if np.any(f.where)),
            survey.elevation,
            (*placed.sources, *survey.sources),
            tuple(survey.files),
            code.annex,
        )
