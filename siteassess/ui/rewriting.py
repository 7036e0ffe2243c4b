"""Checking or rewriting one uploaded file, so that it can name no other file and pass for no other format."""

import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path
from xml.etree import ElementTree

import rasterio
from defusedxml.ElementTree import parse as parse_xml
from rasterio.enums import MaskFlags
from rasterio.errors import RasterioError

from siteassess.errors import InputError
from siteassess.parsing import tables
from siteassess.sources.cleaning import UNIT_TAGS
from siteassess.sources.local.members import SAMPLE_TAG
from siteassess.sources.local.tiles import DATE_TAGS

RASTERS = {".tif": "GTiff", ".tiff": "GTiff", ".hgt": "SRTMHGT", ".asc": "AAIGrid"}
_MAX_CELLS = 400_000_000
_KEPT_TAGS = (*UNIT_TAGS, *DATE_TAGS, "title", SAMPLE_TAG.lower())
_PADDING = 20_000  # keeps the visitor's own text out of the first bytes, by which GDAL picks a driver
_KML_TAGS = {
    "kml", "Document", "Folder", "Placemark", "name", "description", "address", "ExtendedData", "Data", "value",
    "SchemaData", "SimpleData", "Point", "LineString", "LinearRing", "Polygon", "outerBoundaryIs", "innerBoundaryIs",
    "MultiGeometry", "coordinates", "altitudeMode",
}  # fmt: skip


def check_crs(path: Path, definition: str) -> None:
    if re.search(r"(nad|geoid)grids=(?!@null)|\+init=|PARAMETERFILE|PROJ4_GRIDS|PROJ-based", definition, re.IGNORECASE):
        raise InputError(f"The CRS of {path.name} refers to other files. Save it with an EPSG code.")


def check_geopackage(path: Path) -> None:
    try:
        with closing(sqlite3.connect(path.as_uri() + "?mode=ro&immutable=1", uri=True)) as db:
            db.execute("PRAGMA trusted_schema = OFF")
            check_crs(path, str(db.execute("SELECT * FROM gpkg_spatial_ref_sys LIMIT 10000").fetchall()))
            virtual = db.execute("SELECT sql FROM sqlite_master WHERE type = 'table' AND NOT rootpage").fetchall()
    except sqlite3.Error:
        raise InputError(f"{path.name} is not a GeoPackage, or is cut off.") from None
    if not all(re.fullmatch(r'CREATE VIRTUAL TABLE ("[^"]+"|\w+) USING rtree\([\w, ]+\)', sql) for (sql,) in virtual):
        raise InputError(f"{path.name} has a virtual table, which could read other files. Export the layer alone.")


def rewrite_raster(path: Path, target: Path) -> None:
    """Copy the first band at full resolution, with the driver forced and only the tags that we read."""
    try:
        with (
            rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True),
            rasterio.open(path, driver=RASTERS[path.suffix.lower()]) as data,
        ):
            if data.width * data.height > _MAX_CELLS:
                raise InputError(
                    f"{path.name} has {data.width * data.height:,} cells, and an upload may have "
                    f"{_MAX_CELLS:,}. Clip it."
                )
            check_crs(path, data.crs.to_wkt() if data.crs else "")
            count = 3 if data.count >= 3 else 1  # empty bands still mark a picture as one
            profile = {
                "width": data.width,
                "height": data.height,
                "count": count,
                "dtype": data.dtypes[0],
                "nodata": data.nodata,
            }
            with rasterio.open(
                target,
                "w",
                driver="GTiff",
                crs=data.crs,
                transform=data.transform,
                tiled=True,
                compress="lzw",
                interleave="band",
                **profile,
            ) as out:
                out.scales = data.scales[:count]
                out.offsets = data.offsets[:count]
                out.units = (data.units[0] or "",) * count
                out.set_band_description(1, data.descriptions[0] or "")
                tags = data.tags() | data.tags(1)
                out.update_tags(**{name: value for name, value in tags.items() if name.lower() in _KEPT_TAGS})
                for _, window in out.block_windows():
                    out.write(data.read(1, window=window), 1, window=window)
                    if MaskFlags.per_dataset in data.mask_flag_enums[0]:  # a mask or an alpha band
                        out.write_mask(data.read_masks(1, window=window), window=window)
    except RasterioError:
        raise InputError(
            f"{path.name} cannot be read as a {path.suffix} raster; it may be cut off, or another format."
        ) from None


def rewrite_geojson(path: Path, target: Path) -> None:
    def no_links(item: dict) -> dict:
        for key in [key for key in item if key.lower() == "crs" and isinstance(item[key], dict)]:
            named = re.fullmatch(
                r"(?:urn:ogc:def:crs:)?(EPSG|OGC):[\d.]*:?(\w+)", str(item[key].get("properties", {}).get("name"))
            )
            if not named:
                raise InputError(f"{path.name} must name its CRS by EPSG code.")
            item[key] = {"type": "name", "properties": {"name": named[0]}}
        return item

    try:
        text = tables.read_text(path)
        if path.suffix.lower() == ".geojsonl":
            lines = [line for line in text.replace("\x1e", "").split("\n") if line.strip()]
            text = f'{{"type": "FeatureCollection", "features": [{",".join(lines)}]}}'
        data = json.loads(text, object_hook=no_links)
        if data["type"] == "FeatureCollection":
            features = data["features"]
        elif data["type"] == "Feature":
            features = [data]
        else:
            features = [{"type": "Feature", "geometry": data}]
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(f"{path.name} is not GeoJSON, or is cut off.") from None
    rest = json.dumps({**({"crs": data["crs"]} if data.get("crs") else {}), "features": features}).replace(
        "<", "\\u003c"
    )
    target.write_text('{"type": "FeatureCollection",' + " " * _PADDING + rest[1:])


def check_cloud(path: Path) -> None:
    import laspy  # slow to load, and seldom needed

    try:
        with laspy.open(path) as file:
            records = [*file.header.vlrs, *(file.header.evlrs or [])]
    except (laspy.LaspyException, RuntimeError, ValueError, OSError, MemoryError):
        raise InputError(f"{path.name} is not a LAS or LAZ file, or is cut off.") from None
    check_crs(path, " ".join(str(getattr(record, "string", "")) for record in records))


def rewrite_dxf(path: Path, target: Path) -> None:
    content = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
    if not re.match(rb"\s*(999[ \r]*\n[^\n]*\n\s*)*0\s+SECTION", content[:_PADDING]):
        raise InputError(f"{path.name} is not a text DXF file. Save the drawing as ASCII DXF.")
    target.write_bytes((b"999\n" + b" " * 200 + b"\n") * (_PADDING // 200) + content)


def _plain_kml(element: ElementTree.Element) -> ElementTree.Element:
    """A copy with only the placemarks and their data, and so no links, styles or models."""
    tag = element.tag.rpartition("}")[2]
    copy = ElementTree.Element(tag, {"name": element.get("name", "")} if tag in ("Data", "SimpleData") else {})
    copy.text = element.text
    if tag == "SimpleData":  # which would need its schema
        copy.tag, copy.text = "Data", None
        ElementTree.SubElement(copy, "value").text = element.text
    for child in (_plain_kml(each) for each in element if each.tag.rpartition("}")[2] in _KML_TAGS):
        copy.extend(list(child) if child.tag == "SchemaData" else [child])
    return copy


def rewrite_kml(path: Path, target: Path) -> None:
    try:
        root = _plain_kml(parse_xml(path).getroot())
    except (ElementTree.ParseError, ValueError, LookupError, RecursionError):
        root = None
    if root is None or root.tag != "kml":
        raise InputError(f"{path.name} is not KML, or is cut off.")
    body = "".join(ElementTree.tostring(child, "unicode") for child in root)
    target.write_text(f'<kml xmlns="http://www.opengis.net/kml/2.2">{" " * _PADDING}{body}</kml>', "utf-8")
