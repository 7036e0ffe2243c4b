"""Zone polygons and their QGIS style."""

from collections import defaultdict
from pathlib import Path
from typing import Any
from xml.sax.saxutils import quoteattr

import geopandas
import rasterio
import shapely
from rasterio.features import shapes

from siteassess.zones.area import Area
from siteassess.zones.schemes import Zone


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
