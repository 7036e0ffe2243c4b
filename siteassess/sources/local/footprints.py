"""One layer of the user's building footprints, and its attributes."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from siteassess.notes import Array
from siteassess.parsing.units import FOOT
from siteassess.sources import structures
from siteassess.sources.buildings import Raw
from siteassess.sources.grid import Bounds
from siteassess.sources.heights import Stated, read_heights
from siteassess.sources.local.polygons import SOLID, Polygons
from siteassess.sources.local.vector import VectorLayer
from siteassess.sources.shapes import Columns

FIELDS = {
    "height": (
        "height", "height_m", "building_height", "bldg_height", "height_ft", "measured_height", "building_h",
        "bldg_heigh", "bldg_ht", "heightroof",
    ),
    "storeys": ("building:levels", "num_floors", "levels", "storeys", "stories", "floors", "building_l"),
    "building": ("building",),
    "kind": ("class", "type", "kind"),
    "id": ("id", "osm_way_id", "osm_id", "building_id", "building_i"),
    "tags": ("other_tags",),
}  # fmt: skip
_HIGHEST_LEVEL = 30_000.0  # in feet: a height field may turn out to hold roof levels


@dataclass(frozen=True)
class BuildingSettings:
    height_field: str | None = None
    height_units: str | None = None
    crs: str | None = None


class FootprintFile:
    def __init__(self, name: str, layer: VectorLayer, settings: BuildingSettings) -> None:
        names = FIELDS | {each: (each,) for each in structures.ATTRIBUTES}
        if settings.height_field and layer.field(settings.height_field):
            names["height"] = (settings.height_field,)
        self.name = name
        self.fields = {role: field for role, candidates in names.items() if (field := layer.field(*candidates))}
        self.polygons = Polygons(layer, list(self.fields.values()), settings.crs, "buildings_crs")
        self.prefix = ""  # of the IDs that we make
        ending = re.search(r"(ft|feet|(?<![a-z])m)\W*$", self.fields.get("height", "").lower())
        unit = settings.height_units or (ending[1] if ending else "")
        self._scale = FOOT if unit in ("ft", "feet") else 1.0
        self._unit: Literal["known", "metres?", "feet?"] = "known" if settings.height_units else "metres?"
        if not unit and "foot" in self.polygons.crs.axis_info[0].unit_name.lower():
            self._unit = "feet?"

    def text(self, columns: Columns, role: str) -> Array:
        """A field, or the OpenStreetMap tag that GDAL has put among the others."""
        if role in self.fields:
            return columns[self.fields[role]]
        if "tags" not in self.fields or role in ("building", "kind", "id"):
            return np.full(len(columns["fid"]), "", object)
        mark = f'"{FIELDS.get(role, (role,))[0]}"=>"'
        pattern = re.compile(rf'{mark}((?:[^"\\]|\\.)*)"')
        found = [pattern.search(tags) if mark in tags else None for tags in columns[self.fields["tags"]]]
        return np.array([match[1].replace("\\", "") if match else "" for match in found], object)

    def heights(self, columns: Columns) -> Array:
        return read_heights(self.text(columns, "height"), self._scale, _HIGHEST_LEVEL)

    def has_solids(self) -> bool:
        return bool(np.isfinite(self.polygons.first(200)[1][SOLID].astype(float)).any())

    def not_footprints(self) -> str:
        """Why its polygons do not look like buildings, if they do not."""
        shapes = self.polygons.first(1000)[0]
        if "building" in self.fields or len(shapes) < 10:
            return ""
        areas = shapely.area(shapes)
        if (usual := np.median(areas)) > 5000:
            return f"its polygons are too large for buildings, at about {usual / 1e4:.1f} ha"
        if len(shapes) < 30 or areas.sum() < 0.75 * (hull := shapely.multipolygons(shapes).convex_hull.area):
            return ""
        return "its polygons fill the ground, as parcels do" if shapely.union_all(shapes).area > 0.75 * hull else ""

    def read(self, box: Bounds, placeholder: float | None) -> Raw:
        shapes, columns = self.polygons.read(box)
        if "building" in self.fields and self.polygons.layer.field("landuse", "other_tags"):
            keep = self.text(columns, "building") != ""  # in a whole OpenStreetMap extract, most polygons are not
            shapes, columns = shapes[keep], {name: values[keep] for name, values in columns.items()}
        building, kind, name = (self.text(columns, role) for role in ("building", "kind", "id"))
        present = [each for each in structures.ATTRIBUTES if each in self.fields or "tags" in self.fields]
        solid = structures.is_solid(
            np.where(building != "", building, kind), {a: self.text(columns, a) for a in present}
        )
        solids = columns[SOLID].astype(float) * self._scale
        stated = Stated(self.heights(columns), self.text(columns, "storeys"), placeholder, solids, self._unit)
        return Raw(shapes, np.where(name != "", name, self.prefix + columns["fid"]), solid, stated)
