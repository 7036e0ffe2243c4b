"""Class tables: from a land-cover data set's codes to our surfaces."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from siteassess.errors import InputError
from siteassess.files import GEODATA
from siteassess.parsing import tables
from siteassess.parsing.units import parse_number, plain
from siteassess.survey.surfaces import UNLISTED, Surface

SCHEMES = ("worldcover", "lcdb", "nlcd", "corine", "osm", "ga", "dea")
IGNORE = 254  # a class that says nothing of cover, such as a reserve's boundary
_ALIASES = {"overture": "osm", "esa": "worldcover", "clc": "corine"}
_CODE = ("code", "class", "classcode", "value", "id", "gridcode", "category")
_ROUGHNESS = ("z0", "z0m", "roughness", "roughnesslength", "roughnesslengthm")
_CATEGORY = ("tc", "terraincategory", "terrain", "category")
# From the roughest down: the least AS/NZS category, and roughness length, for each surface. Between two, the smoother.
_LADDER = (
    (4, 2, Surface.CITY),
    (3, 0.2, Surface.SUBURB),
    (2.5, 0.063, Surface.SCATTERED),
    (2, 0.02, Surface.OPEN),
    (1, 0, Surface.WATER),
)


@dataclass(frozen=True)
class ClassTable:
    name: str
    surfaces: dict[str, int]  # by `normal` code

    def of_cell(self, value: float) -> int:
        """The surface for a raster's value. One such as 0.03 is stored only nearly, so it is read as it prints."""
        return self.surfaces.get(normal(np.float32(value)), 0 if value in (-9999, -32768) else UNLISTED)


def normal(code: object) -> str:
    text = plain(code).lower().replace(" ", "_")
    try:
        return f"{parse_number(code, 'Class'):.10g}"
    except InputError:
        return text


def _columns(header: list[str]) -> tuple[int, int, str] | None:
    keys = [tables.key(name) for name in header]
    code = next((keys.index(name) for name in _CODE if name in keys), None)
    for kind, names in (("surface", ("surface",)), ("z0", _ROUGHNESS), ("category", _CATEGORY)):
        value = next((keys.index(name) for name in names if name in keys and keys.index(name) != code), None)
        if code is not None and value is not None:
            return code, value, kind
    return None


def _surface(cell: object, kind: str) -> int:
    if kind == "surface":
        known = {surface.name.lower(): int(surface) for surface in Surface} | {"ignore": IGNORE}
        if tables.key(cell) not in known:
            raise InputError(f"surface {cell!r} is not one of {', '.join(known)}.")
        return known[tables.key(cell)]
    if kind == "z0":
        value = parse_number(cell, "roughness length")
        valid = (0, 10)
    else:
        value = parse_number(plain(cell).upper().removeprefix("TC"), "terrain category")
        valid = (1, 4)
    if not valid[0] <= value <= valid[1]:
        raise InputError(f"{value:g} is outside {valid[0]} to {valid[1]}.")
    if kind == "z0":
        return next(int(surface) for _, least, surface in _LADDER if value >= least)
    return next(int(surface) for least, _, surface in _LADDER if value >= least)


def class_table(scheme: str) -> ClassTable:
    """A built-in table by name, or the user's CSV."""
    name = _ALIASES.get(scheme.lower(), scheme.lower())
    path = Path(scheme).expanduser()
    if name not in SCHEMES and not path.is_file():
        raise InputError(f"Land-cover scheme {scheme!r} is neither a CSV file nor one of {', '.join(SCHEMES)}.")
    return _built_in(name) if name in SCHEMES else _read_table(path, path.name)


@cache
def _built_in(name: str) -> ClassTable:
    return _read_table(GEODATA / "classes" / f"{name}.csv", name)


def _read_table(path: Path, name: str) -> ClassTable:
    table = tables.read_table(
        path, lambda header: bool(_columns(header)), "a code column and one of surface, z0 or terrain category"
    )
    code, value, kind = _columns(table.header) or (0, 0, "")
    surfaces: dict[str, int] = {}
    for line, cells in table.rows:
        if len(cells) > 1 and all(tables.is_blank(cell) for cell in cells[1:]) and not normal(cells[0]).isdecimal():
            continue  # a note under the table
        try:
            if len(cells) > len(table.header):
                raise InputError("it has more cells than the header; quote any that hold a comma.")
            surface = _surface("" if cells[value] is None else cells[value], kind)
            if surfaces.setdefault(normal(cells[code]), surface) != surface:
                raise InputError(f"class {cells[code]} is listed twice, differently.")
        except InputError as error:
            raise InputError(f"{path.name}, line {line}: {error}") from None
    return ClassTable(name, surfaces)
