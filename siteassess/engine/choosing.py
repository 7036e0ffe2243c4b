"""Choosing the code and its edition."""

import numpy as np

from siteassess.codes.framework.base import Code
from siteassess.codes.framework.design import Design
from siteassess.codes.registry import all_codes, code_names, default_code, get_code
from siteassess.errors import InputError
from siteassess.notes import Array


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
    if design.region or lat is None or lon is None:
        return default_code(design.region)
    if name := local_code(lat, lon):
        return get_code(name)
    raise no_code(lat, lon)


def resolve(design: Design, lat: float | None = None, lon: float | None = None) -> tuple[Code, Design]:
    """The code, and the design with its code and edition filled in and its height and options checked."""
    code = _choose_code(design, lat, lon)
    edition = design.edition or (code.pick_edition(design) if code.pick_edition else code.editions[0])
    if edition not in code.editions:
        raise InputError(f"{code.title} has no edition {edition!r} here. Choose from {', '.join(code.editions)}.")
    code.check_height(design.building_height(design.height))
    code.options.checked(design.options, f"{code.title} options")
    return code, design.model_copy(update={"code": code.name, "edition": edition})
