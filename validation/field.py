"""Comparisons with worked examples, field measurements and other people's data."""

from collections import Counter
from typing import Any

import numpy as np
import pandas
from pyproj import Transformer

import siteassess
from siteassess.codes.asnzs1170.clauses import in_peak_zone
from siteassess.survey.feature import HALF, HEIGHT, SCORE, X
from tests import measures
from tests.examples import ROWS, misses
from tests.landscape import DATA
from validation.markdown import table

_KINDS = {
    "standard_table": "the standard's table",
    "test_suite": "another program's tests",
    "review": "a review or commentary",
    "published_second_hand": "a published example",
    "tool_output_real_site": "another program's output",
}


def examples() -> str:
    rows = []
    for code in [*dict.fromkeys(row["code"] for row in ROWS), "AIJ"]:
        own = [row for row in ROWS if row["code"] == code]
        kinds = ", ".join(f"{count} from {_KINDS[kind]}" for kind, count in Counter(row["kind"] for row in own).items())
        rows.append([code, f"{sum(not misses(row) for row in own)} of {len(own)}", kinds or "none at hand"])
    return table(["Code", "Passed", "Sources"], rows)


def askervein() -> str:
    masts = pandas.read_csv(DATA / "askervein" / "nist_TU03A" / "ASW-ANE_TU03A_10m.csv", skiprows=1).set_index("DIST")
    gusts = masts["SPEED"] + 3 * masts["SIGMu"]
    mean, gust = masts["SPEED"] / masts["SPEED"][-100], gusts / gusts[-100]
    names = {
        "AS/NZS M_h (gust)": "asnzs1170",
        "ASCE √K_zt (gust)": "asce7",
        "IS k3 (gust)": "is875",
        "CP3 S1 (gust)": "cp3",
        "SANS c_o (gust)": "sans10160",
        "EN c_o, AIJ E_g (mean)": "en1991",
    }
    line, columns = masts.index[1:], {}
    for label, code in names.items():
        results = [_on_the_line(10 * distance, code) for distance in line]
        columns[label] = [
            row["factors"].get("K_zt", 1) ** 0.5 * max(row["factors"].get(k, 1) for k in ("M_h", "k3", "S1", "c_o"))
            for row in results
        ]
    rows = [
        [10 * d, f"{mean[d]:.2f}", f"{gust[d]:.2f}", *(f"{values[k]:.2f}" for values in columns.values())]
        for k, d in enumerate(line)
    ]
    hill = _on_the_line(0, "asnzs1170")["hill"]
    return table(["x, m", "Measured mean", "Measured gust", *columns], rows) + (
        f"\n\nAt the top, from the south-west, we find H = {hill['H_m']:.0f} m and Lu = {hill['Lu_m']:.0f} m, "
        f"on bearing {hill['bearing_deg']:g}°."
    )


def _on_the_line(metres: float, code: str) -> dict[str, Any]:
    """The direction nearest 210 degrees, at a distance north-east of the top along the line of masts."""
    # The line runs from mast ASW85 to ANE40.
    step = np.subtract((75661, 824017), (74813, 823122))
    place = Transformer.from_crs(27700, 4326).transform(*np.add((75383, 823737), metres * step / np.hypot(*step)))
    open_country = {"kind": "terrain", "segments": [(0, 2e4, "C")], "reason": "moorland"}
    settings = {
        "code": code,
        "basic_speed": 44,
        "dem": measures.ASKERVEIN,
        "offline": True,
        "overrides": [open_country] if code == "asce7" else [],
    }
    return min(
        siteassess.assess(*place, 10, **settings).to_dict()["directions"], key=lambda row: abs(row["bearing_deg"] - 210)
    )


def bolund() -> str:
    masts = measures.bolund()
    rows = [
        [f"{m.wind}°", m.mast, f"{m.height:.0f}", f"{m.mean_ratio:.2f}", f"{m.gust:.2f}", f"{m.M_h:.2f}"]
        for m in masts.itertuples()
    ]
    error = masts["M_h"] - masts["gust"]
    return table(["Wind from", "Mast", "Height, m", "Measured mean", "Measured gust", "AS/NZS M_h"], rows) + (
        f"\n\nM_h less the measured gust ratio is {error.mean():+.3f} on average, and from {error.min():+.2f} to "
        f"{error.max():+.2f}."
    )


def flat_land() -> str:
    codes = {"AS/NZS": "asnzs1170", "ASCE": "asce7", "EN, SANS": "en1991", "AIJ": "aij", "IS, CP3": "is875"}
    rows = []
    for name, dem in (("Wellington", measures.WELLINGTON), ("Cape Town", measures.CAPE_TOWN)):
        lat, lon = measures.flat_land(dem, 2000)
        shares = (measures.share_sped_up(dem, lat, lon, code) for code in codes.values())
        rows.append([name, f"{len(lat):,}", *(f"{share:.1%}" for share in shares)])
    return table(["Flat land in", "Sites", *codes], rows)


def checks() -> str:
    lat, lon = measures.on_land(1000, np.random.default_rng(6))
    designs = {"AS/NZS": {}, "EN": {"code": "en1991"}, "ASCE 7-22": {"code": "asce7"}}
    designs |= {"ASCE 7-16": {"code": "asce7", "edition": "7-16"}, "IS": {"code": "is875"}}
    rows = []
    for name, design in designs.items():
        sites = measures.checks_at(measures.WELLINGTON, lat, lon, basic_speed=44 if design else None, **design)
        counts = np.array([len(site) for site in sites])
        commonest, count = Counter(code for site in sites for code in site).most_common(1)[0]
        rows.append(
            [
                name,
                f"{np.median(counts):g}",
                f"{np.mean(counts == 0):.0%}",
                counts.max(),
                f"`{commonest}`, {count / len(sites):.0%}",
            ]
        )
    return table(["Code", "Median checks", "Sites with none", "Most", "The commonest"], rows)


def stability() -> str:
    before, after = (hills.reshape(-1, hills.shape[-1]) for hills in measures.small_moves(4000))
    change = np.abs(before - after)[:, SCORE]
    large = np.flatnonzero(change > 0.1)

    def peak(f: Any) -> bool:
        return bool(f[SCORE]) and in_peak_zone(f[HEIGHT], f[HALF], f[X], 10.0)

    standard = sum(
        peak(before[k]) != peak(after[k]) or 0 < max(before[k], after[k], key=lambda f: f[SCORE])[HEIGHT] < 11
        for k in large
    )
    figures = [f"{value:.3f}" for value in np.percentile(change, [50, 95, 99, 100])]
    header = [
        "Directions",
        "Median",
        "95th percentile",
        "99th",
        "Worst",
        "Over 0.1",
        "At the peak zone or H = 10 m",
        "Others",
    ]
    others = f"{len(large) - standard} ({(len(large) - standard) / len(change):.2%})"
    return table(header, [[f"{len(change):,}", *figures, len(large), standard, others]])


def auckland() -> str:
    lat, lon = np.random.default_rng(4).uniform((-36.862, 174.755), (-36.846, 174.787), (1500, 2)).T
    fine, coarse = (
        measures.hills_at(DATA / "nz-auckland" / name, lat, lon)
        for name in ("dem_lidar_from_mesh_5m.tif", "dem_nzdem_1s_clip.tif")
    )
    both = np.isfinite(fine[0][:, 0, 0])
    error, warned, rows = (coarse[0] - fine[0])[both][..., SCORE], coarse[1][both], []
    worst = coarse[0][both][..., SCORE].max(axis=1) - fine[0][both][..., SCORE].max(axis=1)
    for label, errors, flagged in (
        ("Each direction", error, warned[:, None]),
        ("The highest at each site", worst, warned),
    ):
        low = errors < -0.05
        rows.append(
            [
                label,
                errors.size,
                f"{errors.mean():+.3f}",
                f"{errors.std():.3f}",
                f"{low.mean():.1%}",
                f"{(low & ~flagged).mean():.1%}",
                f"{errors.min():+.2f}",
            ]
        )
    return table(
        ["M_h, 30 m less 5 m", "Cases", "Bias", "Spread", "Over 0.05 low", "Of all, low and unwarned", "Lowest"], rows
    )


def stacked() -> str:
    found = measures.stacked_against_fine(1500)
    rows = [
        [label, len(errors), f"{(np.abs(errors) <= 0.03).mean():.2%}", f"{errors.min():+.3f}", f"{errors.max():+.3f}"]
        for label, errors in found.items()
    ]
    return table(["M_h, stacked less 5 m", "Directions", "Within 0.03", "Lowest", "Highest"], rows)


def regions() -> str:
    found = measures.region_agreement(20_000)
    header = [
        "Points",
        "Agree",
        "Agree outside A0",
        "Disagree",
        "Of those, warned",
        "Ours the lower speed",
        "Lower and unwarned",
    ]
    return table(
        header,
        [
            [
                f"{found['points']:,}",
                f"{found['mainland']:.1%}",
                f"{found['coastal']:.1%}",
                *(found[k] for k in ("wrong", "warned", "lower", "lower_unwarned")),
            ]
        ],
    )
