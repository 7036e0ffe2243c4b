"""The user's own map of basic wind speed: polygons, contours, or both."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely
from pyproj import CRS

from siteassess import files
from siteassess.errors import InputError, LayerError
from siteassess.geodesy import box_around
from siteassess.notes import Array
from siteassess.parsing import tables
from siteassess.parsing.units import parse_speed
from siteassess.sources import saved_maps
from siteassess.sources.contours import Contours
from siteassess.sources.findings import Findings
from siteassess.sources.grid import DEGREES, transformer
from siteassess.sources.local import geojson
from siteassess.sources.local.members import Member, find_members, local_source
from siteassess.sources.local.placing import choose_crs, is_the_given
from siteassess.sources.local.polygons import Polygons
from siteassess.sources.local.solids import from_wkb
from siteassess.sources.local.vector import PARQUET, VectorLayer, not_polygons, one_per_file, polygon_layers, reading
from siteassess.sources.shapes import as_text

# A shapefile cuts the first to ten letters.
_FIELDS = ("basic_speed", "basic_spee", "basic_speed_ms", "speed_ms", "speed", "vb0", "vb", "v")
_MOST_CONTOURS = 50_000  # features; a layer with more is taken to be polygons alone


def _layers(member: Member) -> list[tuple[VectorLayer, str]]:
    """Those with a field of speeds, and whether each may hold "polygons", "lines" or "either"."""
    if member.suffix in (*PARQUET, ".geojson") or not_polygons(member):
        kind = "polygons" if member.suffix in PARQUET else "either"
        return [(layer, kind) for layer in polygon_layers(member) if layer.field(*_FIELDS)]
    found = []
    with reading(member) as source:
        listed = [(name, shape) for name, shape in pyogrio.list_layers(source) if shape and "Point" not in shape]
        for name, shape in listed:
            info = pyogrio.read_info(source, layer=name)
            kind = "lines" if "Line" in shape else "polygons" if "Polygon" in shape else "either"
            found.append((VectorLayer(member, name, list(info["fields"]), info["crs"]), kind))
    if member.layer and member.layer not in (names := [name for name, _ in listed]):
        raise LayerError(f"{member.name} has no layer {member.layer!r}. It has: {', '.join(names) or 'none'}.")
    return [(layer, kind) for layer, kind in found if layer.field(*_FIELDS) and member.layer in (None, layer.layer)]


class SpeedMap:
    def __init__(self, spec: str, crs: str | None, findings: Findings) -> None:
        members, found = find_members(spec), []
        for member in members:
            readable = len(members) == 1 or not not_polygons(member)
            found += (own := _layers(member) if readable else [])
            if not own:
                findings.pass_over(member.name, "it has no polygons or contours with a field named basic_speed")
        if len(one_per_file([layer for layer, _ in found], "the basic speed")) != 1:
            raise LayerError(
                f"{spec} must hold one layer of polygons or contours with a field named basic_speed, in m/s or with a "
                "unit."
            )
        layer, kind = found[0]
        self._name = layer.member.name
        self._field = str(layer.field(*_FIELDS))
        self._polygons = None if kind == "lines" else Polygons(layer, [self._field], crs, "speed_map_crs")
        if self._polygons and self._polygons.fits_given_crs:
            findings.settings.add("speed_map_crs")
        self._lines = [] if kind == "polygons" else self._read_lines(layer, crs, findings)
        self._contours = Contours(*zip(*self._lines, strict=True)) if self._lines else None
        kinds = {"polygons": self._polygons and self._polygons.extent, "contours": self._lines}
        holding = " and ".join(name for name, present in kinds.items() if present)
        if not holding:
            raise LayerError(f"{self._name} has no polygons or contours.")
        findings.use(self._name, f"speeds from the field {self._field}")
        self.source = local_source("basic speed", [self._name], holding)

    def _speed(self, text: str) -> float:
        try:
            speed = parse_speed(text)
            if not 10 <= speed <= 120:
                raise InputError(f"{speed:g} m/s is outside 10 to 120. Add the unit if it is not m/s.")
        except InputError as error:
            raise LayerError(f"{self._name}: {error}") from None
        return speed

    def _read_lines(self, layer: VectorLayer, given: str | None, findings: Findings) -> list[tuple[Any, float]]:
        """In degrees, each with its speed."""
        with reading(layer.member) as source:
            name = None if isinstance(source, bytes) else layer.layer
            _, _, wkb, values = pyogrio.raw.read(source, layer=name, columns=[self._field], max_features=_MOST_CONTOURS)
            shapes = from_wkb(wkb)
        if not self._polygons:
            geojson.check_shapes(layer.member, len(shapes), int(shapely.get_num_coordinates(shapes).sum()))
        parts, owner = shapely.get_parts(shapes, return_index=True)
        is_line = (shapely.get_dimensions(parts) == 1) & ~shapely.is_empty(parts)
        if not is_line.any():
            return []
        if len(shapes) == _MOST_CONTOURS:
            raise LayerError(f"{self._name} has {_MOST_CONTOURS:,} contours or more. Merge those of each speed.")
        own = CRS(layer.crs) if layer.crs else None
        if own and own.is_geographic and np.abs(shapely.total_bounds(parts)).max() > 360:
            own = None  # GeoJSON that states no CRS claims degrees
        crs = choose_crs(layer.member, own, given, "speed_map_crs", "contours")
        if is_the_given(crs, given):
            findings.settings.add("speed_map_crs")
        lines = shapely.transform(parts[is_line], transformer(crs, DEGREES).transform, interleaved=False)
        if not (np.abs(shapely.get_coordinates(lines)) <= (360, 90)).all():
            raise LayerError(f"{self._name} has contours that are off the Earth. Check its CRS, and the order of axes.")
        return list(zip(lines, map(self._speed, as_text(values[0])[owner[is_line]]), strict=True))

    def _polygons_in(self, box: tuple[float, float, float, float], clip: bool) -> list[tuple[Any, float]]:
        if not self._polygons:
            return []
        shapes, columns = self._polygons.read(box, clip)
        return list(zip(shapes, map(self._speed, columns[self._field]), strict=True))

    def read(self, lat: Array, lon: Array) -> tuple[Array, Array]:
        """The speeds, and which were read from one contour alone. NaN off the map; the highest where parts overlap."""
        found = np.full(len(lat), np.nan)
        for shape, speed in self._polygons_in(box_around(lat, lon, 100), clip=True):
            found = np.fmax(found, np.where(shapely.intersects_xy(shape, lon, lat), speed, np.nan))
        if not self._contours:
            return found, np.zeros(len(lat), bool)
        speeds, between = self._contours.read(lat, lon)
        return np.fmax(found, speeds), np.isnan(found) & np.isfinite(speeds) & ~between

    def save(self, key: str) -> None:
        """As the default for a code's map. It is copied, in degrees and m/s, so the original may go."""
        shapes = list(self._lines)
        if self._polygons and (extent := self._polygons.extent):
            shapes += self._polygons_in((extent.west, extent.south, extent.east, extent.north), clip=True)
        features = [
            {"type": "Feature", "properties": {"basic_speed": speed}, "geometry": shapely.geometry.mapping(shape)}
            for shape, speed in shapes
        ]
        about = {"type": "FeatureCollection", "version": saved_maps.VERSION, "saved_from": self._name}
        files.write(saved_maps.path_for(key), json.dumps(about | {"features": features}))


def open_saved(path: Path) -> SpeedMap:
    advice = "Save it again, or remove it, with `siteassess data speed-map`."
    try:
        about = json.loads(tables.read_text(path))
        version, name = int(about["version"]), str(about["saved_from"])
    except (ValueError, LookupError, TypeError):
        raise LayerError(f"Your saved speed map for {path.stem} is damaged. {advice}") from None
    if version > saved_maps.VERSION:
        raise LayerError(f"Your saved speed map for {path.stem} is from a newer siteassess. {advice}")
    saved = SpeedMap(str(path), None, Findings("basic speed"))
    saved.source = local_source("basic speed", [f"{name}, saved as your default"], saved.source.resolution)
    return saved
