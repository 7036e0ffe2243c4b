"""Sites from a vector file or a data frame."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import geopandas
import pandas
import pyogrio

from siteassess.batch.row import Row
from siteassess.errors import InputError
from siteassess.parsing.tables import choose_encoding
from siteassess.sources.local import geojson
from siteassess.sources.local.members import find_members
from siteassess.sources.local.vector import GEOJSON, reading


def _read(spec: str, encoding: str | None) -> tuple[Any, list[str]]:
    member = find_members(spec)[0]
    notes: list[str] = []
    if member.suffix in GEOJSON:
        encoding, notes = choose_encoding(member.file, encoding)
    with reading(member, encoding) as source:
        layers = [name for name, kind in pyogrio.list_layers(source) if kind]
        if len(layers) > 1 and member.layer not in layers:
            raise InputError(
                f"{member.name} has several layers: {', '.join(layers)}. Choose one, as {member.name}::{layers[0]}."
            )
        dates_as_text = {"DATE_AS_STRING": "YES"} if member.suffix in GEOJSON else {}
        frame = pyogrio.read_dataframe(source, layer=member.layer if len(layers) > 1 else None, **dates_as_text)
    geojson.check_features(member, len(frame))  # a feature with a bad geometry fails alone, as a row
    return frame, notes


def read_features(source: Any, encoding: str | None) -> tuple[list[str], Iterator[Row], list[str]]:
    """The header, the rows and any notes. A line or an area is assessed at a point on it."""
    frame, notes = _read(str(source), encoding) if isinstance(source, str | Path) else (source, [])
    if not isinstance(frame, pandas.DataFrame):
        raise InputError("Sites must be a file, a DataFrame or a GeoDataFrame.")
    shapes = [None] * len(frame)
    if isinstance(frame, geopandas.GeoDataFrame) and frame.active_geometry_name:
        if frame.crs is None:
            raise InputError(
                f"{Path(source).name if frame is not source else 'The GeoDataFrame'} has no CRS. Assign one."
            )
        shapes = list(frame.geometry.to_crs(4326))
        frame = pandas.DataFrame(frame.drop(columns=frame.active_geometry_name))

    def rows() -> Iterator[Row]:
        values = frame.astype(object).where(frame.notna(), None).to_numpy()
        for number, (shape, cells) in enumerate(zip(shapes, values, strict=True), 1):
            if shape is None or shape.is_empty:
                yield Row(list(cells), f"feature {number}")
            else:
                point = shape.representative_point()
                yield Row(list(cells), f"feature {number}", (point.y, point.x), shape.wkb)

    return [str(name) for name in frame.columns], rows(), notes
