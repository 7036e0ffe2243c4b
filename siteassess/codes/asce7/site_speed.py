"""ASCE 7-98, 7-16 and 7-22: exposure and velocity pressure [second-hand]. Clause numbers are those of 7-16."""

from dataclasses import replace
from typing import Any

import numpy as np

from siteassess.codes.asce7 import topography
from siteassess.codes.asce7.clauses import exposure_coefficient
from siteassess.codes.asce7.exposure import sector_exposure
from siteassess.codes.asce7.tables import CATEGORIES, DIRECTIONALITY, IMPORTANCE, PROFILES
from siteassess.codes.framework import reading
from siteassess.codes.framework.base import Case, Result
from siteassess.codes.framework.checks import in_directions
from siteassess.codes.framework.factor import DEFAULT, DERIVED, USER, Factor
from siteassess.codes.framework.terrain import Terrain, by_surface
from siteassess.notes import Array, Flag
from siteassess.parsing.units import FOOT
from siteassess.survey.crests import SCORE
from siteassess.survey.model import Needs

_DENSITY = 0.6133  # the code's 0.00256 psf per mph squared, in SI; its own SI form rounds this down to 0.613
_SURFACES = by_surface(CATEGORIES, open="C", forest="B", towers="A")


def needs(z: Array, _options: Any) -> Needs:
    return Needs(np.maximum(1610, 20 * z) + np.maximum(460, 20 * z), np.zeros(len(z)))


def _exposure_factor(case: Case, terrain: Terrain, exposure: Array) -> Factor:
    edition = str(case.design.edition)
    lowest_ft = np.array([15, 15, 30, 100] if edition == "7-98" and case.options.case_1 else [15] * 4)
    z = np.maximum(case.z[:, None], lowest_ft[exposure] * FOOT)
    constant, alpha, z_g = PROFILES[edition]
    inputs = {
        "exposure": np.array(CATEGORIES)[exposure],
        "c": constant,
        "z": np.minimum(z / FOOT, np.array(z_g)[exposure]),
        "z_g": np.array(z_g)[exposure],
        "alpha": np.array(alpha)[exposure],
    }
    formula = "exposure {exposure}: {c:g} × ({z:.1f} ft / {z_g:g} ft)^(2 / {alpha:g})"
    return Factor(exposure_coefficient(z, exposure, edition), "26.7, 26.10", terrain.origin, formula, inputs)


def _directionality_factor(case: Case) -> Factor:
    structure, edition = case.options.structure, case.design.edition
    K_d = 1.0 if structure == "round" and edition != "7-98" else DIRECTIONALITY[structure]
    return Factor(K_d, "26.6", DEFAULT, f"{structure}; not in q in 7-22" if edition == "7-22" else structure)


def _ground_elevation_factor(case: Case) -> Factor:
    if case.design.edition == "7-98" or not case.options.ground_elevation_factor:
        return Factor(1.0, "26.9", DEFAULT, "not applied")
    elevation = case.survey.elevation[:, None]
    K_e = np.exp(-0.000119 * elevation)
    return Factor(K_e, "26.9", DERIVED, "exp(−0.000119 × {elevation:.0f} m)", {"elevation": elevation})


def _importance_factor(case: Case, level: int) -> Factor:
    hurricane = case.options.hurricane_region & (case.place.basic_speed[:, None] > 44.704)  # 100 mph
    importance = np.where(hurricane & (level == 1), 0.77, IMPORTANCE[level - 1])
    return Factor(importance, "6.5.5 (7-98)", USER if case.design.importance_level else DEFAULT, f"category {level}")


def evaluate(case: Case) -> Result:
    edition = str(case.design.edition)
    options = case.options
    z = case.z[:, None]
    old = edition == "7-98"
    left, right = (reading.terrain(case, _SURFACES, turn) for turn in (-22.5, 22.5))
    exposure = np.minimum(sector_exposure(left, case.z, edition), sector_exposure(right, case.z, edition))
    if old and options.hurricane_region:
        exposure = np.maximum(exposure, 1)
    both = {name: (getattr(left, name) + getattr(right, name)) / 2 for name in ("shares", "unknown", "unchecked")}
    terrain = replace(left, **both)
    hills, unsheltered = topography.find(case, exposure)
    K_d = _directionality_factor(case)
    level = case.design.importance_level or 2
    unsettled = {
        "V": case.basic_speed("26.5"),
        "K_z": _exposure_factor(case, terrain, exposure),
        "K_zt": topography.factor(case, hills, exposure),
        "K_d": K_d,
        "K_e": _ground_elevation_factor(case),
    }
    if old:
        unsettled["I"] = _importance_factor(case, level)
    factors = case.settle(**unsettled)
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
        Flag("unverified-table", "K_d = 1.0 for round structures is unverified. Check Table 26.6-1.", K_d.value == 1),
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
        hill_conditions=lambda d: topography.checklist(case, hills[0, d], exposure[0, d]),
        flags=flags,
    )
