"""What a map holds, as summary.json and areas.csv."""

import csv
import io
from dataclasses import asdict
from typing import Any

from siteassess.assessment.plain_data import SCHEMA
from siteassess.version import __version__
from siteassess.zones import rasters
from siteassess.zones.area import Area
from siteassess.zones.schemes import NO_DATA, Zone


def summarise(area: Area, totals: rasters.Totals, zones: list[Zone], basis: str, note: str) -> dict[str, Any]:
    cells = totals.cells.total()
    warnings: list[dict[str, Any]] = [
        {"code": code, "level": level, "cells": count, "example": totals.examples[level, code]}
        for (level, code), count in sorted(totals.warnings.items(), key=lambda item: (item[0][0], -item[1], item[0]))
    ]
    if missing := totals.cells[NO_DATA]:
        warnings.insert(0, {"code": "no-data", "level": "check", "cells": missing, "example": str(totals.failure)})
    return {
        "schema": SCHEMA,
        "software": f"siteassess {__version__}",
        "basis": basis,
        "note": note,
        "made_up": ("note", "sample-data") in totals.warnings,
        "crs": area.crs.to_string(),
        "cells": cells,
        "zones": [
            {
                "zone": zone.name,
                "speeds": zone.speeds,
                "area_km2": totals.cells[zone.value] * area.transform.a**2 / 1e6,
                "share": totals.cells[zone.value] / cells,
                "value": zone.value,
                "colour": zone.colour,
            }
            for zone in zones
        ],
        "warnings": warnings,
        "sources": [asdict(source) for source in totals.sources],
    }


def areas_csv(summary: dict[str, Any]) -> str:
    note = summary["note"]
    if summary["made_up"]:
        note += " Made-up sample district."
    columns = ("zone", "speeds", "area_km2", "share")
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow([*columns, "note", "schema"])
    writer.writerows([*(zone[column] for column in columns), note, SCHEMA] for zone in summary["zones"])
    return out.getvalue()
