"""AIJ Recommendations for Loads on Buildings, Chapter 6: U_H = U_0 K_D E_r E_g k_RW. The tables are [unverified]."""

from typing import Annotated, Any

import numpy as np
from pydantic import Field

from siteassess.codes import orography, reading
from siteassess.codes.base import DEFAULT, DERIVED, EIGHT, ESTIMATED, USER, Case, Code, Factor, Result, product
from siteassess.codes.checks import in_directions
from siteassess.codes.terrain import by_surface
from siteassess.errors import InputError
from siteassess.notes import Array, Flag
from siteassess.survey.crests import HALF, HEIGHT, SCORE
from siteassess.survey.model import Needs
from siteassess.validated import Model

_CATEGORIES = ("I", "II", "III", "IV", "V")
_SURFACES = by_surface(_CATEGORIES, open="II", forest="III", tall="IV", towers="V")
_PROFILES = np.array(
    [(5, 250, 0.10), (5, 350, 0.15), (10, 450, 0.20), (20, 550, 0.27), (30, 650, 0.35)]
)  # Z_b, Z_G, alpha
_Direction = Annotated[float, Field(ge=0.85, le=1.0)]
_Hill = Annotated[float, Field(ge=1.0, le=3.0)]
_EIGHT = Field(min_length=8, max_length=8)


class Options(Model):
    K_D: _Direction | Annotated[list[_Direction], _EIGHT] = Field(
        1.0, description="Direction factor: one value, or eight clockwise from north"
    )
    E_g: _Hill | Annotated[list[_Hill], _EIGHT] | None = Field(
        None, description="Topography factor from the AIJ tables: one value or eight"
    )
    speed_ratio: float | None = Field(
        None, ge=1, le=1.5, description="U_500 / U_0, needed for any return period but 100 years"
    )


def _profile(category: Any, edition: str) -> tuple[Any, Any, Any]:
    Z_b, Z_G, alpha = np.moveaxis(_PROFILES[category], -1, 0)
    return np.where((np.asarray(category) == 0) & (edition == "2015"), 3, Z_b), Z_G, alpha


def exposure_factor(z: Any, category: Any, edition: str) -> Any:
    """E_r."""
    Z_b, Z_G, alpha = _profile(category, edition)
    return 1.7 * (np.clip(z, Z_b, Z_G) / Z_G) ** alpha


def return_period_factor(r: float, ratio: float) -> float:
    """k_RW, with `ratio` = U_500 / U_0."""
    return float(0.63 * (ratio - 1) * np.log(r) - 2.9 * ratio + 3.9)


def _needs(z: Array, _options: Any) -> Needs:
    return Needs(np.minimum(40 * z, 3000), np.zeros(len(z)))


def _evaluate(case: Case) -> Result:
    edition, options, z = str(case.design.edition), case.options, case.z[:, None]
    r = case.design.return_period or 100
    k_RW = Factor(1.0, "A6.1.7", DEFAULT, "100 years")
    if r != 100:
        if options.speed_ratio is None:
            raise InputError(
                f"AIJ needs the option speed_ratio (U_500 / U_0, from its maps) for a {r:g}-year return period."
            )
        formula, inputs = "0.63 × ({L:g} − 1) × ln {r:g} − 2.9 × {L:g} + 3.9", {"L": options.speed_ratio, "r": r}
        k_RW = Factor(return_period_factor(r, options.speed_ratio), "A6.1.7", USER, formula, inputs)
    terrain, fetch = reading.terrain(case, _SURFACES), _needs(case.z, options).cover
    category = terrain.roughest_holding([fetch] * 4)
    Z_b, Z_G, alpha = _profile(category, edition)
    hills = reading.hills(case, orography.MEAN_RULE)
    stand_in = np.full(case.shape, options.E_g is None)
    stand_in[:, [d for d, given in case.corrected("factor") if given.factor == "E_g"]] = False
    factors = case.settle(
        U_0=case.basic_speed("A6.1.3"),
        K_D=Factor(
            options.K_D,
            "A6.1.4",
            *((USER, "given by the user") if "K_D" in options.model_fields_set else (DEFAULT, "no city table")),
        ),
        E_r=Factor(
            exposure_factor(z, category, edition),
            "A6.1.5",
            terrain.origin,
            "category {category}: 1.7 × ({Z:g} / {Z_G:g})^{alpha:g}",
            {"category": np.array(_CATEGORIES)[category], "Z": np.clip(z, Z_b, Z_G), "Z_G": Z_G, "alpha": alpha},
        ),
        E_g=Factor(options.E_g, "A6.1.5", USER, "given by the user")
        if options.E_g
        else orography.factor(case, hills, "stand-in: EN 1991-1-4 A.3", 2, ESTIMATED),
        k_RW=k_RW,
    )
    site_speed = product("U_H", "A6.1.2", factors)
    values = site_speed.inputs
    speed = site_speed.value
    flags = [
        Flag(
            "unverified-table",
            "The AIJ profile constants, fetch rule and k_RW are unverified. Check them against your copy.",
        ),
        in_directions(
            case,
            "stand-in",
            stand_in & (hills[..., SCORE] > 0),
            "the E_g tables are not at hand, so EN 1991-1-4's orography factor stands in. Read E_g for the measured "
            "hill and set it.",
        ),
    ]
    return Result(
        factors=factors,
        speed=site_speed,
        pressure=Factor(0.61 * speed**2, "A6.1.1", DERIVED, "q_H = 0.5 × 1.22 × {U:.2f}²", {"U": speed}),
        meaning=f"10-minute mean, {r:g}-year return period",
        open_country=speed / values["E_r"] / values["E_g"] * exposure_factor(10, 1, edition),
        effects={"terrain": values["E_r"] / exposure_factor(z, 1, edition), "hill": values["E_g"]},
        faces=case.faces(speed),
        terrain=terrain,
        category=lambda d: _CATEGORIES[category[0, d]],
        fetch=(0, fetch),
        hills=hills,
        hill_zone=orography.zone,
        hill_notes=lambda d: {"slope_deg": float(np.degrees(np.arctan2(hills[0, d, HEIGHT], 2 * hills[0, d, HALF])))},
        design={"return_period": r},
        flags=flags,
    )


CODE = Code(
    name="aij",
    title="AIJ",
    editions=("2015", "2004"),
    directions=EIGHT,
    categories=_CATEGORIES,
    max_height=650,
    basic_speed="U_0, the 10-minute mean at 10 m in category II with a 100-year return period",
    options=Options,
    needs=_needs,
    evaluate=_evaluate,
    whole_slope=True,
)
