"""ASCE 7-98, 7-16 and 7-22: exposure and velocity pressure [second-hand]. Clause numbers are those of 7-16."""

from dataclasses import replace
from typing import Any

import numpy as np

from siteassess.codes.asce7 import topography
from siteassess.codes.asce7.clauses import exposure_coefficient
from siteassess.codes.asce7.tables import CATEGORIES, DIRECTIONALITY, PROFILES
from siteassess.codes.framework import reading
from siteassess.codes.framework.base import Case, Result
from siteassess.codes.framework.checks import in_directions
from siteassess.codes.framework.factor import DEFAULT, DERIVED, USER, Factor
from siteassess.codes.framework.terrain import Terrain, by_surface
from siteassess.notes import Array, Flag
from siteassess.parsing.units import FOOT
from siteassess.survey.crests import HEIGHT, SCORE
from siteassess.survey.model import Needs

_DENSITY = 0.6133  # the code's 0.00256 psf per mph squared, in SI; its own SI form rounds this down to 0.613
_SURFACES = by_surface(CATEGORIES, open="C", forest="B", towers="A")


def needs(z: Array, _options: Any) -> Needs:
    return Needs(np.maximum(1610, 20 * z) + np.maximum(460, 20 * z), np.zeros(len(z)))


def _exposure(terrain: Terrain, z: Array, edition: str) -> Array:
    """One 45 degree sector's exposure, Section 26.7.3."""
    if edition == "7-98":
        rough, water, setback = np.maximum(460, 10 * z), np.full(len(z), 1610.0), np.maximum(460, 10 * z)
    else:
        rough = np.where(z <= 30 * FOOT, 457, np.maximum(792, 20 * z))
        water, setback = np.maximum(1524, 20 * z), np.maximum(183, 20 * z)
    smooth = terrain.shares[:, :, 0] >= 0.5
    # The open water may start anywhere within the setback, and must then run for its whole fetch, islands aside.
    starts = [part * setback for part in (0, 0.25, 0.5, 0.75, 1)]
    runs = np.any([terrain.mean(smooth, start, start + water) >= 0.9 for start in starts], axis=0)
    open_water = runs & (terrain.mean(smooth, 0, setback) > 0)
    city = terrain.holds(3, np.maximum(800, 10 * z)) & (edition == "7-98")
    return np.select([open_water, city, terrain.holds(2, rough)], [0, 3, 2], 1)


def evaluate(case: Case) -> Result:
    edition, options, z = str(case.design.edition), case.options, case.z[:, None]
    old = edition == "7-98"
    left, right = (reading.terrain(case, _SURFACES, turn) for turn in (-22.5, 22.5))
    exposure = np.minimum(_exposure(left, case.z, edition), _exposure(right, case.z, edition))
    if old and options.hurricane_region:
        exposure = np.maximum(exposure, 1)
    both = {name: (getattr(left, name) + getattr(right, name)) / 2 for name in ("shares", "unknown", "unchecked")}
    terrain = replace(left, **both)
    hills, unsheltered = topography.find(case, exposure)
    lowest = np.array([15, 15, 30, 100] if old and options.case_1 else [15] * 4) * FOOT
    z_k, (constant, alpha, z_g) = np.maximum(z, lowest[exposure]), PROFILES[edition]
    K_d = 1.0 if options.structure == "round" and not old else DIRECTIONALITY[options.structure]
    with_K_e, elevation = options.ground_elevation_factor and not old, case.survey.elevation[:, None]
    level = case.design.importance_level or 2
    hurricane = options.hurricane_region & (case.place.basic_speed[:, None] > 44.704)
    importance = np.where(hurricane & (level == 1), 0.77, (0.87, 1.0, 1.15, 1.15)[level - 1])
    factors = case.settle(
        V=case.basic_speed("26.5"),
        K_z=Factor(
            exposure_coefficient(z_k, exposure, edition),
            "26.7, 26.10",
            terrain.origin,
            "exposure {exposure}: {c:g} × ({z:.1f} ft / {z_g:g} ft)^(2 / {alpha:g})",
            {
                "exposure": np.array(CATEGORIES)[exposure],
                "c": constant,
                "z": np.minimum(z_k / FOOT, np.array(z_g)[exposure]),
                "z_g": np.array(z_g)[exposure],
                "alpha": np.array(alpha)[exposure],
            },
        ),
        K_zt=topography.factor(case, hills, exposure),
        K_d=Factor(K_d, "26.6", DEFAULT, options.structure + ("; not in q in 7-22" if edition == "7-22" else "")),
        K_e=Factor(
            np.exp(-0.000119 * elevation * with_K_e),
            "26.9",
            DERIVED if with_K_e else DEFAULT,
            "exp(−0.000119 × {elevation:.0f} m)" if with_K_e else "not applied",
            {"elevation": elevation},
        ),
        **(
            {
                "I": Factor(
                    importance, "6.5.5 (7-98)", USER if case.design.importance_level else DEFAULT, f"category {level}"
                )
            }
            if old
            else {}
        ),
    )
    values = {name: factor.value for name, factor in factors.items()}
    speed = values["V"] * np.sqrt(values["K_z"] * values["K_zt"])
    in_q = [name for name in values if name != "V" and (name, edition) != ("K_d", "7-22")]
    pressure = _DENSITY * values["V"] ** 2 * np.prod([values[name] for name in in_q], axis=0)
    flags = [
        in_directions(
            case, "hill-not-isolated", unsheltered > hills[..., SCORE] + 0.01,
            lambda i: f"a hill is left out because it is not isolated; with it, K_zt would reach "
            f"{(1 + unsheltered[i].max()) ** 2:.2f}. Check the upwind ground, and set the hill if it should count.",
        ),
        in_directions(
            case, "unverified-table", (exposure == 0) & (terrain.shares[:, :, 0, 0] < 0.5) & (not old),
            "exposure D is carried 600 ft or 20h inland by a rule that is unverified. Check Section 26.7.3.",
        ),
        Flag(
            "setting-ignored",
            f"ASCE {edition} has no importance factor: the basic speed must come from your risk category's map.",
            not old and case.design.importance_level is not None,
        ),
        Flag("unverified-table", "K_d = 1.0 for round structures is unverified. Check Table 26.6-1.", K_d == 1),
        Flag("unverified-table", "The importance factors of 7-98 are unverified. Check Table 6-1.", old and level != 2),
    ]  # fmt: skip
    return Result(
        factors=factors,
        speed=Factor(speed, "26.10", DERIVED, "V √(K_z K_zt) = {V:.2f} × √({K_z:.4f} × {K_zt:.4f})", values),
        pressure=Factor(
            pressure,
            "26.10.2",
            DERIVED,
            "q = 0.6133 × " + "".join(f"{{{n}:.4f}} × " for n in in_q) + "{V:.2f}²",
            values,
        ),
        meaning="3 s gust, " + ("50-year return period" if old else "return period of the risk category's map"),
        open_country=values["V"] * np.sqrt(exposure_coefficient(10, 1, edition)),
        effects={
            "terrain": np.sqrt(values["K_z"] / exposure_coefficient(z, 1, edition)),
            "hill": np.sqrt(values["K_zt"]),
        },
        faces=case.faces(speed),
        terrain=terrain,
        category=lambda d: CATEGORIES[exposure[0, d]],
        fetch=(0, np.maximum(1610 if old else 1524, 20 * case.z)),
        hills=hills,
        hill_zone=topography.zone,
        hill_notes=lambda d: (
            {"conditions": topography.checklist(case, hills[0, d], exposure[0, d])} if hills[0, d, HEIGHT] else {}
        ),
        flags=flags,
    )
