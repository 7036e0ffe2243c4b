"""Tidying polygons and their attributes, wherever they came from."""

from typing import Any

import numpy as np
import shapely

from siteassess.notes import Array

Columns = dict[str, Array]  # text, "" for missing; "fid" numbers the features
COLLECTIONS = (4, 5, 6, 7)  # shapely's type numbers; curves come after them


def as_text(values: Any) -> Array:
    """Attribute values as text; whole numbers lose their ".0"."""
    import pandas

    codes, unique = pandas.factorize(np.asarray(values, object))
    return np.array([*(str(value).strip().removesuffix(".0") for value in unique), ""], object)[codes]


def valid_polygons(shapes: Array, columns: Columns) -> tuple[Array, Columns]:
    """Valid single polygons; points, lines and empty geometry are dropped."""
    shapes = shapes.copy()
    raised = shapely.get_coordinate_dimension(shapes) > 2  # each step copies what it is given, so give it few
    shapes[raised] = shapely.force_2d(shapes[raised])
    broken = ~shapely.is_valid(shapes)
    shapes[broken] = shapely.make_valid(shapes[broken])
    rows = np.arange(len(shapes))
    while (several := np.isin(shapely.get_type_id(shapes), COLLECTIONS)).any():  # one may hold another
        counts = np.where(several, shapely.get_num_geometries(shapes), 1)
        parts = shapely.get_parts(shapes[several])
        shapes = shapes.repeat(counts)
        rows = rows.repeat(counts)
        shapes[several.repeat(counts)] = parts
    keep = (shapely.get_type_id(shapes) == 3) & ~shapely.is_empty(shapes)
    return shapes[keep], {name: values[rows[keep]] for name, values in columns.items()}
