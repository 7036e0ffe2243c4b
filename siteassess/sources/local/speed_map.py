"""The user's own polygons of basic wind speed."""

import numpy as np
import shapely

from siteassess.errors import InputError, LayerError
from siteassess.geodesy import box_around
from siteassess.notes import Array
from siteassess.parsing.units import parse_speed
from siteassess.sources.findings import Findings
from siteassess.sources.local.members import find_members, local_source
from siteassess.sources.local.polygons import Polygons
from siteassess.sources.local.vector import not_polygons, one_per_file, polygon_layers

_FIELDS = ("basic_speed", "basic_speed_ms", "speed_ms", "speed", "vb0", "vb", "v")


class SpeedMap:
    def __init__(self, spec: str, crs: str | None, findings: Findings) -> None:
        members, layers = find_members(spec), []
        for member in members:
            readable = len(members) == 1 or not not_polygons(member)
            layers += (own := [layer for layer in polygon_layers(member) if layer.field(*_FIELDS)] if readable else [])
            if not own:
                findings.pass_over(member.name, "it has no polygons with a field named basic_speed")
        if len(one_per_file(layers, "the basic speed")) != 1:
            raise LayerError(
                f"{spec} must hold one polygon layer with a field named basic_speed, in m/s or with a unit."
            )
        self._field = str(layers[0].field(*_FIELDS))
        self._polygons = Polygons(layers[0], [self._field], crs, "speed_map_crs")
        findings.use(layers[0].member.name, f"speeds from the field {self._field}")
        if self._polygons.fits_given_crs:
            findings.settings.add("speed_map_crs")
        self.source = local_source("basic speed", [layers[0].member.name], "polygons")

    def speeds(self, lat: Array, lon: Array) -> Array:
        """NaN outside every polygon; the highest where they overlap."""
        shapes, columns = self._polygons.read(box_around(lat, lon, 100), clip=True)
        found = np.full(len(lat), np.nan)
        for shape, text in zip(shapes, columns[self._field], strict=True):
            try:
                speed = parse_speed(text)
                if not 10 <= speed <= 120:
                    raise InputError(f"{speed:g} m/s is outside 10 to 120. Add the unit if it is not m/s.")
            except InputError as error:
                raise LayerError(f"{self.source.name}: {error}") from None
            found = np.fmax(found, np.where(shapely.intersects_xy(shape, lon, lat), speed, np.nan))
        return found
