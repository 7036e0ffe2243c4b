"""The UK annex's two distances in each sector: upwind to the shore, and inside the town."""

from typing import NamedTuple

import numpy as np

from siteassess.codes.en1991.annex import Annex
from siteassess.codes.en1991.annexes.uk_charts import C_E, C_E_TOWN, NEAREST
from siteassess.codes.en1991.ground import surface_table, typed_land, without_small_water
from siteassess.codes.framework import reading
from siteassess.codes.framework.base import Case
from siteassess.codes.framework.checks import in_directions, speeds_if
from siteassess.codes.framework.factor import DEFAULT, DERIVED, USER, Factor
from siteassess.codes.framework.terrain import Terrain
from siteassess.notes import Array, Flag
from siteassess.survey.runs import first_start, long_runs
from siteassess.survey.surfaces import Surface

SEA, COUNTRY, TOWN = range(3)
_LAKE_WITHIN = 1000.0  # m: a lake counts as sea if it starts this near, and is longer than the annex's least water
# The next three are our own.
_WET = 0.25  # of a sector's width
_BUILT = 2 / 3  # likewise
_OPEN_SPACE = 100.0, 0.2  # the town ends at open ground longer than these metres, and this part of its distance


class Fetches(NamedTuple):
    terrain: Terrain
    shore: Factor  # km
    town: Factor  # km; 0 in the country
    unknown_as: Array
    flags: list[Flag]


def read_fetches(case: Case, annex: Annex) -> Fetches:
    located = np.isfinite(case.place.lat[0])
    table = surface_table(annex)
    if located and not case.survey.has_cover:
        table[Surface.UNKNOWN] = COUNTRY  # the coastline shows where the sea is
    terrain = reading.terrain(without_small_water(case, annex.least_water), table)
    unknown_as = np.full(len(case.z), annex.names[table[Surface.UNKNOWN]])
    shore, town = _shore(case, terrain, located), _town(case, terrain)
    return Fetches(terrain, shore, town, unknown_as, _flags(case, shore.value, town.value))


def _flags(case: Case, shore_km: Array, town_km: Array) -> list[Flag]:
    at_shore = case.options.model_copy(update={"shore_km": NEAREST})
    wooded = (town_km > 0) & (case.survey.cover.part([Surface.FOREST], case.shape[1], 1000) > 1 - _BUILT)
    given = [name for name in ("shore_km", "town_km") if getattr(case.options, name) is not None]
    return [
        Flag(
            "setting-ignored",
            f"The terrain corrections do not change {' or '.join(given)}, which you gave.",
            bool(given and case.corrected("terrain")) & np.isfinite(case.place.lat),
            check=True,
        ),
        Flag(
            "annex-terrain",
            "With no position, the shore is taken where the typed land ends. Give the option shore_km: the sea may be "
            "nearer, or even beside the site.",
            np.isnan(case.place.lat) & (case.options.shore_km is None) & (shore_km > NEAREST).any(axis=1),
            otherwise=lambda: case.speeds_with(options=at_shore),
        ),
        in_directions(
            case, "annex-terrain", wooded & (case.options.town_km is None),
            "trees are counted as town, which holds only for permanent forest. They may be felled, or be too open.",
            speeds_if(case, Surface.FOREST, Surface.OPEN),
        ),
    ]  # fmt: skip


def _given(case: Case, km: float | list[float]) -> Factor:
    return Factor(np.broadcast_to(np.array(km, float), case.shape), "NA.2.11", USER, "given by the user")


def _shore(case: Case, terrain: Terrain, located: bool) -> Factor:
    """Typed land does not move the mapped sea: most corrections are about the town, and run to the horizon."""
    if case.options.shore_km is not None:
        return _given(case, case.options.shore_km)
    mapped = case.place.facts["sea_km"] if located else np.broadcast_to(typed_land(case, COUNTRY) / 1000, case.shape)
    water = first_start(terrain.shares[:, :, SEA] >= _WET, terrain.edges)
    water[water > _LAKE_WITHIN] = np.inf
    for segment in reading.typed_segments(case):
        if segment.shares[SEA]:
            water[:, segment.direction] = np.minimum(water[:, segment.direction], segment.start)
    km = np.clip(np.minimum(mapped, water / 1000), NEAREST, C_E.furthest)

    def formula(d: int) -> str:
        if water[0, d] / 1000 < mapped[0, d]:
            return "to open water in the terrain"
        if not located:
            return "as far as land is typed"
        return (
            "no sea within 100 km" if km[0, d] == C_E.furthest else "to the nearest sea in the sector, on our coastline"
        )

    return Factor(km, "NA.2.11", DERIVED if located else DEFAULT, formula)


def _town(case: Case, terrain: Terrain) -> Factor:
    """Open spaces too small to end the town are left out of its length."""
    if case.options.town_km is not None:
        return _given(case, case.options.town_km)
    edges = terrain.edges
    built = terrain.shares[:, :, TOWN] >= _BUILT - 1e-6
    least = np.maximum(_OPEN_SPACE[0], _OPEN_SPACE[1] * edges[:-1])
    end = first_start(long_runs(~built, edges, least), edges)
    metres = ((built & (edges[:-1] < end[..., None])) * np.diff(edges)).sum(axis=2)
    km = np.where(metres >= 1000 * NEAREST, np.minimum(metres / 1000, C_E_TOWN.furthest), 0.0)

    def formula(d: int) -> str:
        if not km[0, d]:
            return "under 0.1 km of town upwind"
        return "built-up or wooded ground to " + ("open country" if np.isfinite(end[0, d]) else "the end of the survey")

    return Factor(km, "NA.2.11", terrain.origin, formula)
