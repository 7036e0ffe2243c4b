"""Building footprints from the user's files."""

import re
from dataclasses import dataclass

import numpy as np

from siteassess.errors import LayerError
from siteassess.notes import Array, Flag
from siteassess.parsing.units import FOOT
from siteassess.sources.buildings import BuildingLayer, Raw
from siteassess.sources.extent import Extent
from siteassess.sources.grid import Bounds
from siteassess.sources.heights import HeightRules, find_placeholder, read_heights
from siteassess.sources.local.members import COVER_NAMES, RASTERS, find_members, local_source
from siteassess.sources.local.polygons import Polygons
from siteassess.sources.local.vector import VectorLayer, one_per_file, polygon_layers
from siteassess.sources.shapes import Columns

_FIELDS = {
    "height": ("height", "height_m", "building_height", "bldg_height", "height_ft"),
    "storeys": ("building:levels", "num_floors", "levels", "storeys", "stories", "floors"),
    "building": ("building",),
    "kind": ("class", "type", "kind"),
    "natural": ("natural",),
    "underground": ("is_underground",),
    "id": ("id", "osm_way_id", "osm_id", "building_id", "building_i"),
    "tags": ("other_tags",),
}
_SAMPLED = 20_000  # features that are looked at for a placeholder height


@dataclass(frozen=True)
class _File:
    polygons: Polygons
    fields: dict[str, str]
    prefix: str

    def text(self, columns: Columns, role: str) -> Array:
        values = columns[self.fields[role]] if role in self.fields else np.full(len(columns["fid"]), "", object)
        if "tags" in self.fields and role not in self.fields and role in ("height", "storeys"):
            pattern = re.compile(rf'"{_FIELDS[role][0]}"=>"((?:[^"\\]|\\.)*)"')
            found = [pattern.search(tags) for tags in columns[self.fields["tags"]]]
            return np.array([match[1].replace("\\", "") if match else "" for match in found], object)
        return values

    def heights(self, columns: Columns) -> Array:
        in_feet = self.fields.get("height", "").lower().endswith(("ft", "feet"))
        return read_heights(self.text(columns, "height"), FOOT if in_feet else 1.0)

    def read(self, box: Bounds) -> list[Array]:
        shapes, columns = self.polygons.read(box)
        building, kind, natural, name = (self.text(columns, role) for role in ("building", "kind", "natural", "id"))
        kind = np.where(building != "", building, kind)
        kind[np.isin(natural, ("tree", "tree_row", "wood", "scrub"))] = "tree"
        kind[np.isin(self.text(columns, "underground"), ("True", "true", "1"))] = "underground"
        # In a whole OpenStreetMap extract, most polygons are not buildings.
        keep = np.ones(len(shapes), bool)
        if "building" in self.fields and self.polygons.layer.field("landuse", "other_tags"):
            keep = building != ""
        name = np.where(name != "", name, self.prefix + columns["fid"])
        return [values[keep] for values in (shapes, name, self.heights(columns), self.text(columns, "storeys"), kind)]


def _open(layer: VectorLayer, height_field: str | None, prefix: str) -> _File:
    if height_field and not layer.field(height_field):
        raise LayerError(f"{layer.member.name} has no field {height_field!r}. It has: {', '.join(layer.fields)}.")
    names = _FIELDS | ({"height": (height_field,)} if height_field else {})
    fields = {role: field for role, candidates in names.items() if (field := layer.field(*candidates))}
    return _File(Polygons(layer, list(fields.values())), fields, prefix)


def local_buildings(spec: str, height_field: str | None, rules: HeightRules) -> BuildingLayer:
    members = find_members(spec)
    if len(members) > 1:
        members = [m for m in members if m.suffix not in RASTERS and not COVER_NAMES.search(m.name)]
    layers = [layer for member in members for layer in polygon_layers(member)]
    named = [layer for layer in layers if re.search("build|footprint|outline", layer.layer.lower())]
    layers = one_per_file(
        named or [layer for layer in layers if layer.field(*_FIELDS["height"], "building")] or layers, "buildings"
    )
    if not layers:
        raise LayerError(f"{spec} has no polygon layer of building footprints.")
    files = [
        _open(layer, height_field, f"{number}-" if len(layers) > 1 else "") for number, layer in enumerate(layers, 1)
    ]
    heads = [(file, file.polygons.head(_SAMPLED)) for file in files]
    heights = np.concatenate([file.heights(head) for file, head in heads])
    placeholder = find_placeholder(heights)

    def read(box: Bounds) -> Raw:
        shapes, name, height, storeys, kind = (
            np.concatenate(parts) for parts in zip(*(file.read(box) for file in files), strict=True)
        )
        return Raw(shapes, name, height, storeys, kind, placeholder)

    made_up = layers[0].made_up
    source = local_source("buildings", [layer.member.name for layer in layers], "footprints", made_up)
    result = BuildingLayer(source, read, Extent.around([file.polygons.extent for file in files]), rules, made_up)
    no_heights = not np.isfinite(heights).any() and not any(any(file.text(head, "storeys")) for file, head in heads)
    result.flags = [
        Flag(
            "height-placeholder",
            f"Most heights in {source.name} are {placeholder or 0:g} m, which is likely a placeholder. Those "
            "buildings do not shield; if the height is real, set accept_repeated_height.",
            placeholder is not None and not rules.accept_repeated,
        ),
        Flag(
            "heights-unknown",
            f"{source.name} has no heights or storeys, so its buildings do not shield. Set height_field or "
            "assume_height.",
            no_heights and not rules.assumed,
        ),
    ]
    return result
