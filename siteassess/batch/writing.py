"""Results as CSV, Excel, GeoJSON or GeoPackage."""

import csv
import json
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import shapely

from siteassess import files
from siteassess.errors import InputError
from siteassess.report.spreadsheets import inert, text_cell

Rows = Iterable[tuple[list[Any], Any]]  # cells, and a geometry or None
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,10})(\.\d*[1-9])?|-\d{1,10}\.\d+")


def unique(names: list[str], taken: Iterable[str] = (), fold: bool = False) -> list[str]:
    """Names made distinct from one another and from `taken`."""
    same = str.lower if fold else str
    seen, result = set(map(same, taken)), []
    for number, name in enumerate(names, 1):
        name = name or f"column_{number}"
        while same(name) in seen:
            name += "_input" if not name.endswith("_input") else f"_{number}"
        seen.add(same(name))
        result.append(name)
    return result


def _csv(path: Path, header: list[str], rows: Rows, _numeric: set[str]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(map(inert, header))
        writer.writerows([inert(cell) if isinstance(cell, str) else cell for cell in cells] for cells, _ in rows)


def _excel(path: Path, header: list[str], rows: Rows, _numeric: set[str]) -> None:
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Wind speeds")
    sheet.freeze_panes = "A2"

    def cell(value: Any) -> Any:
        if not isinstance(value, str | list | dict):
            return value
        if _PLAIN_NUMBER.fullmatch(str(value)):
            return json.loads(re.sub(r"^-0+(?=\d)", "-", str(value)))
        return text_cell(sheet, str(value)) if value else None

    sheet.append([cell(name) for name in header])
    for cells, _ in rows:
        sheet.append([cell(value) for value in cells])
    book.save(path)


def _geojson(path: Path, header: list[str], rows: Rows, _numeric: set[str]) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write('{"type": "FeatureCollection", "features": [')
        for number, (cells, shape) in enumerate(rows):
            feature = {
                "type": "Feature",
                "geometry": shape.__geo_interface__ if shape else None,
                "properties": dict(zip(header, cells, strict=True)),
            }
            file.write(",\n" if number else "\n")
            file.write(json.dumps(feature, ensure_ascii=False))
        file.write("\n]}\n")


def _geopackage(path: Path, header: list[str], rows: Rows, numeric: set[str]) -> None:
    import numpy as np
    import pyogrio

    # Names here ignore case. Ours come last, and keep theirs.
    names = unique(header[::-1], ("fid", "geom"), fold=True)[::-1]
    rows = iter(rows)
    for part in iter(lambda: list(islice(rows, 10_000)), []):
        columns = []
        for name, values in zip(header, zip(*(cells for cells, _ in part), strict=True), strict=True):
            if name in numeric:
                columns.append(np.array(values, float))
            else:
                columns.append(np.array([None if value is None else str(value) for value in values], object))
        wkb = shapely.to_wkb(np.array([shape for _, shape in part], object))
        pyogrio.raw.write(
            str(path),
            wkb,
            columns,
            names,
            layer="sites",
            driver="GPKG",
            geometry_type="Unknown",
            crs="EPSG:4326",
            append=path.exists(),
        )


_WRITERS = {".csv": _csv, ".xlsx": _excel, ".geojson": _geojson, ".gpkg": _geopackage}


def check_output(path: Path) -> None:
    if path.suffix.lower() not in _WRITERS:
        raise InputError(f"Cannot tell what to write to {path.name}. End its name in one of: {', '.join(_WRITERS)}.")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def write_results(path: Path, header: list[str], rows: Iterator[tuple[list[Any], Any]], numeric: set[str]) -> None:
    """`numeric` names the columns that hold only numbers."""
    with files.writing(path) as draft:
        _WRITERS[path.suffix.lower()](draft, header, rows, numeric)
