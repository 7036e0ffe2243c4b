"""The worst zone in each parcel."""

from pathlib import Path

import geopandas
import numpy as np
import pyogrio
import rasterio
from rasterio.features import geometry_mask
from rasterio.windows import Window

from siteassess.errors import InputError
from siteassess.sources.grid import apply, regrid
from siteassess.sources.local import geojson
from siteassess.sources.local.members import find_vectors
from siteassess.sources.local.vector import PARQUET, one_per_file, polygon_layers, reading
from siteassess.zones.area import Area
from siteassess.zones.schemes import NO_DATA, Zone


def read_parcels(spec: str) -> geopandas.GeoDataFrame:
    layers = one_per_file([layer for member in find_vectors(spec) for layer in polygon_layers(member)], "the parcels")
    if len(layers) != 1 or not layers[0].crs:
        raise InputError(f"{spec} must hold one polygon layer of parcels, with a CRS.")
    member = layers[0].member
    with reading(member) as source:
        if member.suffix in PARQUET:
            return geopandas.read_parquet(source)
        parcels = pyogrio.read_dataframe(source, layer=None if isinstance(source, bytes) else layers[0].layer)
    geojson.check_shapes(member, int((~parcels.geometry.isna()).sum()), int(parcels.count_coordinates().sum()))
    return parcels


def rate_parcels(
    parcels: geopandas.GeoDataFrame, folder: Path, area: Area, zones: list[Zone]
) -> geopandas.GeoDataFrame:
    """Every cell that a parcel touches counts. One with cells that lack a speed says so, as its worst may be there."""
    names = {zone.value: zone.name for zone in zones}
    rows: list[tuple[str | None, float, str]] = []
    with rasterio.open(folder / "speed.tif") as speeds, rasterio.open(folder / "zones.tif") as classes:
        for shape in parcels.geometry.to_crs(area.crs).make_valid():
            rows.append((None, np.nan, "outside the map"))
            if shape is None or shape.is_empty or not np.isfinite(shape.bounds).all():
                continue
            columns, lines = apply(~area.transform, np.array(shape.bounds[::2]), np.array(shape.bounds[1::2]))
            left, top = max(int(columns[0]), 0), max(int(lines[1]), 0)
            width = min(int(np.ceil(columns[1])), area.shape[1]) - left
            height = min(int(np.ceil(lines[0])), area.shape[0]) - top
            if min(width, height) <= 0:
                continue
            window = Window(left, top, width, height)
            touched = geometry_mask(
                [shape], (height, width), regrid(area.transform, left, top), all_touched=True, invert=True
            )
            speed, _, thin = speeds.read(window=window)[:, touched]
            zone = classes.read(1, window=window)[touched]
            if np.isfinite(speed).any():
                whole = (
                    np.isfinite(speed).all()
                    and columns[0] >= 0
                    and lines[1] >= 0
                    and columns[1] <= area.shape[1]
                    and lines[0] <= area.shape[0]
                )
                note = "thin data" if thin.any() else ""
                if not whole:
                    note = "part has no speed, and may be worse"
                rows[-1] = names[zone[np.nanargmax(speed)]], float(np.nanmax(speed)), note
            elif (zone == NO_DATA).any():
                rows[-1] = names[NO_DATA], np.nan, "no speed"
    added = ("wind_zone", "wind_speed_ms", "wind_note")
    kept = parcels.rename(
        columns={name: f"{name}_input" for name in parcels.columns if name.lower() in (*added, "fid")}
    )
    return kept.assign(**{name: [row[k] for row in rows] for k, name in enumerate(added)})
