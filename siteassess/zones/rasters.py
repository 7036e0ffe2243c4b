"""Tiles gathered into GeoTIFFs, without holding the map in memory."""

from collections import Counter
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.shutil
from rasterio.windows import Window

from siteassess.errors import SiteAssessError
from siteassess.notes import Source
from siteassess.zones.area import TILE, Area
from siteassess.zones.computing import BANDS, Tile, Warned
from siteassess.zones.schemes import OUTSIDE


@dataclass
class Totals:
    cells: Counter[int] = field(default_factory=Counter)  # by zone
    warnings: Counter[Warned] = field(default_factory=Counter)
    examples: dict[Warned, str] = field(default_factory=dict)
    sources: dict[Source, None] = field(default_factory=dict)
    meanings: dict[str, None] = field(default_factory=dict)
    failure: SiteAssessError | None = None


def gather(area: Area, tiles: Iterable[Tile], folder: Path) -> Totals:
    """Write speed.tif, zones.tif and, if the tiles have them, factors.tif."""
    totals, opened = Totals(), {}
    sets: dict[tuple[str, ...], str] = {}  # a file for each set of factors, which can differ across a border
    with ExitStack() as stack:

        def write(name: str, tile: Tile, bands: Any, names: Iterable[str], nodata: float) -> None:
            if name not in opened:
                profile = {
                    "height": area.shape[0],
                    "width": area.shape[1],
                    "crs": area.crs,
                    "transform": area.transform,
                }
                layout = {
                    "tiled": True,
                    "blockxsize": TILE,
                    "blockysize": TILE,
                    "interleave": "band",
                    "BIGTIFF": "IF_SAFER",
                }
                opened[name] = stack.enter_context(
                    rasterio.open(
                        folder / name, "w", count=len(bands), dtype=bands.dtype, nodata=nodata, **profile, **layout
                    )
                )
                opened[name].descriptions = tuple(names)
            opened[name].write(bands, window=Window(*tile.piece))

        for tile in tiles:
            write("speed.tif", tile, tile.bands, BANDS, np.nan)
            write("zones.tif", tile, np.stack([tile.zones, tile.bands[2] == 1]), ("zone", "thin_data"), OUTSIDE)
            if tile.factors:
                file = sets.setdefault(tuple(tile.factors), f"factors-{len(sets)}.tif")
                write(file, tile, np.stack(list(tile.factors.values())), tile.factors, np.nan)
            totals.cells.update(
                {zone: int(count) for zone, count in enumerate(np.bincount(tile.zones.ravel())) if count and zone}
            )
            totals.warnings += tile.counts
            totals.examples = tile.examples | totals.examples
            totals.sources = totals.sources | tile.sources
            totals.meanings |= tile.meanings
            totals.failure = totals.failure or tile.failure
    if sets:
        _join_factors([folder / file for file in sets.values()], folder / "factors.tif")
    return totals


def _join_factors(parts: list[Path], target: Path) -> None:
    """One raster with the bands of them all. A band is empty where a cell's annex has no such factor."""
    if len(parts) == 1:
        parts[0].rename(target)
        return
    with ExitStack() as stack:
        sources = [stack.enter_context(rasterio.open(part)) for part in parts]
        names = list(dict.fromkeys(name for source in sources for name in source.descriptions))
        profile = sources[0].profile | {"count": len(names), "BIGTIFF": "IF_SAFER"}
        with rasterio.open(target, "w", **profile) as out:
            out.descriptions = tuple(names)
            for _, window in out.block_windows(1):
                bands = np.full((len(names), window.height, window.width), np.nan, np.float32)
                for source in sources:
                    rows = [names.index(name) for name in source.descriptions]
                    bands[rows] = np.fmax(bands[rows], source.read(window=window))
                out.write(bands, window=window)


def cloud_optimise(draft: Path, target: Path, tags: dict[str, str]) -> None:
    with rasterio.open(draft, "r+") as data:
        data.update_tags(**tags)
    rasterio.shutil.copy(
        draft,
        target,
        driver="COG",
        compress="deflate",
        predictor="yes",
        overview_resampling="nearest",
        blocksize=256,
        BIGTIFF="IF_SAFER",
    )
