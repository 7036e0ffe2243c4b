"""Checking that a GeoJSON file was read whole. GDAL passes over a malformed feature, shape or ring without a word.

Counting marks in the text shows that nothing is missing, cheaply and at any size. Only otherwise is the file parsed.
"""

import json
import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from siteassess.errors import LayerError
from siteassess.parsing import tables
from siteassess.sources.local.members import Member
from siteassess.sources.local.vector import GEOJSON, naming_faults

_DIGITS = bytes.maketrans(b"123456789-", b"0" * 10)
_POINT_STARTS = (b'"coordinates":[', b"],[0", b"],[[", b'],["0', b"],[n")


def _occurrences(member: Member, *marks: bytes) -> list[int]:
    """In the text without its spaces and zero bytes, so that layout and UTF-16 make no difference. Digits read as 0."""
    counts, tail = [0] * len(marks), b""
    with member.open() as file:
        while block := file.read(1 << 20):
            text = tail + block.translate(_DIGITS, b"\0 \t\r\n")
            counts = [count + text.count(mark) - tail.count(mark) for count, mark in zip(counts, marks, strict=True)]
            tail = text[-max(map(len, marks)) :]
    return counts


def _features(member: Member) -> Any:
    with member.open() as file:
        content = file.read()
    data = json.loads(tables.trimmed(content.decode(json.detect_encoding(content), "replace")))
    if "features" in data:
        return data["features"]
    return [data if data["type"] == "Feature" else {"geometry": data}]


@contextmanager
def _checking(member: Member) -> Iterator[None]:
    # Left unchecked: other layouts of JSON that GDAL reads, and zip methods that Python lacks.
    with naming_faults(member), suppress(ValueError, LookupError, TypeError, AttributeError, NotImplementedError):
        yield


def _check_count(member: Member, listed: int, count: int, what: str) -> None:
    if listed > count:
        raise LayerError(
            f"{member.name} has {listed} {what}, but only {count} can be read. Each "
            'needs "type": "Feature", a GeoJSON geometry type, and coordinates without quotation marks.'
        )


def check_features(member: Member, count: int) -> None:
    """`count` is of the features that were read."""
    if member.suffix in GEOJSON:
        with _checking(member):
            if _occurrences(member, b'"geometry":')[0] > count:
                _check_count(member, len(_features(member)), count, "features")


def _nested(values: Any, depth: int) -> bool:
    if not isinstance(values, list):
        return False
    if depth:
        return all(_nested(value, depth - 1) for value in values)
    return len(values) >= 2 and all(
        type(value) is int or (type(value) is float and math.isfinite(value)) for value in values[:2]
    )


def _well_formed(shape: Any) -> bool:
    depth = {"polygon": 2, "multipolygon": 3}.get(str(shape.get("type")).lower())
    whole = not depth or _nested(shape.get("coordinates") or [], depth)
    return whole and all(map(_well_formed, filter(None, shape.get("geometries", ()))))


def check_shapes(member: Member, count: int, points: int) -> None:
    """`count` is of the features that were read with a geometry, and `points` of their coordinates."""
    if member.suffix not in GEOJSON:
        return
    with _checking(member):
        geometries, *starts = _occurrences(member, b'"geometry":{', *_POINT_STARTS)
        if geometries <= count and sum(starts) <= points:
            return
        shapes = [feature.get("geometry") for feature in _features(member)]
        _check_count(member, sum(map(bool, shapes)), count, "shapes")
        for number, shape in enumerate(shapes, 1):
            if shape and not _well_formed(shape):
                raise LayerError(
                    f"Part of feature {number} in {member.name} cannot be read. Its coordinates must be numbers "
                    "without quotation marks, three brackets deep in a Polygon and four in a MultiPolygon."
                )
