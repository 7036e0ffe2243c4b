"""An uploaded raster's .aux.xml, cut down to what its cells mean and where they lie.

It cannot be dropped, as it may hold the scale, unit or void value, nor kept whole, as it may name other files.
"""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from pyproj.crs import is_wkt

from siteassess.errors import InputError
from siteassess.sources.cleaning import UNIT_TAGS

SUFFIX = ".aux.xml"


def _copy(source: Element, target: Element, names: tuple[str, ...]) -> Element:
    for item in source:
        if item.tag in names:
            ElementTree.SubElement(target, item.tag, item.attrib).text = item.text
    tags = ElementTree.SubElement(target, "Metadata")
    for block in source.findall("Metadata"):
        for item in block.findall("MDI"):
            if not block.get("domain") and (key := item.get("key", "")).lower() in UNIT_TAGS:
                ElementTree.SubElement(tags, "MDI", key=key).text = item.text
    return target


def plain_sidecar(name: str, content: bytes) -> str:
    text = content.decode("utf-8-sig", "replace")
    try:
        if "<!DOCTYPE" in text or "\0" in text:
            raise ElementTree.ParseError
        source = ElementTree.fromstring(text)
    except (ElementTree.ParseError, ValueError):
        raise InputError(f"{name} cannot be read; it may be cut off. Save the raster as one GeoTIFF.") from None
    clean = _copy(source, Element("PAMDataset"), ("SRS", "GeoTransform"))
    for crs in clean.findall("SRS"):
        crs.text = (crs.text or "").strip()
        if crs.text and not (is_wkt(crs.text) or re.fullmatch(r"EPSG:[\d+]+", crs.text)):
            raise InputError(f"{name} must give its CRS as WKT or an EPSG code.")
    for band in source.findall("PAMRasterBand[@band='1']"):
        clean.append(_copy(band, Element("PAMRasterBand", band="1"), ("Scale", "Offset", "NoDataValue", "UnitType")))
    return ElementTree.tostring(clean, "unicode")
