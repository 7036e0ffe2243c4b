"""A file of sites: its rows as written, and what each row asks for."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from siteassess.batch.row import Row
from siteassess.errors import InputError
from siteassess.parsing import tables
from siteassess.parsing.coordinates import from_grid, parse_lat_lon, parse_position
from siteassess.parsing.units import FOOT, parse_length, parse_number, parse_speed, plain

GEOMETRY = (".geojson", ".json", ".gpkg", ".shp", ".fgb")
_WHERE = {
    "lat": "lat latitude latdeg latitudedeg latdd latitudedd sitelat latitudewgs84",
    "lon": "lon long lng longitude londeg longitudedeg londd longdd longitudedd sitelon longitudewgs84",
    "east": "easting east eastingm eastings nztme nztmx x",
    "north": "northing north northingm northings nztmn nztmy y",
    "position": "coordinates coords latlon latlong latlng",
    "crs": "crs epsg",
    "address": "address fulladdress siteaddress streetaddress",
    "suburb": "suburb",
    "town": "town city",
    "state": "state",
    "postcode": "postcode zip",
}
_SETTINGS = {
    "height": "height heightm buildingheight buildingheightm heightft heightfeet",
    "roof_height": "roofheight roofheightm roofheightft roofheightfeet",
    "code": "windcode code",
    "edition": "edition",
    "return_period": "returnperiod returnperiodyears returnperiodyr ari",
    "importance_level": "importancelevel",
    "design_life": "designlife designlifeyears",
    "orientation": "orientation orientationdeg",
    "region": "windregion",
    "basic_speed": "basicspeed basicspeedms",
}
_NEEDS = "latitude and longitude, easting and northing, coordinates, or address"


def _roles(header: list[str]) -> dict[str, list[int]]:
    keys = [tables.key(name) for name in header]
    return {
        role: found
        for role, names in (_WHERE | _SETTINGS).items()
        if (found := [k for k, key in enumerate(keys) if key in names.split()])
    }


def _locates(header: list[str]) -> bool:
    roles = set(_roles(header))
    return any(set(needed) <= roles for needed in (("lat", "lon"), ("east", "north"), ("position",), ("address",)))


class Sites:
    def __init__(self, source: Any, crs: str | None = None, encoding: str | None = None) -> None:
        """`source` is a path, a DataFrame or a GeoDataFrame."""
        self._crs, self.notes = crs, []
        if isinstance(source, str | Path) and not str(source).lower().partition("::")[0].endswith(GEOMETRY):
            table = tables.read_table(source, _locates, _NEEDS, encoding)
            self.header, self.notes = table.header, table.notes
            self.rows: Iterator[Row] = (Row(cells, f"line {line}") for line, cells in table.rows)
        else:
            from siteassess.batch.features import read_features

            self.header, self.rows, self.notes = read_features(source, encoding)
        roles = _roles(self.header)
        for vague, role in (("x", "east"), ("y", "north"), ("code", "code")):  # a vague name gives way to a plain one
            if specific := [k for k in roles.get(role, []) if tables.key(self.header[k]) != vague]:
                roles[role] = specific
        self._roles = roles
        for role in sorted({"height", "return_period"} - set(roles)):
            near_misses = [name for name in self.header if tables.key(role) in tables.key(name)]
            unread = [name for name in near_misses if not _roles([name])]
            self.notes += [f"The column {name!r} is not used. To use it, name it {role}." for name in unread]

    def _cell(self, row: Row, role: str) -> Any:
        given = {plain(row.cells[k]): k for k in self._roles.get(role, []) if not tables.is_blank(row.cells[k])}
        if len(given) > 1:
            raise InputError(
                f"Columns {' and '.join(repr(self.header[k]) for k in given.values())} both give the {role}, and "
                "differ. Rename one."
            )
        return next(iter(given), None)

    def check_width(self, row: Row) -> None:
        if len(row.cells) > len(self.header):
            raise InputError(
                f"The row has {len(row.cells)} cells and the header {len(self.header)}. Quote any cell that holds the "
                "separator, such as an address or a decimal comma."
            )

    def position(self, row: Row) -> tuple[float, float] | str:
        """Coordinates, or an address to look up."""
        if row.point:
            return parse_lat_lon(*row.point)
        lat, lon, east, north, pair = (self._cell(row, role) for role in ("lat", "lon", "east", "north", "position"))
        crs = self._cell(row, "crs") or self._crs
        if lat and lon:
            return parse_lat_lon(lat, lon)
        if east and north:
            named = "nztm" in tables.key(self.header[self._roles["east"][0]])
            if crs or named:
                return from_grid(east, north, crs or "NZTM")
            if abs(parse_number(east, "Easting")) > 360:
                raise InputError(
                    "An easting and northing need their CRS: give --crs (NZTM, MGA56, EPSG:...) or a crs column."
                )
            return parse_lat_lon(north, east)
        if lat or lon or east or north:
            raise InputError("Only one of the two coordinates is given.")
        if pair:
            return parse_position(pair, crs)
        if self._cell(row, "address"):
            return ", ".join(
                filter(None, (self._cell(row, role) for role in ("address", "suburb", "town", "state", "postcode")))
            )
        raise InputError("The row has no coordinates and no address.")

    def settings(self, row: Row) -> dict[str, Any]:
        """The design settings that the row gives."""
        cells = {role: text for role in _SETTINGS if (text := self._cell(row, role))}
        for role, label in (("height", "Height"), ("roof_height", "Roof height")):
            if role in cells:
                column = next(k for k in self._roles[role] if not tables.is_blank(row.cells[k]))
                in_feet = tables.key(self.header[column]).endswith(("ft", "feet"))
                cells[role] = parse_length(cells[role], label, FOOT if in_feet else 1)
        for role in ("return_period", "importance_level", "design_life", "orientation"):
            if role in cells:
                cells[role] = parse_number(
                    cells[role].rstrip("°"), role.replace("_", " ").capitalize(), large=role == "return_period"
                )
        if "basic_speed" in cells:
            cells["basic_speed"] = parse_speed(cells["basic_speed"])
        if "edition" in cells:
            cells["edition"] = cells["edition"].removesuffix(".0")
        return cells
