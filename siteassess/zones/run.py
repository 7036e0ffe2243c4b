"""Making a map: cells in, a folder of GIS files out."""

import csv
import io
import json
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import rasterio

from siteassess.api import read_design, split_settings
from siteassess.assessment import SCHEMA
from siteassess.engine.place import resolve
from siteassess.errors import InputError
from siteassess.regions.wind import find_regions
from siteassess.report import relief
from siteassess.sources.layers import open_layers
from siteassess.version import __version__
from siteassess.workers import MAX_CELLS, run_tasks
from siteassess.zones import polygons, rasters, webmap
from siteassess.zones.area import Area, box_outline, make_area, read_boundary
from siteassess.zones.computing import Task, Tile, compute
from siteassess.zones.schemes import NO_DATA, Zone, choose_scheme

_OUTPUTS = (
    "speed.tif",
    "factors.tif",
    "zones.gpkg",
    "zones.qml",
    "thin_data.gpkg",
    "parcels.gpkg",
    "areas.csv",
    "map.html",
    "summary.json",
)


@dataclass(frozen=True)
class ZoneMap:
    summary: dict[str, Any]
    picture: tuple[str, list[list[float]]]
    legend: str


def map_zones(out: str | Path, **settings: Any) -> dict[str, Any]:
    """Map the governing speed over `bbox` (west, south, east, north) or a `boundary` file into the folder `out`.

    Takes the design and layer settings of `assess`, and those of `draw_zones`. Returns what it writes to summary.json.
    """
    return draw_zones(out, **settings).summary


def draw_zones(
    out: str | Path, *, bbox: Sequence[float] | None = None, boundary: str | Path | None = None, cell: float = 30,
    height: float | str = 10, scheme: str | None = None, breaks: Sequence[float] | None = None,
    parcels: str | Path | None = None, factors: bool = False, scheduler: str | None = None, max_cells: int = MAX_CELLS,
    progress: Callable[[str, int, int], None] | None = None, **settings: Any,
) -> ZoneMap:  # fmt: skip
    """`cell` and `height` are in metres, `breaks` in m/s."""
    if (bbox is None) == (boundary is None):
        raise InputError("Give either a box (west, south, east, north) or a boundary file.")
    area = make_area(box_outline(bbox) if bbox is not None else read_boundary(str(boundary)), cell, max_cells)
    wanted, choice = split_settings(settings)
    code, design = resolve(read_design(wanted | {"height": height}), *area.centre)
    region = design.region or str(find_regions(*(np.array([value]) for value in area.centre)).name[0])
    zoning, layers, choice = choose_scheme(scheme, breaks, code.name, region), open_layers(choice), choice.absolute()
    layers.open_local()
    lots = polygons.read_parcels(str(parcels)) if parcels else None
    _check_inputs_survive(Path(out), [boundary, parcels, choice.dem, choice.landcover, choice.buildings])

    def tiles() -> Iterator[Tile]:
        tasks = (Task(piece, *area.cells(piece), design, choice, zoning, factors) for piece in area.pieces())
        done = 0
        for tile in run_tasks(compute, tasks, scheduler):
            done += tile.zones.size
            if progress:
                progress("Mapping", done, area.shape[0] * area.shape[1])
            yield tile

    try:
        Path(out).mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=out, prefix=".partial-") as scratch, rasterio.Env(GDAL_CACHEMAX=96 << 20):
            drafts, ready = Path(scratch), Path(scratch) / "ready"
            ready.mkdir()
            totals = rasters.gather(area, tiles(), drafts)
            if not set(totals.cells) - {NO_DATA}:
                raise totals.failure or InputError("No cell centre lies in the area. Use smaller cells.")
            zones = [zone for zone in zoning.zones() if totals.cells[zone.value]]
            basis = f"{code.title} {design.edition}: {totals.meaning}, at {design.height:g} m, on {cell:g} m cells."
            summary = _summary(area, totals, zones, basis, zoning.note)
            summary["code"] = code.name
            tags = {key: str(summary[key]) for key in ("schema", "software", "basis", "note", "made_up")}
            polygons.write_zones(drafts / "zones.tif", ready / "zones.gpkg", area, summary["zones"], tags)
            if lots is not None:
                polygons.rate_parcels(lots, drafts, area, zones).to_file(
                    ready / "parcels.gpkg", layer="parcels", layer_metadata=tags
                )
            for name in ("speed.tif", "factors.tif")[: 1 + factors]:
                rasters.cloud_optimise(drafts / name, ready / name, tags)
            reach = 0.6 * max(area.shape) * cell
            shading = relief.from_layers(layers, *area.centre, reach) if reach <= 40_000 else None
            key = webmap.legend(zones, (ready / "thin_data.gpkg").exists())
            picture = webmap.zone_picture(drafts / "zones.tif", zones)
            texts = {
                "map.html": webmap.page(picture, key, summary, shading),
                "zones.qml": polygons.qgis_style(zones),
                "areas.csv": _areas(summary),
                "summary.json": json.dumps(summary, indent=1),
            }
            for name, text in texts.items():
                (ready / name).write_text(text, "utf-8")
            _publish(ready, Path(out))
    except OSError as error:
        raise InputError(f"Cannot write the map to {out}: {error.strerror or error}.") from None
    return ZoneMap(summary, picture, key)


def _check_inputs_survive(out: Path, inputs: list[Any]) -> None:
    for path in (Path(str(spec).partition("::")[0]).resolve() for spec in inputs if spec):
        if path.parent == out.resolve() and path.name in _OUTPUTS:
            raise InputError(f"The map would overwrite its own input, {path.name}. Give another output folder.")


def _publish(ready: Path, out: Path) -> None:
    """Move the finished files in. An earlier map's files go first, so that two maps are never mixed."""
    earlier = (out / "summary.json").exists()
    for name in _OUTPUTS[::-1] if earlier else ():
        (out / name).unlink(missing_ok=True)
    for name in _OUTPUTS:
        if (ready / name).exists():
            (ready / name).replace(out / name)


def _summary(area: Area, totals: rasters.Totals, zones: list[Zone], basis: str, note: str) -> dict[str, Any]:
    cells = totals.cells.total()
    warnings = [
        {"code": code, "cells": count, "example": totals.examples[code]}
        for code, count in totals.warnings.most_common()
    ]
    if totals.cells[NO_DATA]:
        warnings.insert(0, {"code": "no-data", "cells": totals.cells[NO_DATA], "example": str(totals.failure)})
    return {
        "schema": SCHEMA,
        "software": f"siteassess {__version__}",
        "basis": basis,
        "note": note,
        "made_up": "sample-data" in totals.warnings,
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


def _areas(summary: dict[str, Any]) -> str:
    out, note = io.StringIO(), summary["note"] + " Made-up sample district." * summary["made_up"]
    rows = [
        [*(zone[key] for key in ("zone", "speeds", "area_km2", "share")), note, SCHEMA] for zone in summary["zones"]
    ]
    csv.writer(out, lineterminator="\n").writerows([["zone", "speeds", "area_km2", "share", "note", "schema"], *rows])
    return out.getvalue()
