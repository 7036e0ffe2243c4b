"""Which of an annex's wind zones a site is in, and the warnings about that."""

from functools import cache
from typing import NamedTuple

import numpy as np

from siteassess.codes.en1991.annex import Annex
from siteassess.codes.framework.base import Case
from siteassess.errors import InputError
from siteassess.notes import Array, Flag


class Zones(NamedTuple):
    """Each is [site], and "" under an annex that has no zones."""

    used: Array
    highest: Array  # of those that the map leaves possible, at the site's altitude
    lowest: Array
    typed: bool
    off_map: Array  # whether a typed zone is none of those possible


def find_zones(case: Case, annex: Annex) -> Zones:
    """A speed that the user gave picks among the possible zones. Off the map, every zone is possible."""
    sites = len(case.z)
    if not annex.zones:
        none = np.full(sites, "")
        return Zones(none, none, none, False, np.zeros(sites, bool))
    names, speeds = np.array(list(annex.zones)), np.array(list(annex.zones.values()))
    possible = np.array([[name in listed.split() for name in annex.zones] for listed in case.place.facts["zones"]])
    if annex.zones_at:
        possible = annex.zones_at(case, possible)
    possible = possible | ~possible.any(axis=1, keepdims=True)
    matching = possible & (speeds == case.place.basic_speed[:, None])
    possible = np.where(matching.any(axis=1, keepdims=True), matching, possible)
    ranks = np.tile(speeds + 1e-6 * np.arange(len(speeds)), (sites, 1))  # of two that are equal, the later is smoother
    if annex.altitude:
        ranks *= np.column_stack([annex.altitude(case, np.full(sites, name)).value[:, 0] for name in names])
    highest = names[np.where(possible, ranks, 0).argmax(axis=1)]
    lowest = names[np.where(possible, ranks, np.inf).argmin(axis=1)]
    if (typed := case.typed_region) is None:
        return Zones(highest, highest, lowest, False, np.zeros(sites, bool))
    if typed not in annex.zones:
        raise InputError(f"The {annex.title} has no zone {typed!r}. Choose from {', '.join(annex.zones)}.")
    return Zones(np.full(sites, typed), highest, lowest, True, ~possible[:, list(annex.zones).index(typed)])


def zone_flags(case: Case, annex: Annex, zones: Zones) -> list[Flag]:
    mapped = case.place.facts["zones"] != ""

    @cache
    def speeds_in(name: str) -> Array:
        corrections = [correction for correction in case.corrections if correction.kind != "region"]
        return case.speeds_with(design=case.design.model_copy(update={"region": name}), corrections=corrections)

    def speeds_of(names: Array, where: Array) -> Array:
        speeds = np.zeros(case.shape)
        for name in np.unique(names[where]).tolist():
            speeds[names == name] = speeds_in(name)[names == name]
        return speeds

    def in_doubt(site: int) -> str:
        used, lowest = zones.used[site], zones.lowest[site]
        return (
            f"The site's district is split between zones, or a border is near, so the higher is used: zone {used}, "
            f"{annex.zones[used]:g} m/s. If the annex puts it in zone {lowest}, {annex.zones[lowest]:g} m/s, give that "
            "as the region."
        )

    split = mapped & (zones.lowest != zones.highest) & (not zones.typed) & np.isnan(case.place.basic_speed)
    given = case.place.basic_speed
    outranked = zones.typed & np.isfinite(given) & (given != [annex.zones[name] for name in zones.used])
    return [
        Flag(
            "setting-ignored",
            lambda i: f"Zone {zones.used[i]}'s {annex.zones[zones.used[i]]:g} m/s is not used, as the speed is given.",
            outranked,
            check=True,
        ),
        Flag("region-boundary", in_doubt, split, otherwise=lambda: speeds_of(zones.lowest, split)),
        Flag(
            "region-set",
            lambda i: f"Zone {zones.used[i]} is set by the user; our map gives {zones.highest[i]}, and may be right.",
            zones.off_map,
            otherwise=lambda: speeds_of(zones.highest, zones.off_map),
        ),
    ]
