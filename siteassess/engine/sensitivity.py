"""How far the governing speed could move, and which input is most worth checking on site."""

from dataclasses import replace
from typing import Any

import numpy as np

from siteassess.codes.framework.base import Result
from siteassess.codes.framework.design import Correction
from siteassess.engine.single import Site
from siteassess.geodesy import offset
from siteassess.survey.surfaces import Surface

# Cover that open data often gets wrong, and the next smoother reading. Footprints confirm a suburb; water, grass and
# bare ground are left alone.
_SMOOTHER = np.arange(len(Surface), dtype=np.uint8)
_SMOOTHER[[Surface.SCATTERED, Surface.FOREST, Surface.BUILT]] = Surface.OPEN, Surface.SCATTERED, Surface.SCATTERED
_SMOOTHER[[Surface.CITY, Surface.TALL, Surface.TOWERS]] = Surface.SUBURB
_WORTH_CHECKING = 0.005


def sensitivity(site: Site, result: Result) -> dict[str, Any] | None:
    """Each case changes one input. None for typed inputs."""
    if site.survey.ground is None:
        return None
    governing = result.speed.value.max(axis=1)
    speed, moved = float(governing[0]), governing[np.isfinite(governing) & np.isfinite(site.survey.elevation)]
    cover = replace(site.survey.cover, surfaces=_SMOOTHER[site.survey.cover.surfaces])
    smoother, bare = (
        float(other.result().speed.value[0].max())
        for other in (
            replace(site, survey=replace(site.survey, cover=cover)),
            replace(site, corrections=[*site.corrections, Correction(kind="shielding", reason="sensitivity")]),
        )
    )
    step = float(np.hypot(*offset(site.lat[0], site.lon[0], site.lat[1], site.lon[1])))
    rows = [
        (
            "position",
            f"Site moved {step:.0f} m",
            float(moved.min()),
            float(moved.max()),
            "the site's position against the crest and the edges of the cover",
        ),
        (
            "cover",
            "Doubtful cover one category smoother",
            smoother,
            smoother,
            "that the upwind trees and buildings are as dense as mapped, and will stay",
        ),
        (
            "shielding",
            "Shielding removed",
            bare,
            bare,
            "that the upwind buildings stand at the listed heights, and will stay",
        ),
    ]
    worst = max(rows, key=lambda row: row[3])
    matters = worst[3] > speed * (1 + _WORTH_CHECKING)
    return {
        "low_ms": min(speed, *(row[2] for row in rows)),
        "high_ms": max(speed, worst[3]),
        "cases": [dict(zip(("input", "change", "low_ms", "high_ms"), row[:4], strict=True)) for row in rows],
        "check": worst[0] if matters else None,
        "advice": f"Most worth checking: {worst[4]}."
        if matters
        else "None of the three changes raises the governing speed by over 0.5%.",
    }
