"""Overture buildings: the files, row groups and rows that touch a box."""

import io
import json
import threading
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow
import pyarrow.compute as pc
import pyarrow.parquet as pq
import shapely

from siteassess import settings
from siteassess.errors import ServiceError
from siteassess.notes import Source
from siteassess.sources.buildings import Raw
from siteassess.sources.grid import Bounds
from siteassess.sources.heights import Stated, find_placeholder
from siteassess.sources.online.http import DAY, Client
from siteassess.sources.online.remote_file import open_remote
from siteassess.sources.shapes import as_text, valid_polygons
from siteassess.sources.structures import ATTRIBUTES, is_solid

SOURCE = Source(
    "buildings", "Overture Maps buildings", "footprints", "© OpenStreetMap contributors, Overture Maps Foundation. ODbL"
)
_SCHEMA = pyarrow.schema(
    {
        "id": "string",
        "geometry": "binary",
        "height": "float64",
        "num_floors": "float64",
        "class": "string",
        "is_underground": "bool",
        "min_height": "float64",
        "min_floor": "float64",
    }
)


def _touches(box: Bounds, west: Any, south: Any, east: Any, north: Any) -> Any:
    return (west <= box[2]) & (east >= box[0]) & (south <= box[3]) & (north >= box[1])


def _building_files(index: bytes) -> list[tuple[str, list[float]]]:
    # The index's `collection` column has been null in some releases, so files are picked by their path.
    rows = pq.read_table(io.BytesIO(index), columns=["assets", "bbox"]).to_pylist()
    files = [(row["assets"]["aws"]["href"], [row["bbox"][k] for k in ("xmin", "ymin", "xmax", "ymax")]) for row in rows]
    files = [file for file in files if "/theme=buildings/type=building/" in file[0]]
    if not files:
        raise ValueError("its index lists no building files")
    return files


class Overture:
    def __init__(self, client: Client) -> None:
        self._client = client
        self._lock = threading.Lock()
        self._metadata: dict[str, Any] = {}
        self._group = lru_cache(maxsize=8)(self._read_group)

    def files(self) -> list[tuple[str, list[float]]]:
        """Address and bounds of each file in the latest release. Old releases are deleted, so none is pinned."""
        base = settings.url("overture")
        release = self._client.fetch("overture", f"{base}/catalog.json", lambda body: str(json.loads(body)["latest"]))
        return self._client.fetch("overture", f"{base}/{release}/collections.parquet", _building_files)

    def read(self, box: Bounds) -> Raw:
        turn = 360 * round((box[0] + box[2]) / 720)
        box = box[0] - turn, box[1], box[2] - turn, box[3]
        key = f"{settings.url('overture')} " + " ".join(f"{edge:.4f}" for edge in box)
        with self._lock:  # neighbouring boxes share row groups, which should be fetched once
            content = self._client.remember("overture", key, 90 * DAY, lambda: self._download(box))
        table = pq.read_table(io.BytesIO(content))
        columns = {name: np.array(table[name].to_pylist(), object) for name in table.column_names}
        shapes, columns = valid_polygons(shapely.from_wkb(columns["geometry"], on_invalid="fix"), columns)
        height = columns["height"].astype(float)
        attributes = {name: as_text(values) for name, values in columns.items() if name in ATTRIBUTES}
        shapes = shapely.transform(shapes, lambda xy: xy + (turn, 0))
        stated = Stated(height, as_text(columns["num_floors"]), find_placeholder(height))
        return Raw(shapes, columns["id"], is_solid(as_text(columns["class"]), attributes), stated)

    def _download(self, box: Bounds) -> bytes:
        parts = [_SCHEMA.empty_table()]
        for url in (url for url, bounds in self.files() if _touches(box, *bounds)):
            if url not in self._metadata:
                self._metadata[url] = self._use(url, lambda file: pq.ParquetFile(file).metadata)
            for index in range(self._metadata[url].num_row_groups):
                if _may_touch(self._metadata[url].row_group(index), box):
                    table, edges = self._group(url, index)
                    parts.append(table.filter(_touches(box, *edges)))
        out = io.BytesIO()
        pq.write_table(pyarrow.concat_tables(parts), out)
        return out.getvalue()

    def _read_group(self, url: str, index: int) -> tuple[Any, list[Any]]:
        def read(file: Any) -> tuple[Any, list[Any]]:
            parquet = pq.ParquetFile(file, metadata=self._metadata[url])
            names = [name for name in _SCHEMA.names if name in parquet.schema_arrow.names or name == "geometry"]
            table = parquet.read_row_group(index, [*names, "bbox"], use_threads=False)
            columns = [table[f.name] if f.name in names else pyarrow.nulls(len(table), f.type) for f in _SCHEMA]
            edges = [pc.struct_field(table["bbox"], edge).to_numpy() for edge in ("xmin", "ymin", "xmax", "ymax")]
            return pyarrow.table(columns, _SCHEMA.names).cast(_SCHEMA), edges

        return self._use(url, read)

    def _use(self, url: str, read: Any) -> Any:
        file = open_remote(self._client, "overture", url)
        if file is None:
            raise ServiceError(f"overture: {url} is in the index but not on the server")
        try:
            result = read(file)
        except (pyarrow.ArrowException, OSError, KeyError) as error:
            if not file.failures:
                file.forget()
                raise ServiceError(f"overture: a file cannot be read; its layout may have changed ({error})") from None
        if file.failures:
            raise file.failures[0]
        return result


def _may_touch(group: Any, box: Bounds) -> bool:
    stats = {group.column(k).path_in_schema: group.column(k).statistics for k in range(group.num_columns)}
    edges: list[Any] = [stats.get(f"bbox.{edge}") for edge in ("xmin", "ymin", "xmax", "ymax")]
    if not all(edge is not None and edge.has_min_max for edge in edges):
        return True
    return bool(_touches(box, edges[0].min, edges[1].min, edges[2].max, edges[3].max))
