"""How well M_h is recovered from rasters of shapes whose answer is known."""

import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas

from tests.landscape import cliff, downwind, m_h, noisy, raster, run, straight, worst_m_h
from tests.measures import GROUND_CHECKS
from validation.markdown import table

FAMILIES = ("straight", "bell", "3-D", "stepped", "hill on hill")
SHAPES, CELLS, NOISE = 300, (1, 5, 10, 30, 90), (0.0, 0.5, 2.0)
CLIFFS, TOP_SLOPES = 40, (0.0, 0.02, 0.04, 0.05, 0.055, 0.06, 0.08, 0.1, 0.12)


@dataclass(frozen=True)
class Shape:
    ground: Callable[[Any, Any], Any]
    truth: Callable[[float], float]  # M_h on the section at this many degrees from `bearing`
    bearing: float
    half_width: float


def make(seed: int) -> Shape:
    random, family = np.random.default_rng(seed), FAMILIES[seed % len(FAMILIES)]
    H, bearing = random.uniform(20, 120), random.uniform(0, 360)
    L = min(H / (2 * random.uniform(0.08, 0.55)), 300)
    kind = "escarpment" if family == "stepped" or (family == "straight" and seed % 2) else "ridge"
    x = L * random.uniform(-1, 2.5 if kind == "escarpment" else 1)
    features, ground = [(kind, H, L, x)], straight(kind, H, L, x, bearing)

    def along(east: Any, north: Any) -> Any:
        return downwind(east, north, bearing) + x

    if family == "bell":
        ground = lambda e, n: 20 + H * 0.5 ** ((along(e, n) / L) ** 2)  # noqa: E731
    elif family == "3-D":
        aside = L * random.uniform(-0.5, 0.5)

        def round_hill(turn: float) -> float:
            c, s = np.cos(np.radians(turn)), np.sin(np.radians(turn))
            return m_h("ridge", H * 0.5 ** (((aside * c - x * s) / L) ** 2), L, x * c + aside * s, 10)

        def bump(east: Any, north: Any) -> Any:
            return 20 + H * 0.5 ** (
                (along(east, north) ** 2 + (downwind(east, north, bearing + 90) + aside) ** 2) / L**2
            )

        return Shape(bump, round_hill, bearing, 7 * L + 200)
    elif (
        family == "stepped"
    ):  # two steps of one slope, the upper the higher; the truth is the worse of it and the whole
        lower, terrace = random.uniform(0.3, 0.9), L * random.uniform(0.3, 3)
        step, top = straight(kind, lower * H, lower * L, x + 2 * L + terrace, bearing, 0), ground
        ground = lambda e, n: top(e, n) + step(e, n)  # noqa: E731
        features.append((kind, (1 + lower) * H, (1 + lower) * L, x))
    elif family == "hill on hill":  # a ridge on the crest of one with a third of its slope and five times its width
        broad, top = straight(kind, 5 * H / 3, 5 * L, x, bearing, 0), ground
        ground = lambda e, n: top(e, n) + broad(e, n)  # noqa: E731
        features = [(kind, 4 * H / 3, L, x), (kind, 8 * H / 3, 2 * L, x)]

    def long_feature(turn: float) -> float:
        slant = np.cos(np.radians(turn))
        return max(m_h(k, height, length / slant, at / slant, 10) for k, height, length, at in features)

    return Shape(ground, long_feature, bearing, (17 if family == "hill on hill" else 12) * L + 200)


def _checks_direction(warning: dict[str, Any], name: str) -> bool:
    if warning["level"] != "check" or warning["code"] not in GROUND_CHECKS:
        return False
    words = warning["message"].split(":")[0].replace(",", "").split()
    return words[0] != "Wind" or name in words or "all" in words


def measure(seed: int) -> list[dict[str, Any]]:
    shape, rows = make(seed), []
    d = round(shape.bearing / 45) % 8
    truth = max(shape.truth(45 * d - shape.bearing + turn) for turn in np.arange(-22.5, 22.6, 0.5))
    with tempfile.TemporaryDirectory() as folder:
        for cell in CELLS:
            if cell <= 1 and shape.half_width >= 1300:
                continue
            for sigma in NOISE:
                dem = raster(
                    Path(folder) / "dem.tif", noisy(shape.ground, sigma, seed), cell, max(shape.half_width, 5 * cell)
                )
                result = run(dem, landcover="none", buildings="none")
                row = result["directions"][d]
                warned = any(_checks_direction(warning, row["name"]) for warning in result["warnings"])
                family = FAMILIES[seed % len(FAMILIES)]
                rows.append(
                    {
                        "seed": seed,
                        "family": family,
                        "cell": cell,
                        "noise": sigma,
                        "error": row["factors"]["M_h"] - truth,
                        "warned": warned,
                    }
                )
    return rows


def measure_cliff(seed: int) -> list[dict[str, Any]]:
    """M_h behind one cliff as its top is tilted, less the closed form for a flat top."""
    random = np.random.default_rng(seed)
    H, bearing = random.uniform(15, 80), random.uniform(0, 360)
    L = H / (2 * random.uniform(0.5, 1.5))
    x = H * random.uniform(0, 2)
    d = round(bearing / 45) % 8
    truth = worst_m_h("escarpment", H, L, x, bearing, 45 * d, 10)
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for cell, sigma in ((2, 0.0), (5, 0.0), (5, 0.5), (10, 0.0)):
            for top in TOP_SLOPES:
                dem = raster(Path(folder) / "dem.tif", noisy(cliff(H, L, x, top, bearing), sigma, seed), cell, 800)
                M_h = run(dem, landcover="none", buildings="none")["directions"][d]["factors"]["M_h"]
                rows.append({"seed": seed, "cell": cell, "noise": sigma, "top": top, "error": M_h - truth})
    return rows


def cliffs() -> str:
    with ProcessPoolExecutor() as pool:
        found = pandas.DataFrame([row for rows in pool.map(measure_cliff, range(CLIFFS)) for row in rows])
    found["change"] = found.error - found.groupby(["seed", "cell", "noise"]).error.transform("first")
    rows = [
        [
            f"{cell} m, {sigma:g} m",
            len(group),
            f"{(group.change.abs() <= 0.05).mean():.1%}",
            f"{group.change.min():+.3f}",
            f"{group.change.max():+.3f}",
            f"{(group.error.abs() <= 0.05).mean():.1%}",
        ]
        for (cell, sigma), group in found[found.top > 0].groupby(["cell", "noise"])
    ]
    header = [
        "Cell, noise",
        "Cases",
        "Within 0.05 of the flat top",
        "Lowest",
        "Highest",
        "Within 0.05 of the closed form",
    ]
    return table(header, rows)


def cases() -> pandas.DataFrame:
    with ProcessPoolExecutor() as pool:
        return pandas.DataFrame([row for rows in pool.map(measure, range(SHAPES), chunksize=5) for row in rows])


def _summary(groups: Any, label: Callable[[Any], str]) -> list[list[str]]:
    return [
        [
            label(key),
            str(len(g)),
            f"{g.error.mean():+.3f}",
            f"{g.error.std():.3f}",
            f"{(g.error.abs() <= 0.02).mean():.0%}",
            f"{(g.error < -0.05).mean():.1%}",
            f"{((g.error < -0.05) & ~g.warned).mean():.1%}",
            f"{g.error.min():+.2f}",
        ]
        for key, g in groups
    ]


def recovery() -> str:
    found = cases()
    header = ["Cases", "Bias", "Spread", "Within 0.02", "Over 0.05 low", "Of all, low and unwarned", "Lowest"]
    fine = found[(found.cell <= 10) & (found.noise <= 0.5)]
    return "\n\n".join(
        [
            table(
                ["Cell, noise", *header],
                _summary(found.groupby(["cell", "noise"]), lambda key: f"{key[0]} m, {key[1]:g} m"),
            ),
            "By shape, on cells of 10 m or finer with noise up to 0.5 m:",
            table(["Shape", *header], _summary(fine.groupby("family", sort=False), str)),
        ]
    )
