"""The site, worked out again at each height that a structure needs."""

from dataclasses import replace
from typing import Any

import numpy as np

from siteassess.codes.framework.loading import Level
from siteassess.engine.single import Site
from siteassess.notes import Flag


class Speeds:
    """For a structure of height h that faces a bearing. The site's own heights play no part."""

    def __init__(self, site: Site, h: float, orientation: float) -> None:
        self._site = site
        self._h = h
        self._orientation = orientation
        self._levels: dict[tuple[float, str], Level] = {}

    def site_at(self, z: float, **options: Any) -> Site:
        design = self._site.design
        changes = {
            "height": z,
            "roof_height": self._h if z < self._h else None,
            "orientation": self._orientation,
            "options": design.options | options,
        }
        return replace(self._site, design=design.model_copy(update=changes))

    def level(self, z: float, **options: Any) -> Level:
        z = min(z, self._site.code.max_height)
        if (key := (z, repr(options))) not in self._levels:
            result = self.site_at(z, **options).result(warn=False)
            self._levels[key] = Level(
                z=z,
                face_speeds=tuple(result.faces[0].tolist()),
                speeds=tuple(result.speed.value[0].tolist()),
                per_speed=result.per_speed,
                clause=result.pressure.clause,
                factors={name: float(factor.value[0].max()) for name, factor in result.factors.items()},
                region="" if result.region is None else str(result.region[0]),
            )
        return self._levels[key]

    def flags(self, top: float, by_height: tuple[str, ...]) -> list[Flag]:
        """Where the assessment's own heights differ from those that were used."""
        site, h = self._site, self._h
        design, code = site.design, site.code
        heights = sorted({level.z for level in self._levels.values()})
        used = f"{heights[0]:.2f} m" if len(heights) == 1 else f"{heights[0]:.2f} to {heights[-1]:.2f} m"
        differs = not np.allclose(heights, design.height, rtol=1e-3)
        typed = {each.factor for each in site.corrections if each.kind == "factor"} | set(design.options)
        fixed = [code.report.symbol(name) for name in by_height if name in typed]
        reach = float(code.needs(np.array([heights[-1]]), code.options.checked(design.options)).cover[0])
        surveyed = float(site.survey.cover.edges[-1])
        return [
            Flag(
                "reference-height",
                f"The site is worked out again at {used}. The assessment's speed at {design.height:g} m is not used.",
                not np.isclose(h, design.height, rtol=1e-3),
            ),
            Flag(
                "factor-other-height",
                f"You set {' and '.join(fixed)} for a height of {design.height:.4g} m, and the same value is used at "
                f"{used}. It changes with height: check it there.",
                bool(fixed) and differs,
                check=True,
            ),
            Flag(
                "setting-ignored",
                f"The assessment's roof_height of {site.roof_height:g} m is not used: this structure's own h of "
                f"{h:.2f} m decides what shelters it.",
                (design.roof_height or 0) > 1.01 * top,
                check=True,
            ),
            Flag(
                "survey-short",
                f"The saved survey reaches {surveyed:.0f} m, and at this height the code looks to {reach:.0f} m. The "
                "rest counts as the smoothest ground, with no shelter. Assess the site again from its layers.",
                site.survey.has_cover and reach > surveyed,
                check=True,
            ),
        ]
