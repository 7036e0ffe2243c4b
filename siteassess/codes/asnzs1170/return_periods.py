"""The return period: from AS/NZS 1170.0, and what the National Construction Code and Western Australia ask."""

from collections.abc import Callable

import numpy as np

from siteassess.codes.asnzs1170 import clauses, tables
from siteassess.codes.asnzs1170.location import in_western_table
from siteassess.codes.framework.base import Case
from siteassess.codes.framework.setting_checks import unused
from siteassess.notes import Array, Flag

_LEVEL_AND_LIFE = ("importance_level", "design_life")


def _by_region(regions: Array, western: Array, period: Callable[[str, bool], float]) -> Array:
    periods = np.zeros(len(regions))
    for region, is_western in set(zip(regions.tolist(), western.tolist(), strict=True)):
        periods[(regions == region) & (western == is_western)] = period(region, is_western)
    return periods


def _period(case: Case, region: str, western: bool) -> float:
    design = case.design
    if design.return_period:
        return design.return_period
    if design.limit_state == "serviceability":
        return tables.SERVICEABILITY
    if case.options.construction_equipment:
        return tables.EQUIPMENT
    level, life = design.importance_level or 2, design.design_life or 50
    period = clauses.return_period(region, level, life)
    if western and life > 25:  # a shorter life is reduced as elsewhere, and warned of
        return max(period, clauses.ncc_return_period(region, level, western))
    return period


def return_periods(case: Case, regions: Array) -> Array:
    """R at each site."""
    western = in_western_table(regions, case.place.lat, case.place.lon)
    return _by_region(regions, western, lambda region, is_western: _period(case, region, is_western))


def period_flags(case: Case, regions: Array, R: Array, speed_for: Callable[[Array], Array]) -> list[Flag]:
    """`speed_for` gives the speeds for other return periods."""
    design = case.design
    level = design.importance_level or 2
    from_region = np.isnan(case.place.basic_speed)
    for_building = from_region & (design.limit_state == "ultimate") & (not case.options.construction_equipment)
    australian = for_building & (regions != "") & ~np.char.startswith(regions, "NZ")
    western = in_western_table(regions, case.place.lat, case.place.lon)
    may_be_western = western | (np.isnan(case.place.lat) & np.isin(regions, list(tables.WESTERN_AUSTRALIA)))

    def ncc(where_western: Array) -> Array:
        return _by_region(regions, where_western, lambda region, own: clauses.ncc_return_period(region, level, own))

    national, required, if_western = ncc(np.zeros(len(regions), bool)), ncc(western), ncc(may_be_western)
    short_life = australian & (design.return_period is None) & (required > R)
    return [
        Flag(
            "below-ncc",
            lambda i: f"A {design.design_life:g}-year life gives {R[i]:g} years, but the NCC allows a building no "
            f"reduction for a short life, and asks {required[i]:g} years at importance level {level}.",
            short_life,
            check=True,
            otherwise=lambda: speed_for(np.maximum(required, R)),
        ),
        Flag(
            "wa-return-period",
            lambda i: f"{R[i]:g} years is used, but Western Australia asks {if_western[i]:g} years at importance level "
            f"{level} in region {regions[i]}{' north of the Tropic of Capricorn' if regions[i] == 'D' else ''}.",
            australian & (national <= R) & (if_western > R) & ~short_life,
            otherwise=lambda: speed_for(np.maximum(if_western, R)),
        ),
        Flag(
            "wa-return-period",
            lambda i: f"Western Australia has its own return periods here. Those for importance level {level} are not "
            f"at hand, so the national {R[i]:g} years is used: check the NCC's WA variation.",
            australian & western & (level > 2) & (design.return_period is None),
            check=True,
        ),
        _outranked(case, from_region),
    ]  # fmt: skip


def _outranked(case: Case, from_region: Array) -> Flag:
    """The settings that lose to another in fixing the return period."""
    design = case.design
    lesser = (*_LEVEL_AND_LIFE, "construction_equipment")
    if not from_region.all():
        return unused(case, ("return_period", *lesser), "the basic speed is given", ~from_region)
    if design.return_period:
        return unused(case, lesser, f"the return period of {design.return_period:g} years is given")
    if design.limit_state == "serviceability":
        return unused(case, lesser, f"serviceability takes {tables.SERVICEABILITY} years")
    why = f"construction_equipment takes {tables.EQUIPMENT} years at any importance level and life"
    return unused(case, _LEVEL_AND_LIFE, why, case.options.construction_equipment)
