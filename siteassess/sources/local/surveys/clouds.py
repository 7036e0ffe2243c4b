"""The ground points of a classified LAS or LAZ file, a million at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import laspy
import numpy as np
from pyproj.exceptions import CRSError

from siteassess.errors import LayerError
from siteassess.notes import Array
from siteassess.sources.local.members import Member
from siteassess.sources.local.placing import choose_crs, is_swapped
from siteassess.sources.local.surveys.levels import Levels, NoLevelsError

_GROUND = (2, 8, 9, 11)  # ground, its key points, water and roads
_CHUNK = 1_000_000
_VERTICAL_UNIT_KEY, _FEET = 4099, (9002, 9003)


@contextmanager
def _opened(member: Member) -> Iterator[Any]:
    try:
        with laspy.open(member.on_disk()) as file:
            yield file
    except (laspy.LaspyException, RuntimeError, ValueError, OSError, MemoryError) as error:
        raise LayerError(f"{member.name} cannot be read as LAS; it may be cut off or damaged ({error}).") from None


def read_cloud(member: Member, given: str | None) -> Levels:
    with _opened(member) as file:
        header = file.header
    try:
        own = header.parse_crs()
    except CRSError:
        own = None
    crs = choose_crs(member, own, given, "dem_crs", "points")
    if crs.is_geographic or is_swapped(member.name, crs, *(header.mins + header.maxs)[:2] / 2):
        raise NoLevelsError("its points are in degrees or have their northing first; export them as easting, northing")
    keys = [key for record in header.vlrs for key in getattr(record, "geo_keys", [])]
    unit = next(("ft" if key.value_offset in _FEET else "m" for key in keys if key.id == _VERTICAL_UNIT_KEY), "")

    def chunks() -> Iterator[Array]:
        read = 0
        with _opened(member) as file:
            for chunk in file.chunk_iterator(_CHUNK):
                read += len(chunk)
                ground = np.isin(np.asarray(chunk.classification), _GROUND) & (np.asarray(chunk.withheld) == 0)
                yield np.column_stack([np.asarray(axis)[ground] for axis in (chunk.x, chunk.y, chunk.z)])
        if read < header.point_count:
            raise LayerError(f"{member.name} is cut off: it has {read:,} of its {header.point_count:,} points.")

    bounds = header.x_min, header.y_min, header.x_max, header.y_max
    return Levels(member.name, crs, bounds, chunks, "ground points", unit, is_cloud=True)
