"""Land cover from the user's polygons."""

import numpy as np
from affine import Affine
from rasterio.features import rasterize

from siteassess.notes import Array
from siteassess.sources.classes import IGNORE, ClassTable, class_table, normal
from siteassess.sources.cover import CoverLayer
from siteassess.sources.extent import Extent
from siteassess.sources.findings import Findings
from siteassess.sources.grid import DEGREES, Grid, bounds_of
from siteassess.sources.local import naming
from siteassess.sources.local.members import Member, local_source
from siteassess.sources.local.polygons import Polygons
from siteassess.sources.local.vector import VectorLayer, not_polygons, one_per_file, polygon_layers
from siteassess.survey.surfaces import UNLISTED

_FIELDS = {
    "lcdb": ("Class_2023", "Class_2018", "Class_2012"),
    "corine": ("Code_18", "Code_12", "Code_06"),
    "osm": ("class", "landuse", "natural", "leisure"),
}
_OTHER_FIELDS = ("code", "class", "gridcode", "value", "DN", "category", "landcover", "cover")
_POLYGON_CELL = 0.0001  # degrees, about 10 m


def _class_fields(layer: VectorLayer, scheme: str | None, chosen: str | None) -> tuple[str | None, list[str]]:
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


def _is_buildings(layer: VectorLayer) -> bool:
    has_heights = layer.field("height", "num_floors") and not layer.field("landuse", "natural")
    return naming.BUILDINGS in naming.kinds(layer.layer) or bool(has_heights)


def _class_layers(
    members: list[Member], scheme: str | None, chosen: str | None, findings: Findings, alone: bool
) -> list[VectorLayer]:
    layers = []
    for member in members:
        if not alone and (why := not_polygons(member)):
            findings.pass_over(member.name, why)
            continue
        found = polygon_layers(member)
        classed = [layer for layer in found if _class_fields(layer, scheme, chosen)[1]]
        own = [layer for layer in classed if not _is_buildings(layer)] or (classed if alone else [])
        layers += one_per_file(own, "land cover")
        if not found:
            findings.pass_over(member.name, "it has no polygon layer")
        elif not classed:
            listed = ", ".join(found[0].fields[:30]) or "none"
            why = f"it has no class field that we know; name one with landcover_field (its fields: {listed})"
            findings.pass_over(member.name, why)
        elif not own:
            findings.pass_over(member.name, "it holds buildings")
    return layers


def _surface_of(table: ClassTable, names: list[str], codes: tuple[str, ...], unlisted: set[str]) -> int:
    for name, code in zip(names, codes, strict=True):
        surface = table.surfaces.get(normal(code), UNLISTED) if code else IGNORE
        if surface == UNLISTED and name != "leisure":  # most leisure values are venues, not cover
            unlisted.add(code)
            return surface
        if surface < IGNORE:
            return surface
    return IGNORE


def polygon_cover(
    members: list[Member], given: str | None, chosen: str | None, crs: str | None, findings: Findings, alone: bool
) -> list[CoverLayer]:
    """A layer for each scheme and year among the files, the newest first."""
    given = "osm" if given == "overture" else given
    groups: dict[tuple[int, str], list[tuple[Polygons, list[str]]]] = {}
    for layer in _class_layers(members, given, chosen, findings, alone):
        name = layer.member.name
        scheme, names = _class_fields(layer, given, chosen)
        if not scheme:
            findings.pass_over(name, "it does not show which classes it uses; set landcover_scheme")
            continue
        table, file = class_table(scheme), Polygons(layer, names, crs, "landcover_crs")
        head = file.head(2000)
        surfaces = {_surface_of(table, names, codes, set()) for codes in set(zip(*map(head.get, names), strict=True))}
        if not file.extent:
            findings.pass_over(name, "it holds no polygons")
        elif not alone and surfaces <= {UNLISTED, IGNORE} and UNLISTED in surfaces:
            findings.pass_over(name, f"its field {names[0]} holds none of the {table.name} classes")
        else:
            findings.use(name, f"polygons, {table.name} classes in {', '.join(names)}")
            findings.settings |= {"landcover_scheme", "landcover_field"}
            if file.fits_given_crs:
                findings.settings.add("landcover_crs")
            groups.setdefault((-naming.year_in(name), scheme), []).append((file, names))
    return [_layer(files, class_table(scheme)) for (_, scheme), files in sorted(groups.items(), key=lambda g: g[0])]


def _layer(files: list[tuple[Polygons, list[str]]], table: ClassTable) -> CoverLayer:
    unlisted: set[str] = set()

    def block(transform: Affine, shape: tuple[int, int]) -> Array | None:
        painted = []
        for file, names in files:
            shapes, columns = file.read(bounds_of(transform, shape), clip=True)
            codes = list(zip(*(columns[name] for name in names), strict=True))
            surfaces = {code: _surface_of(table, names, code, unlisted) for code in set(codes)}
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

    names = [file.layer.member.name for file, _ in files]
    grid = Grid(DEGREES, Affine(_POLYGON_CELL, 0, 0, 0, -_POLYGON_CELL, 0), block, np.uint8(0), block=250)
    extent = Extent.around([file.extent for file, _ in files]) or Extent()
    return CoverLayer(
        local_source("land cover", names, f"polygons, {table.name} classes"), grid, extent, table, unlisted
    )
