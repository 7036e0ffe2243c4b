"""EN 1991-1-4:2005+A1, Section 4 and Annex A, with the recommended values."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from siteassess.codes import annex_a, orography, reading
from siteassess.codes.base import DEFAULT, DERIVED, TWELVE, USER, Case, Code, Factor, Result, product
from siteassess.codes.terrain import FAR, Terrain, by_surface
from siteassess.notes import Array, Flag
from siteassess.survey.model import Needs
from siteassess.validated import Model

_CATEGORIES = ("0", "I", "II", "III", "IV")
_SURFACES = by_surface(_CATEGORIES, lake="I", open="II", forest="III", tall="IV")
# Table A.1 [unverified]: km of rougher ground needed at these heights, by (smoother, rougher) category.
_HEIGHTS = (5, 7, 10, 15, 20, 30, 50)
_TRANSITIONS = {
    (1, 2): (0.5, 1, 2, 5, 12, 20, 50),
    (1, 3): (5, 10, 20),
    (2, 3): (0.3, 0.5, 1, 3, 7, 10, 30),
    (2, 4): (2, 3.5, 7, 20),
    (3, 4): (0.2, 0.35, 0.7, 2, 4.5, 7, 20),
}
_Positive = Annotated[float, Field(gt=0)]
_Five = Annotated[list[_Positive], Field(min_length=5, max_length=5)]


class Options(Model):
    c_dir: _Positive | Annotated[list[_Positive], Field(min_length=12, max_length=12)] = Field(
        1.0, description="Directional factor: one value, or twelve clockwise from north"
    )
    c_season: _Positive = Field(1.0, description="Season factor")
    c_alt: _Positive = Field(1.0, description="Altitude factor, where the National Annex has one")
    rho: _Positive = Field(1.25, description="Air density, kg/m3")
    k_I: _Positive = Field(1.0, description="Turbulence factor")
    K: _Positive = Field(0.2, le=0.9, description="Shape parameter of c_prob")
    n: _Positive = Field(0.5, description="Exponent of c_prob")
    z_0: _Five = Field([0.003, 0.01, 0.05, 0.3, 1.0], description="Roughness lengths of categories 0 to IV, m")
    z_min: _Five = Field([1, 1, 2, 5, 10], description="Minimum heights of categories 0 to IV, m")
    procedure: Literal["1", "2", 1, 2] = Field("1", description="Procedure of Annex A.2 for changes of roughness")


def profile(z: Any, z_0: Any, z_min: Any, c_o: Any = 1.0, k_I: float = 1.0) -> tuple[Any, Any]:
    """c_r and I_v, Expressions 4.4, 4.5 and 4.7."""
    log = np.log(np.maximum(z, z_min) / z_0)
    return 0.19 * (z_0 / 0.05) ** 0.07 * log, k_I / (c_o * log)


def _needs(z: Array, options: Any) -> Needs:
    reach = FAR if int(options.procedure) == 2 else 2200.0
    return Needs(np.full(len(z), reach), np.full(len(z), annex_a.BUILDING_REACH))


def _procedure_1(terrain: Terrain) -> Array:
    within = [terrain.smooth_within(category, 1000 if category else 2000) for category in range(4)]
    return np.select(within, [0, 1, 2, 3], 4)


def _procedure_2(terrain: Terrain, z: Array) -> Array:
    """From procedure 1's reading of the nearest 200 m, step to any smoother ground within the tabled distance.

    The table has no column for the sea, which takes category I's. A blank, or a distance past the survey, looks as far
    as the survey goes.
    """
    near = np.select([terrain.smooth_within(category, 200) for category in range(4)], [0, 1, 2, 3], 4)
    result = near.copy()
    for smoother in range(3, -1, -1):
        for rougher in range(smoother + 1, 5):
            km = _TRANSITIONS.get((max(smoother, 1), rougher), (np.inf,))
            distance = np.minimum(1000 * np.interp(z, _HEIGHTS[: len(km)], km, right=np.inf), FAR)
            # Nested fetches, so that a wide sector far out does not turn near ground into a patch.
            found = np.any([terrain.smooth_within(smoother, distance / part) for part in (1, 3, 10)], axis=0)
            result[(near == rougher) & found] = smoother
    return result


def _evaluate(case: Case) -> Result:
    options, terrain = case.options, reading.terrain(case, _SURFACES)
    second = int(options.procedure) == 2
    category = _procedure_2(terrain, case.z) if second else _procedure_1(terrain)
    z_e, flags = annex_a.effective_height(case, category == 4)
    hills = reading.hills(case, orography.MEAN_RULE)
    z_0, z_min = np.array(options.z_0)[category], np.array(options.z_min)[category]

    def national(name: str, clause: str) -> Factor:
        given = name in options.model_fields_set
        return Factor(
            getattr(options, name),
            clause,
            USER if given else DEFAULT,
            "national value" if given else "recommended value",
        )

    z = np.maximum(z_e.value, z_min)
    factors = case.settle(
        v_b0=case.basic_speed("4.2"),
        c_dir=national("c_dir", "4.2"),
        c_season=national("c_season", "4.2"),
        c_alt=national("c_alt", "4.2"),
        c_prob=annex_a.probability(case, "4.2", options.K, options.n),
        c_r=Factor(
            profile(z, z_0, z_min)[0], "4.3.2, A.2", terrain.origin,
            "category {category}: 0.19 × ({z_0:g} / 0.05)^0.07 × ln({z:.2f} / {z_0:g})",
            {"category": np.array(_CATEGORIES)[category], "z_0": z_0, "z": z},
        ),
        c_o=orography.factor(case, hills, "4.3.3, A.3"),
    )  # fmt: skip
    mean_speed = product("v_m", "4.3.1", factors)
    v_m, values = mean_speed.value, mean_speed.inputs
    v_b, I_v = v_m / values["c_r"] / values["c_o"], profile(z, z_0, z_min, values["c_o"], options.k_I)[1]
    speed = v_m * np.sqrt(1 + 7 * I_v)

    def flat(z: Any, z_0: Any, z_min: Any) -> Any:
        c_r, I_v = profile(z, z_0, z_min, 1.0, options.k_I)
        return v_b * c_r * np.sqrt(1 + 7 * I_v)

    open_ground, level = (options.z_0[2], options.z_min[2]), flat(z, z_0, z_min)
    undisturbed = flat(case.z[:, None], z_0, z_min)
    mean = {"v_m": v_m, "I_v": I_v, "rho": options.rho}
    R = case.design.return_period or 50
    flags.append(
        Flag(
            "unverified-table",
            "Procedure 2 rests on a copy of Table A.1 that is unverified. Check its distances.",
            second,
        )
    )
    return Result(
        factors=factors,
        extras={
            "z_e": z_e,
            "v_m": mean_speed,
            "I_v": Factor(
                I_v,
                "4.4",
                DERIVED,
                "{k_I:g} / ({c_o:.3f} × ln({z:.2f} / {z_0:g}))",
                {"k_I": options.k_I, "c_o": values["c_o"], "z": z, "z_0": z_0},
            ),
        },
        speed=Factor(speed, "4.5", DERIVED, "v_m √(1 + 7 I_v) = {v_m:.2f} × √(1 + 7 × {I_v:.4f})", mean),
        pressure=Factor(
            0.5 * options.rho * speed**2, "4.5", DERIVED, "q_p = (1 + 7 × {I_v:.4f}) × 0.5 × {rho:g} × {v_m:.2f}²", mean
        ),
        meaning=f"gust equivalent to q_p, {R:g}-year return period",
        open_country=flat(10, *open_ground),
        effects={
            "terrain": undisturbed / flat(case.z[:, None], *open_ground),
            "neighbours": level / undisturbed,
            "hill": speed / level,
        },
        faces=case.faces(speed),
        terrain=terrain,
        category=lambda d: _CATEGORIES[category[0, d]],
        fetch=(0, FAR if second else 2000),
        hills=hills,
        hill_zone=orography.zone,
        design={"return_period": R},
        flags=flags,
    )


CODE = Code(
    name="en1991",
    title="EN 1991-1-4",
    editions=("2005+A1", "2005"),
    directions=TWELVE,
    categories=_CATEGORIES,
    max_height=200,
    basic_speed="v_b,0, the 10-minute mean at 10 m in category II with a 50-year return period",
    options=Options,
    needs=_needs,
    evaluate=_evaluate,
    whole_slope=True,
)
