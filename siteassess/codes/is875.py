"""IS 875 (Part 3), 1987 and 2015: V_z = V_b k1 k2 k3 k4. Clause numbers are those of 2015."""

from typing import Any, Literal

import numpy as np
from pydantic import Field

from siteassess.codes import orography, reading
from siteassess.codes.base import DEFAULT, DERIVED, EIGHT, ESTIMATED, USER, Case, Code, Factor, Result, product
from siteassess.codes.terrain import FAR, by_surface
from siteassess.notes import Array, Flag
from siteassess.survey.crests import SCORE
from siteassess.survey.model import Needs
from siteassess.validated import Model

_CATEGORIES = ("1", "2", "3", "4")
_SURFACES = by_surface(_CATEGORIES, open="2", forest="3", towers="4")
# Table 1 by design life, and the constants of its formula in km/h [unverified].
_SPEEDS = (33, 39, 44, 47, 50, 55)
_K1 = {
    5: (0.82, 0.76, 0.73, 0.71, 0.70, 0.67),
    25: (0.94, 0.92, 0.91, 0.90, 0.90, 0.89),
    50: (1.0,) * 6,
    100: (1.05, 1.06, 1.07, 1.07, 1.08, 1.08),
}
_A, _B = (83.2, 84.2, 88.0, 88.0, 88.8, 90.8), (9.2, 14.0, 18.0, 20.5, 22.8, 27.3)
# Table 2 of 1987: height, then classes A, B, C for each category.
_K2 = np.array([
    (10, 1.05, 1.03, 0.99, 1.00, 0.98, 0.93, 0.91, 0.88, 0.82, 0.80, 0.76, 0.67),
    (15, 1.09, 1.07, 1.03, 1.05, 1.02, 0.97, 0.97, 0.94, 0.87, 0.80, 0.76, 0.67),
    (20, 1.12, 1.10, 1.06, 1.07, 1.05, 1.00, 1.01, 0.98, 0.91, 0.80, 0.76, 0.67),
    (30, 1.15, 1.13, 1.09, 1.12, 1.10, 1.04, 1.06, 1.03, 0.96, 0.97, 0.93, 0.83),
    (50, 1.20, 1.18, 1.14, 1.17, 1.15, 1.10, 1.12, 1.09, 1.02, 1.10, 1.05, 0.95),
    (100, 1.26, 1.24, 1.20, 1.24, 1.22, 1.17, 1.20, 1.17, 1.10, 1.20, 1.15, 1.05),
    (150, 1.30, 1.28, 1.24, 1.28, 1.25, 1.21, 1.24, 1.21, 1.15, 1.24, 1.20, 1.10),
    (200, 1.32, 1.30, 1.26, 1.30, 1.28, 1.24, 1.27, 1.24, 1.18, 1.27, 1.22, 1.13),
    (250, 1.34, 1.32, 1.28, 1.32, 1.31, 1.26, 1.29, 1.26, 1.20, 1.28, 1.24, 1.16),
    (300, 1.35, 1.34, 1.30, 1.34, 1.32, 1.28, 1.31, 1.28, 1.22, 1.30, 1.26, 1.17),
    (350, 1.37, 1.35, 1.31, 1.36, 1.34, 1.29, 1.32, 1.30, 1.24, 1.31, 1.27, 1.19),
    (400, 1.38, 1.36, 1.32, 1.37, 1.35, 1.30, 1.34, 1.31, 1.25, 1.32, 1.28, 1.20),
    (450, 1.39, 1.37, 1.33, 1.38, 1.36, 1.31, 1.35, 1.32, 1.26, 1.33, 1.29, 1.21),
    (500, 1.40, 1.38, 1.34, 1.39, 1.37, 1.32, 1.36, 1.33, 1.28, 1.34, 1.30, 1.22),
])  # fmt: skip
# Table 3 [unverified]: the height to which categories 2, 3 and 4 have developed after each fetch.
_FETCHES = (200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000)
_DEVELOPED = (
    (20, 30, 45, 65, 100, 140, 200, 300),
    (35, 55, 80, 110, 170, 250, 350, 400),
    (60, 95, 130, 190, 300, 450, 500, 501),
)
_K4 = {"other": 1.0, "industrial": 1.15, "post-cyclone": 1.30}


class Options(Model):
    size_class: Literal["A", "B", "C"] = Field("A", description="1987: largest dimension under 20 m, to 50 m, or over")
    cyclone_importance: Literal["other", "industrial", "post-cyclone"] = Field(
        "other", description="2015: sets k4 within 60 km of the east and Gujarat coasts"
    )


def risk_coefficient(V_b: Any, life: float) -> Any:
    """k1: Table 1 for its four lives, else its formula at a risk of 0.63."""
    if life in _K1:
        return np.interp(V_b, _SPEEDS, _K1[int(life)])
    A, B = np.interp(V_b, _SPEEDS, _A), np.interp(V_b, _SPEEDS, _B)
    return np.maximum((A - B * np.log(-np.log(1 - 0.63) / life)) / (A + 4 * B), 1.0 if life > 50 else 0.0)


def height_factors(z: Array, edition: str, size_class: str) -> Array:
    """k2 of each category, [site, 4]. The 2015 table is class A, capped at 1.35."""
    columns = _K2[:, 1 + "ABC".index(size_class) :: 3] if edition == "1987" else np.minimum(_K2[:, 1::3], 1.35)
    return np.column_stack([np.interp(z, _K2[:, 0], column) for column in columns.T])


def _fetches(z: Array) -> list[Array]:
    return [np.interp(z, heights, _FETCHES) for heights in _DEVELOPED]


def _needs(z: Array, _options: Any) -> Needs:
    return Needs(_fetches(z)[0], np.zeros(len(z)))


def _evaluate(case: Case) -> Result:
    edition, options, design = str(case.design.edition), case.options, case.design
    terrain, fetches = reading.terrain(case, _SURFACES), _fetches(case.z)
    category = terrain.roughest_holding(fetches)
    by_category = height_factors(case.z, edition, options.size_class)
    hills = reading.hills(case, orography.GUST_RULE)
    life, basic = design.return_period or design.design_life or 50, case.place.basic_speed
    size, k4 = f", class {options.size_class}" * (edition == "1987"), _K4[options.cyclone_importance]
    factors = case.settle(
        V_b=case.basic_speed("6.2"),
        k1=Factor(
            risk_coefficient(basic[:, None], life),
            "6.3.1",
            USER if life != 50 else DEFAULT,
            "Table 1, {life:g} years",
            {"life": life},
        ),
        k2=Factor(
            np.take_along_axis(by_category, category, 1),
            "6.3.2",
            terrain.origin,
            f"Table 2, category {{category}}{size}, z = {{z:g}} m",
            {"category": category + 1, "z": case.z[:, None]},
        ),
        k3=orography.factor(case, hills, "6.3.3, Annex C", 1.2, ESTIMATED),
        k4=Factor(k4, "6.3.4", USER if k4 > 1 else DEFAULT, options.cyclone_importance)
        if edition == "2015"
        else Factor(1.0, "none", DEFAULT, "not in 1987"),
    )
    site_speed = product("V_z", "6.3", factors)
    values = site_speed.inputs
    speed = site_speed.value
    flags = [
        Flag(
            "stand-in",
            "The s charts of IS 875-3 are not at hand: k3 uses the s of EN 1991-1-4 Annex A.3. Check it "
            "against Annex C.",
            (hills[..., SCORE] > 0).any(axis=1),
        ),
        Flag(
            "unverified-table",
            "The fetch that each category needs (Table 3) is unverified. Check it near a change of terrain.",
            category.any(axis=1),
        ),
        Flag(
            "unverified-table",
            f"k1 for {life:g} years rests on constants that are unverified. Check Table 1.",
            life not in _K1,
        ),
    ]
    return Result(
        factors=factors,
        speed=site_speed,
        pressure=Factor(0.6 * speed**2, "7.2", DERIVED, "p_z = 0.6 × {V:.2f}²", {"V": speed}),
        meaning=f"3 s gust, {life:g}-year design life",
        open_country=speed
        / values["k2"]
        / values["k3"]
        * height_factors(np.array([10]), edition, options.size_class)[0, 1],
        effects={"terrain": values["k2"] / by_category[:, [1]], "hill": values["k3"]},
        faces=case.faces(speed),
        terrain=terrain,
        category=lambda d: _CATEGORIES[category[0, d]],
        fetch=(0, np.minimum(fetches[0], FAR)),
        hills=hills,
        hill_zone=orography.gust_zone,
        design={"return_period": life},
        flags=flags,
    )


CODE = Code(
    name="is875",
    title="IS 875-3",
    editions=("2015", "1987"),
    directions=EIGHT,
    categories=_CATEGORIES,
    max_height=500,
    basic_speed="V_b, the 3 s gust at 10 m in category 2 with a 50-year return period",
    options=Options,
    needs=_needs,
    evaluate=_evaluate,
    whole_slope=True,
    takes=("return_period", "design_life"),
)
