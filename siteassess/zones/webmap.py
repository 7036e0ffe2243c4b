"""A map's zones as a picture over Leaflet, and as a page that stands alone."""

import base64
import io
from pathlib import Path
from typing import Any

import folium
import numpy as np
import rasterio
from PIL import Image
from rasterio.vrt import WarpedVRT

from siteassess.notes import at_level
from siteassess.report import leaflet, relief
from siteassess.sources.grid import DEGREES, transformer
from siteassess.zones.polygons import label
from siteassess.zones.schemes import Zone

_PIXELS = 2400  # a larger map is shown coarser; the GeoTIFF keeps every cell
_HATCH = 254  # a value that no zone has
THIN = "Thin data: may be low"


def zone_picture(raster: Path, zones: list[Zone]) -> tuple[str, list[list[float]]]:
    """A data URI in Web Mercator, and its bounds. Thin data is hatched."""
    with rasterio.open(raster) as data:
        mercator = rasterio.CRS.from_proj4(
            f"+proj=merc +a=6378137 +b=6378137 +lon_0={data.lnglat()[0]} +nadgrids=@null"
        )
        scale = min(_PIXELS / max(data.shape), 4)
        size = {"dst_width": max(round(data.width * scale), 2), "dst_height": max(round(data.height * scale), 2)}
        transform, width, height = rasterio.warp.calculate_default_transform(
            data.crs, mercator, data.width, data.height, *data.bounds, **size
        )
        with WarpedVRT(
            data, crs=mercator, transform=transform, width=width, height=height, src_nodata=None, nodata=None
        ) as warped:
            values, thin = warped.read()
            bounds = warped.bounds
    west, south, east, north = transformer(DEGREES.from_user_input(mercator.to_wkt()), DEGREES).transform_bounds(
        *bounds
    )
    palette = np.zeros((256, 4), np.uint8)
    palette[_HATCH] = 40, 40, 40, 255
    for zone in zones:
        palette[zone.value] = *bytes.fromhex(zone.colour[1:]), 255
    diagonals = (np.arange(height, dtype=np.uint16)[:, None] + np.arange(width, dtype=np.uint16)) % 8 == 0
    values[(thin == 1) & diagonals] = _HATCH
    picture = Image.fromarray(values)
    out = io.BytesIO()
    picture.putpalette(palette.tobytes(), "RGBA")
    picture.save(out, "PNG")
    if east < west:  # across 180 degrees
        east += 360
    return "data:image/png;base64," + base64.b64encode(out.getvalue()).decode(), [[south, west], [north, east]]


def legend(zones: list[Zone], thin: bool) -> str:
    hatch = {THIN: "background:repeating-linear-gradient(135deg,#fff 0 3px,#333 3px 4px)"} if thin else {}
    return leaflet.legend({label(zone): f"background:{zone.colour};border:1px solid #999" for zone in zones} | hatch)


def page(
    picture: tuple[str, list[list[float]]], key: str, summary: dict[str, Any], shading: relief.Relief | None
) -> str:
    """No tile server is used: OpenStreetMap's refuses pages opened from disk."""
    result = leaflet.new_map(np.mean(picture[1], axis=0).tolist(), 12)
    if shading:
        folium.raster_layers.ImageOverlay(relief.data_uri(shading.pixels), shading.bounds, pixelated=False).add_to(
            result
        )
    folium.raster_layers.ImageOverlay(*picture, opacity=0.68).add_to(result)
    result.fit_bounds(picture[1])
    credits = "; ".join(dict.fromkeys(f"{source['name']}: {source['credit']}" for source in summary["sources"]))

    def warned(level: str) -> str:
        return ", ".join(f"{w['code']} ({w['cells']:,} cells)" for w in at_level(level, summary["warnings"])) or "none"

    lines = [
        summary["basis"],
        summary["note"],
        f"To check: {warned('check')}. Notes: {warned('note')}. See summary.json.",
        credits,
        f"{summary['software']}, map format {summary['schema']}",
    ]
    box = (
        "position:fixed;top:10px;right:10px;z-index:999;background:#fff;padding:10px "
        "14px;width:290px;font:12px/1.4 sans-serif;box-shadow:0 1px 5px #0006"
    )
    title = "Wind zones (made-up sample district)" if summary["made_up"] else "Wind zones"
    panel = (
        f'<div style="{box}"><b '
        f'style="font-size:15px">{title}</b>{key}{"".join(f"<p>{leaflet.literal(line)}</p>" for line in lines)}</div>'
    )
    root: Any = result.get_root()
    root.html.add_child(folium.Element(panel))
    root.title = title
    return str(root.render())
