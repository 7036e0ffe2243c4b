"""Every sector's cover, the shielding buildings and the governing sections, on shaded relief, as PNG."""

from typing import Any

import numpy as np
from matplotlib.patches import Patch

from siteassess.assessment import Assessment
from siteassess.geodesy import offset
from siteassess.notes import Array
from siteassess.report import features, relief
from siteassess.report.canvas import as_png, new_axes

_SHORTER = {"Limits of the fetch": "Fetch", "Does not shield": "No shield"}  # labels that must fit the legend


def site_plan(assessment: Assessment) -> bytes:
    site, code = assessment.site, assessment.standard
    reach = 1.2 * min(assessment.directions[0].terrain.to_m, 5000)
    colours = features.category_colours(code.categories)
    opacity = 0.7 / (code.sector_width or 45) * 22  # less where sectors overlap
    axes = new_axes(6.4, 5.3, (0.115, 0.085, 0.73, 0.885), xlim=(-reach, reach), ylim=(-reach, reach))
    axes.imshow(relief.from_survey(assessment.inputs, reach).pixels, extent=(-reach, reach, -reach, reach))
    legend = {name: Patch(color=colour, alpha=0.6) for name, colour in colours.items()}
    shown = [item for direction in assessment.directions for item in features.direction_features(assessment, direction)]
    for item in [*shown, *features.site_features(assessment)]:
        properties, geometry = item["properties"], item["geometry"]
        lon, lat = np.reshape(geometry["coordinates"], (-1, 2)).T
        east, north = offset(site.lat, site.lon, lat, lon)
        if properties["kind"] == "terrain":
            axes.fill(east, north, color=colours[properties["category"]], alpha=opacity, lw=0)
        else:
            label = features.STYLES[properties["kind"]][0]
            legend[_SHORTER.get(label, label)] = _draw(axes, properties["kind"], geometry["type"], east, north)
    for direction in assessment.directions:
        angle = np.radians(direction.bearing_deg)
        east = 0.92 * reach * np.sin(angle)
        north = 0.92 * reach * np.cos(angle)
        axes.text(east, north, direction.name, ha="center", va="center", fontsize=8, weight="bold")
    axes.set_xlabel("Metres east of the site", fontsize=8)
    axes.set_ylabel("Metres north (true)", fontsize=8)
    axes.legend(
        legend.values(),
        list(legend),
        loc="upper left",
        bbox_to_anchor=(1, 1),
        fontsize=7.5,
        frameon=False,
        handlelength=1.2,
    )
    return as_png(axes, assessment.made_up)


def _draw(axes: Any, kind: str, shape: str, east: Array, north: Array) -> Any:
    """Draw one feature in its map style, and return it for the legend."""
    style = features.STYLES[kind][1]
    line = style["color"]
    fill = style.get("fillColor")
    if shape == "Polygon":
        return axes.fill(east, north, fc=fill, ec=line, alpha=style["fillOpacity"], lw=0.3, zorder=2)[0]
    if shape == "Point":
        return axes.plot(east, north, "o", mfc=fill, mec=line, ms=7 if kind == "site" else 4.5, zorder=4)[0]
    return axes.plot(east, north, "--" if "dashArray" in style else "-", color=line, lw=0.9, zorder=3)[0]
