"""Section 3: the factors that follow from the wind region."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from siteassess.codes.asnzs1170 import clauses, tables
from siteassess.codes.asnzs1170.location import REGION_NAMES, neighbouring_regions
from siteassess.codes.framework.base import Case
from siteassess.codes.framework.factor import DEFAULT, DERIVED, USER, Factor
from siteassess.errors import InputError
from siteassess.notes import Array, Flag

_ANY_DIRECTION = (1.0,) * 8


def site_regions(case: Case) -> tuple[Array, bool]:
    """Each site's region, "" where only a basic speed is known, and whether the user chose it."""
    typed = case.typed_region
    if typed is None:
        return case.place.region, False
    if typed not in tables.SPEEDS:
        raise InputError(f"Unknown wind region {typed!r}. Choose from {', '.join(tables.SPEEDS)}.")
    return np.full(len(case.z), typed), True


class _Tabled(NamedTuple):
    """What the tables give for one region."""

    coast: float  # V_R at the coast
    edge: float  # V_R at the inland edge
    M_c: float
    M_d: tuple[float, ...]


def _look_up(case: Case, region: str, R: float) -> _Tabled:
    if not region:
        return _Tabled(np.nan, np.nan, 1.0, _ANY_DIRECTION)
    structure = case.options.structure
    cyclonic = region in tables.CYCLONIC
    uniform = structure == "round" or (structure == "cladding" and cyclonic)
    return _Tabled(
        coast=clauses.regional_speed(region, R),
        edge=clauses.regional_speed(tables.INLAND_OF.get(region, region), R),
        M_c=1.05 if cyclonic else 1.0,
        M_d=_ANY_DIRECTION if uniform else tables.DIRECTION[region],
    )


def part_inland(case: Case, regions: Array, typed: bool) -> Array:
    """How far across its band each site in region C or D is. A region that the user typed takes its coastal maximum."""
    if typed:
        return np.zeros(len(regions))
    across_C, across_D = case.place.facts["inland"].T
    return np.select([regions == "C", regions == "D"], [across_C, across_D], 0)


def regional_factors(case: Case, regions: Array, typed: bool, periods: Array) -> dict[str, Factor]:
    """V_R, M_c and M_d."""
    pairs = list(zip(regions.tolist(), periods.tolist(), strict=True))
    distinct = list(dict.fromkeys(pairs))
    index = [distinct.index(pair) for pair in pairs]
    rows = [_look_up(case, region, R) for region, R in distinct]

    def by_site(values: list[Any]) -> Array:
        return np.array(values, float).reshape(len(rows), -1)[index]

    coast = by_site([row.coast for row in rows])
    edge = by_site([row.edge for row in rows])
    M_c = by_site([row.M_c for row in rows])
    M_d = by_site([row.M_d for row in rows])
    part = part_inland(case, regions, typed)[:, None]
    basic = case.place.basic_speed[:, None]
    V_R = np.where(np.isnan(basic), coast + part * (edge - coast), basic)
    inputs = {"region": regions[:, None], "R": periods[:, None], "coast": coast, "edge": edge, "part": part}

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


def regional_flags(case: Case, regions: Array, typed: bool, speed_in: Callable[[Array, bool], Array]) -> list[Flag]:
    """`speed_in` gives the speeds for other regions, and whether those are typed."""
    mapped, nearby = case.place.region, case.place.facts["nearby"]

    @cache
    def speeds_in(name: str) -> Array:
        return speed_in(np.full(len(regions), name), False)

    def near_boundary(site: int) -> str:
        others = [
            f"region {name} is {km:.0f} km away and would give {speeds_in(name)[site].max():.1f} m/s"
            for name, km in neighbouring_regions(nearby[site]).items()
        ]
        return f"The site is within our map's error of a boundary: {'; '.join(others)}. Check Figure 3.1."

    def worst_neighbour() -> Array:
        worst = np.zeros(case.shape)
        for name in neighbouring_regions(nearby.min(axis=0)):
            near = np.isfinite(nearby[:, REGION_NAMES.index(name)])
            worst[near] = np.maximum(worst, speeds_in(name))[near]
        return worst

    @cache
    def as_typed() -> Array:
        return speed_in(regions, True)

    @cache
    def as_mapped() -> Array:
        return np.maximum(speed_in(np.where(mapped == "", regions, mapped), False), as_typed())

    def set_by_user(site: int) -> str:
        return f"Region {regions[site]} is set by the user; our map gives {mapped[site] or 'none here'}."

    differs = (mapped != regions) & typed & (case.survey.ground is not None)
    lower = differs & (as_mapped().max(axis=1) > as_typed().max(axis=1)) if differs.any() else differs
    return [
        Flag(
            "region-boundary", near_boundary, np.isfinite(nearby).any(axis=1) & (not typed), otherwise=worst_neighbour
        ),
        Flag("region-set", set_by_user, differs & ~lower),
        Flag("region-set", lambda i: f"{set_by_user(i)} Our map may be right.", lower, otherwise=as_mapped),
        Flag(
            "basic-speed-set",
            lambda i: (
                "V_R is set by the user and must be a 0.2 s gust for the intended return period."
                + ("" if regions[i] else " With no region, M_c and M_d are 1.0.")
            ),
            np.isfinite(case.place.basic_speed),
        ),
    ]
