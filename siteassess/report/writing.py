"""Writing a result in the format that a file's name asks for."""

import json
from pathlib import Path
from typing import TYPE_CHECKING

from siteassess import files
from siteassess.errors import InputError
from siteassess.parsing.units import Units

if TYPE_CHECKING:
    from siteassess.assessment import Assessment
    from siteassess.loads import Loads

FORMATS = ("pdf", "html", "json", "csv", "geojson")
LOAD_FORMATS = ("pdf", "html", "json", "csv", "xlsx")


def format_of(path: str | Path, formats: tuple[str, ...] = FORMATS) -> str:
    if (kind := Path(path).suffix.lower().lstrip(".")) not in formats:
        raise InputError(
            f"Cannot tell what to write to {Path(path).name}. End its name in one of: {', '.join(formats)}."
        )
    return kind


def _document(result: "Assessment | Loads", kind: str, units: Units) -> bytes:
    from siteassess.report import content, html, pdf

    document = content.build(result, units)
    return pdf.render(document) if kind == "pdf" else html.render(document)


def render(assessment: "Assessment", kind: str, units: Units) -> bytes:
    if kind in ("pdf", "html"):
        return _document(assessment, kind, units)
    from siteassess.report import exports

    return {"json": exports.as_json, "csv": exports.as_csv, "geojson": exports.as_geojson}[kind](assessment).encode()


def render_loads(loads: "Loads", kind: str, units: Units) -> bytes:
    from siteassess.report.loads import export

    if kind in ("pdf", "html"):
        return _document(loads, kind, units)
    if kind == "json":
        return (json.dumps(loads.to_dict(), indent=1) + "\n").encode()
    # With no byte order mark, Excel would misread the working's signs.
    return export.as_excel(loads) if kind == "xlsx" else export.as_csv(loads).encode("utf-8-sig")


def write_report(
    assessment: "Assessment | Loads",
    path: str | Path,
    *,
    speed_unit: str = "m/s",
    pressure_unit: str = "Pa",
    length_unit: str = "m",
) -> None:
    """A calculation report (.pdf, .html) or an export (.json, .csv, .geojson). Exports are always SI.

    Of `Loads`, the report has a chapter on them, and the exports are .json, or the table of zones as .csv or .xlsx.
    """
    from siteassess.loads import Loads

    units = Units.checked({"speed": speed_unit, "pressure": pressure_unit, "length": length_unit})
    if isinstance(assessment, Loads):
        files.write(path, render_loads(assessment, format_of(path, LOAD_FORMATS), units))
    else:
        files.write(path, render(assessment, format_of(path), units))
