"""Building a warning, and the warnings about cover that are the same under every code."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from siteassess.codes.framework.base import Case, Result
from siteassess.notes import Array, Flag, Where
from siteassess.survey.surfaces import Surface


@cache
def _names(directions: tuple[str, ...], concerned: bytes) -> str:
    """Kept, as a batch asks for the same few many thousands of times."""
    if all(concerned):
        return "all directions"
    return ", ".join(name for name, here in zip(directions, concerned, strict=True) if here)


def in_directions(
    case: Case,
    code: str,
    where: Array,
    text: str | Callable[[int], str],
    otherwise: Callable[[], Array] | None = None,
    check: Where = False,
    beyond_doubt: Where = False,
) -> Flag:
    """A warning whose text starts with the directions it concerns."""

    def message(site: int) -> str:
        return (
            f"Wind from {_names(case.code.directions, where[site].tobytes())}: {text(site) if callable(text) else text}"
        )

    return Flag(code, message, where.any(axis=1), check, otherwise, beyond_doubt)


def speeds_if(case: Case, mapped: Surface, really: Surface) -> Callable[[], Array]:
    def speeds() -> Array:
        cover = case.survey.cover
        surfaces = np.where(cover.surfaces == np.uint8(mapped), np.uint8(really), cover.surfaces)
        return case.speeds_with(survey=replace(case.survey, cover=replace(cover, surfaces=surfaces)))

    return speeds


def _presumed_flags(case: Case, result: Result) -> list[Flag]:
    cover = case.survey.cover
    if cover.presumed is None or not cover.presumed.any():
        return []
    as_gaps = replace(cover, surfaces=cover.surfaces * ~cover.presumed, presumed=None)
    otherwise = case.result_with(survey=replace(case.survey, cover=as_gaps))
    share = otherwise.terrain.mean(otherwise.terrain.unknown - result.terrain.unknown, *result.fetch)
    return [
        in_directions(
            case, "cover-presumed", share > 0.05,
            lambda i: f"up to {share[i].max():.0%} of the fetch has no cover data, and is taken as open country "
            "because the DEM or the coast shows land. If it is water, sand or paving, correct the terrain.",
            lambda: otherwise.speed.value,
        )
    ]  # fmt: skip


def cover_flags(case: Case, result: Result) -> list[Flag]:
    terrain, smoothest = result.terrain, case.code.categories[0]
    unknown = terrain.mean(terrain.unknown, *result.fetch)
    taken_as = np.full(len(case.z), smoothest) if result.unknown_as is None else result.unknown_as

    def missing(site: int) -> str:
        used = f"the smoothest category ({smoothest})" if taken_as[site] == smoothest else f"category {taken_as[site]}"
        return f"no land cover is known, so {used} is used. Give a cover layer or type the terrain."

    if not case.survey.has_cover:
        return [in_directions(case, "cover-missing", unknown > 0, missing)]
    return [
        *_presumed_flags(case, result),
        in_directions(
            case, "cover-unknown", unknown > 0.05,
            lambda i: f"up to {unknown[i].max():.0%} of the fetch has no cover data and is taken as category "
            f"{taken_as[i]}, which is right for sea. It may be open land: if so, correct the terrain or give a fuller "
            "layer.",
            speeds_if(case, Surface.UNKNOWN, Surface.OPEN),
        ),
        in_directions(
            case, "built-up-unchecked", terrain.mean(terrain.unchecked, *result.fetch) > 0.1,
            "built-up cover with no footprints is taken as suburb. It may be only scattered houses: check the "
            "imagery, or give a building layer.",
            speeds_if(case, Surface.BUILT, Surface.SCATTERED),
        ),
    ]  # fmt: skip
