"""The plots, as PNG."""

import io
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from siteassess.assessment import Assessment
from siteassess.geodesy import offset
from siteassess.parsing.units import LENGTHS, SPEEDS, Units
from siteassess.report import features, relief

_BLUE, _RED, _GREY = "#08519c", "#b2182b", "#666666"
_LABEL = {"fontsize": 8.5, "color": _RED, "bbox": {"fc": "white", "ec": "none", "pad": 1, "alpha": 0.85}}


def _axes(width: float, height: float, box: tuple[float, float, float, float], **more: Any) -> Any:
    axes = Figure((width, height)).add_axes(box, **more)
    axes.tick_params(labelsize=8)
    return axes


def _png(axes: Any, made_up: bool) -> bytes:
    if made_up:
        axes.figure.text(0.005, 0.005, "made-up sample", va="bottom", fontsize=6.5, color=_GREY)
    out = io.BytesIO()
    axes.figure.savefig(out, format="png", dpi=150)
    return out.getvalue()


def polar(assessment: Assessment, units: Units) -> bytes:
    data = assessment._data
    rows, scale = data["directions"], SPEEDS[units.speed]
    axes = _axes(3.3, 3.3, (0.15, 0.15, 0.7, 0.7), projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
    angles, speeds = (
        np.radians([row["bearing_deg"] for row in rows]),
        np.array([row["speed_ms"] for row in rows]) / scale,
    )
    colours = [_RED if row["name"] == data["governing"]["name"] else "#6baed6" for row in rows]
    axes.bar(angles, speeds, 2 * np.pi / len(rows) * 0.88, color=colours, zorder=2)
    if "derived" in rows[0]:
        axes.plot(
            angles,
            [row["derived"]["speed_ms"] / scale for row in rows],
            "o",
            ms=3.5,
            color="black",
            label="derived",
            zorder=3,
        )
        axes.figure.legend(loc="lower right", fontsize=7, frameon=False, handletextpad=0)
    axes.set_xticks(
        angles, [f"{row['name']}\n{speed:.1f}" for row, speed in zip(rows, speeds, strict=True)], fontsize=8.5
    )
    axes.tick_params(axis="x", pad=6)
    axes.set_yticklabels([])
    axes.grid(color="#dddddd")
    axes.spines["polar"].set_color("#bbbbbb")
    axes.figure.text(0.02, 0.96, units.speed, fontsize=8.5, color=_GREY)
    return _png(axes, data["made_up"])


def section(assessment: Assessment, d: int, units: Units, height: float = 2.3) -> bytes:
    """The ground along the governing section, with H, Lu, x and the topographic zone."""
    site, row, scale = assessment._site, assessment._data["directions"][d], LENGTHS[units.length]
    hill = row["hill"]
    assert site.survey.ground
    bearing = hill["bearing_deg"] if hill else row["bearing_deg"]
    position, level = site.survey.ground.section(bearing)
    marks = (
        [0, hill["foot_m"], -hill["x_m"] - hill["zone_m"][0], -hill["x_m"] + hill["zone_m"][1]]
        if hill
        else [-1500, 700]
    )
    marks += [
        -120,
        120,
        *([3 * hill["half_height_length_m"] - hill["x_m"]] if hill else []),
    ]  # enough to judge the far side
    left, right = min(marks) - 0.2 * np.ptp(marks), max(marks) + 0.08 * np.ptp(marks)
    s = np.union1d(position[(position > left) & (position < right)], np.clip([left, right], position[0], position[-1]))
    z, here = np.interp(s, position, level), float(np.interp(0, position, level))
    levels = [z.min(), z.max(), here + site.design.height, *([hill["crest_level_m"] - hill["H_m"]] if hill else [])]
    relief_m = max(np.ptp(levels), 20)
    bottom, top = min(levels) - 0.12 * relief_m, min(levels) + 1.38 * relief_m
    axes = _axes(7.2, height, (0.075, 0.42 / height, 0.91, 1 - 0.5 / height))
    axes.fill_between(s / scale, bottom / scale, z / scale, color="#e7dfcf", zorder=1)
    axes.plot(s / scale, z / scale, color="#6b5b3e", lw=1.2)
    axes.plot(
        [0, 0],
        np.array([here, here + site.design.height]) / scale,
        color=_BLUE,
        lw=4,
        solid_capstyle="butt",
        label="site",
    )
    axes.plot(0, here / scale, "s", color=_BLUE, ms=4)
    if hill:
        _mark_hill(axes, hill, site.code.whole_slope, max(levels) + 0.08 * relief_m, units)
    axes.set(xlim=(left / scale, right / scale), ylim=(bottom / scale, top / scale))
    axes.set_xlabel(
        f"Distance downwind of the site, {units.length} (wind from {bearing:g}°, blowing left to right)", fontsize=8
    )
    axes.set_ylabel(f"Level, {units.length}", fontsize=8)
    axes.legend(
        loc="upper left", fontsize=7.5, ncols=4, frameon=False, borderaxespad=0.1, handlelength=1.2, columnspacing=1
    )
    return _png(axes, assessment._data["made_up"])


def _mark_hill(axes: Any, hill: dict[str, Any], whole_slope: bool, above: float, units: Units) -> None:
    scale = LENGTHS[units.length]
    crest, top, H, L_u, foot = (
        value / scale for value in (-hill["x_m"], hill["crest_level_m"], hill["H_m"], hill["Lu_m"], hill["foot_m"])
    )
    axes.axvspan(
        crest - hill["zone_m"][0] / scale,
        crest + hill["zone_m"][1] / scale,
        color="#fde9c9",
        alpha=0.6,
        lw=0,
        zorder=0,
        label="topographic zone",
    )
    axes.plot(crest, top, "o", color=_RED, ms=5, label="crest", zorder=5)
    axes.plot(foot, top - H, "o", color=_RED, mfc="white", ms=5, label="foot", zorder=5)
    axes.plot([foot, crest], [top - H] * 2, ":", color=_GREY, lw=0.8)

    def arrow(
        start: tuple[float, float],
        end: tuple[float, float],
        label: str,
        at: tuple[float, float],
        shift: tuple[int, int],
        **align: str,
    ) -> None:
        axes.annotate(
            "",
            end,
            start,
            arrowprops={"arrowstyle": "<->", "color": _RED, "lw": 0.9, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 7},
        )
        axes.annotate(label, at, shift, textcoords="offset points", **_LABEL, **align)

    level = top - (H if whole_slope else H / 2)
    arrow(
        (crest, top - H),
        (crest, top),
        f"H = {units.show_length(hill['H_m'])}",
        (crest, top - 0.6 * H),
        (5, 0),
        va="center",
    )
    arrow(
        (crest - L_u, level),
        (crest, level),
        f"Lu = {units.show_length(hill['Lu_m'])}",
        (crest - L_u, level),
        (-5, 5),
        ha="right",
    )
    arrow(
        (crest, above / scale),
        (0, above / scale),
        f"x = {units.show_length(hill['x_m'])}",
        (max(crest, 0), above / scale),
        (5, 0),
        va="center",
    )


def terrain(assessment: Assessment, d: int, units: Units) -> bytes:
    """The share of the sector's width in each category, against distance."""
    found, row, scale = assessment._result.terrain, assessment._data["directions"][d]["terrain"], LENGTHS[units.length]
    axes = _axes(4.6, 2.6, (0.12, 0.17, 0.85, 0.69))
    below = np.zeros(len(found.edges) - 1)
    for (name, colour), share in zip(features.category_colours(found.names).items(), found.shares[0, d], strict=True):
        axes.stairs(
            100 * (below + share), found.edges / scale, baseline=100 * below, fill=True, color=colour, label=name
        )
        below = below + share
    if found.unknown[0, d].any():
        axes.stairs(100 * found.unknown[0, d], found.edges / scale, hatch="////", color=_GREY, lw=0, label="no data")
    end = min(1.15 * row["to_m"], found.edges[-1])
    for start, stop in ((0, row["from_m"]), (row["to_m"], end)):
        axes.axvspan(start / scale, stop / scale, color="white", alpha=0.6, lw=0)
    axes.vlines(np.array([row["from_m"], row["to_m"]]) / scale, 0, 100, "black", "dashed", lw=1)
    axes.set(xlim=(0, end / scale), ylim=(0, 100))
    axes.set_xlabel(f"Distance upwind, {units.length} (faded ground does not count)", fontsize=8)
    axes.set_ylabel("Share of the sector, %", fontsize=8)
    axes.legend(
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=6,
        fontsize=7.5,
        frameon=False,
        handlelength=1,
        columnspacing=0.9,
    )
    return _png(axes, assessment._data["made_up"])


def profile(assessment: Assessment, d: int, units: Units) -> bytes:
    """The speed for a building of each height."""
    heights, speeds = assessment._profile
    heights, speeds, row = (
        heights / LENGTHS[units.length],
        speeds / SPEEDS[units.speed],
        assessment._data["directions"][d],
    )
    axes = _axes(3.2, 2.6, (0.17, 0.17, 0.79, 0.69))
    axes.plot(speeds.max(axis=1), heights, "--", color=_GREY, lw=1, label="worst direction", zorder=3)
    axes.plot(speeds[:, d], heights, color=_BLUE, label=f"from {row['name']}")
    axes.plot(
        row["speed_ms"] / SPEEDS[units.speed],
        assessment._site.design.height / LENGTHS[units.length],
        "o",
        color=_RED,
        ms=4,
    )
    axes.set(xlim=(0, 1.12 * speeds.max()), ylim=(0, heights[-1]))
    axes.set_xlabel(f"Speed, {units.speed}", fontsize=8)
    axes.set_ylabel(f"Building height, {units.length}", fontsize=8)
    axes.grid(color="#e5e5e5")
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, fontsize=7.5, frameon=False)
    return _png(axes, assessment._data["made_up"])


def site_plan(assessment: Assessment) -> bytes:
    """Every sector's cover, the shielding buildings and the governing sections, on shaded relief."""
    site, rows = assessment._site, assessment._data["directions"]
    reach, colours = 1.2 * min(rows[0]["terrain"]["to_m"], 5000), features.category_colours(site.code.categories)
    axes = _axes(6.4, 5.3, (0.095, 0.085, 0.74, 0.895), xlim=(-reach, reach), ylim=(-reach, reach))
    axes.imshow(relief.from_survey(site, reach).pixels, extent=(-reach, reach, -reach, reach))
    legend = {name: Patch(color=colour, alpha=0.6) for name, colour in colours.items()}
    for item in [
        *(f for d in range(len(rows)) for f in features.direction_features(assessment, d)),
        *features.site_features(assessment),
    ]:
        kind, corners = item["properties"]["kind"], np.reshape(item["geometry"]["coordinates"], (-1, 2))
        x, y = offset(site.lat[0], site.lon[0], corners[:, 1], corners[:, 0])
        if kind == "terrain":
            axes.fill(
                x,
                y,
                color=colours[item["properties"]["category"]],
                alpha=0.7 / (site.code.sector_width or 45) * 22,
                lw=0,
            )
            continue
        label, style = features.STYLES[kind]
        if item["geometry"]["type"] == "Polygon":
            legend[label] = axes.fill(
                x, y, fc=style["fillColor"], ec=style["color"], alpha=style["fillOpacity"], lw=0.3, zorder=2
            )[0]
        elif len(x) == 1:
            legend[label] = axes.plot(
                x, y, "o", mfc=style["fillColor"], mec=style["color"], ms=7 if kind == "site" else 4.5, zorder=4
            )[0]
        else:
            legend[label] = axes.plot(
                x, y, "--" if "dashArray" in style else "-", color=style["color"], lw=0.9, zorder=3
            )[0]
    for row in rows:
        angle = np.radians(row["bearing_deg"])
        axes.text(
            0.92 * reach * np.sin(angle),
            0.92 * reach * np.cos(angle),
            row["name"],
            ha="center",
            va="center",
            fontsize=8,
            weight="bold",
        )
    axes.set_xlabel("Metres east of the site", fontsize=8)
    axes.set_ylabel("Metres north (true)", fontsize=8)
    labels = [label.replace("Limits of the fetch", "Fetch").replace("Does not shield", "No shield") for label in legend]
    axes.legend(
        legend.values(), labels, loc="upper left", bbox_to_anchor=(1, 1), fontsize=7.5, frameon=False, handlelength=1.2
    )
    return _png(axes, assessment._data["made_up"])
