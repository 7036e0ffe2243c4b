"""EN 1991-1-4:2005+A1, Section 4 and Annex A, with the recommended values."""

from typing import Any

import numpy as np

from siteassess.codes.en1991.clauses import profile
from siteassess.codes.en1991.tables import CATEGORIES
from siteassess.codes.en1991.transitions import procedure_1, procedure_2
from siteassess.codes.framework import reading
from siteassess.codes.framework.base import Case, Landforms, Result
from siteassess.codes.framework.factor import DEFAULT, DERIVED, USER, Factor, product
from siteassess.codes.framework.terrain import FAR, by_surface
from siteassess.codes.shared import annex_a, orography
from siteassess.notes import Array, Flag
from siteassess.survey.model import Needs

_SURFACES = by_surface(CATEGORIES, lake="I", open="II", forest="III", tall="IV")


def needs(h: Array, options: Any) -> Needs:
    reach = FAR if int(options.procedure) == 2 else 2200.0
    return Needs(np.full(len(h), reach), np.full(len(h), annex_a.BUILDING_REACH))


def evaluate(case: Case) -> Result:
    options = case.options
    terrain = reading.terrain(case, _SURFACES)
    second = int(options.procedure) == 2
    category = procedure_2(terrain, case.z) if second else procedure_1(terrain)
    z_e, flags = annex_a.effective_height(case, category == 4)
    found = reading.hills(case, orography.MEAN_RULE)
    hills = found.kept
    z_0 = np.array(options.z_0)[category]
    z_min = np.array(options.z_min)[category]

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
            {"category": np.array(CATEGORIES)[category], "z_0": z_0, "z": z},
        ),
        c_o=orography.factor(case, hills, "4.3.3, A.3"),
    )  # fmt: skip
    mean_speed = product("v_m", "4.3.1", factors)
    v_m, values = mean_speed.value, mean_speed.inputs
    v_b = v_m / values["c_r"] / values["c_o"]
    I_v = profile(z, z_0, z_min, values["c_o"], options.k_I)[1]
    speed = v_m * np.sqrt(1 + 7 * I_v)

    def gust(z: Any, z_0: Any, z_min: Any, c_o: Any = 1.0) -> Any:
        c_r, I_v = profile(z, z_0, z_min, c_o, options.k_I)
        return v_b * c_r * c_o * np.sqrt(1 + 7 * I_v)

    def speed_with(speed_up: Array) -> Array:
        return speed * gust(z, z_0, z_min, case.unless_typed("c_o", 1 + speed_up)) / gust(z, z_0, z_min, values["c_o"])

    open_ground = (options.z_0[2], options.z_min[2])
    level = gust(z, z_0, z_min)
    undisturbed = gust(case.z[:, None], z_0, z_min)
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
        open_country=gust(10, *open_ground),
        effects={
            "terrain": undisturbed / gust(case.z[:, None], *open_ground),
            "neighbours": level / undisturbed,
            "hill": speed / level,
        },
        faces=case.faces(speed),
        terrain=terrain,
        category=lambda d: CATEGORIES[category[0, d]],
        fetch=(0, FAR if second else 2000),
        hills=hills,
        hill_zone=orography.zone,
        landforms=Landforms(found.set_aside, orography.MEAN_RULE, np.zeros(1), speed_with),
        return_period=R,
        flags=flags,
    )
