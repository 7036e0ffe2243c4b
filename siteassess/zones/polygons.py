"""Zone polygons, their QGIS style, and the worst zone in each parcel."""

from collections import defaultdict
from pathlib import Path
from typing import Any
from xml.sax.saxutils import quoteattr

import geopandas
import numpy as np
import pyogrio
import rasterio
import shapely
from rasterio.features import geometry_mask, shapes
from rasterio.windows import Window

from siteassess.errors import InputError
from siteassess.sources.grid import apply, regrid
from siteassess.sources.local import geojson
from siteassess.sources.local.members import find_members
from siteassess.sources.local.vector import PARQUET, one_per_file, polygon_layers, reading
from siteassess.zones.area import Area
from siteassess.zones.schemes import NO_DATA, Zone


def _dissolved(path: Path, band: int) -> dict[int, Any]:
    parts = defaultdict(list)
    with rasterio.open(path) as data:
        for shape, value in shapes(rasterio.band(data, band), transform=data.transform):
            if value:
                parts[int(value)].append(shapely.geometry.shape(shape))
    return {value: shapely.MultiPolygon(polygons) for value, polygons in parts.items()}


def qgis_style(zones: list[Zone]) -> str:
    categories = "".join(
        f"<category symbol={quoteattr(str(z.value))} value={quoteattr(z.name)} label={quoteattr(label(z))} "
        "render='true'/>"
        for z in zones
    )
    symbols = "".join(
        f"<symbol name='{z.value}' type='fill' alpha='0.7'><layer class='SimpleFill'><Option type='Map'>"
        f"<Option name='color' type='QString' value='{','.join(map(str, bytes.fromhex(z.colour[1:])))},255'/>"
        "<Option name='outline_style' type='QString' value='no'/></Option></layer></symbol>"
        for z in zones
    )
    return (
        "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n<qgis version='3.28.0' "
        "styleCategories='Symbology'>"
        "<renderer-v2 type='categorizedSymbol' "
        f"attr='zone'><categories>{categories}</categories><symbols>{symbols}</symbols></renderer-v2></qgis>\n"
    )


def label(zone: Zone) -> str:
    return zone.name if zone.speeds in (zone.name, "no speed") else f"{zone.name} ({zone.speeds})"


def write_zones(raster: Path, path: Path, area: Area, rows: list[dict[str, Any]], tags: dict[str, str]) -> None:
    """`rows` describe the zones present, each with its `value`."""
    found = _dissolved(raster, 1)
    frame = geopandas.GeoDataFrame(rows, geometry=[found[row["value"]] for row in rows], crs=area.crs)
    frame.to_file(path, layer="zones", driver="GPKG", layer_metadata=tags)
    if thin := _dissolved(raster, 2):
        note = {"note": ["The DEM ends or has a gap near these cells, so their speed may be low."]}
        geopandas.GeoDataFrame(note, geometry=[thin[1]], crs=area.crs).to_file(
            path.with_name("thin_data.gpkg"), driver="GPKG", layer_metadata=tags
        )


def read_parcels(spec: str) -> geopandas.GeoDataFrame:
    layers = one_per_file([layer for member in find_members(spec) for layer in polygon_layers(member)], "the parcels")
    if len(layers) != 1 or not layers[0].crs:
        raise InputError(f"{spec} must hold one polygon layer of parcels, with a CRS.")
    member = layers[0].member
    with reading(member) as source:
        if member.suffix in PARQUET:
            return geopandas.read_parquet(source)
        parcels = pyogrio.read_dataframe(source, layer=None if isinstance(source, bytes) else layers[0].layer)
    geojson.check_shapes(member, int((~parcels.geometry.isna()).sum()), int(parcels.count_coordinates().sum()))
    return parcels


def rate_parcels(
    parcels: geopandas.GeoDataFrame, folder: Path, area: Area, zones: list[Zone]
) -> geopandas.GeoDataFrame:
    """Every cell that a parcel touches counts. One with cells that lack a speed says so, as its worst may be there."""
    names = {zone.value: zone.name for zone in zones}
    rows: list[tuple[str | None, float, str]] = []
    with rasterio.open(folder / "speed.tif") as speeds, rasterio.open(folder / "zones.tif") as classes:
        for shape in parcels.geometry.to_crs(area.crs).make_valid():
            rows.append((None, np.nan, "outside the map"))
            if shape is None or shape.is_empty or not np.isfinite(shape.bounds).all():
                continue
            columns, lines = apply(~area.transform, np.array(shape.bounds[::2]), np.array(shape.bounds[1::2]))
            left, top = max(int(columns[0]), 0), max(int(lines[1]), 0)
            width, height = (
                min(int(np.ceil(columns[1])), area.shape[1]) - left,
                min(int(np.ceil(lines[0])), area.shape[0]) - top,
            )
            if min(width, height) <= 0:
                continue
            window = Window(left, top, width, height)
            touched = geometry_mask(
                [shape], (height, width), regrid(area.transform, left, top), all_touched=True, invert=True
            )
            (speed, _, thin), zone = speeds.read(window=window)[:, touched], classes.read(1, window=window)[touched]
            if np.isfinite(speed).any():
                whole = (
                    np.isfinite(speed).all()
                    and columns[0] >= 0
                    and lines[1] >= 0
                    and columns[1] <= area.shape[1]
                    and lines[0] <= area.shape[0]
                )
                note = "part has no speed, and may be worse" if not whole else "thin data" if thin.any() else ""
                rows[-1] = names[zone[np.nanargmax(speed)]], float(np.nanmax(speed)), note
            elif (zone == NO_DATA).any():
                rows[-1] = names[NO_DATA], np.nan, "no speed"
    added = ("wind_zone", "wind_speed_ms", "wind_note")
    kept = parcels.rename(
        columns={name: f"{name}_input" for name in parcels.columns if name.lower() in (*added, "fid")}
    )
    return kept.assign(**{name: [row[k] for row in rows] for k, name in enumerate(added)})
