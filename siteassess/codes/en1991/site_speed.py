"""EN 1991-1-4:2005+A1, Section 4 and Annex A, under a National Annex or with the recommended values."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from siteassess.codes.en1991.annex import EN_TABLE, RECOMMENDED, Annex
from siteassess.codes.en1991.annexes.listed import ANNEXES
from siteassess.codes.en1991.basis import find_basis
from siteassess.codes.en1991.ground import uses_procedure_2
from siteassess.codes.en1991.profile import log_profile
from siteassess.codes.en1991.zones import Zones, find_zones, zone_flags
from siteassess.codes.framework.base import Case, Code, Result
from siteassess.codes.framework.design import Correction
from siteassess.codes.framework.factor import DERIVED, USER
from siteassess.codes.framework.setting_checks import unused
from siteassess.codes.framework.terrain import FAR
from siteassess.codes.shared import annex_a
from siteassess.notes import Array, Flag
from siteassess.survey.model import Needs

_OWN_OPTIONS = tuple(name for annex in ANNEXES.values() for name in annex.options)


def needs(annex: Annex, h: Array, options: Any) -> Needs:
    reach = FAR if uses_procedure_2(options, annex) else 2200.0
    return Needs(np.full(len(h), reach), np.full(len(h), annex_a.BUILDING_REACH))


def evaluate(annex: Annex, case: Case) -> Result:
    zones = find_zones(case, annex)
    result = (annex.profile or log_profile)(case, annex, find_basis(case, annex, zones))
    flags = [*result.flags, *annex.flags(case, result), _unused_options(case, annex)]
    if annex is not RECOMMENDED:
        flags += _annex_flags(case, annex, zones)
    result = replace(result, return_period=case.design.return_period or 50, flags=flags)
    if not annex.zones:
        return result
    known = zones.typed | (case.place.region != "")
    return replace(
        result,
        region=np.where(known, zones.used, ""),
        region_origin=USER if zones.typed else DERIVED,
        flags=[*zone_flags(case, annex, zones), *flags],
    )


def _unused_options(case: Case, annex: Annex) -> Flag:
    names = [name for name in _OWN_OPTIONS if name not in annex.options]
    if annex.categories != EN_TABLE:
        names += ["z_0", "z_min", "procedure"]
    if annex.profile:
        names.append("k_I")
    return unused(case, tuple(names), f"there is no place for that under the {annex.title}")


def _annex_flags(case: Case, annex: Annex, zones: Zones) -> list[Flag]:
    facts, given = case.place.facts, case.place.basic_speed
    located = np.isfinite(case.place.lat)
    least = facts["map_speed"]
    if annex.zones:
        least = np.where(facts["zones"] != "", [annex.zones[name] for name in zones.lowest], np.nan)

    def as_mapped() -> Array:
        return case.speeds_with(place=replace(case.place, basic_speed=np.fmax(given, least)))

    return [
        Flag("annex-second-hand", f"The {annex.title} is second-hand. {annex.doubts}"),
        Flag(
            "annex-abroad",
            f"The {annex.title} is used, but our map puts the site in another country.",
            located & (facts["country"] != annex.name),
            check=True,
        ),
        Flag(
            "annex-border",
            f"The site is within our map's error of a border. Check that the {annex.title} applies, or give the annex.",
            facts["near_border"] & (facts["country"] == annex.name),
            check=True,
        ),
        Flag(
            "basic-speed-set",
            lambda i: f"v_b,0 is given as {given[i]:g} m/s, where our map has {least[i]:.1f} m/s or more.",
            given < least - 0.25,
            otherwise=as_mapped,
        ),
    ]


def _carries_over(correction: Correction, annex: Annex) -> bool:
    """Whether a correction that was made with the recommended values means the same under an annex."""
    if correction.kind == "terrain":
        return annex.categories == EN_TABLE or bool(annex.aliases)
    return correction.factor != "c_r"


def evaluate_without_annex(form: Callable[[str], Code], case: Case) -> Result:
    """The recommended values, with a warning that gives the result under each site's own annex."""
    result = evaluate(RECOMMENDED, case)
    country = case.place.facts["country"]

    @cache
    def under(name: str) -> Result:
        corrections = [each for each in case.corrections if _carries_over(each, ANNEXES[name])]
        design = case.design.model_copy(update={"region": None})
        code = form(name)
        return code.evaluate(replace(case, code=code, design=design, corrections=corrections))

    def speeds() -> Array:
        found = result.speed.value.copy()
        for name in set(country.tolist()) - {""}:
            sites = country == name
            found[sites] = under(name).speed.value[sites]
        return found

    def not_applied(site: int) -> str:
        annex = ANNEXES[country[site]]
        left_out = not all(_carries_over(each, annex) for each in case.corrections)
        q_p = under(annex.name).pressure.value[site].max()
        return (
            "EN's recommended values are used, as the speed was given with no annex. Set the option annex to "
            f"{annex.name} for the {annex.title}, under which q_p is {q_p:.0f} Pa"
            f"{', without your corrections to the terrain' if left_out else ''}."
        )

    missing = "We have no National Annex for this place, so EN's recommended values are used, or any that you gave."
    flags = [
        Flag("annex-not-applied", not_applied, country != "", otherwise=speeds),
        Flag("annex-missing", missing, (country == "") & (np.isfinite(case.place.lat) | bool(case.options.annex))),
    ]
    return replace(result, flags=[*flags, *result.flags])
