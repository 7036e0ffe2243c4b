"""Choosing the code and its edition."""

import numpy as np

from siteassess.codes.framework.base import ANNEX, LOCAL, Code
from siteassess.codes.framework.design import Design
from siteassess.codes.registry import all_codes, code_names, default_code, get_code
from siteassess.errors import InputError
from siteassess.notes import Array
from siteassess.sources import saved_maps


def local_codes(lat: Array, lon: Array) -> list[str]:
    """The name of the code in force at each place, or "" where we have none."""
    names = np.full(len(lat), "", object)
    for code in all_codes():
        rest = np.flatnonzero(names == "")
        names[rest[code.territory(lat[rest], lon[rest])]] = code.name
        if names.all():
            break  # the other codes need not be imported
    return names.tolist()


def local_code(lat: float, lon: float) -> str:
    return local_codes(np.array([lat]), np.array([lon]))[0]


def swap_hint(lat: float, lon: float) -> str:
    swapped = abs(lon) <= 85 and local_code(lon, lat)
    return " Latitude and longitude look swapped." if swapped else ""


def no_code(lat: float, lon: float) -> InputError:
    return InputError(
        f"We know of no wind code for {lat:.4f}, {lon:.4f}.{swap_hint(lat, lon)} Choose one "
        f"({', '.join(code_names())}) and give the basic speed or region."
    )


def _choose_code(design: Design, lat: float | None, lon: float | None) -> Code:
    if design.code:
        return get_code(design.code)
    if design.options.get(ANNEX) not in (None, LOCAL):
        return next(code for code in all_codes() if code.annexes)
    if lat is None or lon is None:
        return default_code(design.region)
    if design.region:
        return default_code(design.region, local_code(lat, lon))
    if name := local_code(lat, lon):
        return get_code(name)
    raise no_code(lat, lon)


def _choose_edition(code: Code, design: Design) -> str:
    if design.edition or not code.pick_edition:
        return design.edition or code.editions[0]
    with_maps = [edition for edition in code.editions if saved_maps.find(map_key(code, edition))]
    return with_maps[0] if len(with_maps) == 1 and not design.basic_speed else code.pick_edition(design)


def map_key(code: Code, edition: str | None, importance_level: int | None = None) -> str:
    """Names one of a code's speed maps, such as that of an edition and a risk category."""
    parts = {"edition": edition, "importance_level": f"level {importance_level or 2}"}
    return " ".join([code.name, *(str(parts[name]) for name in code.map_varies_by)])


def resolve(design: Design, lat: float | None = None, lon: float | None = None) -> tuple[Code, Design]:
    """The code, and the design with its code and edition filled in and its height and options checked."""
    code = _choose_code(design, lat, lon)
    edition = _choose_edition(code, design)
    if edition not in code.editions:
        raise InputError(f"{code.title} has no edition {edition!r} here. Choose from {', '.join(code.editions)}.")
    code.check_height(design.building_height(design.height))
    options = dict(design.options)
    if not code.annexes and options.get(ANNEX) == LOCAL:
        del options[ANNEX]
    code.options.checked(options, f"{code.title} options")
    design = design.model_copy(update={"code": code.name, "edition": edition, "options": options})
    return code.under(design), design
