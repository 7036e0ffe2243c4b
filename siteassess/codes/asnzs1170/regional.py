"""Section 3: the factors that follow from the wind region."""

from typing import Any

import numpy as np

from siteassess.codes.asnzs1170 import clauses, tables
from siteassess.codes.framework.base import Case
from siteassess.codes.framework.factor import DEFAULT, DERIVED, USER, Factor
from siteassess.errors import InputError
from siteassess.notes import Array, Flag


def site_regions(case: Case) -> tuple[Array, bool]:
    """Each site's region, "" where only a basic speed is known, and whether the user chose it."""
    typed = [case.design.region, *(str(c.region).strip().upper() for _, c in case.corrected("region"))][-1]
    if typed is None:
        return case.place.region, False
    if typed not in tables.SPEEDS:
        raise InputError(f"Unknown wind region {typed!r}. Choose from {', '.join(tables.SPEEDS)}.")
    return np.full(len(case.z), typed), True


def period(case: Case, region: str) -> float:
    design = case.design
    if design.return_period:
        return design.return_period
    if design.limit_state == "serviceability":
        return tables.SERVICEABILITY
    if case.options.construction_equipment:
        return tables.EQUIPMENT
    return clauses.return_period(region, design.importance_level or 2, design.design_life or 50)


def _row(case: Case, region: str) -> list[float]:
    """R, V_R at the coast and at the inland edge, M_c, and the eight M_d."""
    if not region:
        return [period(case, region), np.nan, np.nan, 1.0, *[1.0] * 8]
    R, structure = period(case, region), case.options.structure
    uniform = structure == "round" or (structure == "cladding" and region in tables.CYCLONIC)
    speeds = [clauses.regional_speed(name, R) for name in (region, tables.INLAND_OF.get(region, region))]
    return [
        R,
        *speeds,
        1.05 if region in tables.CYCLONIC else 1.0,
        *([1.0] * 8 if uniform else tables.DIRECTION[region]),
    ]


def regional_factors(case: Case, regions: Array, typed: bool) -> dict[str, Factor]:
    """V_R, M_c and M_d. A region that the user typed takes its coastal maximum."""
    names, index = np.unique(regions, return_inverse=True)
    rows = np.array([_row(case, str(name)) for name in names])[index]
    R, coast, edge, M_c = (rows[:, [k]] for k in range(4))
    part = np.select([regions == "C", regions == "D"], list(case.place.inland.T), 0)[:, None] * (not typed)
    basic = case.place.basic_speed[:, None]
    V_R = np.where(np.isnan(basic), coast + part * (edge - coast), basic)
    inputs: dict[str, Any] = {"region": regions[:, None], "R": R, "coast": coast, "edge": edge, "part": part}
    origin = USER if typed else DERIVED if regions[0] else DEFAULT
    listed = "region {region}" if regions[0] else "no region"
    speed = Factor(V_R, "3.2", origin, "Table 3.1, region {region}, R = {R:g} years", inputs)
    if np.isfinite(basic[0, 0]):
        speed = Factor(V_R, "3.2", USER, "given by the user")
    elif part[0, 0]:
        formula = "region {region}, R = {R:g} years, inland: {coast:.4g} + {part:.3f} × ({edge:.4g} − {coast:.4g})"
        speed = Factor(V_R, "3.2", origin, formula, inputs)
    exempt = regions[0] and (rows[0, 4:] == 1).all()
    return {
        "V_R": speed,
        "M_c": Factor(M_c, "3.4", origin, f"Table 3.3, {listed}", inputs),
        "M_d": Factor(
            rows[:, 4:],
            "3.3",
            origin,
            f"1.0 for {case.options.structure} structures" if exempt else f"Table 3.2, {listed}",
            inputs,
        ),
    }


def regional_flags(case: Case, regions: Array, typed: bool) -> list[Flag]:
    design, mapped = case.design, case.place.region
    by_level = design.return_period is None and design.limit_state == "ultimate" and design.basic_speed is None
    return [
        Flag(
            "region-set",
            lambda i: f"Region {regions[i]} is set by the user; our map gives {mapped[i] or 'none here'}.",
            (mapped != regions) & typed & (case.survey.ground is not None),
        ),
        Flag(
            "basic-speed-set",
            lambda i: (
                "V_R is set by the user and must be a 0.2 s gust for the intended return period."
                + ("" if regions[i] else " With no region, M_c and M_d are 1.0.")
            ),
            np.isfinite(case.place.basic_speed),
        ),
        Flag(
            "unverified-table",
            "The return period comes from a copy of AS/NZS 1170.0 Table 3.3 that is unverified. Check it, or give the "
            "return period itself.",
            np.char.startswith(regions, "NZ") & by_level & bool(design.importance_level or design.design_life),
        ),
    ]
