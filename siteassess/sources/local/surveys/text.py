"""Spot levels from a table: CSV, XYZ or a workbook, with a header or without."""

import csv
import re
from array import array
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np

from siteassess.errors import InputError, LayerError
from siteassess.parsing import headers, tables, workbooks
from siteassess.parsing.units import parse_number
from siteassess.sources.grid import DEGREES
from siteassess.sources.local.members import Member
from siteassess.sources.local.placing import choose_crs
from siteassess.sources.local.surveys.levels import Levels, NoLevelsError, is_off_ground, level_field, levels_from
from siteassess.wording import plural

_EASTINGS = r"(x|e|east|eastings?|xcoord|nztme|lon|long|lng|longitude)(m|ft|deg)?"
_NORTHINGS = r"(y|n|north|northings?|ycoord|nztmn|lat|latitude)(m|ft|deg)?"
_START = 60  # rows within which the points begin


def _number(cell: Any) -> float:
    try:
        return float(cell)
    except (TypeError, ValueError):
        try:
            return parse_number(cell, "Level")
        except InputError:
            return np.nan


def _numbers_in(cells: list[Any]) -> int:
    return int(np.isfinite([_number(cell) for cell in cells]).sum())


def _split(lines: Iterator[str], separator: str) -> Iterator[list[str]]:
    if separator == " ":
        return (line.split() for line in lines)
    return (next(csv.reader([line[:10_000]], delimiter=separator, skipinitialspace=True), []) for line in lines)


def _rows(path: Path) -> Iterator[list[Any]]:
    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        for _, rows in workbooks.read_sheets(path)[:1]:
            yield from (cells for _, cells in rows)
        return
    try:
        encoding = tables.detect_encoding(path)
    except InputError:
        encoding = "utf-8-sig"  # only the points' codes can be spoilt
    with path.open(encoding=encoding, errors="replace") as file:
        start = list(islice(file, _START))
        # Commas come last, as they may be decimal.
        for separator in ";\t| ,":
            if sum(_numbers_in(cells) >= 3 for cells in _split(iter(start), separator)) >= 3:
                padded = separator == " " and any(re.search(r",\s", line) for line in start[-3:])
                yield from _split(chain(start, file), "," if padded else separator)
                return


def _by_name(names: list[str], alone: bool) -> tuple[list[int], str] | None:
    keys = [tables.key(name) for name in names]
    x, y = (next((k for k, key in enumerate(keys) if re.fullmatch(axis, key)), -1) for axis in (_EASTINGS, _NORTHINGS))
    level = level_field(names, alone)
    return ([x, y, level[0]], level[1]) if level and min(x, y) >= 0 else None


def _by_position(rows: list[list[Any]]) -> list[int]:
    """x, y and z, after a point's number or name if there is one."""
    first, second, third = np.array([[_number(cell) for cell in cells[:3]] for cells in rows]).T
    numbered = np.isnan(first).any() or (not (first % 1).any() and np.abs(third).min() > 9000)
    in_degrees = not (first % 1).any() and (second % 1).any() and np.ptp(second) + np.ptp(third) < 0.5
    return [1, 2, 3] if len(rows[0]) > 3 and (numbered or in_degrees) else [0, 1, 2]


def read_spot_levels(member: Member, crs: str | None, alone: bool) -> Levels:
    rows = _rows(member.on_disk())
    start = list(islice(rows, _START))
    numeric = [k for k, cells in enumerate(start) if _numbers_in(cells) >= 3]
    if not numeric:
        raise NoLevelsError("it is not a table of points")
    named = [headers.as_names(cells) for cells in start[: numeric[0]]]
    above = [names for names in named if sum(map(bool, names)) > 2]
    header = next((names for names in above[::-1] if _by_name(names, alone)), [])
    if above and not header and len(above[-1]) == len(start[numeric[0]]):
        raise NoLevelsError(f"it has no columns of points such as x, y and z, only {', '.join(above[-1])[:120]}")
    columns, unit = _by_name(header, alone) or (_by_position([start[k] for k in numeric]), "")
    values, unread, raised = array("d"), 0, 0
    for cells in chain(start[named.index(header) + 1 if header else numeric[0] :], rows):
        if all(map(tables.is_blank, cells)):
            continue
        point = [_number(cells[k]) if k < len(cells) else np.nan for k in columns]
        if np.isnan(sum(point)):
            unread += 1
        elif any(is_off_ground(cell) for cell in cells[3:] if isinstance(cell, str) and cell[:1].isalpha()):
            raised += 1
        else:
            values.extend(point)
    points = np.array(values).reshape(-1, 3)
    if unread > 3 + len(points) / 10:
        raise LayerError(
            f"{unread:,} rows of {member.name} do not have three numbers for a point, and {len(points):,} do."
        )
    left_out = {"row": (unread, "that cannot be read"), "point": (raised, "coded as off the ground")}
    remarks = [f"{plural(count, noun)} {why} left out" for noun, (count, why) in left_out.items() if count]
    in_degrees = bool(header) and tables.key(header[columns[0]]).startswith("l")
    system = choose_crs(member, DEGREES if in_degrees else None, crs, "dem_crs", "points")
    return levels_from(member.name, system, points, "spot levels", unit, remarks)
