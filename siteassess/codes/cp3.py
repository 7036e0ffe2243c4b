"""CP3 Chapter V Part 2: V_s = V S1 S2 S3. Withdrawn; for assessing existing buildings."""

from typing import Any, Literal

import numpy as np
from pydantic import Field

from siteassess.codes import orography, reading
from siteassess.codes.base import DEFAULT, DERIVED, EIGHT, ESTIMATED, USER, Case, Code, Factor, Result, product
from siteassess.codes.checks import in_directions
from siteassess.codes.terrain import by_surface
from siteassess.errors import InputError
from siteassess.notes import Array, Flag
from siteassess.survey.crests import SCORE
from siteassess.survey.model import Needs
from siteassess.validated import Model

_CATEGORIES = ("1", "2", "3", "4")
_SURFACES = by_surface(_CATEGORIES, scattered="2", forest="3", towers="4")  # open country is category 1
_FETCH = 1000.0  # m of rougher ground before it counts [unverified]
_EXPOSED = 0.05  # a site whose speed-up reaches this is on an exposed slope or crest
# Table 3: height, then classes A, B, C for each category.
# Classes A and B to 15 m are [second-hand], the rest [unverified].
_S2 = np.array([
    (3, 0.83, 0.78, 0.73, 0.72, 0.67, 0.63, 0.64, 0.60, 0.55, 0.56, 0.52, 0.47),
    (5, 0.88, 0.83, 0.78, 0.79, 0.74, 0.70, 0.70, 0.65, 0.60, 0.60, 0.55, 0.50),
    (10, 1.00, 0.95, 0.90, 0.93, 0.88, 0.83, 0.78, 0.74, 0.69, 0.67, 0.62, 0.58),
    (15, 1.03, 0.99, 0.94, 1.00, 0.95, 0.91, 0.88, 0.83, 0.78, 0.74, 0.69, 0.64),
    (20, 1.06, 1.01, 0.96, 1.03, 0.98, 0.94, 0.95, 0.90, 0.85, 0.79, 0.75, 0.70),
    (30, 1.09, 1.05, 1.00, 1.07, 1.03, 0.98, 1.01, 0.97, 0.92, 0.90, 0.85, 0.79),
    (40, 1.12, 1.08, 1.03, 1.10, 1.06, 1.01, 1.05, 1.01, 0.96, 0.97, 0.93, 0.89),
    (50, 1.14, 1.10, 1.06, 1.12, 1.08, 1.04, 1.08, 1.04, 1.00, 1.02, 0.98, 0.94),
    (60, 1.15, 1.12, 1.08, 1.14, 1.10, 1.06, 1.10, 1.06, 1.02, 1.05, 1.02, 0.98),
    (80, 1.18, 1.15, 1.11, 1.17, 1.13, 1.09, 1.13, 1.10, 1.06, 1.10, 1.07, 1.03),
    (100, 1.20, 1.17, 1.13, 1.19, 1.16, 1.12, 1.16, 1.12, 1.09, 1.13, 1.10, 1.07),
    (120, 1.22, 1.19, 1.15, 1.21, 1.18, 1.14, 1.18, 1.15, 1.11, 1.15, 1.13, 1.10),
    (140, 1.24, 1.20, 1.17, 1.22, 1.19, 1.16, 1.20, 1.17, 1.13, 1.17, 1.15, 1.12),
    (160, 1.25, 1.22, 1.19, 1.24, 1.21, 1.18, 1.21, 1.18, 1.15, 1.19, 1.17, 1.14),
    (180, 1.26, 1.23, 1.20, 1.25, 1.22, 1.19, 1.23, 1.20, 1.17, 1.20, 1.19, 1.16),
    (200, 1.27, 1.24, 1.21, 1.26, 1.24, 1.21, 1.24, 1.21, 1.18, 1.22, 1.21, 1.18),
])  # fmt: skip
_S3 = ((2, 5, 10, 50, 100), (0.77, 0.83, 0.88, 1.0, 1.05))  # read off Figure 2 at a probability of 0.63 [unverified]


class Options(Model):
    size_class: Literal["A", "B", "C"] = Field(
        "A", description="A: cladding; B: up to 50 m in any dimension; C: larger"
    )


def _needs(z: Array, _options: Any) -> Needs:
    return Needs(np.full(len(z), _FETCH), np.zeros(len(z)))


def _evaluate(case: Case) -> Result:
    size, years = case.options.size_class, case.design.return_period or case.design.design_life or 50
    if not 2 <= years <= 100 and not any(given.factor == "S3" for _, given in case.corrected("factor")):
        raise InputError(f"S3 is at hand for 2 to 100 years, not {years:g}. Set the factor S3 yourself.")
    terrain = reading.terrain(case, _SURFACES)
    category = terrain.roughest_holding([_FETCH] * 3)
    columns = _S2[:, 1 + "ABC".index(size) :: 3]
    by_category = np.column_stack([np.interp(case.z, _S2[:, 0], column) for column in columns.T])
    hills = reading.hills(case, orography.GUST_RULE)
    speed_up, original = hills[..., SCORE], case.design.edition == "1972"
    S1 = orography.factor(case, hills, "1986 Appendix D", 1.2, ESTIMATED)
    if original:
        exposed = speed_up >= _EXPOSED
        S1 = Factor(
            np.where(exposed, 1.1, 1.0),
            "5.4",
            S1.origin,
            lambda d: "exposed slope or crest" if exposed[0, d] else "not an exposed slope",
        )
    factors = case.settle(
        V=case.basic_speed("5.2"),
        S1=S1,
        S2=Factor(
            np.take_along_axis(by_category, category, 1),
            "5.5",
            terrain.origin,
            f"Table 3, category {{category}}, class {size}, H = {{z:g}} m",
            {"category": category + 1, "z": case.z[:, None]},
        ),
        S3=Factor(
            np.interp(np.log(years), np.log(_S3[0]), _S3[1]),
            "5.6",
            USER if years != 50 else DEFAULT,
            "Figure 2, {years:g} years",
            {"years": years},
        ),
    )
    site_speed = product("V_s", "5.1", factors)
    values = site_speed.inputs
    speed = site_speed.value
    flags = [
        Flag("withdrawn", "CP3 is withdrawn. Use it to assess existing buildings, not to design new ones."),
        Flag(
            "unverified-table",
            "S2 for class C or above 15 m is unverified. Check Table 3.",
            (case.z > 15) | (size == "C"),
        ),
        Flag("unverified-table", "S3 for any life but 50 years is unverified. Check Figure 2.", years != 50),
        in_directions(
            case,
            "stand-in",
            speed_up > 0,
            lambda i: (
                f"S1 is judged by EN 1991-1-4's s, a stand-in. The 1986 form gives up to {1 + speed_up[i].max():.2f}"
                + (
                    "; the 1972 values (1.0 or 1.1) are unverified. Consider edition 1986."
                    if original
                    else ". Check it."
                )
            ),
        ),
    ]
    return Result(
        factors=factors,
        speed=site_speed,
        pressure=Factor(0.613 * speed**2, "6", DERIVED, "q = 0.613 × {V:.2f}²", {"V": speed}),
        meaning=f"{ {'A': 3, 'B': 5, 'C': 15}[size] } s gust, {years:g}-year exposure",
        open_country=values["V"] * values["S3"] * columns[2, 0],
        effects={"terrain": values["S2"] / by_category[:, [0]], "hill": values["S1"]},
        faces=case.faces(speed),
        terrain=terrain,
        category=lambda d: _CATEGORIES[category[0, d]],
        fetch=(0, _FETCH),
        hills=hills,
        hill_zone=orography.gust_zone,
        design={"return_period": years},
        flags=flags,
    )


CODE = Code(
    name="cp3",
    title="CP3 Chapter V Part 2 (withdrawn)",
    editions=("1972", "1986"),
    directions=EIGHT,
    categories=_CATEGORIES,
    max_height=200,
    basic_speed="V, the 3 s gust at 10 m in open country with a 50-year return period",
    options=Options,
    needs=_needs,
    evaluate=_evaluate,
    whole_slope=True,
    takes=("return_period", "design_life"),
)
