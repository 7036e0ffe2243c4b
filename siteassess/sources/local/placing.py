"""Placing coordinates from a file that may state no CRS, or not say which axis comes first."""

import re
from contextlib import suppress

from pyproj import CRS
from pyproj.exceptions import CRSError

from siteassess.errors import LayerError
from siteassess.parsing import tables
from siteassess.parsing.coordinates import in_area_of_use, parse_crs
from siteassess.sources.grid import DEGREES, transformer
from siteassess.sources.local.members import Member


def is_placed(crs: CRS | None) -> bool:
    return bool(crs and (crs.is_geographic or crs.is_projected) and not crs.name.startswith("Undefined"))


def is_the_given(crs: CRS, given: str | None) -> bool:
    """Whether a file is in the CRS that the user gave, heights and axis order aside."""
    return bool(given and crs.to_2d().equals(parse_crs(given), ignore_axis_order=True))


def _beside(member: Member) -> CRS | None:
    path = member.on_disk()
    for sidecar in (path.with_suffix(".prj"), path.with_suffix(".PRJ"), path.with_name(f"{path.name}.aux.xml")):
        if sidecar.is_file() and (wkt := re.search(r"[A-Z_]+\[[^<]*\]", tables.read_text(sidecar))):
            with suppress(CRSError):
                return CRS.from_wkt(wkt[0])
    return None


def choose_crs(member: Member, own: CRS | None, given: str | None, setting: str, holding: str) -> CRS:
    """The file's own CRS, else that of a .prj beside it, else the one given."""
    if not is_placed(own):
        own = _beside(member)
    if own and is_placed(own):
        return own
    if not given:
        raise LayerError(
            f"{member.name} holds {holding}, but has no CRS (coordinate reference system). Give {setting}, or put its "
            ".prj file beside it."
        )
    return parse_crs(given)


def is_swapped(name: str, crs: CRS, x: float, y: float) -> bool:
    """Whether a typical point lies where the CRS is used only if its northing comes first."""
    for swapped, point in ((False, (x, y)), (True, (y, x))):
        lon, lat = transformer(crs, DEGREES).transform(*point)
        if abs(lat) <= 90 and in_area_of_use(crs, lon, lat):
            return swapped
    raise LayerError(
        f"The coordinates in {name}, such as {x:.0f}, {y:.0f}, lie outside the area of {crs.name}. It may be on "
        "another grid or a local one, or in millimetres."
    )
