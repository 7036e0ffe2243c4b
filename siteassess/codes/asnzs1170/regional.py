"""Section 3: the factors that follow from the wind region."""

from typing import Any, NamedTuple

import numpy as np

from siteassess.codes.asnzs1170 import clauses, tables
from siteassess.codes.framework.base import Case
from siteassess.codes.framework.factor import DEFAULT, DERIVED, USER, Factor
from siteassess.errors import InputError
from siteassess.notes import Array, Flag

_ANY_DIRECTION = (1.0,) * 8


def site_regions(case: Case) -> tuple[Array, bool]:
    """Each site's region, "" where only a basic speed is known, and whether the user chose it."""
    typed = case.design.region
    for _, correction in case.corrected("region"):
        typed = str(correction.region).strip().upper()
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


class _Tabled(NamedTuple):
    """What the tables give for one region."""

    R: float
    coast: float  # V_R at the coast
    edge: float  # V_R at the inland edge
    M_c: float
    M_d: tuple[float, ...]


def _look_up(case: Case, region: str) -> _Tabled:
    R = period(case, region)
    if not region:
        return _Tabled(R, np.nan, np.nan, 1.0, _ANY_DIRECTION)
    structure = case.options.structure
    cyclonic = region in tables.CYCLONIC
    uniform = structure == "round" or (structure == "cladding" and cyclonic)
    return _Tabled(
        R=R,
        coast=clauses.regional_speed(region, R),
        edge=clauses.regional_speed(tables.INLAND_OF.get(region, region), R),
        M_c=1.05 if cyclonic else 1.0,
        M_d=_ANY_DIRECTION if uniform else tables.DIRECTION[region],
    )


def _part_inland(case: Case, regions: Array, typed: bool) -> Array:
    """How far across its band each site in region C or D is. A region that the user typed takes its coastal maximum."""
    if typed:
        return np.zeros(len(regions))
    across_C, across_D = case.place.facts["inland"].T
    return np.select([regions == "C", regions == "D"], [across_C, across_D], 0)


def regional_factors(case: Case, regions: Array, typed: bool) -> dict[str, Factor]:
    """V_R, M_c and M_d."""
    names, index = np.unique(regions, return_inverse=True)
    rows = [_look_up(case, str(name)) for name in names]

    def by_site(values: list[Any]) -> Array:
        return np.array(values, float).reshape(len(rows), -1)[index]

    R = by_site([row.R for row in rows])
    coast = by_site([row.coast for row in rows])
    edge = by_site([row.edge for row in rows])
    M_c = by_site([row.M_c for row in rows])
    M_d = by_site([row.M_d for row in rows])
    part = _part_inland(case, regions, typed)[:, None]
    basic = case.place.basic_speed[:, None]
    V_R = np.where(np.isnan(basic), coast + part * (edge - coast), basic)
    inputs = {"region": regions[:, None], "R": R, "coast": coast, "edge": edge, "part": part}

    if regions[0]:
        origin = USER if typed else DERIVED
        listed = "region {region}"
    else:
        origin = DEFAULT
        listed = "no region"
    if np.isfinite(basic[0, 0]):
        speed = Factor(V_R, "3.2", USER, "given by the user")
    elif part[0, 0]:
        formula = "region {region}, R = {R:g} years, inland: {coast:.4g} + {part:.3f} × ({edge:.4g} − {coast:.4g})"
        speed = Factor(V_R, "3.2", origin, formula, inputs)
    else:
        speed = Factor(V_R, "3.2", origin, "Table 3.1, region {region}, R = {R:g} years", inputs)
    exempt = regions[0] and (M_d[0] == 1).all()
    direction = f"1.0 for {case.options.structure} structures" if exempt else f"Table 3.2, {listed}"
    return {
        "V_R": speed,
        "M_c": Factor(M_c, "3.4", origin, f"Table 3.3, {listed}", inputs),
        "M_d": Factor(M_d, "3.3", origin, direction, inputs),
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
