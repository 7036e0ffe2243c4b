"""Gathering what follows from each site's position, from the user's maps and those that the code declares."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from siteassess.codes.framework.base import Code
from siteassess.codes.framework.design import Correction, Design
from siteassess.codes.framework.place import MappedSpeeds, Place
from siteassess.engine.choosing import local_codes, map_key, swap_hint
from siteassess.errors import InputError, NoSpeedError
from siteassess.notes import Array, Flag, Source
from siteassess.sources.layers import Layers

if TYPE_CHECKING:
    from siteassess.sources.local.speed_map import SpeedMap


@dataclass
class Placed:
    place: Place
    sources: list[Source] = field(default_factory=list)
    flags: list[Flag] = field(default_factory=list)
    failures: dict[int, InputError] = field(default_factory=dict)


def nowhere(code: Code, design: Design, sites: int) -> Place:
    """A place on no map."""
    blanks = (code.region_map.blank_facts if code.region_map else {}) | (code.facts.blank if code.facts else {})
    return Place(
        lat=np.full(sites, np.nan),
        lon=np.full(sites, np.nan),
        basic_speed=np.full(sites, design.basic_speed or np.nan),
        basic_note=np.full(sites, ""),
        region=np.full(sites, ""),
        facts={name: np.repeat(blank[None], sites, axis=0) for name, blank in blanks.items()},
    )


def has_speed(code: Code, design: Design, place: Place, corrections: list[Correction]) -> Array:
    """Which sites have a basic speed, or a region from which the code finds one."""
    known = np.isfinite(place.basic_speed)
    if code.region_map:
        chosen = bool(design.region) or any(correction.kind == "region" for correction in corrections)
        known |= (place.region != "") | chosen
    return known


def locate(code: Code, design: Design, lat: Array, lon: Array) -> Placed:
    """All that the code's own maps give, but for a speed."""
    found = Placed(replace(nowhere(code, design, len(lat)), lat=lat, lon=lon))
    if code.region_map:
        regions = code.region_map.read(lat, lon)
        found.place = replace(found.place, region=regions.region, facts=regions.facts)
        found.sources.append(regions.source)
    else:  # a code with regions says itself when a site is outside them
        found.flags.append(_abroad(code, lat, lon))
    if code.facts:
        facts, sources = code.facts.read(lat, lon)
        found.place = replace(found.place, facts=found.place.facts | facts)
        found.sources += sources
    return found


def find_place(
    code: Code, design: Design, layers: Layers, lat: Array, lon: Array, corrections: list[Correction]
) -> Placed:
    located = locate(code, design, lat, lon)
    found = Placed(located.place)
    if design.basic_speed is None:
        for speeds in _mapped_speeds(code, design, layers, lat, lon):
            place = found.place
            new = np.isnan(place.basic_speed)
            speed, note = np.where(new, speeds.speed, place.basic_speed), np.where(new, speeds.note, place.basic_note)
            found.place = replace(place, basic_speed=speed, basic_note=note)
            found.sources.append(speeds.source)
            found.flags += [replace(flag, where=flag.where & new) for flag in speeds.flags]
    if own := layers.choice.own("speed_map"):
        why = "basic_speed is given" if design.basic_speed else f"nothing in {Path(own[-1]).name} covers the site"
        unused = np.isnan(found.place.basic_speed) | bool(design.basic_speed)
        found.flags.append(Flag("setting-ignored", f"speed_map is not used: {why}.", unused, check=True))
    found.sources += located.sources
    found.flags += located.flags
    for site in np.flatnonzero(~has_speed(code, design, found.place, corrections)).tolist():
        if code.region_map:
            found.failures[site] = InputError(outside_regions(code.title, lat[site], lon[site]))
        else:
            found.failures[site] = needs_speed(code, design)
    return found


def mapped_region(code: Code, lat: float, lon: float) -> str:
    """The region at one place; "" off the code's map, or if it has none."""
    if not code.region_map:
        return ""
    return str(code.region_map.read(np.array([lat]), np.array([lon])).region[0])


def _mapped_speeds(code: Code, design: Design, layers: Layers, lat: Array, lon: Array) -> Iterator[MappedSpeeds]:
    """Best first: the maps that the user gave, else the one saved as a default, and then the code's."""
    for own in layers.speed_maps():
        yield _read_own(own, lat, lon)
    if saved := layers.saved_speed_map(map_key(code, design.edition, design.importance_level)):
        speeds = _read_own(saved, lat, lon)
        if np.isfinite(speeds.speed).any():
            text = f"The basic speed is from {saved.source.name}. It must be {code.basic_speed}."
            speeds.flags.append(Flag("speed-map-saved", text, np.isfinite(speeds.speed)))
            yield speeds
    if code.speed_map and layers.reads_our_speed_maps():
        yield code.speed_map(lat, lon)


def _read_own(own: "SpeedMap", lat: Array, lon: Array) -> MappedSpeeds:
    speed, one_sided = own.read(lat, lon)

    def past_contours(site: int) -> str:
        return (
            f"The site is not between two contours of {own.source.name}, so {speed[site]:.1f} m/s is read from the "
            "nearest. The speed may go on rising past it: check the map."
        )

    flags = [Flag("beyond-contours", past_contours, one_sided, check=True)]
    return MappedSpeeds(speed, np.full(len(lat), f"from {own.source.name}"), own.source, flags)


def _abroad(code: Code, lat: Array, lon: Array) -> Flag:
    def message(site: int) -> str:
        hint = swap_hint(lat[site], lon[site]) if not local()[site] else ""
        return f"{code.title} is not the code in force here.{hint} The basic speed must be {code.basic_speed}."

    local = cache(lambda: local_codes(lat, lon))  # found once for all the sites, and only if a message is read
    return Flag("code-abroad", message, ~code.territory(lat, lon))


def outside_regions(title: str, lat: float, lon: float) -> str:
    return (
        f"{lat:.4f}, {lon:.4f} is outside the {title} wind regions.{swap_hint(lat, lon)} Give the region or the basic "
        "speed."
    )


def needs_speed(code: Code, design: Design) -> NoSpeedError:
    text = (
        f"{code.title} needs the basic speed here ({code.basic_speed}). Give basic_speed, or a speed_map that "
        "covers the site."
    )
    return NoSpeedError(f"{text} {code.speed_choices(design)}" if code.speed_choices else text)
