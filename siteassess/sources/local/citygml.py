"""CityGML buildings, copied into a GeoPackage of 3-D shapes. pyogrio cannot open a layer of their solids."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyogrio
import shapely
from defusedxml import ElementTree
from pyproj import CRS
from pyproj.exceptions import CRSError

from siteassess.errors import LayerError
from siteassess.files import writing
from siteassess.sources.local.indexes import index_path
from siteassess.sources.local.members import Member
from siteassess.sources.local.placing import choose_crs, is_swapped


def is_citygml(member: Member) -> bool:
    if member.suffix not in (".gml", ".xml"):
        return False
    with member.open() as file:
        return b"CityModel" in file.read(8192)


def _named(element: Any, *names: str) -> Iterator[Any]:
    return (each for each in element.iter() if each.tag.rpartition("}")[2] in names)


def _faces(building: Any) -> list[Any]:
    faces = []
    for outer in _named(building, "exterior"):
        for ring in (child for child in outer if child.tag.endswith("LinearRing")):
            numbers = " ".join(each.text or "" for each in _named(ring, "posList", "pos")).split()
            if len(numbers) >= 12:
                faces.append(shapely.Polygon(np.array(numbers, float).reshape(-1, 3)))
    return faces


def _crs(name: str) -> CRS | None:
    if utm := re.search(r"ETRS89_UTM(3[23])", name):  # as Germany's states write it
        name = f"EPSG:258{utm[1]}"
    code = re.search(r"EPSG\D*(?:\d+[.\d]*[:/])?(\d{4,6})", name)
    try:
        return CRS.from_epsg(code[1]) if code else None
    except CRSError:
        return None


def as_geopackage(member: Member, given_crs: str | None) -> Member:
    """A copy in the cache, which is made once."""
    copy = index_path(member.file, f"citygml {member.inner} {given_crs}", ".gpkg")
    if copy.exists():
        return Member(copy)
    shapes, rows, stated = [], [], ""
    try:
        with member.open() as file:
            for _, element in ElementTree.iterparse(file):
                stated = stated or element.get("srsName", "")
                if element.tag.endswith("}Building") and (faces := _faces(element)):
                    shapes.append(shapely.MultiPolygon(faces))
                    name = next((value for key, value in element.items() if key.endswith("}id")), "")
                    said = [next(_named(element, tag), None) for tag in ("measuredHeight", "storeysAboveGround")]
                    rows.append([name, *("" if each is None else each.text or "" for each in said)])
                    element.clear()
    except (ElementTree.ParseError, ValueError) as error:
        raise LayerError(f"{member.name} cannot be read as 3-D CityGML; it may be cut off ({error}).") from None
    if not shapes:
        raise LayerError(f"{member.name} is CityGML, but has no 3-D buildings.")
    crs = choose_crs(member, _crs(stated), given_crs, "buildings_crs", "3-D buildings").to_2d()
    if is_swapped(member.name, crs, *shapely.get_coordinates(shapes[0])[0]):
        shapes = list(shapely.transform(shapes, lambda points: points[:, [1, 0, 2]], include_z=True))
    with writing(copy) as draft:
        pyogrio.raw.write(
            str(draft), shapely.to_wkb(shapes), list(np.array(rows, object).T), ["id", "height", "storeys"],
            layer="buildings", driver="GPKG", geometry_type="Unknown", crs=crs.to_wkt(),
        )  # fmt: skip
    return Member(copy)
