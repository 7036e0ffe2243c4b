"""Choosing the code, and gathering what follows from each site's position."""

from dataclasses import dataclass, field

import numpy as np

from siteassess.codes.framework.base import Code, Place
from siteassess.codes.framework.design import Design
from siteassess.codes.registry import NAMES, get_code
from siteassess.errors import InputError
from siteassess.notes import Array, Flag, Source
from siteassess.regions import countries, india, lee, wind
from siteassess.sources.layers import Layers


def swap_hint(lat: float, lon: float) -> str:
    swapped = abs(lon) <= 85 and countries.local_codes(np.array([lon]), np.array([lat]))[0]
    return " Latitude and longitude look swapped." if swapped else ""


def no_code(lat: float, lon: float) -> InputError:
    return InputError(
        f"We know of no wind code for {lat:.4f}, {lon:.4f}.{swap_hint(lat, lon)} Choose one "
        f"({', '.join(NAMES)}) and give "
        "the basic speed or region."
    )


def resolve(design: Design, lat: float | None = None, lon: float | None = None) -> tuple[Code, Design]:
    """The code, and the design with its code and edition filled in and its height and options checked."""
    name = design.code or ("asnzs1170" if design.region or lat is None else "")
    if (
        not name
        and lat is not None
        and lon is not None
        and not (name := str(countries.local_codes(np.array([lat]), np.array([lon]))[0]))
    ):
        raise no_code(lat, lon)
    code = get_code(name)
    edition = design.edition or (code.pick_edition(design) if code.pick_edition else code.editions[0])
    if edition not in code.editions:
        raise InputError(f"{code.title} has no edition {edition!r} here. Choose from {', '.join(code.editions)}.")
    code.check_height(design.height)
    code.options.checked(design.options, f"{code.title} options")
    return code, design.model_copy(update={"code": name, "edition": edition})


@dataclass
class Placed:
    place: Place
    sources: list[Source] = field(default_factory=list)
    flags: list[Flag] = field(default_factory=list)
    failures: dict[int, str] = field(default_factory=dict)


def nowhere(design: Design, sites: int) -> Place:
    """A place with no region and no lee zone."""
    text, eight = np.full(sites, ""), np.zeros((sites, 8))
    return Place(
        basic_speed=np.full(sites, design.basic_speed or np.nan),
        basic_note=text,
        region=text,
        region_names=np.array(wind.NAMES),
        nearby=np.full((sites, len(wind.NAMES)), np.inf),
        inland=np.zeros((sites, 2)),
        lee=eight + 1,
        lee_zone=np.full((sites, 8), ""),
        lee_km=eight,
        lee_estimated=eight > 0,
        lee_doubt=text,
    )


def find_place(
    code: Code, design: Design, layers: Layers, lat: Array, lon: Array, region_given: bool = False
) -> Placed:
    fields, sources, flags = dict(vars(nowhere(design, len(lat)))), [], []
    if design.basic_speed is None and (speed_map := layers.speed_map()):
        fields |= {
            "basic_speed": speed_map.speeds(lat, lon),
            "basic_note": np.full(len(lat), f"from {speed_map.source.name}"),
        }
        sources.append(speed_map.source)
    elif design.basic_speed is None and code.name == "is875":
        city, speed = india.indian_city(lat, lon)
        fields |= {"basic_speed": speed, "basic_note": np.char.add("Annex A, for ", city)}
        sources.append(
            Source("basic speed", "IS 875-3:2015 Annex A", "listed cities", "Positions: GeoNames, CC BY 4.0")
        )
        text = (
            "is suggested from a second-hand copy of Annex A. A 2020 amendment revised the map: check it, or "
            "give the speed."
        )
        flags.append(Flag("basic-speed-suggested", lambda i: f"{speed[i]:g} m/s for {city[i]} {text}"))
    known = np.isfinite(fields["basic_speed"])
    if code.name == "asnzs1170":
        regions, zones = wind.find_regions(lat, lon), lee.find_lee(lat, lon)
        fields |= {"region": regions.name, "nearby": regions.nearby, "inland": regions.inland, "lee": zones.multiplier}
        fields |= {
            "lee_zone": zones.zone,
            "lee_km": zones.distance_km,
            "lee_estimated": zones.estimated,
            "lee_doubt": zones.doubt,
        }
        sources.append(regions.source)
        known |= (regions.name != "") | bool(design.region or region_given)
        failures = {int(i): outside_regions(lat[i], lon[i]) for i in np.flatnonzero(~known)}
    else:
        failures = dict.fromkeys(np.flatnonzero(~known).tolist(), needs_speed(code))
        local = countries.local_codes(lat, lon)
        flags.append(
            Flag(
                "code-abroad",
                lambda i: (
                    f"{code.title} is not the code in force here.{'' if local[i] else swap_hint(lat[i], lon[i])} "
                    f"The basic speed must be {code.basic_speed}."
                ),
                local != code.name,
            )
        )
    return Placed(Place(**fields), sources, flags, failures)


def outside_regions(lat: float, lon: float) -> str:
    return (
        f"{lat:.4f}, {lon:.4f} is outside the AS/NZS 1170.2 wind regions.{swap_hint(lat, lon)} Give the region "
        "or the basic speed."
    )


def needs_speed(code: Code) -> str:
    return (
        f"{code.title} needs the basic speed here ({code.basic_speed}). Give basic_speed, or a speed_map that "
        "covers the site."
    )
