"""Measurements on real data that both the tests and the validation page use."""

import geopandas
import numpy as np
import rasterio
import shapely
from pyproj import Transformer

from siteassess.codes.framework.design import Design
from siteassess.engine.bulk import run_sites
from siteassess.engine.choosing import resolve
from siteassess.geodesy import along
from siteassess.regions import wind
from siteassess.sources.layers import LayerChoice, open_layers
from tests.landscape import DATA

WELLINGTON = DATA / "nz-wellington" / "dem_nzdem_1s_clip.tif"
ASKERVEIN = DATA / "askervein" / "dem_contours_10m_osgb.tif"


def hill_top():
    return Transformer.from_crs(27700, 4326).transform(75383, 823737)


def hills_at(dem, lat, lon, z=10):
    """[site, 8, field] of the AS/NZS features, and [site] whether a warning about the DEM or the peak zone applies."""
    code, design = resolve(Design(height=z, region="A2"))
    layers = open_layers(LayerChoice(dem=str(dem), landcover="none", buildings="none"))
    hills, warned = np.full((len(lat), 8, 13), np.nan), np.zeros(len(lat), bool)
    for outcome in run_sites(code, design, layers, lat, lon, np.full(len(lat), float(z)), np.zeros(len(lat))):
        if outcome.result:
            hills[outcome.rows] = outcome.result.hills
            for flag in outcome.flags:
                warned[outcome.rows] |= flag.where & (
                    flag.code in ("dem-coarse", "dem-resolution", "near-peak-zone", "dem-ends-before-foot")
                )
    return hills, warned


def small_moves(count):
    """The features at sites in the Wellington hills, and after a 3 m move."""
    random = np.random.default_rng(1)
    lon, lat = random.uniform(174.68, 174.93, 4 * count), random.uniform(-41.34, -41.18, 4 * count)
    with rasterio.open(WELLINGTON) as dem:
        hilly = dem.read(1)[rasterio.transform.rowcol(dem.transform, lon, lat)] > 20
    lat, lon = lat[hilly][:count], lon[hilly][:count]
    return hills_at(WELLINGTON, lat, lon)[0], hills_at(WELLINGTON, *along(lat, lon, random.uniform(0, 360, count), 3))[
        0
    ]


def region_agreement(count):
    """Shares of random mainland points, uniform by area, at which our map agrees with Geoscience Australia's."""
    theirs, random = geopandas.read_file(next((DATA / "regions").iterdir())), np.random.default_rng(2)
    lon, lat = random.uniform(113, 154, 2 * count), np.degrees(np.arcsin(random.uniform(-0.633, -0.185, 2 * count)))
    land = shapely.contains_xy(wind._built_in()[1], lon, lat)
    points = geopandas.GeoDataFrame(geometry=geopandas.points_from_xy(lon[land], lat[land])[:count], crs=4326).sjoin(
        theirs
    )
    lat, lon, official = points.geometry.y.to_numpy(), points.geometry.x.to_numpy(), points["region"].to_numpy()
    ours = np.full(len(lat), "", "U3")
    wind._inside(wind._built_in()[0], lat, lon, ours)
    wrong = np.flatnonzero(ours != official)
    warned = np.array(
        [np.isfinite(wind.find_regions(lat[[i]], lon[[i]]).nearby[0, wind.NAMES.index(official[i])]) for i in wrong]
    )
    rank = {name: k for k, names in enumerate((" A0 A1 A2 A3 A4 A5", "B1 B2", "C", "D")) for name in names.split(" ")}
    lower = np.array([rank[ours[i]] < rank[official[i]] for i in wrong])
    coastal = official != "A0"
    return {
        "points": len(lat),
        "mainland": 1 - len(wrong) / len(lat),
        "coastal": float(np.mean((ours == official)[coastal])),
        "wrong": len(wrong),
        "warned": int(warned.sum()),
        "lower": int(lower.sum()),
        "lower_unwarned": int((lower & ~warned).sum()),
    }
