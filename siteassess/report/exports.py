"""A result as JSON, CSV and GeoJSON, unrounded and in SI."""

import csv
import io
import json
import re
from typing import Any

from siteassess.assessment import SCHEMA, Assessment
from siteassess.report.features import direction_features, site_features

_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?")


def inert(cell: Any) -> Any:
    """A CSV cell that a spreadsheet will not run as a formula. Numbers stay numbers."""
    risky = (
        isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(cell.strip())
    )
    return "'" + cell if risky else cell


def as_json(assessment: Assessment) -> str:
    return json.dumps(assessment._data, indent=1) + "\n"


def as_csv(assessment: Assessment) -> str:
    data, out = assessment._data, io.StringIO()
    shared = {
        "schema": SCHEMA,
        "job": data["job"]["name"],
        "code": data["code"],
        "edition": data["edition"],
        **data["site"],
    }
    rows = [
        {key: row[key] for key in ("name", "bearing_deg", "speed_ms", "pressure_pa")}
        | row["factors"]
        | {"terrain": row["terrain"]["category"]}
        | {f"hill_{key}": (row["hill"] or {}).get(key) for key in ("kind", "H_m", "Lu_m", "x_m")}
        | shared
        | {
            "speed_meaning": data["speed_meaning"],
            "warnings": " ".join(dict.fromkeys(w["code"] for w in data["warnings"])),
        }
        for row in data["directions"]
    ]
    csv.writer(out, lineterminator="\n").writerows([list(rows[0]), *(map(inert, row.values()) for row in rows)])
    return out.getvalue()


def as_geojson(assessment: Assessment) -> str:
    data, features = assessment._data, []
    if data["site"]["lat"] is not None:
        features = [
            *site_features(assessment),
            *(f for d in range(len(data["directions"])) for f in direction_features(assessment, d)),
        ]
        own = next(f for f in features if f["properties"]["kind"] == "site")
        own["properties"] |= {f"speed_{row['name']}": row["speed_ms"] for row in data["directions"]}
    about = {key: data[key] for key in ("schema", "code", "edition", "speed_meaning", "made_up", "warnings", "sources")}
    return json.dumps({"type": "FeatureCollection", **about, "features": features}) + "\n"
