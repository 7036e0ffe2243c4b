"""The cover in an annex's categories."""

from dataclasses import replace
from typing import Any

import numpy as np

from siteassess.codes.en1991.annex import EN_TABLE, Annex, Ground
from siteassess.codes.en1991.transitions import procedure_1, procedure_2
from siteassess.codes.framework import reading
from siteassess.codes.framework.base import Case
from siteassess.codes.framework.terrain import by_surface
from siteassess.notes import Array
from siteassess.survey.runs import long_runs
from siteassess.survey.surfaces import Surface

FETCH = 2000.0  # m, of procedure 1


def uses_procedure_2(options: Any, annex: Annex) -> bool:
    """Its table is for EN's own categories."""
    return int(options.procedure) == 2 and annex.categories == EN_TABLE


def surface_table(annex: Annex) -> Array:
    return by_surface(annex.names, **annex.surfaces)


def without_small_water(case: Case, least: float) -> Case:
    """With water as smooth ground where the wind crosses it in under `least` metres. A gap may be water too."""
    if not least:
        return case
    cover = case.survey.cover
    water = cover.surfaces <= np.uint8(Surface.LAKE)
    small = water & ~long_runs(water, cover.edges, least)
    surfaces = np.where(small, np.uint8(Surface.SMOOTH), cover.surfaces)
    return replace(case, survey=replace(case.survey, cover=replace(cover, surfaces=surfaces)))


def read_ground(case: Case, annex: Annex, table: Array | None = None) -> Ground:
    """`table` gives each surface's category, if not the annex's own."""
    terrain = reading.terrain(
        without_small_water(case, annex.least_water), surface_table(annex) if table is None else table
    )
    second = uses_procedure_2(case.options, annex)
    return Ground(terrain, procedure_2(terrain, case.z) if second else procedure_1(terrain))


def typed_land(case: Case, smoothest: int = 0) -> Array:
    """[direction]: how far from the site the terrain is typed without a break, in this category or a rougher one."""
    reach = np.zeros(case.shape[1])
    for segment in sorted(reading.typed_segments(case), key=lambda segment: segment.start):
        if segment.start <= reach[segment.direction] and segment.shares[smoothest:].any():
            reach[segment.direction] = max(reach[segment.direction], segment.end)
    return reach
