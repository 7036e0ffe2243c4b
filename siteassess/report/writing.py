"""Writing a result in the format that a file's name asks for."""

from pathlib import Path
from typing import TYPE_CHECKING

from siteassess import files
from siteassess.errors import InputError
from siteassess.parsing.units import Units

if TYPE_CHECKING:
    from siteassess.assessment import Assessment

FORMATS = ("pdf", "html", "json", "csv", "geojson")


def format_of(path: str | Path) -> str:
    if (kind := Path(path).suffix.lower().lstrip(".")) not in FORMATS:
        raise InputError(
            f"Cannot tell what to write to {Path(path).name}. End its name in one of: {', '.join(FORMATS)}."
        )
    return kind


def render(assessment: "Assessment", kind: str, units: Units) -> bytes:
    if kind in ("pdf", "html"):
        from siteassess.report import content, html, pdf

        document = content.build(assessment, units)
        return pdf.render(document) if kind == "pdf" else html.render(document)
    from siteassess.report import exports

    return {"json": exports.as_json, "csv": exports.as_csv, "geojson": exports.as_geojson}[kind](assessment).encode()


def write_report(
    assessment: "Assessment",
    path: str | Path,
    *,
    speed_unit: str = "m/s",
    pressure_unit: str = "Pa",
    length_unit: str = "m",
) -> None:
    """A calculation report (.pdf, .html) or an export (.json, .csv, .geojson). Exports are always SI."""
    units = Units.checked({"speed": speed_unit, "pressure": pressure_unit, "length": length_unit})
    files.write(path, render(assessment, format_of(path), units))
