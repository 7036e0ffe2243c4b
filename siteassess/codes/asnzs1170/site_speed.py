"""AS/NZS 1170.2:2021, Sections 2.2, 2.3, 3 and 4."""

from typing import Any

import numpy as np

from siteassess.codes.asnzs1170 import clauses, regional, tables, topography
from siteassess.codes.asnzs1170.location import neighbouring_regions
from siteassess.codes.asnzs1170.shielding import MAX_HEIGHT, find_shielding
from siteassess.codes.asnzs1170.tables import CATEGORIES
from siteassess.codes.framework import reading
from siteassess.codes.framework.base import Case, Result
from siteassess.codes.framework.checks import in_directions
from siteassess.codes.framework.factor import DERIVED, USER, Factor
from siteassess.codes.framework.terrain import Terrain, by_surface
from siteassess.notes import Array, Flag
from siteassess.survey.model import Needs

_SURFACES = by_surface(CATEGORIES, open="TC2", scattered="TC2.5", forest="TC3", city="TC4")


def needs(z: Array, _options: Any) -> Needs:
    return Needs(clauses.averaging_window(z)[1], np.where(z <= MAX_HEIGHT, 20 * z, 0), float(z.min()))


def _terrain_factor(case: Case, terrain: Terrain, shares: Array, regions: Array) -> Factor:
    by_category = np.column_stack([np.interp(case.z, tables.HEIGHTS, column) for column in tables.TERRAIN.values()])
    mean = (shares * by_category[:, None]).sum(axis=2)
    in_A0 = clauses.open_terrain_multiplier(np.minimum(case.z, 100))  # Table 4.1, Note 1
    value = np.where(regions[:, None] == "A0", in_A0[:, None], mean)
    start, end = clauses.averaging_window(case.z[:, None])
    inputs = {"z": case.z[:, None], "start": start, "end": end, "x_a": end - start}
    for k in range(len(CATEGORIES)):
        inputs |= {f"M{k}": by_category[:, [k]], f"x{k}": shares[..., k] * (end - start)}

    def formula(d: int) -> str:
        if regions[0] == "A0":
            return "Table 4.1 Note 1, region A0, z = {z:g} m"
        terms = [f"{{M{k}:.3f}} × {{x{k}:.1f}} [{name}]" for k, name in enumerate(CATEGORIES) if shares[0, d, k]]
        return f"({' + '.join(terms)}) / {{x_a:.0f}}, from {{start:.0f}} to {{end:.0f}} m"

    return Factor(value, "4.2.3", terrain.origin, formula, inputs)


def evaluate(case: Case) -> Result:
    regions, typed = regional.site_regions(case)
    terrain = reading.terrain(case, _SURFACES)
    window = clauses.averaging_window(case.z)
    shares = terrain.mean(terrain.shares, *window)
    shares /= shares.sum(axis=2, keepdims=True)
    hills = reading.hills(case, topography.RULE, clauses.lowest_hill(str(case.design.edition), case.z)[:, None])
    shielding = find_shielding(case)
    local = case.settle(
        M_s=shielding.factor(), M_h=topography.hill_factor(case, hills), M_lee=topography.lee_factor(case)
    )

    def factors_in(regions: Array) -> dict[str, Factor]:
        M_t = topography.combined_factor(case, regions, local["M_h"].value, local["M_lee"].value)
        first = case.settle(
            **regional.regional_factors(case, regions, typed), M_zcat=_terrain_factor(case, terrain, shares, regions)
        )
        return first | local | case.settle(M_t=M_t)

    def site_speed(factors: dict[str, Factor]) -> Array:
        return np.prod([factors[name].value for name in ("V_R", "M_c", "M_d", "M_zcat", "M_s", "M_t")], axis=0)

    nearby = case.place.facts["nearby"]
    elsewhere: dict[str, Array] = {}  # governing speeds in each neighbouring region

    def near_boundary(site: int) -> str:
        others = []
        for name, km in neighbouring_regions(nearby[site]).items():
            if name not in elsewhere:
                elsewhere[name] = site_speed(factors_in(np.full(len(regions), name))).max(axis=1)
            others.append(f"region {name} is {km:.0f} km away and would give {elsewhere[name][site]:.1f} m/s")
        return f"The site is within our map's error of a boundary: {'; '.join(others)}. Check Figure 3.1."

    factors = factors_in(regions)
    values = {name: factor.value for name, factor in factors.items()}
    speed = site_speed(factors)
    R = regional.period(case, str(regions[0]))
    period = f"{R:g}-year return period" if np.isnan(case.place.basic_speed[0]) else "return period of the given V_R"
    return Result(
        factors=factors,
        speed=Factor(
            speed,
            "2.2",
            DERIVED,
            "V_R M_c M_d M_z,cat M_s M_t = {V_R:.2f} × {M_c:.2f} × {M_d:.2f} × {M_zcat:.3f} × {M_s:.3f} × {M_t:.3f}",
            values,
        ),
        pressure=Factor(0.6 * speed**2, "2.4.1", DERIVED, "0.5 × 1.2 × {V:.2f}²", {"V": speed}),
        meaning=f"0.2 s gust, {period}",
        open_country=values["V_R"] * values["M_c"] * values["M_d"],
        effects={
            "terrain": values["M_zcat"] / clauses.open_terrain_multiplier(case.z)[:, None],
            "shielding": values["M_s"],
            **topography.effects(case, regions, values["M_h"], values["M_lee"], values["M_t"]),
        },
        faces=clauses.design_speeds(speed, case.orientation, case.design.limit_state == "ultimate"),
        terrain=terrain,
        category=lambda d: f"TC{round(float(shares[0, d] @ list(tables.TERRAIN)), 1):g}",
        fetch=window,
        hills=hills,
        hill_zone=topography.zone,
        shielding=shielding.schedule,
        return_period=R,
        region=regions,
        region_origin=USER if typed else DERIVED,
        flags=[
            Flag("region-boundary", near_boundary, np.isfinite(nearby).any(axis=1) & (not typed)),
            *regional.regional_flags(case, regions, typed),
            *topography.topography_flags(case, hills),
            in_directions(
                case,
                "heights-assumed",
                shielding.assumed(),
                "shielding rests on assumed building heights. Check them on site.",
            ),
        ],
    )
