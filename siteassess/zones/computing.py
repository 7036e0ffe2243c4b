"""One task of a map: a tile of cells."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from siteassess.codes.framework.design import Design
from siteassess.codes.framework.schemes import Scheme
from siteassess.codes.registry import code_of
from siteassess.engine.bulk import run_sites
from siteassess.engine.pins import Pins
from siteassess.errors import ServiceError, SiteAssessError
from siteassess.notes import Array, Source
from siteassess.sources.layers import LayerChoice, open_layers
from siteassess.zones.area import Piece
from siteassess.zones.schemes import NO_DATA, OUTSIDE, classify

# Warnings that mean the ground around a cell is not all known, so that its speed may be low.
_THIN_DATA = ("dem-extent", "dem-voids", "dem-ends-before-foot")
BANDS = ("governing_speed_ms", "governing_direction_deg", "thin_data")
Warned = tuple[str, str]  # a warning's level and code


@dataclass(frozen=True)
class Task:
    piece: Piece
    inside: Array
    lat: Array
    lon: Array
    design: Design
    layers: LayerChoice
    scheme: Scheme
    factors: bool
    pins: Pins


@dataclass
class Tile:
    piece: Piece
    bands: Array
    zones: Array
    factors: dict[str, Array] = field(default_factory=dict)
    counts: Counter[Warned] = field(default_factory=Counter)  # cells with each warning
    examples: dict[Warned, str] = field(default_factory=dict)
    sources: dict[Source, None] = field(default_factory=dict)
    meanings: dict[str, None] = field(default_factory=dict)
    failure: SiteAssessError | None = None


def compute(task: Task) -> Tile:
    code = code_of(task.design)
    shape = task.inside.shape
    tile = Tile(
        task.piece,
        np.full((len(BANDS), *shape), np.nan, np.float32),
        np.where(task.inside, NO_DATA, OUTSIDE).astype(np.uint8),
    )
    cells = np.argwhere(task.inside)
    heights = np.full(len(cells), task.design.height, float)
    orientations = np.zeros(len(cells))
    layers = open_layers(task.layers)
    for outcome in run_sites(code, task.design, layers, task.lat, task.lon, heights, orientations, task.pins):
        for error in outcome.failures.values():
            if isinstance(error, ServiceError):
                raise error  # a failed download must not become a hole in the map
            tile.failure = tile.failure or error
        if (result := outcome.result) is None:
            continue
        good = np.setdiff1d(np.arange(len(outcome.rows)), list(outcome.failures))
        rows, columns = cells[outcome.rows[good]].T
        speed = result.speed.value[good]
        region = result.region
        thin = np.zeros(len(good), bool)
        for flag in outcome.flags:
            where = np.broadcast_to(flag.where, len(outcome.rows))[good]
            thin |= where & (flag.code in _THIN_DATA)
            check = np.broadcast_to(flag.check, len(outcome.rows))[good]
            for level, here in (("check", where & check), ("note", where & ~check)):
                if here.any():
                    tile.counts[level, flag.code] += int(here.sum())
                    tile.examples.setdefault((level, flag.code), flag.message(good[here.argmax()]))
        tile.bands[:, rows, columns] = speed.max(axis=1), speed.argmax(axis=1) * 360 / len(code.directions), thin
        tile.zones[rows, columns] = classify(task.scheme, speed.max(axis=1), None if region is None else region[good])
        if task.factors:
            for name, factor in ({"speed": result.speed} | result.factors).items():
                for d, side in enumerate(code.directions):
                    band = tile.factors.setdefault(f"{name}_{side}", np.full(shape, np.nan, np.float32))
                    band[rows, columns] = factor.value[good, d]
        tile.sources |= dict.fromkeys(outcome.sources)
        tile.meanings |= dict.fromkeys([result.meaning] if result.meanings is None else result.meanings.tolist())
    return tile
