"""OpenStreetMap buildings through Overpass. Its policy rules out bulk use, so it serves single sites only."""

import json
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from siteassess import settings
from siteassess.errors import ServiceError
from siteassess.notes import Source
from siteassess.sources.buildings import BuildingLayer, Raw
from siteassess.sources.extent import Extent
from siteassess.sources.grid import Bounds
from siteassess.sources.heights import HeightRules, find_placeholder, read_heights
from siteassess.sources.online.http import DAY, Client
from siteassess.sources.shapes import valid_polygons

_SOURCE = Source(
    "buildings", "OpenStreetMap buildings, through Overpass", "footprints", "© OpenStreetMap contributors. ODbL"
)


def _parse(body: bytes) -> Raw:
    reply = json.loads(body)
    if "error" in reply.get("remark", ""):
        raise ServiceError(f"overpass: {reply['remark']}")  # time-outs come inside a 200
    nodes = {e["id"]: e for e in reply["elements"] if e["type"] == "node"}
    ways = {e["id"]: e for e in reply["elements"] if e["type"] == "way"}

    def line(way: dict[str, Any]) -> Any:
        points = way.get("geometry") or [nodes.get(node) for node in way.get("nodes", [])]
        return shapely.LineString([(p["lon"], p["lat"]) for p in points] if len(points) > 1 and all(points) else [])

    shapes, rows = [], []
    for element in reply["elements"]:
        tags = element.get("tags", {})
        if element["type"] != "node" and "building" in tags:
            parts = [element]
            if element["type"] != "way":
                outer = [m for m in element.get("members", []) if m["type"] == "way" and m.get("role") != "inner"]
                parts = [member if "geometry" in member else ways.get(member["ref"], {}) for member in outer]
            shapes.append(shapely.polygonize([line(part) for part in parts]))
            kind = "underground" if tags.get("location") == "underground" else tags["building"]
            rows.append(
                (f"{element['type']}/{element['id']}", tags.get("height", ""), tags.get("building:levels", ""), kind)
            )
    columns = dict(zip(("id", "height", "storeys", "kind"), np.array(rows, object).reshape(-1, 4).T, strict=True))
    polygons, columns = valid_polygons(np.array(shapes, object), columns)
    height = read_heights(columns["height"])
    return Raw(polygons, columns["id"], height, columns["storeys"], columns["kind"], find_placeholder(height))


def overpass_buildings(client: Client, box: Bounds, rules: HeightRules) -> BuildingLayer:
    """One query for the whole box."""
    west, south, east, north = box = max(box[0], -180), box[1], min(box[2], 180), box[3]
    area = f"({south:.5f},{west:.5f},{north:.5f},{east:.5f})"
    query = (
        f'[out:json][timeout:50];(way["building"]{area};relation["building"]["type"="multipolygon"]{area};);out geom;'
    )
    url = f"{settings.url('overpass')}/api/interpreter"
    raw = client.fetch("overpass", url, _parse, 30 * DAY, pace=1, method="POST", patience=4, data={"data": query})
    tree = shapely.STRtree(raw.shapes)

    def read(part: Bounds) -> Raw:
        rows = np.sort(tree.query(shapely.box(*part)))
        return replace(
            raw, **{name: getattr(raw, name)[rows] for name in ("shapes", "id", "height", "storeys", "kind")}
        )

    return BuildingLayer(_SOURCE, read, Extent(*box), rules)
