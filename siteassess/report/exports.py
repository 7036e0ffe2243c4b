"""A result as JSON, CSV and GeoJSON, unrounded and in SI."""

import json
from typing import Any

from siteassess.assessment import Assessment
from siteassess.assessment.plain_data import as_data
from siteassess.notes import at_level, code_list
from siteassess.records import Direction
from siteassess.report.features import Feature, direction_features, site_features
from siteassess.report.spreadsheets import csv_text

_GEOJSON_KEYS = (
    "schema",
    "code",
    "edition",
    "speed_meaning",
    "made_up",
    "warnings",
    "sources",
    "other_speeds",
    "annex",
    "house",
)


def as_json(assessment: Assessment) -> str:
    return json.dumps(assessment.to_dict(), indent=1) + "\n"


def _direction_columns(direction: Direction) -> dict[str, Any]:
    hill = direction.hill
    return {
        "name": direction.name,
        "bearing_deg": direction.bearing_deg,
        "speed_ms": direction.speed_ms,
        "pressure_pa": direction.pressure_pa,
        **direction.factors,
        "terrain": direction.terrain.category,
        "hill_kind": hill.kind if hill else None,
        "hill_H_m": hill.H_m if hill else None,
        "hill_Lu_m": hill.Lu_m if hill else None,
        "hill_x_m": hill.x_m if hill else None,
    }


def _site_columns(assessment: Assessment) -> dict[str, Any]:
    site, house = as_data(assessment.site), assessment.house
    roof_height = site.pop("roof_height_m")  # newer columns come last, so that the others keep their places
    return {
        "schema": assessment.schema,
        "job": assessment.job.name,
        "code": assessment.code,
        "edition": assessment.edition,
        **site,
        "speed_meaning": assessment.speed_meaning,
        "warnings": code_list(assessment.warnings),
        "checks": code_list(at_level("check", assessment.warnings)),
        "roof_height_m": roof_height,
        **{f"{other.name}_speed_ms": other.speed_ms for other in assessment.other_speeds},
        **({"annex": assessment.annex} if assessment.annex else {}),
        **({"house_standard": house.standard, "house_class": house.class_} if house else {}),
    }


def as_csv(assessment: Assessment) -> str:
    shared = _site_columns(assessment)
    rows = [_direction_columns(direction) | shared for direction in assessment.directions]
    return csv_text(rows)


def as_geojson(assessment: Assessment) -> str:
    features: list[Feature] = []
    if assessment.site.lat is not None:
        features += site_features(assessment)
        own = next(item for item in features if item["properties"]["kind"] == "site")
        for direction in assessment.directions:
            own["properties"][f"speed_{direction.name}"] = direction.speed_ms
            features += direction_features(assessment, direction)
    about = {key: as_data(getattr(assessment, key)) for key in _GEOJSON_KEYS}
    return json.dumps({"type": "FeatureCollection", **about, "features": features}) + "\n"
