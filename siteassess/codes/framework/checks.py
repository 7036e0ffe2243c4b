"""Warnings about how well the survey supports a result. They are the same under every code."""

from collections.abc import Callable

import numpy as np

from siteassess.codes.framework.base import Case, Result
from siteassess.notes import Array, Flag
from siteassess.survey import crests

_CELLS_PER_SLOPE = 4  # with fewer across Lu, validation shows M_h reading low
# Cells this large, in metres, hide features that matter: the first where the ground is uneven, the second anywhere.
_COARSE_CELL, _UNEVEN, _VERY_COARSE_CELL = 20.0, 6.0, 45.0
_CANOPY = 60.0  # m: a step in a surface model up to this high may be trees or roofs


def in_directions(case: Case, code: str, where: Array, text: str | Callable[[int], str]) -> Flag:
    """A warning whose text starts with the directions it concerns."""

    def message(site: int) -> str:
        names = "all directions" if where[site].all() else ", ".join(np.array(case.code.directions)[where[site]])
        return f"Wind from {names}: {text(site) if callable(text) else text}"

    return Flag(code, message, where.any(axis=1))


def cover_flags(case: Case, result: Result) -> list[Flag]:
    terrain, smoothest = result.terrain, case.code.categories[0]
    unknown = terrain.mean(terrain.unknown, *result.fetch)
    if not case.survey.has_cover:
        text = (
            f"no land cover is known, so the smoothest category ({smoothest}) is used. Give a cover layer or "
            "type the terrain."
        )
        return [in_directions(case, "cover-missing", unknown > 0, text)]
    return [
        in_directions(
            case, "cover-unknown", unknown > 0.05,
            lambda i: f"up to {unknown[i].max():.0%} of the fetch has no cover data and is taken as category "
            f"{smoothest}. That is right for sea; on land, correct the terrain or give a fuller layer.",
        ),
        in_directions(
            case, "built-up-unchecked", terrain.mean(terrain.unchecked, *result.fetch) > 0.1,
            "built-up cover with no footprints is taken as suburb. Paving and scattered houses are smoother and give "
            "a higher speed: check the imagery, or give a building layer.",
        ),
    ]  # fmt: skip


def ground_flags(case: Case, result: Result) -> list[Flag]:
    ground = case.survey.ground
    if ground is None:
        return []
    derived = np.ones(case.shape[1], bool)
    derived[[direction for direction, _ in case.corrected("hill")]] = False
    hills = result.hills
    counts = (hills[..., crests.SCORE] > 0.01) & derived
    cell = f"{ground.cell:.0f} m"
    return [
        in_directions(
            case, "dem-coarse", counts & (hills[..., crests.HALF] < _CELLS_PER_SLOPE * ground.cell),
            f"the DEM's {cell} cells are too coarse for the slope, so the speed-up may read low. Use a finer DEM, or "
            "set the hill from contours.",
        ),
        Flag(
            "dem-resolution",
            f"The DEM's {cell} cells can hide hills and banks under {_CELLS_PER_SLOPE * ground.cell:.0f} m across, "
            "so the speed may read low. Use a finer DEM, or check contours, if there are any near the site.",
            ((ground.cell > _COARSE_CELL) & (ground.relief >= _UNEVEN)) | (ground.cell > _VERY_COARSE_CELL),
        ),
        in_directions(
            case, "dem-ends-before-foot", counts & (hills[..., crests.CUT] > 0),
            "the DEM ends before the foot of the hill, so H may be too small. Use a wider DEM.",
        ),
        Flag(
            "dem-extent",
            lambda i: f"The DEM ends {ground.short[i]:.0f} m from the site, near enough for a crest or foot beyond it "
            "to matter. Use a wider DEM.",
            np.isfinite(ground.short),
        ),
        Flag(
            "dem-voids",
            lambda i: f"The DEM has a gap {ground.void[i]:.0f} m from the site, bridged by a straight line. Check "
            "that it hides no crest or valley.",
            np.isfinite(ground.void),
        ),
        Flag(
            "seabed",
            lambda i: f"Ground down to {ground.seabed[i]:.0f} m is taken as seabed and raised to sea level. If it is "
            "dry land, set below_sea_level to 'land'.",
            ground.seabed < -5,
        ),
        in_directions(
            case, "surface-model-step", counts & (hills[..., crests.HEIGHT] < _CANOPY) & case.survey.surface_model,
            "the hill may be a forest edge or roofs, which this DEM includes. It is kept; check the imagery and "
            "remove it if the ground is flat.",
        ),
    ]  # fmt: skip
