"""Land cover from the user's rasters or polygons."""

import math
import re
from typing import TYPE_CHECKING

import numpy as np
from affine import Affine

from siteassess.errors import LayerError
from siteassess.notes import Array, Flag
from siteassess.sources.classes import IGNORE, class_table, normal
from siteassess.sources.extent import Extent
from siteassess.sources.grid import DEGREES, Grid, bounds_of, regrid
from siteassess.sources.local.members import COVER_NAMES, SAMPLE_TAG, VECTORS, Member, find_members, local_source
from siteassess.sources.local.tiles import local_tiles, tile_index
from siteassess.survey.surfaces import UNLISTED

if TYPE_CHECKING:
    from siteassess.sources.local.vector import VectorLayer
from siteassess.sources.cover import CoverLayer, raster_cover

_BY_NAME = {
    "worldcover": "worldcover",
    "nlcd": "nlcd",
    "corine|clc": "corine",
    "lcdb": "lcdb",
    "ga_ls_landcover": "dea",
}
_FIELDS = {
    "lcdb": ("Class_2023", "Class_2018", "Class_2012"),
    "corine": ("Code_18", "Code_12", "Code_06"),
    "osm": ("class", "landuse", "natural", "leisure"),
}
_OTHER_FIELDS = ("code", "class", "gridcode", "value", "DN", "category", "landcover", "cover")
_POLYGON_CELL = 0.0001  # degrees, about 10 m


def local_cover(spec: str, scheme: str | None, class_field: str | None) -> CoverLayer:
    members = find_members(spec)
    members = [member for member in members if COVER_NAMES.search(member.name)] or members
    rasters = [member for member in members if member.suffix not in VECTORS]
    if len(members) > 1:
        rasters = [
            m for m in rasters if COVER_NAMES.search(m.name) or not re.search(r"dem|dtm|dsm|\.hgt", m.name.lower())
        ]
        members = [m for m in members if m.suffix in VECTORS]
    return _from_rasters(rasters, scheme) if rasters else _from_polygons(spec, members, scheme, class_field)


def _from_rasters(members: list[Member], scheme: str | None) -> CoverLayer:
    tiles = local_tiles(members)
    first = tiles[0]
    scheme = scheme or next(
        (name for pattern, name in _BY_NAME.items() if re.search(pattern, first.name.lower())), None
    )
    if not scheme and (members[0].file.parent / "terrain_classification.csv").exists():
        scheme = "ga"  # the layout of Geoscience Australia's own data
    table = class_table(scheme or "worldcover")
    cell = math.sqrt(math.prod(first.cell))
    made_up = SAMPLE_TAG in first.facts["tags"]
    source = local_source("land cover", [tile.name for tile in tiles], f"{cell:.3g} m, {table.name} classes", made_up)
    transform = regrid(first.transform, 0, 0, math.ceil(4.9 / cell))
    layer = raster_cover(
        source, first.crs, transform, tile_index(tiles, first.crs), Extent.of([(t.crs, t.bounds) for t in tiles]), table
    )
    text = f"{first.name} is read as ESA WorldCover classes. If it is not, set landcover_scheme."
    layer.flags = [Flag("cover-scheme-assumed", text, not scheme)]
    layer.made_up = made_up
    return layer


def _class_fields(layer: "VectorLayer", scheme: str | None, chosen: str | None) -> tuple[str | None, list[str]]:
    """The scheme, and the fields that hold a polygon's class, best first."""
    for name, candidates in _FIELDS.items():
        fields = [field for candidate in candidates if (field := layer.field(candidate))]
        if fields and scheme in (None, name) and (not chosen or layer.field(chosen) in fields):
            if chosen:
                return name, [str(layer.field(chosen))]
            return name, fields if name == "osm" else fields[:1]
    field = (
        layer.field(chosen) if chosen else layer.field(*_FIELDS["lcdb"], *_FIELDS["corine"], *_OTHER_FIELDS, "landuse")
    )
    return scheme, [field] if field else []


def _from_polygons(spec: str, members: list[Member], scheme: str | None, chosen: str | None) -> CoverLayer:
    from rasterio.features import rasterize

    from siteassess.sources.local.polygons import Polygons
    from siteassess.sources.local.vector import one_per_file, polygon_layers

    scheme = "osm" if scheme == "overture" else scheme
    found = [layer for member in members for layer in polygon_layers(member)]
    layers = [layer for layer in found if _class_fields(layer, scheme, chosen)[1]]
    layers = one_per_file([layer for layer in layers if "build" not in layer.layer.lower()] or layers, "land cover")
    if not layers:
        present = ", ".join(found[0].fields) if found else "no polygon layer"
        raise LayerError(
            f"{spec} has no land-cover class field that we know. Name it with landcover_field. It has: {present}."
        )
    if not (scheme := _class_fields(layers[0], scheme, chosen)[0]):
        raise LayerError(f"{layers[0].member.name} does not show which classes it uses. Set landcover_scheme.")
    table = class_table(scheme)
    unlisted = set()
    fields = [_class_fields(layer, scheme, chosen)[1] for layer in layers]
    files = [Polygons(layer, names) for layer, names in zip(layers, fields, strict=True)]

    def surface_of(names: list[str], codes: tuple[str, ...]) -> int:
        for name, code in zip(names, codes, strict=True):
            surface = table.surfaces.get(normal(code), UNLISTED) if code else IGNORE
            if surface == UNLISTED and name != "leisure":  # most leisure values are venues, not cover
                unlisted.add(code)
                return surface
            if surface < IGNORE:
                return surface
        return IGNORE

    def block(transform: Affine, shape: tuple[int, int]) -> Array | None:
        painted = []
        for file, names in zip(files, fields, strict=True):
            shapes, columns = file.read(bounds_of(transform, shape), clip=True)
            codes = list(zip(*(columns[name] for name in names), strict=True))
            surfaces = {code: surface_of(names, code) for code in set(codes)}
            painted += [
                (area, surfaces[c], s)
                for area, c, s in zip(columns["area"], codes, shapes, strict=True)
                if surfaces[c] != IGNORE and not s.is_empty
            ]
        # A small polygon lies on a large one, as a park on a suburb; of two alike, the smoother shows.
        painted.sort(key=lambda row: row[:2], reverse=True)
        if not painted:
            return None
        return rasterize([(s, surface) for _, surface, s in painted], shape, transform=transform, dtype="uint8")

    if not (extent := Extent.around([file.extent for file in files])):
        raise LayerError(f"{layers[0].member.name} holds no polygons.")
    grid = Grid(DEGREES, Affine(_POLYGON_CELL, 0, 0, 0, -_POLYGON_CELL, 0), block, np.uint8(0), block=250)
    return CoverLayer(
        local_source("land cover", [layer.member.name for layer in layers], f"polygons, {table.name} classes"),
        grid,
        extent,
        table,
        unlisted,
    )
